//! The element-wise steps of the closed forms. A channel is `[unit][lane]`, and a multiple of [`BLOCK`] long.

use super::softplus::Activation;
use crate::numeric::simd::{kernel, registers};
use crate::numeric::{BLOCK, Lanes, Real};

#[inline(always)]
fn blocks<T>(values: &[T]) -> std::slice::Iter<'_, [T; BLOCK]> {
    values.as_chunks().0.iter()
}

/// The sum of a block's entries, as a tree.
#[inline(always)]
pub fn block_sum<T: Real>(block: &[T]) -> T {
    let quarter = |i: usize| Lanes::<T, 4>::read(block, i);
    let Lanes([a, b, c, d]) = (quarter(0) + quarter(1)) + (quarter(2) + quarter(3));
    (a + c) + (b + d)
}

kernel! {
    /// `to = factor ⊙ from`, in each channel of `from`.
    pub fn scale(factor: &[T], from: &[T], to: &mut [T]) {
        for (from, to) in from.chunks_exact(factor.len()).zip(to.chunks_exact_mut(factor.len())) {
            for ((to, from), factor) in to.as_chunks_mut::<BLOCK>().0.iter_mut().zip(blocks(from)).zip(blocks(factor)) {
                for n in 0..BLOCK / V::WIDTH {
                    (V::load(factor, n * V::WIDTH) * V::load(from, n * V::WIDTH)).store(to, n * V::WIDTH);
                }
            }
        }
    }
}

kernel! {
    /// `sums[lane] = Σ x ⊙ y + x′ ⊙ y′` over the entries whose index is `lane` modulo [`BLOCK`].
    pub fn two_dots(left: [&[T]; 2], right: [&[T]; 2], sums: &mut [T; BLOCK]) {
        let mut totals = [[V::splat(T::of(0.0)); 2]; BLOCK / 2];
        let totals = &mut totals[..BLOCK / V::WIDTH];
        let [a, b, c, d] = [blocks(left[0]), blocks(right[0]), blocks(left[1]), blocks(right[1])];
        for ((a, b), (c, d)) in a.zip(b).zip(c.zip(d)) {
            for (n, [first, second]) in totals.iter_mut().enumerate() {
                *first = V::load(a, n * V::WIDTH).mul_add(V::load(b, n * V::WIDTH), *first);
                *second = V::load(c, n * V::WIDTH).mul_add(V::load(d, n * V::WIDTH), *second);
            }
        }
        for (n, &[first, second]) in totals.iter().enumerate() {
            (first + second).store(sums, n * V::WIDTH);
        }
    }
}

kernel! {
    /// `to[i] = rows[i] · x`.
    pub fn dots(rows: &[T], x: &[T], to: &mut [T]) {
        for (row, to) in rows.chunks_exact(x.len()).zip(to) {
            let mut sums = [T::of(0.0); BLOCK];
            for (row, x) in blocks(row).zip(blocks(x)) {
                for i in (0..BLOCK / V::WIDTH).map(|n| n * V::WIDTH) {
                    V::load(row, i).mul_add(V::load(x, i), V::load(&sums, i)).store(&mut sums, i);
                }
            }
            *to = block_sum(&sums);
        }
    }
}

kernel! {
    /// `to[unit] = Σ coefficients[k] ⊙ channels[k][unit]`, for a block.
    pub fn combine(coefficients: &[T], channels: &[T], to: &mut [T]) {
        to.fill(T::of(0.0));
        for (coefficient, from) in blocks(coefficients).zip(channels.chunks_exact(to.len())) {
            for (to, from) in to.as_chunks_mut::<BLOCK>().0.iter_mut().zip(blocks(from)) {
                for i in (0..BLOCK).step_by(V::WIDTH) {
                    V::load(coefficient, i).mul_add(V::load(from, i), V::load(to, i)).store(to, i);
                }
            }
        }
    }
}

kernel! {
    /// `rows[unit · stride] += x ⊙ delta[unit]` in each lane: one row of a layer's per-sample gradient.
    pub fn add_outer(x: &[T; BLOCK], delta: &[T], rows: &mut [T], stride: usize) {
        for (row, delta) in rows.chunks_mut(stride).zip(blocks(delta)) {
            let row = &mut row[..BLOCK];
            for i in (0..BLOCK).step_by(V::WIDTH) {
                V::load(x, i).mul_add(V::load(delta, i), V::load(row, i)).store(row, i);
            }
        }
    }
}

/// Splits a buffer into its four channels.
#[inline(always)]
fn channels<T>(buffer: &mut [T], len: usize) -> [&mut [T]; 4] {
    let (first, rest) = buffer.split_at_mut(len);
    let (second, rest) = rest.split_at_mut(len);
    let (third, rest) = rest.split_at_mut(len);
    [first, second, third, &mut rest[..len]]
}

kernel! {
    /// Carries a jet through softplus: `c ← σ′c − σ″ab`, `a ← σ′a`, `b ← σ′b`. Unless `curved`, a = b = 0.
    pub fn push_jet(at: &Activation<T>, curved: bool, from: &mut [T], to: &mut [T]) {
        let (slope, curvature) = (&*at.slope, &at.curvature[..at.slope.len()]);
        let ([_, c, a, b], [_, new_c, new_a, new_b]) = (channels(from, slope.len()), channels(to, slope.len()));
        for i in registers::<T, V>(slope.len()) {
            let s = V::load(slope, i);
            let mut sum = s * V::load(c, i);
            if curved {
                let (a, b) = (V::load(a, i), V::load(b, i));
                sum = sum - V::load(curvature, i) * a * b;
                (s * a).store(new_a, i);
                (s * b).store(new_b, i);
            }
            sum.store(new_c, i);
        }
    }
}

kernel! {
    /// The adjoint of [`push_jet`]. `adjoint` holds that of σ's `c`, value, `a` and `b`, and is replaced by that of
    /// the pre-activation's, whose jet is `jet`.
    pub fn pull_jet(at: &Activation<T>, curved: bool, jet: &mut [T], adjoint: &mut [T]) {
        let (slope, curvature) = (&*at.slope, &at.curvature[..at.slope.len()]);
        let ([_, c, a, b], [bar_c, bar, bar_a, bar_b]) = (channels(jet, slope.len()), channels(adjoint, slope.len()));
        for i in registers::<T, V>(slope.len()) {
            let (s, k, u) = (V::load(slope, i), V::load(curvature, i), V::load(bar_c, i));
            let mut bend = u * V::load(c, i);
            if curved {
                let (a, b, from_a, from_b) = (V::load(a, i), V::load(b, i), V::load(bar_a, i), V::load(bar_b, i));
                // σ‴ = σ″ (1 − 2σ′)
                bend = bend + from_a * a + from_b * b + u * a * b * (s + s - V::splat(T::of(1.0)));
                (from_a * s - u * k * b).store(bar_a, i);
                (from_b * s - u * k * a).store(bar_b, i);
            }
            k.mul_add(bend, V::load(bar, i) * s).store(bar, i);
            (u * s).store(bar_c, i);
        }
    }
}
