//! A formula's constants from millions of simulated samples, by one step of least squares from where they stand.
//!
//! Noise on the states biases least squares by the square of its size. A further jitter of that size doubles the bias,
//! which measures it.

use nalgebra::{DMatrix, DVector};

use super::discovered::Discovered;
use super::first_guess::Setting;
use super::law::LawSystem;
use crate::crew::fingerprint;
use crate::fit::measurements::Measurements;
use crate::fit::paths::{Accelerations, Equations, Wanted};
use crate::fit::slices::Slices;
use crate::fit::terms::Scene;
use crate::numeric::random::Purpose;
use crate::numeric::{BLOCK, Lanes, invert};
use crate::train::{Draw, Samples};

/// The most fresh samples, and the most work on them.
const MOST: [u64; 2] = [1 << 23, 900_000_000];
/// The samples that measure the curvature and the bias.
const FEW: u32 = 1 << 16;
/// The scatter among so many batches gives the deviations.
const BATCHES: u32 = 256;
/// A step of more than so many of the present deviations is not trusted.
const AGREEMENT: f64 = 5.0;
/// A formula is not exact if it misses exact samples by so many times what its deviations explain.
const INEXACT: f64 = 5.0;

/// Means over samples, of the slopes J by the constants and of the misses r.
struct Means {
    /// Jᵀr.
    score: DVector<f64>,
    /// JᵀJ, if it was asked for.
    curvature: DMatrix<f64>,
    /// rᵀr and aᵀa.
    squares: [f64; 2],
}

struct Refinement {
    equations: Equations,
}

impl Refinement {
    fn work(&self) -> u64 {
        self.equations.work(0) + (self.equations.dof * self.equations.columns) as u64
    }

    /// Of a draw's samples from `first` on.
    async fn means(
        &mut self,
        samples: &Samples,
        (draw, first): (Draw, u32),
        has_curvature: bool,
        slices: &Slices,
    ) -> Means {
        let (dof, count, share) = (samples.dof, self.equations.columns, 1.0 / f64::from(draw.count - first));
        let mut means =
            Means { score: DVector::zeros(count), curvature: DMatrix::zeros(count, count), squares: [0.0; 2] };
        let (mut columns, mut rows) = (Lanes::zeros(3 * dof), vec![0.0; dof * (1 + count)]);
        for first in (first..draw.count).step_by(BLOCK) {
            samples.fill(&draw, first, &mut columns);
            for lane in 0..BLOCK.min((draw.count - first) as usize) {
                self.equations.evaluate(columns[..2 * dof].iter().map(|own| own.0[lane].into()));
                self.equations.write(&[], &mut rows);
                for (row, given) in rows.chunks(1 + count).zip(&columns[2 * dof..]) {
                    let (miss, slopes) = (row[0] - f64::from(given.0[lane]), &row[1..]);
                    means
                        .score
                        .as_mut_slice()
                        .iter_mut()
                        .zip(slopes)
                        .for_each(|(sum, slope)| *sum += share * miss * slope);
                    if has_curvature {
                        means
                            .curvature
                            .iter_mut()
                            .enumerate()
                            .for_each(|(k, sum)| *sum += share * slopes[k % count] * slopes[k / count]);
                        means.squares =
                            [means.squares[0] + share * miss * miss, means.squares[1] + share * row[0] * row[0]];
                    }
                }
            }
            slices.spend(BLOCK as u64 * self.work()).await;
        }
        means
    }

    /// The step from the constants `at`, which the equations have, and the covariance after it.
    async fn step(&mut self, samples: &Samples, at: &[f64], slices: &Slices) -> Option<(DVector<f64>, DMatrix<f64>)> {
        let all = samples.draw(Purpose::Training, 0, MOST[0].min(MOST[1] / self.work()) as u32);
        let few = Draw { purpose: Purpose::Correction, count: FEW, ..all };
        let size = all.count / BATCHES;
        let batches = (0..BATCHES).map(|batch| (Draw { count: (batch + 1) * size, ..all }, batch * size));
        let draws: Vec<_> =
            [0.0, 1.0, -1.0].map(|jitter| (Draw { jitter, ..few }, 0)).into_iter().chain(batches).collect();
        let task = async |index: usize, slices: &Slices| {
            let Means { score, curvature, .. } = self.means(samples, draws[index], index == 0, slices).await;
            [score.as_slice(), curvature.as_slice()].map(<[f64]>::to_vec)
        };
        let means = slices.share(draws.len(), fingerprint(at.iter().copied()), task).await;
        slices.count(means.iter().map(|(_, work)| work).sum());
        let score = |index: usize| DVector::from_column_slice(&means[index].0[0]);
        let curvature = DMatrix::from_column_slice(at.len(), at.len(), &means[0].0[1]);
        let (bias, inverse) =
            (-score(0) + score(1) / 2.0 + score(2) / 2.0, invert(&curvature, &curvature.diagonal(), 0.0)?);
        let steps: Vec<_> = (3..draws.len()).map(|batch| &inverse * (&bias - score(batch))).collect();
        let (steps, count) = (DMatrix::from_columns(&steps), f64::from(BATCHES));
        let mean = steps.column_mean();
        let apart = steps.map_with_location(|i, _, own| own - mean[i]);
        Some((mean, &apart * apart.transpose() / (count * (count - 1.0))))
    }
}

/// Improves the constants on `samples`, of which `data` holds a few. The deviations of a formula that misses the `exact`
/// ones grow until they explain that.
pub async fn refine(
    fit: &mut Discovered,
    data: &Measurements,
    [samples, exact]: [&Samples; 2],
    slices: &Slices,
) -> Option<()> {
    let (parsed, few) = (fit.law.statement(0).parse(&data.formula_names()).ok()?, Accelerations::of(data, None, 200));
    let (scene, values) = (Scene::of(data, few.samples, few.inputs), &mut fit.law.values);
    let setting = Setting { data, scene: &scene, parsed: &parsed, idle: &[] };
    let mut this = Refinement { equations: setting.problem(Wanted::Accelerations, (true, 0), slices).equations };
    let count = Some(values.constants.len()).filter(|_| values.constants.iter().all(|own| own.deviation.is_some()))?;
    let mut constants = DVector::from_fn(count, |i, _| values.constants[i].value);
    let mut covariance = DMatrix::from_fn(count, count, |i, j| values.covariance(i, j));
    this.equations.set(constants.as_slice());
    let has_more = samples.fresh_noise > 0.0 || samples.row_count() as usize > 4 * data.motion.training.len();
    if has_more
        && count > 0
        && let Some((step, after)) = this.step(samples, constants.as_slice(), slices).await
    {
        let is_better =
            |i: usize| step[i].powi(2) < AGREEMENT.powi(2) * covariance[(i, i)] && after[(i, i)] < covariance[(i, i)];
        if (0..count).all(is_better) {
            (constants, covariance) = (constants + step, after);
        }
    }
    this.equations.set(constants.as_slice());
    let Means { curvature, squares: [miss, size], .. } =
        this.means(exact, (exact.draw(Purpose::Test, 0, 4096), 0), true, slices).await;
    // The table of samples is in single precision.
    let excess = miss / (curvature.dot(&covariance) + 1e-13 * size);
    if excess > INEXACT.powi(2) {
        covariance *= excess;
        fit.warnings.push("The formula is not exact: it misses exact samples by more than noise explains. The deviations allow for that.".into());
    }
    let deviations = covariance.diagonal().map(f64::sqrt);
    let LawSystem::Formula(formula) = &mut fit.law.system;
    for (i, own) in values.constants.iter_mut().enumerate() {
        (own.value, own.deviation) = (constants[i], Some(deviations[i].max(1e-7 * constants[i].abs())));
        formula.parameters.insert(own.name.clone(), own.value);
        fit.law.deviations.insert(own.name.clone(), own.deviation);
        values.correlations[i] =
            (0..count).map(|j| Some((covariance[(i, j)] / (deviations[i] * deviations[j])).clamp(-1.0, 1.0))).collect();
    }
    Some(())
}
