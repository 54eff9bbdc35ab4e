//! The module of the workers that train, read tables and sweep on the CPU.

noether_lab::export_worker!(noether_lab::web::requests::open);

fn main() {}
