//! Published pages: their checks, their links and archives, and the check of their numbers.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::message::{Bytes, Document, Json};
use crate::error::Result;
use crate::publication::{self, Agreement, Files, LONGEST_LINK, Outcome, Outline, Publication};

type NamedFiles = Vec<(String, Bytes)>;

fn read_files(files: NamedFiles) -> Result<Files> {
    files.into_iter().map(|(name, bytes)| Ok((name, bytes.to_vec("page")?))).collect()
}

fn write_files(files: Files) -> NamedFiles {
    files.into_iter().map(|(name, bytes)| (name, bytes.into())).collect()
}

/// A draft, or a page that is published.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct OfPage {
    document: Document,
    files: Vec<(String, Bytes)>,
}

impl OfPage {
    fn read(self) -> Result<Publication> {
        Publication::new(publication::Document::from_json(&self.document.text())?, read_files(self.files)?)
    }
}

pub(super) fn outlines(page: OfPage) -> Result<Json<Vec<Outline>>> {
    page.read()?.outlines().map(Json)
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct OfDocument {
    document: Document,
}

pub(super) fn file_names(OfDocument { document }: OfDocument) -> Result<Vec<String>> {
    Ok(publication::Document::from_json(&document.text())?.file_names().cloned().collect())
}

/// Where a page comes from.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub(super) enum PageSource {
    Link(String),
    Archive(Bytes),
    Page(OfPage),
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct OfSource {
    source: PageSource,
}

/// A page as readers get it.
#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Edition {
    document: Json<publication::Document>,
    files: Vec<(String, Bytes)>,
    outlines: Json<Vec<Outline>>,
}

pub(super) fn open(OfSource { source }: OfSource) -> Result<Edition> {
    let page = match source {
        PageSource::Link(link) => Publication::from_link(&link),
        PageSource::Archive(bytes) => Publication::from_zip(&bytes.to_vec("site")?),
        PageSource::Page(page) => page.read(),
    };
    let page = page?.for_readers()?;
    Ok(Edition { outlines: Json(page.outlines()?), document: Json(page.document), files: write_files(page.files) })
}

#[derive(Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct PageLink {
    /// What follows `#published/`, if it fits.
    link: Option<String>,
    /// Its characters, unless it is too large to try.
    length: Option<usize>,
    longest: usize,
}

pub(super) fn link(page: OfPage) -> Result<PageLink> {
    let link = page.read()?.for_readers()?.to_link()?;
    let length = link.as_ref().map(String::len);
    Ok(PageLink { link: link.filter(|own| own.len() <= LONGEST_LINK), length, longest: LONGEST_LINK })
}

pub(super) fn plain_files(page: OfPage) -> Result<NamedFiles> {
    page.read()?.for_readers()?.plain_files().map(write_files)
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct OfSite {
    page: OfPage,
    /// All other files.
    others: Vec<(String, Bytes)>,
}

pub(super) fn site(OfSite { page, others }: OfSite) -> Result<Bytes> {
    page.read()?.for_readers()?.to_zip(&read_files(others)?).map(Bytes::from)
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(optional_fields = nullable))]
pub(super) struct RunOutcome {
    report: Document,
    model: Option<Bytes>,
    fit: Option<Document>,
}

impl RunOutcome {
    fn with<T>(&self, work: impl FnOnce(&Outcome) -> Result<T>) -> Result<T> {
        let model = self.model.as_ref().map(|own| own.to_vec("model")).transpose()?;
        let fit = self.fit.as_ref().map(|own| own.parse::<Value>("fit")).transpose()?;
        work(&Outcome { report: &self.report.parse("report")?, model: model.as_deref(), fit: fit.as_ref() })
    }
}

#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub(super) struct Outcomes {
    stored: RunOutcome,
    fresh: RunOutcome,
}

pub(super) fn compare(Outcomes { stored, fresh }: Outcomes) -> Result<Agreement> {
    stored.with(|stored| fresh.with(|fresh| Ok(Agreement::of(stored, fresh))))
}
