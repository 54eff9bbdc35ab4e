//! The tables in a file, which may be text, a workbook, NumPy's arrays, or an archive of those.

mod array;
mod foreign;
mod numpy;
mod room;
mod unpack;
mod workbook;

pub use unpack::tables;
