//! The module of the workers that integrate what the figures show.

noether_lab::export_worker!(noether_lab::web::requests::open_for_figures);

fn main() {}
