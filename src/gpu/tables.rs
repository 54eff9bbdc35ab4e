//! The samples of one or several networks, as one table for the device.

use std::ops::Range;

use super::device::{MAX_NUMBERS, check_size};
use super::kernels::draw::word;
use crate::error::Result;
use crate::train::{Draw, Samples};

/// Networks that differ only in seed or noise share their rows.
#[derive(Default)]
pub struct Tables {
    pub numbers: Vec<f32>,
    rows: Vec<Range<usize>>,
}

/// Where one network's samples lie.
#[derive(Clone, Copy)]
pub struct Source {
    seed: u32,
    rows: usize,
    row_count: u32,
    noise: usize,
}

impl Tables {
    /// Whether there is no room for further rows of twice the size of the largest so far.
    pub fn may_be_full(&self) -> bool {
        self.rows.iter().any(|rows| self.numbers.len() + 2 * rows.len() > MAX_NUMBERS)
    }

    pub fn add(&mut self, samples: &Samples) -> Result<Source> {
        let known = self.rows.iter().find(|&rows| self.numbers[rows.clone()] == samples.rows).map(|rows| rows.start);
        let (noise, new_rows) = (self.numbers.len(), if known.is_some() { &[][..] } else { &samples.rows });
        let rows = noise + 1 + 2 * samples.dof;
        check_size(rows + new_rows.len(), "the samples")?;
        self.numbers.push(samples.fresh_noise);
        self.numbers.extend(&samples.input_noise);
        self.numbers.resize(rows, 0.0);
        self.numbers.extend(new_rows);
        self.rows.push(rows..self.numbers.len());
        Ok(Source { seed: samples.seed, rows: known.unwrap_or(rows), row_count: samples.row_count(), noise })
    }
}

impl Source {
    /// A draw from these samples, as the kernels read it.
    pub fn words(&self, draw: Draw) -> [u32; word::LENGTH] {
        let mut words = [0; word::LENGTH];
        words[word::SEED] = self.seed;
        words[word::PURPOSE] = draw.purpose as u32;
        words[word::STEP] = draw.step;
        words[word::COUNT] = draw.count;
        words[word::IN_ORDER] = draw.in_order.into();
        words[word::JITTER] = draw.jitter.to_bits();
        words[word::ROWS] = self.rows as u32;
        words[word::ROW_COUNT] = self.row_count;
        words[word::NOISE] = self.noise as u32;
        words
    }
}
