//! All that the first screen needs in one small module: the page's own, and the workers' requests for the first figure.

#[path = "page.rs"]
mod page;

noether_lab::export_worker!(noether_lab::web::figures::open_first);

fn main() {
    page::main();
}
