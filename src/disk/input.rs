//! Reading files, so that a failure names the file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::recording::table::{MAX_BYTES, check_size};

/// Whether the path is `-`, which stands for standard input or standard output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The bytes of a file, or of standard input for `-`. More than `limit_mb` megabytes are refused.
pub fn read(path: &Path, limit_mb: u64) -> Result<Vec<u8>> {
    let unreadable = |error| Error::File(format!("cannot read {}: {error}; check the path", path.display()));
    let source: Box<dyn Read> =
        if is_standard(path) { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(unreadable)?) };
    let mut bytes = Vec::new();
    source.take((limit_mb << 20) + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit_mb << 20 {
        return Err(Error::File(format!(
            "{} is larger than the limit of {limit_mb} MB; choose another file",
            path.display()
        )));
    }
    Ok(bytes)
}

/// The same as text.
pub fn read_text(path: &Path, limit_mb: u64) -> Result<String> {
    String::from_utf8(read(path, limit_mb)?)
        .map_err(|_| Error::File(format!("{} is not UTF-8 text; save it as UTF-8", path.display())))
}

/// The bytes of a data file, or of standard input for `-`. A file that is too large is refused before it is read.
pub fn read_data(path: &Path) -> Result<Vec<u8>> {
    let failed = |error| Error::File(format!("{} cannot be read ({error}); check the path", path.display()));
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if is_standard(path) {
        Box::new(io::stdin())
    } else {
        let size = std::fs::metadata(path).map_err(failed)?.len();
        check_size(size)?;
        bytes.reserve_exact(size as usize + 1);
        Box::new(File::open(path).map_err(failed)?)
    };
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    Ok(bytes)
}
