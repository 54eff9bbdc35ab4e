//! One array in NumPy's `.npy` format.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::recording::table::columns::{MAX_COLUMNS, check_cells};
use crate::recording::table::text::excerpt;

/// Real numbers, or one field of an array of records.
pub struct Array<'a> {
    pub shape: Vec<usize>,
    /// In bytes.
    strides: Vec<usize>,
    data: &'a [u8],
    kind: Kind,
}

/// NumPy's code for a type, such as `<f8`.
#[derive(Clone, Copy)]
struct Kind {
    is_big_endian: bool,
    letter: u8,
    size: usize,
}

impl Kind {
    fn parse(code: &str) -> Option<Self> {
        let (&[order, letter], count) = code.as_bytes().split_first_chunk()?;
        let count: u16 = str::from_utf8(count).ok()?.split('[').next()?.parse().ok()?;
        Some(Self {
            is_big_endian: order == b'>',
            letter,
            size: usize::from(count) * if letter == b'U' { 4 } else { 1 },
        })
    }

    fn is_real(self) -> bool {
        matches!((self.letter, self.size), (b'f', 4 | 8) | (b'i' | b'u' | b'b', 1 | 2 | 4 | 8))
    }

    fn read(self, bytes: &[u8]) -> f64 {
        let join = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.is_big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rev().fold(0, join) };
        let spare = 64 - 8 * self.size;
        let value = match (self.letter, self.size) {
            (b'f', 8) => f64::from_bits(bits),
            (b'f', _) => f32::from_bits(bits as u32).into(),
            (b'i', _) => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        };
        if value.abs() < 1e100 { value } else { f64::NAN }
    }
}

impl<'a> Array<'a> {
    /// The array, or each of its fields, by name. One that does not hold real numbers is none.
    pub fn parse(bytes: &'a [u8]) -> Result<Vec<(String, Option<Self>)>> {
        let damaged = || Error::File("the NumPy array is damaged or cut short; save it again with numpy.save".into());
        let (header, data) = split(bytes).ok_or_else(damaged)?;
        let value = |key: &str, end: &str| header.rsplit_once(key)?.1.split(end).next();
        let sizes = value("'shape': (", ")").ok_or_else(damaged)?.split(',').map(|size| size.trim_matches([' ', 'L']));
        let shape: Vec<usize> = sizes
            .filter(|size| !size.is_empty())
            .map(|size| size.parse().ok())
            .collect::<Option<_>>()
            .ok_or_else(damaged)?;
        let count = shape.iter().fold(1, |count: usize, &size| count.saturating_mul(size.max(1)));
        check_cells(count)?;
        let fields = fields(value("{'descr': ", ", 'fortran_order'").ok_or_else(damaged)?);
        let Some(kinds) = fields.iter().map(|field| Kind::parse(field.1)).collect::<Option<Vec<Kind>>>() else {
            return Ok(vec![(String::new(), None)]);
        };
        let (mut strides, mut stride) = (vec![0; shape.len()], kinds.iter().map(|kind| kind.size).sum::<usize>());
        let is_fortran = header.contains("'fortran_order': True");
        for axis in (0..shape.len()).map(|k| if is_fortran { k } else { shape.len() - 1 - k }) {
            (strides[axis], stride) = (stride, stride.saturating_mul(shape[axis]));
        }
        if stride > data.len() || kinds.is_empty() || kinds.len() > MAX_COLUMNS || shape.len() > 32 {
            return Err(damaged());
        }
        let mut rest = data;
        let field = |((name, _), kind): ((&str, &str), Kind)| {
            let data = rest;
            rest = data.get(kind.size..).unwrap_or(&[]);
            let (shape, strides) = (shape.clone(), strides.clone());
            (excerpt(name), (kind.is_real() && stride > 0).then_some(Self { shape, strides, data, kind }))
        };
        Ok(fields.into_iter().zip(kinds).map(field).collect())
    }

    /// The values along an axis, at these indices on the others.
    pub fn line(&self, axis: usize, others: &[(usize, usize)]) -> impl Iterator<Item = f64> {
        let first: usize = others.iter().map(|&(axis, index)| index * self.strides[axis]).sum();
        (0..self.shape[axis])
            .map(move |i| self.kind.read(&self.data[first + i * self.strides[axis]..][..self.kind.size]))
    }
}

/// The header's text, and the data.
fn split(bytes: &[u8]) -> Option<(Cow<'_, str>, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(b"\x93NUMPY")? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    let encoding = if bytes[6] < 3 { encoding_rs::WINDOWS_1252 } else { encoding_rs::UTF_8 };
    Some((encoding.decode(header).0, data))
}

/// The names and type codes in `'<f8'` or `[('t', '<f8'), ('x', '<f4')]`. A field that is an array itself gets no valid code.
fn fields(description: &str) -> Vec<(&str, &str)> {
    let Some(records) = description.strip_prefix("[(").and_then(|rest| rest.strip_suffix(")]")) else {
        return vec![("", description.trim_matches('\''))];
    };
    let halves = records.split("), (").map(|record| record.rsplit_once(", '").unwrap_or_default());
    halves
        .map(|(name, code)| (name.get(1..name.len().saturating_sub(1)).unwrap_or(""), code.trim_end_matches('\'')))
        .collect()
}
