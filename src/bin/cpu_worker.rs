//! The module of the workers that compute on the CPU.

noether_lab::export_worker!(noether_lab::web::requests::open);

fn main() {}
