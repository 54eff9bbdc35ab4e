//! The loss, its gradient and its Gauss–Newton matrix on the CPU.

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

/// The objective, computed in `T`.
pub struct CpuObjective<T> {
    samples: Rc<Samples>,
    batch: Batch<T, BLOCK>,
    columns: Vec<Lanes<f32, BLOCK>>,
    seed: Vec<Lanes<T, BLOCK>>,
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

    fn drain(&mut self, matrix: &mut [f64]) {
        for (row, (to, from)) in
            matrix.chunks_exact_mut(self.size).zip(self.sum.chunks_exact_mut(self.stride)).enumerate()
        {
            to[..=row].iter_mut().zip(&*from).for_each(|(to, from)| *to += from.wide());
            from.fill(T::of(0.0));
        }
    }
}

impl<T: Real> CpuObjective<T> {
    /// The objective of this model on these samples.
    pub fn new(architecture: &Architecture, samples: Rc<Samples>) -> Self {
        let (columns, seed) = (Lanes::zeros(3 * samples.dof), Lanes::zeros(samples.dof));
        Self { samples, batch: Batch::new(architecture), columns, seed, curvature: None }
    }

    /// [`Objective::evaluate`] into `sums`, whose room is reused.
    pub fn sum(&mut self, weights: &[f32], draw: Draw, robust: f32, order: Order, sums: &mut Sums) {
        let size = |wanted: Order, len: usize| if order >= wanted { len } else { 0 };
        (sums.mse, sums.loss) = (0.0, 0.0);
        sums.gradient.clear();
        sums.gradient.resize(size(Order::Gradient, weights.len()), 0.0);
        sums.curvature.clear();
        sums.curvature.resize(size(Order::Curvature, weights.len() * weights.len()), 0.0);
        self.batch.load(weights);
        let blocks = draw.count.div_ceil(BLOCK as u32);
        for block in 0..blocks {
            let weight = self.residuals(&draw, block * BLOCK as u32, robust, sums);
            let last = |period: u32| (block + 1).is_multiple_of(period) || block + 1 == blocks;
            if order >= Order::Gradient {
                self.seed.iter_mut().for_each(|residual| *residual = *residual * weight);
                self.batch.backward(&self.seed, Sink::Sum);
                if last(BLOCKS_PER_DRAIN) {
                    self.batch.drain(&mut sums.gradient);
                }
            }
            if order == Order::Curvature {
                let curvature = self.curvature.get_or_insert_with(|| Curvature::new(weights.len()));
                curvature.add_block(&mut self.batch, weight.map(|x| T::of(x.wide().sqrt())), &mut self.seed);
                if last(BLOCKS_PER_DRAIN / 4) {
                    curvature.drain(&mut sums.curvature);
                }
            }
        }
        let share = 1.0 / (f64::from(draw.count) * self.seed.len() as f64);
        (sums.mse, sums.loss) = (sums.mse * share, sums.loss * share);
        sums.gradient.iter_mut().chain(&mut sums.curvature).for_each(|sum| *sum *= 2.0 * share);
    }

    /// Leaves a block's residuals in `seed`, adds its losses, and gives its samples' weights: zero past the draw's end.
    fn residuals(&mut self, draw: &Draw, first: u32, robust: f32, sums: &mut Sums) -> Lanes<T, BLOCK> {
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
        sums.mse += square.total();
        sums.loss += (square * excess.choose(growth.map(T::log) / excess, Lanes::of(1.0))).total();
        let mut weight = Lanes::of(1.0) / growth;
        weight.0[live..].fill(T::of(0.0));
        weight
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
