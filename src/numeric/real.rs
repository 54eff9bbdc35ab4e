//! `f32` and `f64` behind one trait.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::vector::Vectors;

/// A floating-point type that networks and integrators compute in.
#[allow(private_bounds, reason = "the SIMD types must stay out of reach")]
pub trait Real:
    Vectors
    + Debug
    + Default
    + PartialOrd
    + Add<Output = Self>
    + AddAssign
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Send
    + Sync
    + 'static
{
    /// Bits of the mantissa.
    const MANTISSA: u32;
    /// The exponent's bias.
    const BIAS: u32;

    /// `x`, rounded to this precision.
    fn of(x: f64) -> Self;
    /// The same number as an `f64`.
    fn wide(self) -> f64;
    /// The magnitude.
    fn abs(self) -> Self;
    /// The natural logarithm, without a branch or a call, so that it vectorises and is the same on every platform.
    fn log(self) -> Self;
    /// The number whose bits are these, shifted from the foot of the mantissa into the exponent.
    fn to_exponent(self) -> Self;
}

macro_rules! real {
    ($float:ty, $bits:ty, $mantissa:literal, $bias:literal, $terms:literal) => {
        impl Real for $float {
            const MANTISSA: u32 = $mantissa;
            const BIAS: u32 = $bias;

            #[inline(always)]
            fn of(x: f64) -> Self {
                x as $float
            }

            #[inline(always)]
            fn wide(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn abs(self) -> Self {
                <$float>::abs(self)
            }

            #[inline(always)]
            fn log(self) -> Self {
                // self = 2ⁿ m with √½ ≤ m < √2, and log m = 2 atanh y with y = (m − 1)/(m + 1).
                let low = Self::of(std::f64::consts::FRAC_1_SQRT_2).to_bits();
                let shifted = self.to_bits().wrapping_add(Self::of(1.0).to_bits() - low);
                let n = ((shifted >> $mantissa) as i32 - $bias) as $float;
                let m = <$float>::from_bits((shifted & (((1 as $bits) << $mantissa) - 1)) + low);
                let y = (m - 1.0) / (m + 1.0);
                let series = (0..$terms).rev().fold(0.0, |sum, k: u16| sum * (y * y) + 2.0 / <$float>::from(2 * k + 1));
                let log = n * Self::of(std::f64::consts::LN_2) + y * series;
                if self > 0.0 && self < <$float>::INFINITY { log } else { <$float>::NAN }
            }

            #[inline(always)]
            fn to_exponent(self) -> Self {
                <$float>::from_bits(self.to_bits() << $mantissa)
            }
        }
    };
}

real!(f32, u32, 23, 127, 5);
real!(f64, u64, 52, 1023, 11);

#[cfg(test)]
mod tests {
    use super::Real;

    #[test]
    fn log_agrees_with_the_standard_library() {
        for i in -300..300 {
            let x = 1.13_f64.powi(i);
            assert!((Real::log(x) - x.ln()).abs() <= 4e-16 * x.ln().abs().max(1.0), "{x}");
            let x = x as f32;
            assert!((Real::log(x) - x.ln()).abs() <= 3e-7 * x.ln().abs().max(1.0), "{x}");
        }
        assert!(Real::log(-1.0_f32).is_nan() && Real::log(f64::NAN).is_nan());
    }
}
