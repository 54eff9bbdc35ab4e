//! A network to second order about one input, in f64, with the derivatives by the weights that a fit of paths needs.

use super::Shape;
use super::softplus::{Activation, softplus};
use crate::numeric::{Aligned, BLOCK, dot};

/// One hidden layer. Its arrays are padded for SIMD.
struct Hidden {
    bias: Aligned<f64>,
    values: Aligned<f64>,
    activation: Activation<f64>,
}

impl Hidden {
    fn new(width: usize) -> Self {
        let padded = width.next_multiple_of(BLOCK);
        Self { bias: Aligned::zeros(padded), values: Aligned::zeros(padded), activation: Activation::new(padded) }
    }

    fn evaluate(&mut self, from: &[f64], kernel: &[f64], bias: &[f64]) {
        self.bias[..bias.len()].copy_from_slice(bias);
        self.values.fill(0.0);
        forth(from, kernel, &mut self.values[..bias.len()]);
        softplus(&mut self.values, &self.bias, &mut self.activation);
    }
}

/// `to = from · kernel`.
fn forth(from: &[f64], kernel: &[f64], to: &mut [f64]) {
    to.fill(0.0);
    for (x, row) in from.iter().zip(kernel.chunks_exact(to.len())) {
        to.iter_mut().zip(row).for_each(|(sum, weight)| *sum += x * weight);
    }
}

/// Room to expand one network.
pub struct Expansion {
    shape: Shape,
    /// How many of the last weights have derivatives.
    moving: usize,
    layers: [Hidden; 2],
    /// `[input][unit]`: the derivatives of the first layer's values, and of the second layer's arguments.
    tangents: [Vec<f64>; 2],
    /// The output's derivatives by the first layer's values, and by the second layer's arguments.
    adjoints: [Vec<f64>; 2],
    /// The value, the gradient, and the Hessian's upper triangle row by row.
    pub coefficients: Vec<f64>,
    /// `[value or gradient's entry][moving weight]`.
    pub slopes: Vec<f64>,
}

impl Expansion {
    /// With derivatives by the last `moving` weights, which are a multiple of the width and none of the first layer.
    pub fn new(shape: Shape, moving: usize) -> Self {
        let Shape { inputs, width } = shape;
        Self {
            shape,
            moving,
            layers: [width; 2].map(Hidden::new),
            tangents: [(); 2].map(|()| vec![0.0; inputs * width]),
            adjoints: [(); 2].map(|()| vec![0.0; width]),
            coefficients: vec![0.0; (inputs + 1) * (inputs + 2) / 2],
            slopes: vec![0.0; (1 + inputs) * moving],
        }
    }

    /// The work of one evaluation, in the units of a tape's instructions.
    pub fn work(&self) -> usize {
        let Shape { inputs, width } = self.shape;
        200 + (2 + inputs) * width * (width + 3 * inputs) / 2 + self.slopes.len()
    }

    /// Fills `coefficients` and `slopes`.
    pub fn evaluate(&mut self, weights: &[f64], x: &[f64]) {
        let (Shape { inputs, width }, [w1, b1, w2, b2, w3]) = (self.shape, self.shape.ranges().map(|r| &weights[r]));
        let ([first, second], [t1, t2], [r1, u2]) = (&mut self.layers, &mut self.tangents, &mut self.adjoints);
        first.evaluate(x, w1, b1);
        second.evaluate(&first.values[..width], w2, b2);
        let [s1, c1] = [&first.activation.slope, &first.activation.curvature].map(|all| &all[..width]);
        let [s2, c2] = [&second.activation.slope, &second.activation.curvature].map(|all| &all[..width]);
        (0..width).for_each(|k| u2[k] = w3[k] * s2[k]);
        r1.iter_mut().zip(w2.chunks_exact(width)).for_each(|(r, row)| *r = dot(row, u2));
        self.coefficients[0] = dot(w3, &second.values);
        for (i, (t1, t2)) in t1.chunks_exact_mut(width).zip(t2.chunks_exact_mut(width)).enumerate() {
            (0..width).for_each(|j| t1[j] = s1[j] * w1[i * width + j]);
            forth(t1, w2, t2);
            self.coefficients[1 + i] = dot(u2, t2);
        }
        let pairs = (0..inputs).flat_map(|i| (i..inputs).map(move |j| [i * width, j * width]));
        for (entry, [i, j]) in self.coefficients[1 + inputs..].iter_mut().zip(pairs) {
            let bend = |k: usize| w3[k] * c2[k] * t2[i + k] * t2[j + k] + r1[k] * c1[k] * w1[i + k] * w1[j + k];
            *entry = (0..width).map(bend).sum();
        }
        if self.moving > 0 {
            (0..=inputs).for_each(|row| self.differentiate(w3, row));
        }
    }

    /// One row of `slopes`.
    fn differentiate(&mut self, w3: &[f64], row: usize) {
        let (width, count, along) = (self.shape.width, self.moving, row.checked_sub(1));
        let ([first, second], u2) = (&self.layers, &self.adjoints[1]);
        let Activation { slope: s2, curvature: c2 } = &second.activation;
        let [t1, t2] = self.tangents.each_ref().map(|all| &all[along.unwrap_or(0) * width..][..width]);
        let (inner, by_w3) = self.slopes[row * count..][..count].split_at_mut(count - width);
        (0..width).for_each(|k| by_w3[k] = if along.is_some() { s2[k] * t2[k] } else { second.values[k] });
        let Some(rest) = inner.len().checked_sub(width) else { return };
        let (by_w2, by_b2) = inner.split_at_mut(rest);
        (0..width).for_each(|k| by_b2[k] = if along.is_some() { w3[k] * c2[k] * t2[k] } else { u2[k] });
        for (j, by_row) in (0..width).rev().zip(by_w2.rchunks_exact_mut(width)) {
            let (value, tangent) = (first.values[j], along.map_or(0.0, |_| t1[j]));
            by_row.iter_mut().zip(&*by_b2).zip(u2).for_each(|((to, own), u)| *to = value * own + tangent * u);
        }
    }
}

#[cfg(test)]
mod tests {
    use num_dual::{DualNum, HyperDual64};

    use super::*;
    use crate::numeric::random::{Purpose, Stream};

    fn plain(shape: Shape, weights: &[HyperDual64], x: &[HyperDual64]) -> HyperDual64 {
        let [w1, b1, w2, b2, w3] = shape.ranges().map(|range| &weights[range]);
        let layer = |x: &[HyperDual64], kernel: &[HyperDual64], bias: &[HyperDual64]| -> Vec<HyperDual64> {
            let sum = |k: usize| (0..x.len()).fold(bias[k], |sum, i| sum + x[i] * kernel[i * shape.width + k]);
            (0..shape.width).map(|k| sum(k).exp().ln_1p()).collect()
        };
        layer(&layer(x, w1, b1), w2, b2).iter().zip(w3).map(|(h, w)| h * w).sum()
    }

    #[test]
    fn its_coefficients_and_slopes_are_those_of_dual_numbers() {
        let (shape, mut stream) = (Shape { inputs: 3, width: 5 }, Stream::new(1, Purpose::Weights, 0));
        let count = shape.weight_count();
        let all: Vec<f64> = (0..count + 3).map(|_| stream.normal()).collect();
        let along = |first: usize, second: usize| {
            let mut duals: Vec<HyperDual64> = all.iter().map(|&x| x.into()).collect();
            (duals[first].eps1, duals[second].eps2) = (1.0, 1.0);
            plain(shape, &duals[..count], &duals[count..])
        };
        let pairs = (0..3).flat_map(|i| (i..3).map(move |j| along(count + i, count + j).eps1eps2));
        let expected: Vec<f64> =
            [along(0, 0).re].into_iter().chain((0..3).map(|i| along(count + i, 0).eps1)).chain(pairs).collect();
        for moving in [1, 2, 4, 7].map(|rows| rows * shape.width) {
            let mut expansion = Expansion::new(shape, moving);
            expansion.evaluate(&all[..count], &all[count..]);
            let by_weight = |row: usize, k: usize| match row {
                0 => along(k, 0).eps1,
                _ => along(k, count + row - 1).eps1eps2,
            };
            let slopes = (0..4).flat_map(|row| (count - moving..count).map(move |k| by_weight(row, k)));
            assert!(crate::numeric::distance(&expansion.coefficients, &expected) < 1e-12);
            assert!(crate::numeric::distance(&expansion.slopes, &slopes.collect::<Vec<_>>()) < 1e-12);
        }
    }
}
