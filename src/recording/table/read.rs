//! From a file's bytes to its columns, whatever program saved it.

use super::columns::{Column, Table, check_size};
use super::{delimited, horizons, long_form, side_by_side, text};
use crate::error::Result;

impl Table {
    /// Reads a file, calling `progress` now and then with the share that is done.
    pub fn read(bytes: &[u8], progress: &mut dyn FnMut(f64)) -> Result<Self> {
        check_size(bytes.len() as u64)?;
        let text = text::decode(bytes)?;
        let mut table =
            if text.contains("$$SOE") { horizons::read(&text, progress)? } else { delimited::read(&text, progress)? };
        side_by_side::stack(&mut table)?;
        long_form::widen(&mut table)?;
        name_columns(&mut table.columns);
        progress(1.0);
        Ok(table)
    }
}

/// Gives every column a name of its own, by which a user can set its role.
fn name_columns(columns: &mut [Column]) {
    for i in 0..columns.len() {
        let column = &columns[i];
        let repeated = columns.iter().filter(|other| other.quantity == column.quantity).count() > 1;
        let stem = match &column.group {
            _ if column.quantity.is_empty() => format!("column {}", i + 1),
            Some(group) if repeated => format!("{} {group}", column.quantity),
            _ => column.quantity.clone(),
        };
        let (mut name, mut copy) = (stem.clone(), 1);
        while columns[..i].iter().any(|other| other.name == name) {
            copy += 1;
            name = format!("{stem} {copy}");
        }
        columns[i].name = name;
    }
}
