//! Levenberg–Marquardt on a robust loss, with the noise levels estimated on the way.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::equations::Equations;
use super::noise::{self, Group, Quality, Residuals};
use super::normal::Normal;
use crate::crew::fingerprint;
use crate::fit::slices::Slices;
use crate::numeric::solve;
use crate::systems::formula::LARGEST_PARAMETER;

/// The damping of the first step. Long stretches tie the constants closely, and more would slow them.
const LEAST_DAMPING: f64 = 1e-12;

/// The factors on the damping of a problem that bends: for its priors, and for the rows. The rows' own would be
/// dominated by the period, and stop all other directions.
const BENDING: [f64; 2] = [1e7, 1e-4];

/// The most steps by which a failed one may return to its valley.
const RETURNS: usize = 2;

/// A pass is cut into at most so many parts, for a crew to share. Each has at least so much work, and so much for each
/// number of its sums. The cut never depends on the crew, so neither do the digits.
const PARTS: u64 = 8;
const LEAST_WORK: [u64; 2] = [250_000, 10];

/// What is fitted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Guess {
    pub constants: Vec<f64>,
    /// q and v at each knot.
    pub starts: Vec<f64>,
    /// Of each group of channels.
    pub noise: Vec<f64>,
}

/// One evaluation of all residuals and their derivatives.
#[derive(Serialize, Deserialize)]
pub struct Pass {
    pub residuals: Vec<Residuals>,
    pub normal: Normal,
    /// By how much a small change of a start has grown at the end of its stretch, at most.
    pub growth: f64,
    pub work: u64,
    /// The runs of its first series of residuals and of its last.
    pub runs: [usize; 2],
    /// The series of its first run.
    pub channels: usize,
}

impl Pass {
    /// With the part that follows it.
    fn join(mut self, later: Self) -> Self {
        let mut series = later.residuals;
        if self.runs[1] == later.runs[0] {
            let first = self.residuals.len() - later.channels;
            self.residuals[first..]
                .iter_mut()
                .zip(series.drain(..later.channels))
                .for_each(|(own, more)| own.1.extend(more.1));
        }
        self.residuals.extend(series);
        self.normal.join(later.normal);
        let runs = [self.runs[0], later.runs[1]];
        Self { growth: self.growth.max(later.growth), work: self.work + later.work, runs, ..self }
    }
}

/// What a law is fitted to.
pub trait Evidence {
    fn groups(&self) -> &[Group];

    /// The number of its pieces, each of which a pass can take alone, and about the work of a pass over all.
    fn extent(&self, equations: &Equations) -> (usize, u64);

    /// Over some pieces. The equations have the guess's constants.
    fn pass(&self, equations: &mut Equations, guess: &Guess, pieces: Range<usize>) -> Pass;
}

/// Where a fit has ended.
pub struct Fitted {
    pub guess: Guess,
    pub pass: Pass,
    pub quality: Quality,
    /// What the priors add to the cost.
    pub penalty: f64,
}

impl Fitted {
    /// At these noise levels.
    pub fn cost(&self, noise: &[f64]) -> f64 {
        noise::cost(&self.pass.residuals, noise) + self.penalty
    }
}

/// What is believed of a constant before the rows are seen.
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    pub column: usize,
    pub mean: f64,
    pub deviation: f64,
}

/// A law with free constants.
pub struct Problem {
    pub equations: Equations,
    /// The constants that step by factors. The coefficient of a free power must, to follow its exponent.
    pub geometric: Vec<bool>,
    /// One that stays as it is.
    pub held: Option<usize>,
    pub priors: Vec<Prior>,
    /// Whether the paths are far from linear within those, as in a network's inner weights. Damping then tightens them.
    pub bends: bool,
    /// A fit takes no further step after so much work.
    pub work: u64,
    pub slices: Slices,
    /// Of the last pass. A law that is far off can take a hundred times the usual steps.
    pub last_work: u64,
}

impl Problem {
    /// In which all constants are free to step by sums.
    pub fn new(equations: Equations, slices: &Slices) -> Self {
        Self {
            equations,
            geometric: Vec::new(),
            held: None,
            priors: Vec::new(),
            bends: false,
            work: u64::MAX,
            slices: slices.clone(),
            last_work: 0,
        }
    }

    /// How many of its columns the rows fix, and not the priors, in a fit with this covariance.
    pub fn fixed_by_rows(&self, covariance: &DMatrix<f64>) -> f64 {
        let of_prior =
            |&Prior { column, deviation, .. }: &Prior| covariance[(column, column)] / (deviation * deviation);
        self.equations.columns as f64 - self.priors.iter().map(of_prior).sum::<f64>()
    }

    async fn pass(&mut self, evidence: &dyn Evidence, guess: &Guess) -> Pass {
        let equations = &mut self.equations;
        equations.set(&guess.constants);
        equations.release();
        let ((pieces, work), numbers) = (evidence.extent(equations), (1 + equations.columns as u64).pow(2));
        let parts =
            ((work.max(self.last_work) / (LEAST_WORK[0] + LEAST_WORK[1] * numbers)).min(PARTS) as usize).min(pieces);
        // An even number suits most crews.
        let parts = (parts - parts % 2).max(1);
        let part = async |part: usize| {
            equations.release();
            evidence.pass(equations, guess, pieces * part / parts..pieces * (part + 1) / parts)
        };
        let inputs = fingerprint([&guess.constants, &guess.starts, &guess.noise].into_iter().flatten().copied());
        let all = self.slices.crew.share(parts, inputs, part).await;
        self.equations.release();
        all.into_iter().reduce(Pass::join).expect("a pass has a part")
    }

    /// The residuals at a guess.
    pub async fn assess(&mut self, evidence: &dyn Evidence, guess: Guess) -> Fitted {
        let (mut pass, mut penalty) = (self.pass(evidence, &guess).await, 0.0);
        for &Prior { column, mean, deviation } in &self.priors {
            let miss = (guess.constants[column] - mean) / deviation;
            pass.normal.add_alone(column, miss, 1.0 / deviation);
            penalty += miss * miss;
        }
        self.last_work = pass.work;
        self.slices.spend(pass.work).await;
        let starts = if guess.starts.is_empty() { 0 } else { 2 * self.equations.dof * pass.normal.blocks.len() };
        let noise = noise::levels(&pass.residuals, evidence.groups());
        Fitted { quality: Quality::of(&pass.residuals, evidence.groups(), &noise, starts), guess, pass, penalty }
    }

    /// The guess after one step, and by how much that should lower the cost.
    fn step(&self, from: &Fitted, damping: f64) -> Option<(Guess, f64)> {
        let [stiffness, damping] =
            if self.bends { BENDING.map(|factor| (factor * damping).max(LEAST_DAMPING)) } else { [0.0, damping] };
        let (mut quadratic, mut guess) = (from.pass.normal.reduced(damping), from.guess.clone());
        self.priors
            .iter()
            .for_each(|own| quadratic.matrix[(own.column, own.column)] += stiffness / own.deviation.powi(2));
        self.held.into_iter().for_each(|held| quadratic.diagonal[held] = 0.0);
        let step = -solve(&quadratic.matrix, &quadratic.diagonal, damping, &quadratic.gradient)?;
        for (i, (constant, change)) in guess.constants.iter_mut().zip(&step).enumerate() {
            *constant = moved(*constant, *change, self.geometric.get(i) == Some(&true));
        }
        let (local, pull) = (2 * self.equations.dof, step.clone().insert_row(0, 1.0));
        for block in from.pass.normal.blocks.iter().filter(|_| !from.guess.starts.is_empty()) {
            let start = &mut guess.starts[block.knot * local..][..local];
            start.iter_mut().zip(&(block.response(damping) * &pull)).for_each(|(x, change)| *x -= change);
        }
        Some((guess, quadratic.fall - step.dot(&quadratic.gradient))).filter(|step| step.1.is_finite())
    }

    /// The cost after a step, and the fit there. A long stretch fixes its period so closely that the cost has a narrow,
    /// bent valley, which a good step leaves. So a step that fails to get below `before` is given some more to return.
    async fn attempt(&mut self, evidence: &dyn Evidence, guess: Guess, damping: f64, before: f64) -> (f64, Fitted) {
        let cost = |fitted: &Fitted| fitted.cost(&fitted.guess.noise);
        let mut trial = self.assess(evidence, guess).await;
        for _ in 0..RETURNS {
            let is_off_valley = !trial.guess.starts.is_empty() && cost(&trial) > before && trial.quality.error() < 0.3;
            let Some((guess, _)) = is_off_valley.then(|| self.step(&trial, damping.max(1e-9))).flatten() else { break };
            let next = self.assess(evidence, guess).await;
            if cost(&next) >= cost(&trial) {
                break;
            }
            trial = next;
        }
        (cost(&trial), trial)
    }

    /// Whether a fit would end elsewhere on `other` evidence, or with another χ², by enough to matter.
    pub async fn differs(&mut self, fitted: &Fitted, other: &dyn Evidence) -> bool {
        let again = self.assess(other, fitted.guess.clone()).await;
        let end = |from: &Fitted| {
            let (best, fall) = self.step(from, LEAST_DAMPING)?;
            let constants = DVector::from_column_slice(&best.constants[..self.equations.columns]);
            Some((constants, from.cost(&from.guess.noise) - fall))
        };
        end(fitted).zip(end(&again)).is_some_and(|((constants, least), (others, other_least))| {
            let (shift, matrix) = (others - constants, fitted.pass.normal.reduced(0.0).matrix);
            let change = shift.dot(&(matrix * &shift)).max(0.1 * (other_least - least).abs());
            change > 0.25 * fitted.quality.count / fitted.quality.independent()
        })
    }

    /// Takes at most so many steps, and stops where a step would gain less than `tolerance` in χ².
    pub async fn minimise(&mut self, evidence: &dyn Evidence, guess: Guess, passes: usize, tolerance: f64) -> Fitted {
        let (mut best, mut damping) =
            (self.assess(evidence, guess).await, if self.bends { 1e-6 } else { LEAST_DAMPING });
        let end = self.slices.spent().saturating_add(self.work);
        for _ in 1..passes {
            if self.slices.spent() > end {
                break;
            }
            let noise = noise::levels(&best.pass.residuals, evidence.groups());
            let drift =
                noise.iter().zip(&best.guess.noise).map(|(now, used)| (now / used).max(used / now)).fold(1.0, f64::max);
            let enough = tolerance * best.quality.count / best.quality.independent();
            let Some((guess, fall)) = self.step(&best, damping) else {
                damping = (damping * 1e3).min(1.0);
                continue;
            };
            if fall < enough && drift < 1.02 + tolerance && damping < 1e-3 {
                break;
            }
            let before = best.cost(&noise);
            let (after, trial) = self.attempt(evidence, Guess { noise: noise.clone(), ..guess }, damping, before).await;
            // The steps of a path change with the guess, which makes the cost a little rough.
            if after < before + enough {
                (best, damping) = (trial, (damping / 30.0).max(LEAST_DAMPING));
                if before - after < enough && drift < 1.02 + tolerance {
                    break;
                }
            } else if drift > 1.5 {
                best = self.assess(evidence, Guess { noise, ..best.guess }).await;
            } else if fall < enough.max(0.5) || damping > 1e3 {
                break;
            } else {
                damping = (damping * 30.0).max(1e-6);
            }
        }
        best
    }
}

/// A constant after a step. One whose term has faded away would run off beyond what a formula can hold, and stays.
pub fn moved(constant: f64, change: f64, is_geometric: bool) -> f64 {
    let next = match is_geometric && constant != 0.0 {
        true => constant * libm::exp((change / constant).clamp(-40.0, 40.0)),
        false => constant + change,
    };
    if next.abs() > LARGEST_PARAMETER.max(constant.abs()) { constant } else { next }
}
