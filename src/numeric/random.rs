//! Named randomness: Philox 4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).
//!
//! A number is a function of seed, purpose, step and index, so a GPU kernel draws the same batch as the CPU and a
//! resumed run needs no generator state. Any change here changes the result of every shared link.

use std::array::from_fn;
use std::convert::Infallible;

use super::{Lanes, Real};

/// What a stream of numbers is for: the second word of the key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A network's initial weights.
    Weights = 1,
    /// Training batches.
    Training = 2,
    /// The samples that a trained model is scored on.
    Test = 3,
    /// The one draw of a fixed set of samples.
    FixedSet = 4,
    /// The offsets of the twin and of a cloud of starts.
    Twin = 5,
    /// A family of starts to train on.
    Starts = 6,
    /// A family of starts that training never sees.
    UnseenStarts = 7,
    /// The samples that inputs are standardised on.
    Calibration = 8,
    /// The samples of a Gauss–Newton matrix.
    Curvature = 9,
    /// The arrangement of a system with many parts.
    Layout = 10,
    /// The samples that the bias from noisy inputs is measured on.
    Correction = 11,
    /// The starts from which a typed formula's constants are sought.
    Guesses = 12,
}

/// Philox's two multipliers.
pub const MULTIPLIERS: [u32; 2] = [0xD251_1F53, 0xCD9E_8D57];
/// What each round adds to the key.
pub const KEY_STEPS: [u32; 2] = [0x9E37_79B9, 0xBB67_AE85];

/// Four random words.
#[inline(always)]
pub fn philox(mut key: [u32; 2], mut counter: [u32; 4]) -> [u32; 4] {
    for _ in 0..10 {
        let first = u64::from(MULTIPLIERS[0]) * u64::from(counter[0]);
        let second = u64::from(MULTIPLIERS[1]) * u64::from(counter[2]);
        counter = [
            (second >> 32) as u32 ^ counter[1] ^ key[0],
            second as u32,
            (first >> 32) as u32 ^ counter[3] ^ key[1],
            first as u32,
        ];
        key = [key[0].wrapping_add(KEY_STEPS[0]), key[1].wrapping_add(KEY_STEPS[1])];
    }
    counter
}

/// A word's top 23 bits as a number strictly between 0 and 1.
#[inline(always)]
fn uniform(word: u32) -> f32 {
    ((word >> 9) as i32 as f32 + 0.5) / 8_388_608.0
}

/// Box–Muller: `√(−2 log u₁) (cos θ, sin θ)` with `θ = 2π(u₂ − ½)`.
#[inline(always)]
fn normal_pair(radial: u32, angular: u32) -> (f32, f32) {
    let radius = (-2.0 * Real::log(uniform(radial))).sqrt();
    // Taylor series at the half angle, which is at most π/2.
    let x = std::f32::consts::PI * (uniform(angular) - 0.5);
    let series = |first: u16| {
        (0..6).rev().fold(1.0, |sum, k| 1.0 - sum * (x * x) * (1.0 / f32::from((first + 2 * k) * (first + 2 * k + 1))))
    };
    let (cos, sin) = (series(1), x * series(2));
    (radius * (cos * cos - sin * sin), radius * 2.0 * sin * cos)
}

/// Four standard normal numbers in each lane, from the counter `(step, first + lane, block, 0)`.
pub fn normals<const L: usize>(key: [u32; 2], step: u32, first: u32, block: u32) -> [Lanes<f32, L>; 4] {
    let mut words = [[0; L]; 4];
    for lane in 0..L {
        for (words, word) in words.iter_mut().zip(philox(key, [step, first + lane as u32, block, 0])) {
            words[lane] = word;
        }
    }
    let mut normals = [Lanes::zero(); 4];
    for (words, normals) in words.as_chunks::<2>().0.iter().zip(normals.as_chunks_mut::<2>().0) {
        for (lane, (&radial, &angular)) in words[0].iter().zip(&words[1]).enumerate() {
            (normals[0].0[lane], normals[1].0[lane]) = normal_pair(radial, angular);
        }
    }
    normals
}

/// The numbers of one seed, purpose and step, in order.
#[derive(Clone, Debug)]
pub struct Stream {
    key: [u32; 2],
    step: u32,
    index: u32,
}

impl Stream {
    /// The stream's start.
    pub fn new(seed: u32, purpose: Purpose, step: u32) -> Self {
        Self { key: [seed, purpose as u32], step, index: 0 }
    }

    fn words(&mut self) -> [u32; 4] {
        self.index = self.index.wrapping_add(1);
        philox(self.key, [self.step, self.index, 0, 1])
    }

    /// The next standard normal number.
    pub fn normal(&mut self) -> f64 {
        let [radial, angular, ..] = self.words();
        normal_pair(radial, angular).0.into()
    }
}

impl rand::TryRng for Stream {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.words()[0])
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let [low, high, ..] = self.words();
        Ok(u64::from(high) << 32 | u64::from(low))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for chunk in bytes.chunks_mut(16) {
            let words = self.words();
            let block: [u8; 16] = from_fn(|i| words[i / 4].to_le_bytes()[i % 4]);
            chunk.copy_from_slice(&block[..chunk.len()]);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn philox_gives_the_published_answers() {
        assert_eq!(philox([0; 2], [0; 4]), [0x6627_e8d5, 0xe169_c58d, 0xbc57_ac4c, 0x9b00_dbd8]);
        assert_eq!(philox([u32::MAX; 2], [u32::MAX; 4]), [0x408f_276d, 0x41c8_3b0e, 0xa20b_c7c6, 0x6d54_51fd]);
    }

    #[test]
    fn normal_pairs_are_box_muller() {
        for index in 0..2000 {
            let [a, b, ..] = philox([1, 2], [index, 0, 0, 0]);
            let radius = (-2.0 * f64::from(uniform(a)).ln()).sqrt();
            let angle = std::f64::consts::TAU * (f64::from(uniform(b)) - 0.5);
            let (x, y) = normal_pair(a, b);
            assert!((f64::from(x) - radius * angle.cos()).hypot(f64::from(y) - radius * angle.sin()) < 3e-6);
        }
    }
}
