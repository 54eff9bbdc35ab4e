//! The acceleration and `M⁻¹`, by Gauss–Jordan elimination with partial pivoting. Each unit owns a column.

use cubecl::prelude::*;

use super::workspace::Workspace;
use crate::gpu::plan::Layout;

#[cube]
pub fn solve(work: &mut Workspace, #[comptime] n: Layout) {
    let column = UNIT_POS as usize;
    let mut sign = 1.0f32;
    if column < n.columns {
        for row in 0..n.dof {
            let mut entry = select(column == n.directions + row, 1.0f32, 0.0f32);
            if column < n.directions {
                entry = work.equations[row * n.directions + column];
            }
            work.system[row * n.columns + column] = entry;
        }
    }
    sync_cube();
    for k in 0..n.dof {
        // Column k is only read in this round, so its two rows stay unexchanged.
        if column > k && column < n.columns {
            let mut best = k;
            for row in k + 1..n.dof {
                let larger = work.system[row * n.columns + k].abs() > work.system[best * n.columns + k].abs();
                best = select(larger, row, best);
            }
            let pivot = work.system[best * n.columns + k];
            sign = select((pivot > 0.0) == (best == k), sign, -sign);
            let scaled = work.system[best * n.columns + column] / pivot;
            work.system[best * n.columns + column] = work.system[k * n.columns + column];
            for row in 0..n.dof {
                let factor = work.system[select(row == best, k, row) * n.columns + k];
                work.system[row * n.columns + column] -= factor * scaled;
            }
            work.system[k * n.columns + column] = scaled;
            if column == n.dof {
                work.sign[0] = sign;
            }
        }
        sync_cube();
    }
}

/// Row `i` of Skeel's condition number ‖ |M⁻¹| |M| ‖∞.
#[cube]
pub fn condition(work: &Workspace, i: usize, #[comptime] n: Layout) -> f32 {
    let mut sum = 0.0f32;
    for j in 0..n.dof {
        for k in 0..n.dof {
            sum += (work.inverse(i, j, n) * work.equations[j * n.directions + k]).abs();
        }
    }
    sum
}
