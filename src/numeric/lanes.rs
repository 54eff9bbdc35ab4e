//! One quantity for several samples at once.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::Real;

/// Samples that are evaluated side by side. Every SIMD width divides it.
pub const BLOCK: usize = 16;

/// One number for each of `L` samples. Code written on it serves one trajectory (`L = 1`) and a block alike.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(transparent)]
pub struct Lanes<T, const L: usize>(pub [T; L]);

impl<T: Real, const L: usize> Lanes<T, L> {
    /// The same number in every lane.
    #[inline(always)]
    pub fn of(x: f64) -> Self {
        Self([T::of(x); L])
    }

    /// Zero in every lane.
    #[inline(always)]
    pub fn zero() -> Self {
        Self::of(0.0)
    }

    /// `count` zeros.
    #[inline(never)] // A copy at each call would add to the page's first load.
    pub fn zeros(count: usize) -> Vec<Self> {
        vec![Self::zero(); count]
    }

    /// Entry `index` of a flat `[entry][lane]` array.
    #[inline(always)]
    pub fn read(flat: &[T], index: usize) -> Self {
        Self(flat.as_chunks::<L>().0[index])
    }

    /// Stores entry `index` of a flat `[entry][lane]` array.
    #[inline(always)]
    pub fn write(self, flat: &mut [T], index: usize) {
        flat.as_chunks_mut::<L>().0[index] = self.0;
    }

    /// Applies `f` in each lane.
    #[inline(always)]
    pub fn map(self, f: impl Fn(T) -> T) -> Self {
        Self(from_fn(|lane| f(self.0[lane])))
    }

    /// Applies `f` to two numbers in each lane.
    #[inline(always)]
    pub fn zip(self, other: Self, f: impl Fn(T, T) -> T) -> Self {
        Self(from_fn(|lane| f(self.0[lane], other.0[lane])))
    }

    /// `positive` in the lanes where this is above zero, and `otherwise` in the others.
    #[inline(always)]
    pub fn choose(self, positive: Self, otherwise: Self) -> Self {
        Self(from_fn(|lane| if self.0[lane] > T::of(0.0) { positive.0[lane] } else { otherwise.0[lane] }))
    }

    /// The sum over the lanes.
    #[inline(always)]
    pub fn total(self) -> f64 {
        self.0.iter().map(|x| x.wide()).sum()
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident $op:tt),*) => {$(
        impl<T: Real, const L: usize> $name for Lanes<T, L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, |a, b| a $op b)
            }
        }
    )*};
}

arithmetic!(Add add +, Sub sub -, Mul mul *, Div div /);

impl<T: Real, const L: usize> Neg for Lanes<T, L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.map(|x| -x)
    }
}

impl<T: Real, const L: usize> AddAssign for Lanes<T, L> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<T: Real, const L: usize> SubAssign for Lanes<T, L> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
