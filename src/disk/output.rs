//! Writing files, so that a failure names the file and spoils nothing.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

use super::identity::resolve;
use super::input::is_standard;
use super::partial::Partial;

/// A file that is written under another name and takes its own only when it is whole.
pub struct Output {
    path: PathBuf,
    writer: BufWriter<Box<dyn Write>>,
    /// None for a device or a pipe, which is written directly.
    partial: Option<Partial>,
}

impl Output {
    /// Opens it at once, so that a bad path is refused before any work. `-` is standard output.
    pub fn create(path: &Path) -> Result<Self> {
        // A link's target is what gets replaced, unless the link stands for a stream.
        let stream = path.exists() && !path.is_file() || path.starts_with("/dev") && path.is_symlink();
        let failed = |error| unwritable(path, &error);
        let (sink, partial): (Box<dyn Write>, _) = if is_standard(path) {
            (Box::new(io::stdout()), None)
        } else if stream {
            (Box::new(File::create(path).map_err(failed)?), None)
        } else {
            let (file, partial) = Partial::create(resolve(path)).map_err(failed)?;
            (Box::new(file), Some(partial))
        };
        Ok(Self { path: path.into(), writer: BufWriter::new(sink), partial })
    }

    /// Appends bytes.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        checked(&self.path, self.writer.write_all(bytes))
    }

    /// Gives the file its name.
    pub fn finish(mut self) -> Result<()> {
        checked(&self.path, self.writer.flush().and_then(|()| self.partial.map_or(Ok(()), Partial::finish)))
    }
}

fn checked(path: &Path, written: io::Result<()>) -> Result<()> {
    if is_standard(path) { unless_unread(written) } else { written }.map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::File(format!("cannot write {}: {error}; choose a file in a folder that exists and has room", path.display()))
}

/// The error of a write, unless it is that nobody reads.
pub fn unless_unread(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
