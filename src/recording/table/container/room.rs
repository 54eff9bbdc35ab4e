//! The limit on what a file unpacks to.

use std::io::{self, Read, Write};

use crate::error::{Error, Result};
use crate::recording::table::columns::MAX_BYTES;

/// The bytes that may still be unpacked. An archive's own word for its sizes is not taken.
pub struct Room(u64);

impl Default for Room {
    fn default() -> Self {
        Self(MAX_BYTES)
    }
}

impl Room {
    /// Copies until the source ends, and refuses as soon as it is too long.
    pub fn copy(&mut self, source: impl Read, to: &mut impl Write) -> Result<()> {
        let copied = io::copy(&mut source.take(self.0 + 1), to).map_err(damaged)?;
        self.0 = self.0.checked_sub(copied).ok_or_else(too_large)?;
        Ok(())
    }

    /// All of the source.
    pub fn read(&mut self, source: impl Read) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.copy(source, &mut bytes).map(|()| bytes)
    }
}

pub fn too_large() -> Error {
    let limit = MAX_BYTES / 1_000_000;
    Error::File(format!("the file unpacks to more than the limit of {limit} MB; keep fewer rows, columns or sheets"))
}

/// For whatever a library finds wrong with a container.
pub fn damaged(cause: impl ToString) -> Error {
    Error::File(format!(
        "the workbook or archive cannot be opened ({:.120}); save it again, without a password, or export CSV",
        cause.to_string()
    ))
}
