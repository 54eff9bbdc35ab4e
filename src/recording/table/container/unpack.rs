//! Opens a file by how it begins, and the files inside it in the same way.

use std::io::{self, Cursor};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::room::{Room, damaged};
use super::{foreign, numpy, workbook};
use crate::error::{Error, Result};
use crate::recording::table::columns::{Table, check_cells, is_limit};
use crate::recording::table::{delimited, horizons, text};

/// The most files in an archive, and the most archives around a table.
const MOST: [usize; 2] = [1000, 3];
/// A zip archive with one of these is a workbook.
const WORKBOOKS: [&str; 3] = ["xl/workbook.xml", "xl/workbook.bin", "content.xml"];

/// Each sheet or file by its name, with its table or with why it has none. A plain file has one, without a name.
pub fn tables(bytes: &[u8], progress: &mut dyn FnMut(f64)) -> Result<Vec<(String, Result<Table>)>> {
    let mut unpacking = Unpacking { room: Room::default(), cells: 0, found: Vec::new(), progress };
    unpacking.open("", bytes, 0)?;
    Ok(unpacking.found)
}

struct Unpacking<'a> {
    room: Room,
    cells: usize,
    found: Vec<(String, Result<Table>)>,
    progress: &'a mut dyn FnMut(f64),
}

impl Unpacking<'_> {
    fn open(&mut self, name: &str, bytes: &[u8], depth: usize) -> Result<()> {
        match bytes {
            _ if depth > MOST[1] => {
                Err(Error::File("archives lie within archives beyond the limit of three; unpack the file first".into()))
            }
            [0x1F, 0x8B, ..] => {
                self.room.read(MultiGzDecoder::new(bytes)).and_then(|all| self.open(name, &all, depth + 1))
            }
            [b'P', b'K', 3, 4, ..] => self.zip(name, bytes, depth),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => self.workbook(name, bytes),
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => self.keep(name, numpy::table(&[(String::new(), bytes)])?),
            _ => match foreign::by_bytes(bytes) {
                Some(refusal) => self.pass(name, refusal),
                None => self.text(name, &text::decode(bytes), None),
            },
        }
    }

    fn zip(&mut self, name: &str, bytes: &[u8], depth: usize) -> Result<()> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (count, is_workbook) = (archive.len(), WORKBOOKS.iter().any(|part| archive.index_for_name(part).is_some()));
        if count > MOST[0] {
            let message = format!("the archive has {count} files and the limit is {}; open one of them", MOST[0]);
            return Err(Error::File(message));
        }
        let is_arrays = archive.file_names_raw().all(|name| name.ends_with(b".npy"));
        let mut arrays = Vec::new();
        for index in 0..count {
            let member = archive.by_index(index).map_err(damaged)?;
            let own = member.name().map_err(damaged)?.into_owned();
            let is_hidden = own.split('/').any(|part| part == "__MACOSX" || part.len() > 2 && part.starts_with('.'));
            if is_workbook {
                // The library unpacks it again, and without a limit.
                self.room.copy(member, &mut io::sink())?;
            } else if is_arrays {
                arrays.push((text::excerpt(own.trim_end_matches(".npy")), self.room.read(member)?));
            } else if !member.is_dir() && !is_hidden {
                let inner = self.room.read(member)?;
                let name = within(name, &own);
                match self.open(&name, &inner, depth + 1) {
                    Err(error) if !is_limit(&error) => self.pass(&name, error)?,
                    done => done?,
                }
            }
        }
        match (is_workbook, is_arrays) {
            (true, _) => self.workbook(name, bytes),
            (_, true) => self.keep(name, numpy::table(&arrays)?),
            _ => Ok(()),
        }
    }

    fn workbook(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        workbook::sheets(bytes, &mut |sheet, text| self.text(&within(name, sheet), text, Some("A workbook")))
    }

    fn text(&mut self, name: &str, text: &str, format: Option<&str>) -> Result<()> {
        let reply = horizons::in_reply(text);
        let text = reply.as_deref().unwrap_or(text);
        if let Some(refusal) = foreign::by_text(text) {
            return self.pass(name, refusal);
        }
        let read = if text.contains("$$SOE") { horizons::read } else { delimited::read };
        match read(text, self.progress) {
            Ok(table) => self.keep(name, Table { format: format.map_or(table.format, str::to_owned), ..table }),
            Err(error) if error == delimited::no_rows() || name.is_empty() => self.pass(name, error),
            Err(error) => Err(Error::File(format!("in \"{name}\", {error}"))),
        }
    }

    fn keep(&mut self, name: &str, table: Table) -> Result<()> {
        self.cells += table.rows() * table.columns.len();
        self.found.push((name.into(), Ok(table)));
        check_cells(self.cells)
    }

    /// Something that is no table does not spoil those beside it.
    fn pass(&mut self, name: &str, why: Error) -> Result<()> {
        self.found.push((name.into(), Err(why)));
        Ok(())
    }
}

fn within(outer: &str, name: &str) -> String {
    let path = if outer.is_empty() { name.into() } else { format!("{outer}/{name}") };
    path.chars().filter(|c| !c.is_control()).take(200).collect()
}
