//! Where each weight of a network lies in a flat array, and how the weights start.

use std::ops::Range;

use crate::numeric::random::Stream;

/// The sizes of a network. Its weights are `w1, b1, w2, b2, w3`, each kernel row-major `[inputs][outputs]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// Inputs of the first layer.
    pub inputs: usize,
    /// Units in each of the two hidden layers.
    pub width: usize,
}

impl Shape {
    /// The names of the five arrays.
    pub const NAMES: [&str; 5] = ["w1", "b1", "w2", "b2", "w3"];

    /// The dimensions of the five arrays.
    pub fn dimensions(self) -> [Vec<usize>; 5] {
        let Self { inputs, width } = self;
        [vec![inputs, width], vec![width], vec![width, width], vec![width], vec![width]]
    }

    /// Where the five arrays lie.
    pub fn ranges(self) -> [Range<usize>; 5] {
        let mut end = 0;
        [self.inputs, 1, self.width, 1, 1].map(|rows| {
            end += rows * self.width;
            end - rows * self.width..end
        })
    }

    /// The number of weights.
    pub fn weight_count(self) -> usize {
        self.width * (self.inputs + self.width + 3)
    }

    /// The paper's standard deviations for the three kernels.
    pub fn paper_deviations(self) -> [f64; 3] {
        let root = (self.width as f64).sqrt();
        [2.0 / root, 1.0 / root, root]
    }

    /// Normal kernels with these standard deviations, and zero biases.
    pub fn random_weights(self, deviations: [f64; 3], stream: &mut Stream) -> Vec<f32> {
        let mut weights = vec![0.0; self.weight_count()];
        for (kernel, deviation) in self.ranges().into_iter().step_by(2).zip(deviations) {
            weights[kernel].fill_with(|| (deviation * stream.normal()) as f32);
        }
        weights
    }
}
