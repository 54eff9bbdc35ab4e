//! From drawn samples to their records, by whichever kernels the model needs. Both methods begin so.

use cubecl::prelude::{CubeCount, CubeDim};

use super::device::{Buffer, Gpu, check_size, units};
use super::kernels::draw::rows;
use super::kernels::sample::sample;
use super::kernels::sites::forces::{ROW, accelerations, forces};
use super::kernels::sites::slopes::slopes;
use super::plan::Plan;
use crate::error::Result;
use crate::train::Order;

/// The samples that one call takes.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Each network's block, `stride` apart.
    pub blocks: &'a Buffer,
    pub stride: usize,
    pub networks: usize,
    pub table: &'a Buffer,
    /// Each network's draw, which is taken this many steps later.
    pub draws: &'a Buffer,
    pub later: u32,
    pub first: u32,
    pub count: usize,
    /// c², of the robust loss.
    pub robust: f32,
    pub order: Order,
}

/// Room for the records: `[network][sample][share]` for the gradient, and then one for each row of the Jacobian.
pub struct Records {
    pub jets: Buffer,
    /// For a shared network: each sample's state with its accelerations, and the forces of its sites.
    scratch: Option<[Buffer; 2]>,
}

/// The rows of the Jacobian that one sample gives.
pub fn components(plan: &Plan, order: Order) -> usize {
    if order == Order::Curvature { plan.layout.dof } else { 0 }
}

impl Records {
    /// The numbers that one sample takes in the largest of the buffers.
    pub fn size(plan: &Plan, order: Order) -> usize {
        let records = 4 * plan.layout.record * (plan.layout.shares + components(plan, order));
        plan.sharing.map_or(records, |sharing| records.max(sharing.forces(1)).max(ROW * plan.layout.dof))
    }

    /// For so many samples of all networks together.
    pub fn new(gpu: &Gpu, plan: &Plan, samples: usize, order: Order) -> Result<Self> {
        check_size(samples.saturating_mul(Self::size(plan, order)), "a batch of so large a model")?;
        let n = plan.layout;
        Ok(Self {
            jets: gpu.empty(samples * 4 * n.record * (n.shares + components(plan, order))),
            scratch: plan.sharing.map(|own| [samples * ROW * n.dof, own.forces(samples)].map(|size| gpu.empty(size))),
        })
    }

    /// Queues the kernels that write them: one, or four for a shared network.
    pub fn write(&self, gpu: &Gpu, plan: &Plan, request: Request) {
        let Request { blocks, stride, networks, table, draws, later, first, count, robust, order } = request;
        let (client, n, components) = (&gpu.client, plan.layout, components(plan, order));
        let (group, is_wanted) = (CubeDim::new_1d(n.units as u32), usize::from(order > Order::Loss));
        let workgroups = |depth: usize| CubeCount::Static(count as u32, networks as u32, depth as u32);
        let Some((sharing, [states, pulls])) = plan.sharing.zip(self.scratch.as_ref()) else {
            let ([a, b, c, d], passes) = ([blocks, table, draws, &self.jets].map(Buffer::arg), is_wanted + components);
            let (grid, plan) = (workgroups(1), plan.clone());
            return sample::launch(client, grid, group, a, b, c, d, stride, later, first, passes, 1.0 / robust, plan);
        };
        let (grid, dim) = units(count * 3 * n.dof, networks);
        rows::launch(client, grid, dim, table.arg(), draws.arg(), states.arg(), later, first, count, ROW, n.dof);
        let (grid, dim) = units(count * sharing.sites, networks);
        let [a, b, c] = [blocks, states, pulls].map(Buffer::arg);
        forces::launch(client, grid, dim, a, b, c, stride, count, ROW * n.dof, plan.clone(), sharing);
        let (grid, dim) = units(count * n.dof, networks);
        accelerations::launch(client, grid, dim, blocks.arg(), pulls.arg(), states.arg(), stride, count, n, sharing);
        let ([a, b, c], grid) = ([blocks, states, &self.jets].map(Buffer::arg), workgroups(n.shares + components));
        slopes::launch(client, grid, group, a, b, c, stride, is_wanted, 1.0 / robust, plan.clone(), sharing);
    }
}
