//! The one loop behind every matrix product: tiles of the result that stay in registers.
//!
//! Operands fit the cache and are read where they lie, so unlike a general `gemm` it packs nothing. Every entry is
//! summed in the order of the depth, so neither the layout nor the tile's shape changes a digit.

use super::simd::Vector;
use super::{BLOCK, Real};

/// Where the entries of `c = a b` lie. An entry's place is the sum of an offset for each of its two indices.
///
/// # Safety
///
/// [`multiply`] checks only the last entry of each operand, and steps from a tile's corner by the offsets of the first
/// rows and columns. So no offset may overflow or fall; `block` must be linear; and `row(r + m) = row(r) + row(m)`
/// wherever both rows lie in one [`BLOCK`].
pub(super) unsafe trait Layout: Copy {
    /// Rows, depth and columns; the last is a multiple of [`BLOCK`].
    fn size(self) -> [usize; 3];
    /// A row's offsets in `a` and `c`.
    fn row(self, row: usize) -> [usize; 2];
    /// What one step in depth adds to the offsets in `a` and `b`.
    fn steps(self) -> [usize; 2];
    /// The offsets in `b` and `c` of the columns from `BLOCK · block` on.
    fn block(self, block: usize) -> [usize; 2];
    /// Whether to add to `c` instead of replacing it.
    fn accumulates(self) -> bool;

    #[inline(always)]
    fn column(self, column: usize) -> [usize; 2] {
        let [b, c] = self.block(column / BLOCK);
        [b + column % BLOCK, c + column % BLOCK]
    }
}

/// Whether offsets within a matrix of this size, padding included, can be added without overflow.
pub(super) fn fits(rows: usize, columns: usize) -> bool {
    rows.saturating_add(BLOCK).saturating_mul(columns.saturating_add(BLOCK)) <= usize::MAX / 4
}

#[derive(Clone, Copy)]
struct Operands<T, L> {
    layout: L,
    a: *const T,
    b: *const T,
    c: *mut T,
    /// A zero that the compiler cannot see through, on WebAssembly. Depths that it can predict become running pointers
    /// with an addition for every load; these leave the constant part of an address to the load itself.
    zero: usize,
}

/// `c = a b`, or `c += a b`.
#[inline(always)]
pub(super) fn multiply<T: Real, V: Vector<T>>(layout: impl Layout, a: &[T], b: &[T], c: &mut [T]) {
    let [rows, depth, columns] = layout.size();
    if rows == 0 || columns == 0 {
        return;
    }
    let (row, column) = (layout.row(rows - 1), layout.column(columns - 1));
    let deepest = layout.steps().map(|step| step * depth.saturating_sub(1));
    assert!(columns.is_multiple_of(BLOCK) && row[1] + column[1] < c.len());
    assert!(depth == 0 || (row[0] + deepest[0] < a.len() && deepest[1] + column[0] < b.len()));
    let zero = if cfg!(target_arch = "wasm32") { std::hint::black_box(0) } else { 0 };
    let operands = Operands { layout, a: a.as_ptr(), b: b.as_ptr(), c: c.as_mut_ptr(), zero };
    // A row on its own needs a wider tile to hide the latency of the additions.
    let lone = rows == 1 || (V::TILE_ROWS == 4 && rows % 4 == 1);
    let wide = if lone { columns - columns % (8 * V::WIDTH) } else { 0 };
    // SAFETY: every tile lies within `rows × columns`, and the assertions put that within the slices.
    unsafe {
        for column in (0..wide).step_by(8 * V::WIDTH) {
            tile::<T, V, 1, 8>(operands, rows - 1, column);
        }
        let mut column = 0;
        // The widest registers are also the most numerous. A last column on its own would be slow.
        while V::WIDTH == BLOCK && !lone && matches!((columns - column) / BLOCK, 3 | 5..) {
            panel::<T, V, 3>(operands, rows, column);
            column += 3 * BLOCK;
        }
        while columns - column >= 2 * V::WIDTH {
            panel::<T, V, 2>(operands, rows - usize::from(column < wide), column);
            column += 2 * V::WIDTH;
        }
        if V::WIDTH == BLOCK && column < columns {
            panel::<T, V, 1>(operands, rows, column);
        }
    }
}

/// The first `rows` rows of `N` registers' worth of columns.
#[inline(always)]
unsafe fn panel<T: Real, V: Vector<T>, const N: usize>(operands: Operands<T, impl Layout>, rows: usize, column: usize) {
    let mut row = 0;
    while row < rows {
        let left = (rows - row).min(BLOCK - row % BLOCK);
        // Two even tiles keep the adders busier than a full one and a sliver.
        let count = if left <= V::TILE_ROWS { left } else { V::TILE_ROWS.min(left.div_ceil(2)) };
        // SAFETY: the caller's; the tile ends within `rows`, and within its block of rows.
        unsafe {
            match count {
                8 if V::TILE_ROWS >= 8 => tile::<T, V, 8, N>(operands, row, column),
                7 if V::TILE_ROWS >= 7 => tile::<T, V, 7, N>(operands, row, column),
                6 if V::TILE_ROWS >= 6 => tile::<T, V, 6, N>(operands, row, column),
                5 if V::TILE_ROWS >= 5 => tile::<T, V, 5, N>(operands, row, column),
                4 => tile::<T, V, 4, N>(operands, row, column),
                3 => tile::<T, V, 3, N>(operands, row, column),
                2 => tile::<T, V, 2, N>(operands, row, column),
                _ => tile::<T, V, 1, N>(operands, row, column),
            }
        }
        row += count;
    }
}

/// `M` rows by `N` registers of the result, held in registers throughout. `column` is a multiple of its width
/// or of [`BLOCK`].
#[inline(always)]
unsafe fn tile<T: Real, V: Vector<T>, const M: usize, const N: usize>(
    Operands { layout, a, b, c, zero }: Operands<T, impl Layout>,
    row: usize,
    column: usize,
) {
    let mut sums = [[V::splat(T::of(0.0)); N]; M];
    let ([a_row, c_row], [b_column, c_column]) = (layout.row(row), layout.column(column));
    let ([a_step, b_step], depth) = (layout.steps(), layout.size()[1]);
    // SAFETY: the caller's.
    unsafe {
        let (a, b, c) = (a.wrapping_add(a_row), b.wrapping_add(b_column), c.add(c_row + c_column));
        let mut k = 0;
        while k < depth {
            let here = k ^ zero;
            let (a, b, left) = (a.add(here * a_step), b.add(here * b_step), depth - here);
            macro_rules! steps {
                ($($step:literal)*) => {$(
                    add_step::<T, V, M, N>(&mut sums, layout, a.add($step * a_step), b.add($step * b_step));
                    if left == $step + 1 {
                        break;
                    }
                    k += 1;
                )*};
            }
            // WebAssembly is short of instruction slots, so its loop is unrolled. The exit after every step also keeps
            // the compiler from interleaving the steps, which would spill registers.
            if cfg!(target_arch = "wasm32") && M * N >= 6 {
                steps!(0 1 2 3 4 5 6 7);
            } else {
                steps!(0);
            }
        }
        for (m, sums) in sums.iter().enumerate() {
            for (n, &sum) in sums.iter().enumerate() {
                let to = c.add(layout.row(m)[1]).add(layout.column(n * V::WIDTH)[1]).cast::<V>();
                to.write_unaligned(if layout.accumulates() { to.read_unaligned() + sum } else { sum });
            }
        }
    }
}

/// Steps in depth by which [`prefetch`] leads.
const AHEAD: usize = 16;

/// Asks for a cache line, at any address. A 128 × 128 matrix outgrows the first cache, and the processor's own
/// prefetching does not keep up with wide registers.
#[inline(always)]
fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// Adds the products at one depth to a tile.
#[inline(always)]
unsafe fn add_step<T: Real, V: Vector<T>, const M: usize, const N: usize>(
    sums: &mut [[V; N]; M],
    layout: impl Layout,
    a: *const T,
    b: *const T,
) {
    let mut right = sums[0];
    prefetch(a.wrapping_add(AHEAD * layout.steps()[0]));
    // SAFETY: the caller's.
    unsafe {
        for (n, right) in right.iter_mut().enumerate() {
            *right = b.add(layout.column(n * V::WIDTH)[0]).cast::<V>().read_unaligned();
        }
        for (m, sums) in sums.iter_mut().enumerate() {
            let left = V::splat(*a.add(layout.row(m)[0]));
            for n in 0..N {
                sums[n] = left.mul_add(right[n], sums[n]);
            }
        }
    }
}
