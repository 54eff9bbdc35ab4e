//! The page's state in a link: a version, a dot, and a JSON object in base64url.
//!
//! Only the envelope is checked here. Whoever takes an experiment or a sweep out of it checks that as any other input.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::de::IgnoredAny;

use crate::error::{Error, Result};

const VERSION: &str = "1";
/// The most characters in a link's state.
pub const LONGEST: usize = 60_000;
/// The most levels of lists and objects.
pub const DEEPEST: usize = 12;

/// The part of a link that holds `state`, a JSON object.
pub fn write(state: &str) -> Result<String> {
    let link = format!("{VERSION}.{}", URL_SAFE_NO_PAD.encode(state));
    if link.len() > LONGEST {
        return Err(Error::File(format!("These settings pass a link's {LONGEST} characters; share them as a file.")));
    }
    Ok(link)
}

/// The JSON object that [`write`] was given.
pub fn read(link: &str) -> Result<String> {
    let broken = |cause: &str| Error::File(format!("This link {cause}. Ask its sender for the whole link."));
    if link.len() > LONGEST {
        return Err(broken(&format!("is longer than {LONGEST} characters")));
    }
    let (version, encoded) = link.split_once('.').ok_or_else(|| broken("has no version"))?;
    if version != VERSION {
        return Err(match version.parse::<u16>() {
            Ok(other) => Error::File(format!(
                "This link has version {other}, and this page reads version {VERSION}. Reload to get the newest page."
            )),
            Err(_) => broken("has no version"),
        });
    }
    let text = URL_SAFE_NO_PAD.decode(encoded).ok().and_then(|bytes| String::from_utf8(bytes).ok());
    // Skipping over the JSON checks it without the code that reads numbers, which the page's module can do without.
    let is_object = |text: &String| text.starts_with('{') && serde_json::from_str::<IgnoredAny>(text).is_ok();
    let text = text.filter(is_object).ok_or_else(|| broken("is cut short or damaged"))?;
    if depth(&text) > DEEPEST { Err(broken(&format!("nests more than {DEEPEST} levels"))) } else { Ok(text) }
}

/// The most brackets that are open at once in valid JSON.
fn depth(json: &str) -> usize {
    let (mut bytes, mut quoted, mut open, mut most) = (json.bytes(), false, 0_usize, 0);
    while let Some(byte) = bytes.next() {
        match (quoted, byte) {
            (_, b'"') => quoted = !quoted,
            (true, b'\\') => _ = bytes.next(),
            (false, b'[' | b'{') => open += 1,
            (false, b']' | b'}') => open -= 1,
            _ => {}
        }
        most = most.max(open);
    }
    most
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_of_version_1_still_reads() {
        assert_eq!(read("1.eyJrZXBsZXIiOnsiY3Vyc29yIjo2NH19").unwrap(), r#"{"kepler":{"cursor":64}}"#);
    }

    #[test]
    fn every_cut_of_a_link_is_refused() {
        let state = r#"{"own":{"lagrangian":"θ'^2/2 + cos(θ)?>\"]]]{{{{{{{{{{{{{{{{"}}"#;
        let link = write(state).unwrap();
        assert_eq!(read(&link).unwrap(), state);
        assert!((0..link.len()).all(|length| read(&link[..length]).is_err()));
    }

    #[test]
    fn each_refusal_names_its_cause() {
        let nested = format!(r#"{{"a":{}{}}}"#, "[".repeat(DEEPEST), "]".repeat(DEEPEST));
        for (link, cause) in [
            ("2.e30".to_owned(), "version 2"),
            ("<b>.e30".to_owned(), "no version"),
            (write("[1]").unwrap(), "damaged"),
            (write(&nested).unwrap(), "nests"),
            ("1.".repeat(LONGEST), "longer"),
        ] {
            assert!(read(&link).unwrap_err().to_string().contains(cause), "{cause}");
        }
        assert!(write(&" ".repeat(LONGEST)).is_err());
    }
}
