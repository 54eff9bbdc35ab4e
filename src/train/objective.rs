//! The loss, its gradient and its Gauss–Newton matrix on the CPU.

use std::ops::Range;
use std::rc::Rc;

use super::{Draw, Objective, Order, Samples, Sums};
use crate::integrate::Pending;
use crate::model::{Architecture, Batch, Sink};
use crate::numeric::{Aligned, BLOCK, Lanes, Product, Real, pack_transposed, product};

/// Partial sums in `T` move to f64 after this many blocks, before their rounding adds up.
const BLOCKS_PER_DRAIN: u32 = 32;
/// Components of the acceleration whose Jacobians go into one product.
const COMPONENTS: usize = 4;
/// Rows of the Gauss–Newton matrix in one product. Products that would lie wholly above the diagonal are left out.
const BAND: usize = 48;

/// Blocks of a draw whose sums move to f64 together. Each chunk can be computed apart, if they are added in order.
pub(super) enum Chunk {
    /// For the losses and, if it is wanted, the gradient.
    Gradient(Range<u32>),
    Curvature(Range<u32>),
}

/// All of a draw, the longest first.
pub(super) fn chunks(draw: Draw, order: Order) -> impl Iterator<Item = Chunk> {
    let blocks = draw.count.div_ceil(BLOCK as u32);
    let cut = move |size: u32| (0..blocks).step_by(size as usize).map(move |first| first..blocks.min(first + size));
    let curvature = cut(BLOCKS_PER_DRAIN / 4).filter(move |_| order == Order::Curvature);
    curvature.map(Chunk::Curvature).chain(cut(BLOCKS_PER_DRAIN).map(Chunk::Gradient))
}

impl Sums {
    /// Makes them zero, for so many weights.
    pub(super) fn clear(&mut self, weights: usize, order: Order) {
        let size = |wanted: Order, len: usize| if order >= wanted { len } else { 0 };
        (self.mse, self.loss) = (0.0, 0.0);
        self.gradient.clear();
        self.gradient.resize(size(Order::Gradient, weights), 0.0);
        self.curvature.clear();
        self.curvature.resize(size(Order::Curvature, weights * weights), 0.0);
    }

    pub(super) fn add_losses(&mut self, [squares, losses]: [f64; 2]) {
        (self.mse, self.loss) = (self.mse + squares, self.loss + losses);
    }

    /// Adds a row of the lower triangle, which its length tells.
    pub(super) fn add_curvature<T: Real>(&mut self, row: &[T]) {
        let start = (row.len() - 1) * self.gradient.len();
        self.curvature[start..].iter_mut().zip(row).for_each(|(sum, part)| *sum += part.wide());
    }

    /// From sums to means.
    pub(super) fn average(&mut self, draw: Draw, dof: usize) {
        let share = 1.0 / (f64::from(draw.count) * dof as f64);
        (self.mse, self.loss) = (self.mse * share, self.loss * share);
        self.gradient.iter_mut().chain(&mut self.curvature).for_each(|sum| *sum *= 2.0 * share);
    }
}

/// The objective, computed in `T`.
pub struct CpuObjective<T> {
    samples: Rc<Samples>,
    batch: Batch<T, BLOCK>,
    columns: Vec<Lanes<f32, BLOCK>>,
    seed: Vec<Lanes<T, BLOCK>>,
    weights: usize,
    curvature: Option<Curvature<T>>,
}

/// Room for JᵀJ.
struct Curvature<T> {
    /// The number of weights, and that rounded up to a multiple of [`BLOCK`].
    size: usize,
    stride: usize,
    /// `[weight][component][lane]`, and its packed transpose.
    jacobian: Aligned<T>,
    transposed: Aligned<T>,
    sum: Aligned<T>,
}

impl<T: Real> Curvature<T> {
    fn new(size: usize) -> Self {
        let stride = size.next_multiple_of(BLOCK);
        let [jacobian, transposed] = [COMPONENTS * BLOCK * stride; 2].map(Aligned::zeros);
        Self { size, stride, jacobian, transposed, sum: Aligned::zeros(size * stride) }
    }

    fn add_block(&mut self, batch: &mut Batch<T, BLOCK>, root_weight: Lanes<T, BLOCK>, seed: &mut [Lanes<T, BLOCK>]) {
        for first in (0..seed.len()).step_by(COMPONENTS) {
            let depth = COMPONENTS.min(seed.len() - first) * BLOCK;
            let jacobian = &mut self.jacobian[..self.size * depth];
            jacobian.fill(T::of(0.0));
            for component in 0..depth / BLOCK {
                seed.fill(Lanes::zero());
                seed[first + component] = root_weight;
                batch.backward(seed, Sink::PerSample { jacobian: &mut jacobian[component * BLOCK..], stride: depth });
            }
            pack_transposed(jacobian, depth, &mut self.transposed, depth);
            for row in (0..self.size).step_by(BAND) {
                let (rows, columns) = (BAND.min(self.size - row), (row + BAND).min(self.stride));
                let shape = Product { rows, depth, columns, stride: self.stride, packed: true, accumulate: true };
                product(shape, &jacobian[row * depth..], &self.transposed, &mut self.sum[row * self.stride..]);
            }
        }
    }

    fn drain(&mut self, mut add: impl FnMut(&[T])) {
        for (row, sums) in self.sum.chunks_exact_mut(self.stride).enumerate() {
            add(&sums[..=row]);
            sums.fill(T::of(0.0));
        }
    }
}

impl<T: Real> CpuObjective<T> {
    /// The objective of this model on these samples.
    pub fn new(architecture: &Architecture, samples: Rc<Samples>) -> Self {
        let (columns, seed) = (Lanes::zeros(3 * samples.dof), Lanes::zeros(samples.dof));
        Self {
            samples,
            batch: Batch::new(architecture),
            columns,
            seed,
            weights: architecture.weight_count(),
            curvature: None,
        }
    }

    /// [`Objective::evaluate`] into `sums`, whose room is reused.
    pub fn sum(&mut self, weights: &[f32], draw: Draw, robust: f32, order: Order, sums: &mut Sums) {
        sums.clear(weights.len(), order);
        self.load(weights);
        for chunk in chunks(draw, order) {
            match chunk {
                Chunk::Curvature(blocks) => self.curvature(draw, blocks, robust, |row| sums.add_curvature(row)),
                Chunk::Gradient(blocks) => {
                    let mut gradient = std::mem::take(&mut sums.gradient);
                    self.gradient(draw, blocks, robust, &mut gradient, |losses| sums.add_losses(losses));
                    sums.gradient = gradient;
                }
            }
        }
        sums.average(draw, self.dof());
    }

    pub(super) fn dof(&self) -> usize {
        self.samples.dof
    }

    pub(super) fn load(&mut self, weights: &[f32]) {
        self.batch.load(weights);
    }

    /// Shows each block's two losses, and adds the chunk's sum to `gradient` unless that is empty.
    pub(super) fn gradient(
        &mut self,
        draw: Draw,
        blocks: Range<u32>,
        robust: f32,
        gradient: &mut [f64],
        mut add_losses: impl FnMut([f64; 2]),
    ) {
        for block in blocks {
            let (weight, losses) = self.residuals(&draw, block * BLOCK as u32, robust);
            add_losses(losses);
            if !gradient.is_empty() {
                self.seed.iter_mut().for_each(|residual| *residual = *residual * weight);
                self.batch.backward(&self.seed, Sink::Sum);
            }
        }
        if !gradient.is_empty() {
            self.batch.drain(gradient);
        }
    }

    /// Shows each row of the lower triangle of the chunk's JᵀJ.
    pub(super) fn curvature(&mut self, draw: Draw, blocks: Range<u32>, robust: f32, add: impl FnMut(&[T])) {
        let mut curvature = self.curvature.take().unwrap_or_else(|| Curvature::new(self.weights));
        for block in blocks {
            let (weight, _) = self.residuals(&draw, block * BLOCK as u32, robust);
            curvature.add_block(&mut self.batch, weight.map(|x| T::of(x.wide().sqrt())), &mut self.seed);
        }
        curvature.drain(add);
        self.curvature = Some(curvature);
    }

    /// Leaves a block's residuals in `seed`. Gives its samples' weights, zero past the draw's end, and its two losses.
    fn residuals(&mut self, draw: &Draw, first: u32, robust: f32) -> (Lanes<T, BLOCK>, [f64; 2]) {
        let convert = |column: &Lanes<f32, BLOCK>| Lanes(std::array::from_fn(|lane| T::of(column.0[lane].into())));
        self.samples.fill(draw, first, &mut self.columns);
        self.batch.lagrangian.state.iter_mut().zip(&self.columns).for_each(|(to, from)| *to = convert(from));
        self.batch.forced().accelerate();
        let measured = &self.columns[2 * self.samples.dof..];
        let mut square = Lanes::zero();
        for ((residual, &predicted), measured) in
            self.seed.iter_mut().zip(&self.batch.lagrangian.acceleration).zip(measured)
        {
            *residual = predicted - convert(measured);
            square += *residual * *residual;
        }
        let live = ((draw.count - first) as usize).min(BLOCK);
        square.0[live..].fill(T::of(0.0));
        let ratio = square / Lanes::of(robust.into());
        let growth = ratio + Lanes::of(1.0);
        // log(1 + x)/x, in a form that keeps its digits for small x.
        let excess = growth - Lanes::of(1.0);
        let loss = square * excess.choose(growth.map(T::log) / excess, Lanes::of(1.0));
        let mut weight = Lanes::of(1.0) / growth;
        weight.0[live..].fill(T::of(0.0));
        (weight, [square.total(), loss.total()])
    }
}

impl<T: Real> Objective for CpuObjective<T> {
    fn evaluate<'a>(&'a mut self, weights: &'a [f32], draw: Draw, robust: f32, order: Order) -> Pending<'a, Sums> {
        Box::pin(async move {
            let mut sums = Sums::default();
            self.sum(weights, draw, robust, order, &mut sums);
            Ok(sums)
        })
    }
}
