//! The matrix product behind every dense layer.
//!
//! Its operands fit the cache and are already laid out for it, so unlike a general `gemm` it packs nothing.

use super::simd::{Vector, kernel};
use super::{BLOCK, Real};

/// The shape of `c = a b`, all row-major: `a` is `rows × depth`, `b` is `depth × columns`.
#[derive(Clone, Copy, Debug)]
pub struct Product {
    /// Rows of `a` and `c`.
    pub rows: usize,
    /// Columns of `a`, rows of `b`.
    pub depth: usize,
    /// Columns of `b` and `c`: a multiple of [`BLOCK`].
    pub columns: usize,
    /// Distance between rows of `c`, and of `b` unless that is packed.
    pub stride: usize,
    /// Whether `b` is stored as `[columns / BLOCK][depth][BLOCK]`, which streams from the cache faster.
    pub packed: bool,
    /// Whether to add to `c` instead of replacing it.
    pub accumulate: bool,
}

impl Product {
    /// `c = a b`, with no gaps between rows.
    pub fn new(rows: usize, depth: usize, columns: usize) -> Self {
        Self { rows, depth, columns, stride: columns, packed: false, accumulate: false }
    }

    /// Where a column of `b` begins.
    #[inline(always)]
    fn column_start(self, column: usize) -> usize {
        if self.packed { column / BLOCK * BLOCK * self.depth + column % BLOCK } else { column }
    }
}

kernel! {
    /// `c = a b`, or `c += a b`.
    pub fn product(shape: Product, a: &[T], b: &[T], c: &mut [T]) {
        let Product { rows, depth, columns, stride, .. } = shape;
        let extent = |rows: usize| if rows == 0 { 0 } else { (rows - 1) * stride + columns };
        assert!(columns.is_multiple_of(BLOCK) && a.len() >= rows * depth);
        assert!(b.len() >= if shape.packed { depth * columns } else { extent(depth) } && c.len() >= extent(rows));
        let (a, b, c) = (a.as_ptr(), b.as_ptr(), c.as_mut_ptr());
        let mut column = 0;
        // SAFETY: every tile lies within `rows × columns`, and the assertions put that within the slices.
        unsafe {
            // A single row needs a wider tile to hide the latency of the additions.
            while rows == 1 && columns - column >= 8 * V::WIDTH {
                tile::<T, V, 1, 8>(shape, a, b.add(shape.column_start(column)), c.add(column));
                column += 8 * V::WIDTH;
            }
            while columns - column >= 2 * V::WIDTH {
                panel::<T, V, 2>(shape, a, b.add(shape.column_start(column)), c.add(column));
                column += 2 * V::WIDTH;
            }
            if V::WIDTH == BLOCK && column < columns {
                panel::<T, V, 1>(shape, a, b.add(shape.column_start(column)), c.add(column));
            }
        }
    }
}

/// All rows of `N` registers' worth of columns.
#[inline(always)]
unsafe fn panel<T: Real, V: Vector<T>, const N: usize>(shape: Product, a: *const T, b: *const T, c: *mut T) {
    let mut row = 0;
    while row < shape.rows {
        let left = shape.rows - row;
        // Two even tiles keep the adders busier than a full one and a sliver.
        let rows = if left <= V::TILE_ROWS { left } else { V::TILE_ROWS.min(left.div_ceil(2)) };
        // SAFETY: the caller's; `row + rows` does not pass `shape.rows`.
        unsafe {
            let (a, c) = (a.add(row * shape.depth), c.add(row * shape.stride));
            match rows {
                8 if V::TILE_ROWS >= 8 => tile::<T, V, 8, N>(shape, a, b, c),
                7 if V::TILE_ROWS >= 7 => tile::<T, V, 7, N>(shape, a, b, c),
                6 if V::TILE_ROWS >= 6 => tile::<T, V, 6, N>(shape, a, b, c),
                5 if V::TILE_ROWS >= 5 => tile::<T, V, 5, N>(shape, a, b, c),
                4 => tile::<T, V, 4, N>(shape, a, b, c),
                3 => tile::<T, V, 3, N>(shape, a, b, c),
                2 => tile::<T, V, 2, N>(shape, a, b, c),
                _ => tile::<T, V, 1, N>(shape, a, b, c),
            }
        }
        row += rows;
    }
}

/// `M` rows by `N` registers of the result, held in registers throughout.
#[inline(always)]
unsafe fn tile<T: Real, V: Vector<T>, const M: usize, const N: usize>(
    shape: Product,
    a: *const T,
    b: *const T,
    c: *mut T,
) {
    let zero = V::splat(T::of(0.0));
    let mut sums = [[zero; N]; M];
    let step = if shape.packed { BLOCK } else { shape.stride };
    // SAFETY: the caller's.
    unsafe {
        for k in 0..shape.depth {
            let mut right = [zero; N];
            for (n, right) in right.iter_mut().enumerate() {
                *right = b.add(k * step + shape.column_start(n * V::WIDTH)).cast::<V>().read_unaligned();
            }
            for (m, sums) in sums.iter_mut().enumerate() {
                let left = V::splat(*a.add(m * shape.depth + k));
                for n in 0..N {
                    sums[n] = left.mul_add(right[n], sums[n]);
                }
            }
        }
        for (m, sums) in sums.iter().enumerate() {
            for (n, &sum) in sums.iter().enumerate() {
                let to = c.add(m * shape.stride).cast::<V>().add(n);
                to.write_unaligned(if shape.accumulate { to.read_unaligned() + sum } else { sum });
            }
        }
    }
}

/// Writes the transpose of `from`, whose rows have `columns` entries, into `to`, whose rows are `stride` apart.
pub fn transpose<T: Real>(from: &[T], columns: usize, to: &mut [T], stride: usize) {
    let rows = from.len() / columns;
    assert!(rows <= stride && to.len() >= (columns - 1) * stride + rows);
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
