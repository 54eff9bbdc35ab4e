//! Writes the page's types to the file that it is given.

fn main() -> std::io::Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| std::io::Error::other("give the file to write"))?;
    std::fs::write(path, noether_lab::web::types::declarations())
}
