//! The samples of `Samples::fill`, drawn on the device.

use cubecl::prelude::*;
use std::f32::consts::TAU;

use super::elementary::{log, sin_cos};
use crate::numeric::random::{KEY_STEPS, MULTIPLIERS};
use crate::train::JITTER_BLOCK;

/// The words that describe one network's draw. `ROWS` and `NOISE` are offsets in the table; at `NOISE` lie the fresh
/// noise and then each input's.
pub mod word {
    pub const SEED: usize = 0;
    pub const PURPOSE: usize = 1;
    pub const STEP: usize = 2;
    pub const COUNT: usize = 3;
    pub const IN_ORDER: usize = 4;
    pub const JITTER: usize = 5;
    pub const ROWS: usize = 6;
    pub const ROW_COUNT: usize = 7;
    pub const NOISE: usize = 8;
    pub const LENGTH: usize = 9;
}

/// Philox 4x32-10 at the counter `(step, index, block, 0)`.
#[cube]
fn philox(seed: u32, purpose: u32, step: u32, index: u32, block: u32) -> (u32, u32, u32, u32) {
    let mut c0 = step;
    let mut c1 = index;
    let mut c2 = block;
    let mut c3 = 0u32;
    for round in 0..10u32 {
        let first = comptime![MULTIPLIERS[0]].runtime();
        let second = comptime![MULTIPLIERS[1]].runtime();
        let next0 = c2.mul_hi(second) ^ c1 ^ (seed + round * comptime![KEY_STEPS[0]]);
        let next2 = c0.mul_hi(first) ^ c3 ^ (purpose + round * comptime![KEY_STEPS[1]]);
        c1 = c2 * second;
        c3 = c0 * first;
        c0 = next0;
        c2 = next2;
    }
    (c0, c1, c2, c3)
}

#[cube]
fn uniform(word: u32) -> f32 {
    (f32::cast_from(word >> 9u32) + 0.5) / 8_388_608.0
}

/// Number `column` of `[q, v, a]` in sample `index`, `later` steps after the draw at `draws[draw]`.
#[cube]
pub fn drawn(
    table: &[f32],
    draws: &[u32],
    draw: usize,
    later: u32,
    index: u32,
    column: usize,
    #[comptime] dof: usize,
) -> f32 {
    let noise = draws[draw + word::NOISE] as usize;
    let jitter = f32::reinterpret(draws[draw + word::JITTER]);
    let mut value = 0.0f32;
    // The row, then the fresh noise, then the jitter: as a loop, so that the generator is compiled once.
    let parts: u32 = select(jitter != 0.0 && column < comptime![2 * dof], 3u32, 2u32);
    for part in 0..parts {
        let first: u32 = select(part == 1, 1u32, JITTER_BLOCK);
        let block: u32 = select(part == 0, 0u32, first + column as u32 / 4);
        let step = draws[draw + word::STEP] + later;
        let (w0, w1, w2, w3) = philox(draws[draw + word::SEED], draws[draw + word::PURPOSE], step, index, block);
        if part == 0 {
            let row = select(draws[draw + word::IN_ORDER] != 0, index, w0) % draws[draw + word::ROW_COUNT];
            value = table[draws[draw + word::ROWS] as usize + row as usize * comptime![3 * dof] + column];
        } else {
            // Box–Muller.
            let radius = (-2.0f32 * log(uniform(select(column % 4 < 2, w0, w2)))).sqrt();
            let (sin, cos) = sin_cos(TAU * (uniform(select(column % 4 < 2, w1, w3)) - 0.5));
            let deviation = select(part == 1, table[noise], jitter * table[noise + 1 + column % comptime![2 * dof]]);
            value += deviation * radius * select(column % 2 < 1, cos, sin);
        }
    }
    value
}

/// This unit's number among those that `device::units` starts for one `y`.
#[cube]
pub fn flat_position() -> usize {
    (CUBE_POS_Z * CUBE_COUNT_X * CUBE_DIM_X + ABSOLUTE_POS_X) as usize
}

/// Writes `count` samples of each network `y`, from the `first` on, into rows of `length · dof` numbers.
#[cube(launch)]
#[allow(clippy::too_many_arguments)]
pub fn rows(
    table: &[f32],
    draws: &[u32],
    output: &mut [f32],
    later: u32,
    first: u32,
    count: usize,
    length: usize,
    #[comptime] dof: usize,
) {
    let sample = flat_position() / comptime![3 * dof];
    let column = flat_position() % comptime![3 * dof];
    if sample < count {
        let value = drawn(table, draws, CUBE_POS_Y as usize * word::LENGTH, later, first + sample as u32, column, dof);
        output[(CUBE_POS_Y as usize * count + sample) * length * dof + column] = value;
    }
}
