//! The module of the workers that integrate what the figures show.

noether_lab::export_worker!(noether_lab::web::figures::open);

fn main() {}
