//! Printing that never panics. A reader that has gone away, as `head` does, is no error.

use std::fmt::Display;
use std::io::{self, Write};

use crate::disk::output::unless_unread;
use crate::error::{Error, Result};
use serde::Serialize;

/// Prints a result.
pub fn print_json(to: impl Write, value: &impl Serialize) -> Result<()> {
    print_text(to, &serde_json::to_string_pretty(value).map_err(|error| Error::File(format!("cannot print: {error}")))?)
}

/// Prints a result that is for people.
pub fn print_text(mut to: impl Write, text: &str) -> Result<()> {
    unless_unread(writeln!(to, "{text}")).map_err(|error| Error::File(format!("cannot print: {error}")))
}

/// Prints a line to standard error. If that fails there is nobody to tell, and the work goes on.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
