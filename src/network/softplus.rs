//! Softplus and its derivatives, from polynomials alone so that every platform gives the same digits.

use std::array::from_fn;
use std::f64::consts::LOG2_E;

use crate::numeric::simd::{Vector, kernel, registers};
use crate::numeric::{Aligned, Real};

/// Softplus σ and its first two derivatives at one layer's pre-activations.
pub struct Activation<T> {
    pub slope: Aligned<T>,
    pub curvature: Aligned<T>,
}

impl<T: Real> Activation<T> {
    pub fn new(len: usize) -> Self {
        Self { slope: Aligned::zeros(len), curvature: Aligned::zeros(len) }
    }
}

const INVERSE_FACTORIALS: [f64; 14] = {
    let (mut table, mut k) = ([1.0; 14], 1);
    while k < table.len() {
        table[k] = table[k - 1] / k as f64;
        k += 1;
    }
    table
};

/// Constants in every lane. A browser would rebuild one that it can see at each use, so it is shown none.
#[inline(always)]
fn constants<T: Real, V: Vector<T>, const N: usize>(values: [f64; N]) -> [V; N] {
    let mut all = [V::splat(T::of(0.0)); N];
    for (to, value) in all.iter_mut().zip(values) {
        *to = V::splat(T::of(value));
    }
    if cfg!(target_arch = "wasm32") { std::hint::black_box(all) } else { all }
}

/// `Σ coefficients[k] xᵏ`.
#[inline(always)]
fn horner<T, V: Vector<T>>(coefficients: &[V], x: V) -> V {
    let mut sum = coefficients[coefficients.len() - 1];
    for k in (0..coefficients.len() - 1).rev() {
        sum = sum.mul_add(x, coefficients[k]);
    }
    sum
}

/// Adds `bias` to `z`, and gives `exp(−|z|)`. That levels off far below rounding, before its products can become
/// subnormal and slow.
#[inline(always)]
fn decay<T: Real, V: Vector<T>>(z: &mut [T], bias: &[T], to: &mut [T]) {
    let (floor, degree) = if T::MANTISSA < 32 { (-40.0, 7) } else { (-200.0, 13) };
    // Adding 1.5 · 2^mantissa rounds x/ln 2 to an integer n and leaves n + bias in the lowest bits.
    let magic = 1.5 * (1u64 << T::MANTISSA) as f64 + f64::from(T::BIAS);
    // −ln 2 is in two parts, the first of which multiplies n exactly.
    let [zero, floor, magic, log2_e, high, low] =
        constants::<T, V, 6>([0.0, floor, magic, LOG2_E, -0.693_359_375, 2.121_944_400_546_905_8e-4]);
    let series = constants::<T, V, 14>(INVERSE_FACTORIALS);
    for i in registers::<T, V>(bias.len()) {
        let x = V::load(z, i) + V::load(bias, i);
        x.store(z, i);
        let x = x.min(zero - x).max(floor);
        let rounded = x.mul_add(log2_e, magic);
        let n = rounded - magic;
        (horner(&series[..=degree], n.mul_add(low, n.mul_add(high, x))) * rounded.to_exponent()).store(to, i);
    }
}

kernel! {
    /// Replaces `z` by σ(z + bias), and fills `at` with σ′ and σ″.
    pub fn softplus(z: &mut [T], bias: &[T], at: &mut Activation<T>) {
        let len = bias.len();
        let (z, slope, curvature) = (&mut z[..len], &mut at.slope[..len], &mut at.curvature[..len]);
        // Two short passes instead of one long one let the processor overlap more of their dependent chains.
        decay::<T, V>(z, bias, slope);
        let [zero, one, two, steep] = constants::<T, V, 4>([0.0, 1.0, 2.0, 1e30]);
        let series = constants::<T, V, 16>(from_fn(|k| 2.0 / (2 * k + 1) as f64));
        let terms = if T::MANTISSA < 32 { 7 } else { 16 };
        for i in registers::<T, V>(len) {
            let (x, e) = (V::load(z, i), V::load(slope, i));
            // log(1 + e) = 2 atanh y, with y = e/(2 + e) ≤ ⅓.
            let y = e / (two + e);
            horner(&series[..terms], y * y).mul_add(y, x.max(zero)).store(z, i);
            // σ′ = 1/(1 + e) for positive x and e/(1 + e) otherwise.
            let reciprocal = one / (one + e);
            (e.max((x * steep).min(one)) * reciprocal).store(slope, i);
            (e * reciprocal * reciprocal).store(curvature, i);
        }
    }
}
