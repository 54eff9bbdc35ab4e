//! The product of two row-major matrices.

use super::BLOCK;
use super::simd::kernel;
use super::tiles::{Layout, fits, multiply};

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
}

// SAFETY: all offsets are linear, and `product` rules out overflow.
unsafe impl Layout for Product {
    #[inline(always)]
    fn size(self) -> [usize; 3] {
        [self.rows, self.depth, self.columns]
    }
    #[inline(always)]
    fn row(self, row: usize) -> [usize; 2] {
        [row * self.depth, row * self.stride]
    }
    #[inline(always)]
    fn steps(self) -> [usize; 2] {
        [1, if self.packed { BLOCK } else { self.stride }]
    }
    #[inline(always)]
    fn block(self, block: usize) -> [usize; 2] {
        [block * BLOCK * if self.packed { self.depth.max(1) } else { 1 }, block * BLOCK]
    }
    #[inline(always)]
    fn accumulates(self) -> bool {
        self.accumulate
    }
}

kernel! {
    /// `c = a b`, or `c += a b`.
    pub fn product(shape: Product, a: &[T], b: &[T], c: &mut [T]) {
        assert!(fits(shape.rows.max(shape.depth), shape.stride.max(shape.depth).max(shape.columns)));
        multiply::<T, V>(shape, a, b, c);
    }
}
