//! The state at the end of a run's training rows, and how uncertain a prediction from it is.

use nalgebra::{DMatrix, DVector};

use super::flow::Flow;
use super::ladder::{Rung, longer};
use super::rows::Rows;
use super::solver::{Fitted, Guess, Problem};
use super::stretches::{Stretches, observe};
use crate::mechanics::State;

/// A longer last stretch is taken while its residuals are at most this many times those of the shortest.
const TOLERATED: f64 = 1.3;
/// The shortest one, in time scales.
const SHORTEST: f64 = 20.0;

/// Of one run.
#[derive(Clone, Debug)]
pub struct Ending {
    /// The time of the last training row, since the run's start.
    pub t: f64,
    pub state: State,
    /// `[channel][time]`: the standard deviation of the prediction, as far as it got.
    pub deviations: Vec<Vec<f64>>,
}

impl Ending {
    /// For each of the rows' runs, with deviations at its `times`. `fixed` is the same law without free constants.
    ///
    /// An exact law learns the state from its whole last stretch. Any other has drifted from the rows by then, and
    /// starts better from a shorter one.
    pub async fn of_all(
        [problem, fixed]: [&mut Problem; 2],
        rows: &Rows,
        (ladder, covariance): (&[Rung], &DMatrix<f64>),
        times: &[Vec<f64>],
    ) -> Vec<Option<Self>> {
        let top = &ladder[ladder.len() - 1];
        let (mut stretches, mut guess) = (Stretches::of_length(rows, top.length), top.fitted.guess.clone());
        stretches.all.retain(|stretch| stretch.until.is_infinite());
        if !top.fitted.quality.is_white() {
            let local = Guess { constants: guess.constants.clone(), ..ladder[0].fitted.guess.clone() };
            (stretches, guess) = shorter(fixed, rows, local, top.length).await;
        }
        stretches.slack = top.slack;
        let fitted = problem.assess(&stretches, guess).await;
        let mut endings = Vec::new();
        for (index, times) in times.iter().enumerate() {
            let mut flow = Flow::new(&mut problem.equations, 0.1 * rows.time_scale);
            endings.push(Self::of(&mut flow, &stretches, (&fitted, covariance), index, times));
            problem.slices.spend(flow.work).await;
        }
        endings
    }

    fn of(
        flow: &mut Flow,
        stretches: &Stretches,
        (Fitted { guess, pass, quality, .. }, covariance): (&Fitted, &DMatrix<f64>),
        index: usize,
        times: &[f64],
    ) -> Option<Self> {
        let (stretch, block, run) = (stretches.all[index], &pass.normal.blocks[index], &stretches.rows.runs[index]);
        let (local, end) = (run.sizes.len(), times.last().map_or(run.end, |last| last.max(run.end)));
        let course = stretches.course(run, &guess.noise, end - stretch.from, run.channels[0].t.len());
        flow.start(&course, stretch.from, &guess.starts[stretch.knot * local..][..local]);
        let reach = |flow: &mut Flow, t: f64| {
            while flow.reached < t {
                flow.advance(&course, end).then_some(())?;
            }
            Some(())
        };
        reach(flow, run.end)?;
        let state = State::from_flat(&flow.state(run.end));
        let (root, response) = (block.root(0.0) * quality.correlation.sqrt(), block.response(0.0).remove_column(0));
        let (mut deviations, mut row) = (vec![Vec::new(); run.channels.len()], vec![0.0; flow.width]);
        let observations = stretches.rows.observations_at(&guess.constants);
        for &t in times {
            if reach(flow, t).is_none() {
                break;
            }
            for (deviations, observation) in deviations.iter_mut().zip(&observations) {
                observe(flow, (observation, stretches.rows.seeing), t, &mut row);
                let by_start = DVector::from_column_slice(&row[1..=local]);
                let by_constants = DVector::from_column_slice(&row[1 + local..]) - response.tr_mul(&by_start);
                let variance = (&root * &by_start).norm_squared() + by_constants.dot(&(covariance * &by_constants));
                deviations.push(variance.max(0.0).sqrt());
            }
        }
        Some(Self { t: run.end, state, deviations })
    }
}

/// The longest last stretches, up to `most`, that a law which is not exact follows about as well as short ones.
async fn shorter<'a>(fixed: &mut Problem, rows: &'a Rows, guess: Guess, most: f64) -> (Stretches<'a>, Guess) {
    let (mut length, constants) = (most.min(SHORTEST * rows.time_scale), guess.constants.clone());
    let mut stretches = Stretches::last(rows, length);
    let first = fixed.minimise(&stretches, guess, 12, 0.01).await;
    let (limit, mut guess) = (TOLERATED * first.quality.error(), first.guess);
    while let Some(next) = longer(rows, length, 2.0).filter(|&next| next <= most) {
        let trial = fixed.minimise(&Stretches::last(rows, next), guess.clone(), 12, 0.01).await;
        if trial.quality.error() > limit {
            break;
        }
        (length, stretches, guess) = (next, Stretches::last(rows, next), trial.guess);
    }
    (stretches, Guess { constants, ..guess })
}
