//! What a kernel may ask of a SIMD register.
//!
//! Both traits are private to the crate, since their safe methods trust that the processor has the instructions and
//! that `WIDTH` is the type's size.

use std::ops::{Add, Div, Mul, Sub};

/// A register of reals.
pub(crate) trait Vector<T>:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// Reals in a register.
    const WIDTH: usize;
    /// Rows of a matrix product's tile: as many as fit the register file, at two registers a row.
    const TILE_ROWS: usize;

    /// `x` in every lane.
    fn splat(x: T) -> Self;
    /// `self * b + c`, fused where the hardware does so natively.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// The larger of two; `self` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// The smaller of two; `self` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// [`Real::to_exponent`] in every lane.
    fn to_exponent(self) -> Self;

    /// The register at `from[at..]`.
    #[inline(always)]
    fn load(from: &[T], at: usize) -> Self {
        // SAFETY: the slice holds WIDTH reals, and a vector is WIDTH reals and nothing else.
        unsafe { from[at..at + Self::WIDTH].as_ptr().cast::<Self>().read_unaligned() }
    }

    /// Stores the register at `to[at..]`.
    #[inline(always)]
    fn store(self, to: &mut [T], at: usize) {
        // SAFETY: as in `load`.
        unsafe { to[at..at + Self::WIDTH].as_mut_ptr().cast::<Self>().write_unaligned(self) }
    }
}

/// The vector types of one real type.
pub(crate) trait Vectors: Copy {
    /// What every processor of the target has.
    type Base: Vector<Self>;
    /// 256 bits with fused multiply-add.
    #[cfg(target_arch = "x86_64")]
    type Avx2: Vector<Self>;
    /// 512 bits.
    #[cfg(target_arch = "x86_64")]
    type Avx512: Vector<Self>;

    /// The transpose of a 4 × 4 matrix.
    #[inline(always)]
    fn transposed([a, b, c, d]: [[Self; 4]; 4]) -> [[Self; 4]; 4] {
        [[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]], [a[2], b[2], c[2], d[2]], [a[3], b[3], c[3], d[3]]]
    }
}

/// Where each register of `len` reals starts.
#[inline(always)]
pub(crate) fn registers<T, V: Vector<T>>(len: usize) -> impl Iterator<Item = usize> {
    (0..len / V::WIDTH).map(|register| register * V::WIDTH)
}
