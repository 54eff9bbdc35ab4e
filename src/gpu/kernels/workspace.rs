//! What the units of one workgroup share while they work on one state.

use cubecl::prelude::*;

use crate::gpu::plan::Layout;

#[derive(CubeType)]
pub struct Workspace {
    /// `q`, `v`, and for a sample its measured `a`.
    pub state: Shared<[f32]>,
    /// The network's inputs `s`.
    pub inputs: Shared<[f32]>,
    /// `[input][direction]`: the slopes of `s` along each velocity, and along the drift of `q` by `v`.
    pub directions: Shared<[f32]>,
    /// `∂L/∂s`.
    pub gradient: Shared<[f32]>,
    /// `[unit][direction]`: the slopes of a hidden layer before its softplus.
    pub tangents: Shared<[f32]>,
    /// One number per hidden unit each.
    pub hidden: Shared<[f32]>,
    pub slope: Shared<[f32]>,
    pub carry: Shared<[f32]>,
    /// `[M | f]`, row-major.
    pub equations: Shared<[f32]>,
    /// `[M | f | 1]`, row-major, which the solve turns into `[· | a | M⁻¹]`.
    pub system: Shared<[f32]>,
    /// The sign of `det M`.
    pub sign: Shared<[f32]>,
}

#[cube]
impl Workspace {
    pub fn new(#[comptime] n: Layout) -> Workspace {
        Workspace {
            state: Shared::<[f32]>::new_slice(comptime![3 * n.dof]),
            inputs: Shared::<[f32]>::new_slice(n.inputs),
            directions: Shared::<[f32]>::new_slice(comptime![n.inputs * n.directions]),
            gradient: Shared::<[f32]>::new_slice(n.inputs),
            tangents: Shared::<[f32]>::new_slice(comptime![n.width * n.directions]),
            hidden: Shared::<[f32]>::new_slice(n.width),
            slope: Shared::<[f32]>::new_slice(n.width),
            carry: Shared::<[f32]>::new_slice(n.width),
            equations: Shared::<[f32]>::new_slice(comptime![n.dof * n.directions]),
            system: Shared::<[f32]>::new_slice(comptime![n.dof * n.columns]),
            sign: Shared::<[f32]>::new_slice(1usize),
        }
    }

    /// After the solve.
    pub fn acceleration(&self, i: usize, #[comptime] n: Layout) -> f32 {
        self.system[i * n.columns + n.dof]
    }

    /// `M⁻¹`, after the solve.
    pub fn inverse(&self, i: usize, j: usize, #[comptime] n: Layout) -> f32 {
        self.system[i * n.columns + n.directions + j]
    }
}
