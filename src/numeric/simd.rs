//! SIMD vectors for each instruction set, and the choice among them at run time.
//!
//! A kernel is written once, on `Vector`, inside `kernel!`. That macro is the only place that names a concrete
//! vector type, and it does so only after the processor has reported the instructions that the type needs.
//!
//! Code outside the crate can neither reach such a type:
//!
//! ```compile_fail,E0624
//! fn unchecked<T: noether_lab::numeric::Real>() -> Option<T::Avx512> {
//!     None
//! }
//! ```
//!
//! nor name the trait, to make a register or to claim a false width:
//!
//! ```compile_fail,E0603
//! use noether_lab::numeric::simd::Vector;
//! ```

use std::cell::Cell;

use super::vector::Vectors;
pub(crate) use super::vector::{Vector, registers};
use super::{Lanes, Real};

impl<T: Real, const L: usize> Vector<T> for Lanes<T, L> {
    const WIDTH: usize = L;
    const TILE_ROWS: usize = 4;

    #[inline(always)]
    fn splat(x: T) -> Self {
        Self([x; L])
    }

    #[inline(always)]
    fn mul_add(self, b: Self, c: Self) -> Self {
        self * b + c
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { b } else { a })
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if b < a { b } else { a })
    }

    #[inline(always)]
    fn to_exponent(self) -> Self {
        self.map(Real::to_exponent)
    }
}

/// Defines a vector type from its intrinsics.
#[cfg(any(target_arch = "x86_64", target_feature = "simd128"))]
macro_rules! vector {
    ($name:ident($register:ty): $width:literal of $real:ty, $rows:literal rows; $splat:ident, $add:ident, $sub:ident,
     $mul:ident, $div:ident; $mul_add:expr, $max:expr, $min:expr, $to_exponent:expr) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub struct $name($register);

        vector!(@operators $name: Add add $add, Sub sub $sub, Mul mul $mul, Div div $div);

        // SAFETY of every intrinsic: `kernel!` has checked for it (see the module's comment).
        #[allow(unused_unsafe, clippy::redundant_closure_call)]
        impl super::Vector<$real> for $name {
            const WIDTH: usize = $width;
            const TILE_ROWS: usize = $rows;

            #[inline(always)]
            fn splat(x: $real) -> Self {
                Self(unsafe { $splat(x) })
            }
            #[inline(always)]
            fn mul_add(self, b: Self, c: Self) -> Self {
                Self(unsafe { $mul_add(self.0, b.0, c.0) })
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(unsafe { $max(other.0, self.0) })
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self(unsafe { $min(other.0, self.0) })
            }
            #[inline(always)]
            fn to_exponent(self) -> Self {
                Self(unsafe { $to_exponent(self.0) })
            }
        }
    };
    (@operators $name:ident: $($operator:ident $method:ident $intrinsic:ident),*) => {$(
        #[allow(unused_unsafe)]
        impl std::ops::$operator for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )*};
}

/// Defines `transposed` for f32 from the two shuffles that interleave registers.
#[cfg(any(target_arch = "x86_64", target_feature = "simd128"))]
macro_rules! transposed {
    ($register:ty, $low:expr, $high:expr) => {
        #[inline(always)]
        fn transposed(matrix: [[f32; 4]; 4]) -> [[f32; 4]; 4] {
            // SAFETY: a register is four f32, and every processor of the target has these shuffles.
            unsafe {
                let round = |[a, b, c, d]: [$register; 4]| [$low(a, c), $high(a, c), $low(b, d), $high(b, d)];
                let rows = std::mem::transmute::<[[f32; 4]; 4], [$register; 4]>(matrix);
                std::mem::transmute::<[$register; 4], [[f32; 4]; 4]>(round(round(rows)))
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod types {
    use std::arch::x86_64::*;

    macro_rules! shift {
        ($name:ident($register:ty), $to_bits:ident, $shift:expr, $from_bits:ident) => {
            #[inline(always)]
            unsafe fn $name(x: $register) -> $register {
                unsafe { $from_bits($shift($to_bits(x))) }
            }
        };
    }
    shift!(exponent_f32x8(__m256), _mm256_castps_si256, _mm256_slli_epi32::<23>, _mm256_castsi256_ps);
    shift!(exponent_f64x4(__m256d), _mm256_castpd_si256, _mm256_slli_epi64::<52>, _mm256_castsi256_pd);
    shift!(exponent_f32x16(__m512), _mm512_castps_si512, _mm512_slli_epi32::<23>, _mm512_castsi512_ps);
    shift!(exponent_f64x8(__m512d), _mm512_castpd_si512, _mm512_slli_epi64::<52>, _mm512_castsi512_pd);

    vector!(F32x8(__m256): 8 of f32, 6 rows; _mm256_set1_ps, _mm256_add_ps, _mm256_sub_ps, _mm256_mul_ps,
        _mm256_div_ps; _mm256_fmadd_ps, _mm256_max_ps, _mm256_min_ps, exponent_f32x8);
    vector!(F64x4(__m256d): 4 of f64, 6 rows; _mm256_set1_pd, _mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd,
        _mm256_div_pd; _mm256_fmadd_pd, _mm256_max_pd, _mm256_min_pd, exponent_f64x4);
    vector!(F32x16(__m512): 16 of f32, 8 rows; _mm512_set1_ps, _mm512_add_ps, _mm512_sub_ps, _mm512_mul_ps,
        _mm512_div_ps; _mm512_fmadd_ps, _mm512_max_ps, _mm512_min_ps, exponent_f32x16);
    vector!(F64x8(__m512d): 8 of f64, 8 rows; _mm512_set1_pd, _mm512_add_pd, _mm512_sub_pd, _mm512_mul_pd,
        _mm512_div_pd; _mm512_fmadd_pd, _mm512_max_pd, _mm512_min_pd, exponent_f64x8);

    impl super::Vectors for f32 {
        type Base = super::Lanes<f32, 4>;
        type Avx2 = F32x8;
        type Avx512 = F32x16;

        transposed!(__m128, _mm_unpacklo_ps, _mm_unpackhi_ps);
    }

    impl super::Vectors for f64 {
        type Base = super::Lanes<f64, 2>;
        type Avx2 = F64x4;
        type Avx512 = F64x8;
    }
}

// Nothing is fused here: relaxed SIMD would give different digits in different browsers.
#[cfg(target_feature = "simd128")]
mod types {
    use std::arch::wasm32::*;

    vector!(F32x4(v128): 4 of f32, 4 rows; f32x4_splat, f32x4_add, f32x4_sub, f32x4_mul, f32x4_div;
        |a, b, c| f32x4_add(f32x4_mul(a, b), c), |b, a| f32x4_pmax(a, b), |b, a| f32x4_pmin(a, b), |x| i32x4_shl(x, 23));
    vector!(F64x2(v128): 2 of f64, 4 rows; f64x2_splat, f64x2_add, f64x2_sub, f64x2_mul, f64x2_div;
        |a, b, c| f64x2_add(f64x2_mul(a, b), c), |b, a| f64x2_pmax(a, b), |b, a| f64x2_pmin(a, b), |x| i64x2_shl(x, 52));

    impl super::Vectors for f32 {
        type Base = F32x4;

        transposed!(v128, i32x4_shuffle::<0, 4, 1, 5>, i32x4_shuffle::<2, 6, 3, 7>);
    }

    impl super::Vectors for f64 {
        type Base = F64x2;
    }
}

#[cfg(not(any(target_arch = "x86_64", target_feature = "simd128")))]
mod types {
    impl super::Vectors for f32 {
        type Base = super::Lanes<f32, 4>;
    }

    impl super::Vectors for f64 {
        type Base = super::Lanes<f64, 2>;
    }
}

/// An instruction set that this processor has. Only [`Instructions::available`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instructions {
    bits: u16,
}

thread_local! {
    static CHOSEN: Cell<Instructions> = Cell::new(Instructions::available()[0]);
}

impl Instructions {
    /// All that this processor has, the widest first.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [
            (512, is_x86_feature_detected!("avx512f")),
            (256, is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wide = [];
        wide.into_iter().chain([(128, true)]).filter(|set| set.1).map(|(bits, _)| Self { bits }).collect()
    }

    /// The one that kernels on this thread use: the widest, unless [`Self::choose`] was called.
    #[inline(always)]
    pub fn chosen() -> Self {
        CHOSEN.get()
    }

    /// Makes this thread's kernels use this set, to test or measure it.
    pub fn choose(self) {
        CHOSEN.set(self);
    }

    /// The width of a register.
    pub fn bits(self) -> u16 {
        self.bits
    }
}

/// Defines `fn name<T: Real>(…)`, whose body sees `V: Vector<T>` and is compiled for each instruction set.
macro_rules! kernel {
    ($(#[$doc:meta])* $visibility:vis fn $name:ident($($argument:ident: $kind:ty),* $(,)?) $body:block) => {
        $(#[$doc])*
        $visibility fn $name<T: $crate::numeric::Real>($($argument: $kind),*) {
            #[inline(always)]
            #[allow(clippy::extra_unused_type_parameters)]
            fn body<T: $crate::numeric::Real, V: $crate::numeric::simd::Vector<T>>($($argument: $kind),*) $body

            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = "avx2,fma")]
                fn avx2<T: $crate::numeric::Real>($($argument: $kind),*) {
                    body::<T, T::Avx2>($($argument),*)
                }
                #[target_feature(enable = "avx512f")]
                fn avx512<T: $crate::numeric::Real>($($argument: $kind),*) {
                    body::<T, T::Avx512>($($argument),*)
                }
                // SAFETY: an `Instructions` exists only for a set that the processor reported.
                match $crate::numeric::simd::Instructions::chosen().bits() {
                    512 => return unsafe { avx512::<T>($($argument),*) },
                    256 => return unsafe { avx2::<T>($($argument),*) },
                    _ => {}
                }
            }
            body::<T, T::Base>($($argument),*)
        }
    };
}

pub(crate) use kernel;
