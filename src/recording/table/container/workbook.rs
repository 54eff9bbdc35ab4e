//! A workbook's sheets as text between tabs, so that they are read as the same table in a text file is.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{Data, Reader, Sheets, open_workbook_auto_from_rs};

use super::room::{damaged, too_large};
use crate::error::Result;
use crate::recording::table::columns::{MAX_BYTES, check_shape};

/// Gives each sheet's name and text to `take`.
pub fn sheets(bytes: &[u8], take: &mut dyn FnMut(&str, &str) -> Result<()>) -> Result<()> {
    let (mut book, mut room) = (open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?, MAX_BYTES as usize);
    for sheet in book.sheets_metadata().to_vec().into_iter().filter(|own| own.typ == calamine::SheetType::WorkSheet) {
        let mut lines = Lines { room, ..Lines::default() };
        if let Sheets::Xlsx(book) = &mut book {
            // Cell by cell, since a whole sheet would take four times the memory of its numbers.
            let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                lines.add(row as usize, column as usize, &cell.get_value().clone().into())?;
            }
        } else {
            let range = book.worksheet_range(&sheet.name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, cell) in range.used_cells() {
                lines.add(top as usize + row, left as usize + column, cell)?;
            }
        }
        lines.pad();
        room = room.saturating_sub(lines.text.len());
        take(&sheet.name, &lines.text)?;
    }
    Ok(())
}

/// Line and column numbers are the sheet's own.
#[derive(Default)]
struct Lines {
    text: String,
    room: usize,
    row: usize,
    column: usize,
    widest: usize,
}

impl Lines {
    fn pad(&mut self) {
        self.text.extend(std::iter::repeat_n('\t', self.widest - self.column));
    }

    fn add(&mut self, row: usize, column: usize, cell: &Data) -> Result<()> {
        if *cell == Data::Empty {
            return Ok(());
        }
        check_shape(row / 2, 1).and(check_shape(1, column + 1))?;
        if (row, column) < (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        } else if row > self.row {
            self.pad();
            self.text.extend(std::iter::repeat_n('\n', row - self.row));
            self.column = 0;
        }
        self.text.extend(std::iter::repeat_n('\t', column - self.column));
        (self.row, self.column, self.widest) = (row, column, self.widest.max(column));
        _ = match cell {
            Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
                write!(self.text, "0:{:.6}", 86_400.0 * time.as_f64())
            }
            Data::DateTime(time) => {
                let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
                write!(self.text, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
            }
            Data::DurationIso(text) => match text.parse::<jiff::SignedDuration>() {
                Ok(time) => write!(self.text, "0:{:.6}", time.as_secs_f64()),
                Err(_) => self.text.write_char('?'),
            },
            Data::String(text) => self.text.write_str(&text.replace(['\t', '\n', '\r'], " ")),
            Data::Error(_) => Ok(()),
            number => write!(self.text, "{number}"),
        };
        if self.text.len() > self.room { Err(too_large()) } else { Ok(()) }
    }
}
