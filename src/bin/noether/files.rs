//! Reading and writing files, so that a failure names the file and spoils nothing.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use noether_lab::error::{Error, Result};
use serde::Serialize;

/// The bytes of a file, or of standard input for `-`. More than `limit_mb` megabytes are refused.
pub fn read(path: &Path, limit_mb: u64) -> Result<Vec<u8>> {
    let unreadable = |error| Error::File(format!("cannot read {}: {error}; check the path", path.display()));
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(unreadable)?) };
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

/// Prints JSON to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print_json(value: &impl Serialize) -> Result<()> {
    let text = serde_json::to_string_pretty(value).map_err(io::Error::from);
    match text.and_then(|text| writeln!(io::stdout(), "{text}")) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::File(format!("cannot print: {error}"))),
        _ => Ok(()),
    }
}

/// A file that is written under another name and takes its own only when it is whole.
pub struct Output {
    path: PathBuf,
    /// None for a device or a pipe, which is written directly.
    partial: Option<PathBuf>,
    writer: BufWriter<File>,
}

impl Output {
    /// Opens it at once, so that a bad path is refused before any work.
    pub fn create(path: &Path) -> Result<Self> {
        // A link's target is what gets replaced, unless the link stands for a stream.
        let target = fs::canonicalize(path).ok().filter(|_| !path.starts_with("/dev"));
        let path = target.as_deref().unwrap_or(path);
        let ordinary = fs::symlink_metadata(path).map_or(true, |found| found.is_file());
        // Random, since processes on a cluster's nodes can share a folder and have the same id.
        let mark = RandomState::new().hash_one(std::process::id());
        let partial = ordinary.then(|| path.with_added_extension(format!("{mark:x}.partial")));
        let file = File::create(partial.as_deref().unwrap_or(path)).map_err(|error| unwritable(path, &error))?;
        Ok(Self { path: path.into(), partial, writer: BufWriter::new(file) })
    }

    /// Appends bytes.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(|error| unwritable(&self.path, &error))
    }

    /// Gives the file its name.
    pub fn finish(mut self) -> Result<()> {
        let rename = |()| self.partial.as_ref().map_or(Ok(()), |partial| fs::rename(partial, &self.path));
        self.writer.flush().and_then(rename).map_err(|error| unwritable(&self.path, &error))
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // After `finish` there is nothing left to remove.
        let _ = self.partial.as_ref().map(fs::remove_file);
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::File(format!("cannot write {}: {error}; choose a file in a folder that exists and has room", path.display()))
}
