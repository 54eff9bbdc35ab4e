//! Elementary functions to f32's precision. WGSL promises its own `sin` and `cos` only 11 bits, and `log` near 1
//! only an absolute error, which would set the GPU apart from the CPU.

use cubecl::prelude::*;
use std::f32::consts::{FRAC_1_PI, LN_2, SQRT_2};

/// `log((1 + t)/(1 − t))` for `|t| ≤ 1/3`.
#[cube]
fn twice_atanh(t: f32) -> f32 {
    let s = t * t;
    let high = 0.222_222_22 + s * (0.181_818_19 + s * (0.153_846_16 + s * 0.133_333_34));
    t * (2.0 + s * (0.666_666_7 + s * (0.4 + s * (0.285_714_3 + s * high))))
}

/// The natural logarithm of a positive number, as `k log 2 + log m` with `1/√2 < m ≤ √2`.
#[cube]
pub fn log(x: f32) -> f32 {
    let bits = u32::reinterpret(x);
    let mantissa = f32::reinterpret((bits & 0x007f_ffffu32) | 0x3f80_0000u32);
    let large = mantissa > SQRT_2;
    let m = select(large, 0.5 * mantissa, mantissa);
    let k = f32::cast_from(bits >> 23u32) - select(large, 126.0f32, 127.0f32);
    k * LN_2 + twice_atanh((m - 1.0) / (m + 1.0))
}

/// `square · log(growth)/(growth − 1)`, in a form that keeps its digits where the growth is near 1.
#[cube]
pub fn robust_loss(square: f32, growth: f32) -> f32 {
    square * select(growth > 1.0, log(growth) / (growth - 1.0), 1.0f32)
}

/// The sine and the cosine, from Taylor series at the angle reduced to `±π/2`.
#[cube]
pub fn sin_cos(angle: f32) -> (f32, f32) {
    let half_turns = (angle * FRAC_1_PI).round();
    // π in two parts, the first with few enough digits that its multiples are exact.
    let x = (angle - half_turns * 3.140_625) - half_turns * 9.676_536e-4;
    let sign = 1.0 - 2.0 * (half_turns - 2.0 * (0.5 * half_turns).floor());
    let s = x * x;
    let sin = 1.0 - s / 6.0 * (1.0 - s / 20.0 * (1.0 - s / 42.0 * (1.0 - s / 72.0 * (1.0 - s / 110.0))));
    let tail = 1.0 - s / 56.0 * (1.0 - s / 90.0 * (1.0 - s / 132.0));
    let cos = 1.0 - s / 2.0 * (1.0 - s / 12.0 * (1.0 - s / 30.0 * tail));
    (sign * x * sin, sign * cos)
}

/// Softplus σ and its first three derivatives at one point.
#[derive(CubeType)]
pub struct Softplus {
    pub value: f32,
    pub slope: f32,
    pub bend: f32,
    pub twist: f32,
}

#[cube]
pub fn softplus(z: f32) -> Softplus {
    let e = (-z.abs()).exp();
    let upper = 1.0 / (1.0 + e);
    let lower = e * upper;
    let bend = lower * upper;
    Softplus {
        value: z.max(0.0) + twice_atanh(e / (2.0 + e)),
        slope: select(z > 0.0, upper, lower),
        bend,
        twist: bend * select(z > 0.0, lower - upper, upper - lower),
    }
}

/// Whether `|x| < limit`. By the bits, since a shader compiler may assume that no number is NaN.
#[cube]
pub fn within(x: f32, limit: f32) -> bool {
    (u32::reinterpret(x) & 0x7fff_ffffu32) < u32::reinterpret(limit)
}
