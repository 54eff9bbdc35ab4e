//! Transposes, and the packed form that products stream fastest: `[columns / BLOCK][depth][BLOCK]`.

use super::tiles::fits;
use super::{BLOCK, Real};

/// Writes the transpose of `from`, whose rows have `columns` entries, into `to`, whose rows are `stride` apart.
pub fn transpose<T: Real>(from: &[T], columns: usize, to: &mut [T], stride: usize) {
    let rows = from.len() / columns;
    assert!(fits(columns, stride) && rows <= stride && to.len() >= (columns - 1) * stride + rows);
    let [whole_rows, whole_columns] = [rows, columns].map(|count| count - count % 4);
    for row in (0..whole_rows).step_by(4) {
        for column in (0..whole_columns).step_by(4) {
            // SAFETY: the 4 × 4 square lies within `rows × columns`, which the assertion fits into `to`.
            unsafe {
                let read = |i: usize| from.as_ptr().add((row + i) * columns + column).cast::<[T; 4]>().read();
                for (i, line) in T::transposed([read(0), read(1), read(2), read(3)]).into_iter().enumerate() {
                    to.as_mut_ptr().add((column + i) * stride + row).cast::<[T; 4]>().write(line);
                }
            }
        }
    }
    for row in if whole_columns == columns { whole_rows } else { 0 }..rows {
        for column in if row < whole_rows { whole_columns } else { 0 }..columns {
            to[column * stride + row] = from[row * columns + column];
        }
    }
}

/// Packs the matrix `from`, `[depth][columns]`.
pub fn pack<T: Real>(from: &[T], columns: usize, to: &mut [T]) {
    let depth = from.len() / columns;
    for (k, row) in from.chunks_exact(columns).enumerate() {
        let (whole, rest) = row.as_chunks::<BLOCK>();
        let lines = to.as_chunks_mut::<BLOCK>().0;
        whole.iter().enumerate().for_each(|(block, line)| lines[block * depth + k] = *line);
        if !rest.is_empty() {
            lines[whole.len() * depth + k][..rest.len()].copy_from_slice(rest);
        }
    }
}

/// Packs the transpose of `from`, `[column][length]`, as the first `length` rows of a matrix with `depth` rows.
pub fn pack_transposed<T: Real>(from: &[T], length: usize, to: &mut [T], depth: usize) {
    for (block, from) in from.chunks(BLOCK * length).enumerate() {
        transpose(from, length, &mut to[block * depth * BLOCK..], BLOCK);
    }
}
