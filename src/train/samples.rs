//! A table of states with their accelerations, and the named draws from it.

use crate::mechanics::State;
use crate::numeric::random::{Purpose, normals, philox};
use crate::numeric::{BLOCK, Lanes};

/// The first Philox block of a sample's jitter. Block 0 picks its row, and blocks from 1 on are its noise.
pub const JITTER_BLOCK: u32 = 1 << 16;

/// Rows `[q, v, a]`: either exact ones that get fresh noise at every draw, or a fixed set that has its noise already.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    /// The number of coordinates; a row has three times as many numbers.
    pub dof: usize,
    /// The first word of every draw's key.
    pub seed: u32,
    /// The table.
    pub rows: Vec<f32>,
    /// The deviation of the noise that a draw adds to every number; zero for a fixed set.
    pub fresh_noise: f32,
    /// The deviation of the noise in each of a drawn sample's q and v, as far as it is known; else zero.
    pub input_noise: Vec<f32>,
}

/// Which samples are meant. Sample `i` has the Philox key `(seed, purpose)` and the counters `(step, i, block, 0)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draw {
    /// What they are for.
    pub purpose: Purpose,
    /// Which batch.
    pub step: u32,
    /// How many.
    pub count: u32,
    /// Whether sample `i` is row `i` modulo the table's length. Otherwise it is block 0's first word modulo that.
    pub in_order: bool,
    /// Moves q and v by this many times `input_noise` times further normal numbers.
    pub jitter: f32,
}

impl Samples {
    /// The number of rows.
    pub fn row_count(&self) -> u32 {
        (self.rows.len() / (3 * self.dof)) as u32
    }

    /// `count` random samples, or all of a fixed set that has no more than that.
    pub fn draw(&self, purpose: Purpose, step: u32, count: u32) -> Draw {
        let in_order = self.fresh_noise == 0.0 && count >= self.row_count();
        Draw { purpose, step, count: if in_order { self.row_count() } else { count }, in_order, jitter: 0.0 }
    }

    /// Writes the draw's samples `first..first + BLOCK` to `columns`, which has one entry for each of q, v and a.
    pub fn fill(&self, draw: &Draw, first: u32, columns: &mut [Lanes<f32, BLOCK>]) {
        let key = [self.seed, draw.purpose as u32];
        for (lane, index) in (0..BLOCK).zip(first..) {
            let row = if draw.in_order { index } else { philox(key, [draw.step, index, 0, 0])[0] } % self.row_count();
            let values = &self.rows[row as usize * columns.len()..][..columns.len()];
            columns.iter_mut().zip(values).for_each(|(column, &x)| column.0[lane] = x);
        }
        if self.fresh_noise != 0.0 {
            for (block, columns) in (1..).zip(columns.chunks_mut(4)) {
                for (column, noise) in columns.iter_mut().zip(normals(key, draw.step, first, block)) {
                    *column += Lanes([self.fresh_noise; BLOCK]) * noise;
                }
            }
        }
        if draw.jitter != 0.0 {
            for ((block, columns), deviations) in
                (JITTER_BLOCK..).zip(columns.chunks_mut(4)).zip(self.input_noise.chunks(4))
            {
                for ((column, noise), deviation) in
                    columns.iter_mut().zip(normals(key, draw.step, first, block)).zip(deviations)
                {
                    *column += Lanes([draw.jitter * deviation; BLOCK]) * noise;
                }
            }
        }
    }

    /// The draw's samples as rows.
    pub fn rows_of(&self, draw: &Draw) -> Vec<f32> {
        let mut columns = Lanes::zeros(3 * self.dof);
        let mut rows = Vec::with_capacity(draw.count as usize * columns.len());
        for first in (0..draw.count).step_by(BLOCK) {
            self.fill(draw, first, &mut columns);
            for lane in 0..BLOCK.min((draw.count - first) as usize) {
                rows.extend(columns.iter().map(|column| column.0[lane]));
            }
        }
        rows
    }

    /// The states that a model's inputs are standardised on.
    pub fn calibration_states(&self) -> Vec<State> {
        let rows = self.rows_of(&self.draw(Purpose::Calibration, 0, 2048));
        let state = |row: &[f32]| State::from_flat(&row[..2 * self.dof].iter().map(|&x| x.into()).collect::<Vec<_>>());
        rows.chunks(3 * self.dof).map(state).collect()
    }

    /// A fixed set of `count` samples, whose noise is drawn once.
    pub fn fixed_set(&self, count: u32) -> Self {
        let draw = Draw { purpose: Purpose::FixedSet, step: 0, count, in_order: false, jitter: 0.0 };
        Self { rows: self.rows_of(&draw), fresh_noise: 0.0, input_noise: self.input_noise.clone(), ..*self }
    }

    /// The same rows, drawn without fresh noise.
    pub fn without_noise(&self) -> Self {
        Self { fresh_noise: 0.0, ..self.clone() }
    }
}
