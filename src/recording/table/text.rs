//! From bytes to lines, and a user's words in a message.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// So many of a file's first bytes tell its encoding. Rows of numbers below them add nothing but time.
const HEAD_BYTES: usize = 1 << 16;

/// Where the bytes leave it open, as the one µ in a header does, the text is taken for Western European.
const REGION: &[u8] = b"de";

/// The text of a file. UTF-8 is not copied.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(HEAD_BYTES)], bytes.len() <= HEAD_BYTES);
    // The first release read UTF-16 without its mark, which no detector on the web is allowed to.
    let is_wide = matches!(bytes, [1..=255, 0, 1..=255, 0, ..]);
    if is_wide { encoding_rs::UTF_16LE } else { detector.guess(Some(REGION), Utf8Detection::Allow) }.decode(bytes).0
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
        let (line, after) = rest.split_at(memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len()));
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

/// Names in quotes, with commas between them.
pub fn quoted(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    names.into_iter().map(|name| format!("\"{}\"", name.as_ref())).collect::<Vec<_>>().join(", ")
}
