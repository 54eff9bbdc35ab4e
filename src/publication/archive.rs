//! A published page as a zip archive, which a site is too, and as a link.

use std::io::{Cursor, Read, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde_json::json;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::document::{Document, Files, Publication, damaged};
use crate::error::{Error, Result};
use crate::file_kind::PAGE_DOCUMENT;

/// The most bytes of a page's document and files together, unpacked.
pub const MAX_BYTES: usize = 64 << 20;
/// The most characters of a link's part after `#published/`.
pub const LONGEST_LINK: usize = crate::link::LONGEST;
/// The most bytes that a link unpacks to.
const MAX_LINK_BYTES: usize = 4 << 20;
const LINK_VERSION: &str = "p1.";

fn too_large(most: usize) -> Error {
    Error::File(format!("the page has more than {} MB; take out a recording or a sweep", most >> 20))
}

/// Reads all of `source`, unless that is more than the `room` that is left of `most`.
fn read_within(source: impl Read, room: &mut usize, most: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(*room as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
    *room = room.checked_sub(bytes.len()).ok_or_else(|| too_large(most))?;
    Ok(bytes)
}

impl Publication {
    /// The document comes first, so that the archive's first bytes tell what it is.
    fn zipped(&self, document: &str, others: &Files, method: CompressionMethod) -> Result<Vec<u8>> {
        if document.len() + self.files.values().map(Vec::len).sum::<usize>() > MAX_BYTES {
            return Err(too_large(MAX_BYTES));
        }
        let files = self.files.iter().chain(others).map(|(name, bytes)| (name.as_str(), bytes.as_slice()));
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in [(PAGE_DOCUMENT, document.as_bytes())].into_iter().chain(files) {
            archive.start_file(name, SimpleFileOptions::default().compression_method(method)).map_err(damaged)?;
            archive.write_all(bytes).map_err(damaged)?;
        }
        Ok(archive.finish().map_err(damaged)?.into_inner())
    }

    /// A zip archive of the page and of these other files.
    pub fn to_zip(&self, others: &Files) -> Result<Vec<u8>> {
        self.zipped(&format!("{:#}\n", json!(self.document)), others, CompressionMethod::Deflated)
    }

    /// The page in such an archive, or in its one folder.
    pub fn from_zip(bytes: &[u8]) -> Result<Self> {
        Self::unzipped(bytes, MAX_BYTES)
    }

    fn unzipped(bytes: &[u8], most: usize) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let folders =
            archive.file_names_raw().filter_map(|name| str::from_utf8(name).ok()?.strip_suffix(PAGE_DOCUMENT));
        let folder = folders
            .min_by_key(|own| own.len())
            .ok_or_else(|| damaged(format!("it lacks its {PAGE_DOCUMENT}")))?
            .to_owned();
        let mut room = most;
        let mut read = |name: &str| {
            let member = archive.by_name(&format!("{folder}{name}"));
            read_within(member.map_err(|_| damaged(format!("it lacks its file {name:.80}")))?, &mut room, most)
        };
        let document = Document::from_json(&String::from_utf8_lossy(&read(PAGE_DOCUMENT)?))?;
        let files = document.file_names().map(|name| Ok((name.clone(), read(name)?))).collect::<Result<_>>()?;
        Self::new(document, files)
    }

    /// What follows `#published/` in its link, however long that is. None where a link would unpack to too much.
    pub fn to_link(&self) -> Result<Option<String>> {
        // Its files are much alike, so they are compressed together.
        let archive = self.zipped(&json!(self.document).to_string(), &Files::new(), CompressionMethod::Stored)?;
        if archive.len() > MAX_LINK_BYTES {
            return Ok(None);
        }
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
        let packed = encoder.write_all(&archive).and_then(|()| encoder.finish()).map_err(damaged)?;
        Ok(Some(format!("{LINK_VERSION}{}", URL_SAFE_NO_PAD.encode(packed))))
    }

    /// The page of a link.
    pub fn from_link(link: &str) -> Result<Self> {
        let broken = |cause: &str| Error::File(format!("this link {cause}; ask its sender for the whole link"));
        if link.len() > LONGEST_LINK {
            return Err(broken(&format!("is longer than {LONGEST_LINK} characters")));
        }
        let Some(encoded) = link.strip_prefix(LINK_VERSION) else {
            let is_later = link
                .strip_prefix('p')
                .and_then(|rest| rest.split_once('.'))
                .is_some_and(|own| own.0.parse::<u16>().is_ok());
            let later = || Error::File("this link is of a later release; reload to get the newest Noether Lab".into());
            return Err(if is_later { later() } else { broken("holds no page") });
        };
        let cut = || broken("is cut short or damaged");
        let (packed, mut room) = (URL_SAFE_NO_PAD.decode(encoded).map_err(|_| cut())?, MAX_LINK_BYTES);
        match read_within(ZlibDecoder::new(&packed[..]), &mut room, MAX_LINK_BYTES) {
            Ok(archive) => Self::unzipped(&archive, MAX_LINK_BYTES),
            Err(error) if error == too_large(MAX_LINK_BYTES) => {
                Err(broken("unpacks to more than the 4 MB that a link may"))
            }
            Err(_) => Err(cut()),
        }
    }
}
