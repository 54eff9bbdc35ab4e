//! Refuses an output that is also an input or another output, however the two are spelled.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use same_file::Handle;

use super::input::is_standard;

/// The most links in one path, as on Linux. It ends a loop of them.
const MAX_LINKS: u32 = 40;

/// The absolute path without links, `.` or `..`. Unlike `fs::canonicalize` it takes a path that does not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    fn follow(place: &mut PathBuf, path: &Path, links: &mut u32) {
        for part in path.components().filter(|part| *part != Component::CurDir) {
            if part == Component::ParentDir {
                place.pop();
                continue;
            }
            place.push(part);
            if let Some(target) = fs::read_link(&place).ok().filter(|_| *links < MAX_LINKS) {
                *links += 1;
                place.pop();
                follow(place, &target, links);
            }
        }
    }
    let mut place = PathBuf::new();
    follow(&mut place, &std::path::absolute(path).unwrap_or_else(|_| path.into()), &mut 0);
    place
}

#[derive(PartialEq)]
enum Identity {
    Open(Handle),
    /// Of a file that cannot be opened, as when it does not exist yet.
    Place(PathBuf),
}

impl Identity {
    /// None for a device, a pipe or a folder, which no output replaces. `standard` opens what `-` stands for.
    fn of(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Self> {
        if is_standard(path) {
            let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|found| found.is_file());
            return standard().ok().filter(is_file).map(Self::Open);
        }
        let place = resolve(path);
        let path = if path.exists() { path } else { &place };
        if path.exists() && !path.is_file() {
            return None;
        }
        Some(Handle::from_path(path).map_or(Self::Place(place), Self::Open))
    }
}

/// A file, and what it is to the user, such as "the data file" or "--trajectory".
pub type Named<'a> = (&'a str, PathBuf);

/// Refuses if one of the `outputs`, or the file behind standard output, is one of the `inputs` or another output.
pub fn check_apart(inputs: &[Named], outputs: &[Named], remedy: &str) -> Result<()> {
    let clash = |output: &str, (what, path): &Named, remedy: &str| {
        let other = if is_standard(path) { "on standard input".into() } else { path.display().to_string() };
        Err(Error::File(format!("{output} is the same file as {what} {other}, which would be lost; {remedy}")))
    };
    let mut written: Vec<(String, Identity, &str)> = Vec::new();
    if let Some(identity) = Identity::of(Path::new("-"), Handle::stdout) {
        written.push(("standard output".into(), identity, "redirect it to another file"));
    }
    for output @ (what, path) in outputs.iter().filter(|(_, path)| !is_standard(path)) {
        let Some(identity) = Identity::of(path, Handle::stdout) else { continue };
        if let Some((earlier, _, remedy)) = written.iter().find(|(_, other, _)| *other == identity) {
            return clash(earlier, output, remedy);
        }
        written.push((format!("{what} {}", path.display()), identity, remedy));
    }
    for input in inputs {
        let identity = Identity::of(&input.1, Handle::stdin);
        if let Some((output, _, remedy)) = written.iter().find(|(_, other, _)| Some(other) == identity.as_ref()) {
            return clash(output, input, remedy);
        }
    }
    Ok(())
}
