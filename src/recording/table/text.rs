//! From bytes to lines: encodings, line ends, and files that are not text at all.

use std::borrow::Cow;

use crate::error::{Error, Result};

/// How files that are often mistaken for a table begin, and what they are.
const NOT_TABLES: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a workbook or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"%PDF", "a PDF document"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"\x89HDF", "an HDF5 file"),
    (b"MATLAB 5", "a MATLAB file"),
    (b"<?xml", "an XML file, such as a Tracker or Logger Pro project"),
    (b"<!DOCTYPE", "a web page"),
];

/// The text of a file in UTF-8, UTF-16 or Latin-1. UTF-8 is not copied.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let refuse = |what: &str| Error::File(format!("this is {what}, not a table in text; export the data as CSV"));
    if let Some((_, what)) = NOT_TABLES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(refuse(what));
    }
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), Cow::Borrowed)
        }
    };
    if text.bytes().take(4096).any(|byte| byte == 0) {
        return Err(refuse("a binary file"));
    }
    match text.trim_start().chars().next() {
        None => Err(Error::File("the file is empty; export the data again".into())),
        Some('{') => horizons_reply(&text).map(Cow::Owned).ok_or_else(|| refuse("a JSON file")),
        Some(_) => Ok(text),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// The Horizons API wraps its table in JSON.
fn horizons_reply(text: &str) -> Option<String> {
    #[derive(serde::Deserialize)]
    struct Reply {
        result: String,
    }
    serde_json::from_str::<Reply>(text).ok().map(|reply| reply.result)
}

/// A line that is not blank.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// Counted from 1, as an editor does.
    pub number: usize,
    /// Without its end.
    pub text: &'a str,
    /// The share of the file that lies before its end.
    pub share: f64,
}

/// The lines that are not blank, ended by LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let (mut rest, mut number) = (text, 0);
    let all = std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (line, after) = rest.split_at(rest.bytes().position(|b| b == b'\n' || b == b'\r').unwrap_or(rest.len()));
        rest = after.strip_prefix("\r\n").or_else(|| after.get(1..)).unwrap_or("");
        number += 1;
        Some(Line { number, text: line, share: 1.0 - rest.len() as f64 / text.len() as f64 })
    });
    all.filter(|line| !line.text.trim_start().is_empty())
}

/// The start of a user's text, short enough for a message or a label.
pub fn excerpt(text: &str) -> String {
    const LENGTH: usize = 60;
    let text = text.trim();
    let short = text.chars().take(LENGTH).map(|c| if c.is_control() { ' ' } else { c });
    short.chain(text.chars().nth(LENGTH).map(|_| '…')).collect()
}
