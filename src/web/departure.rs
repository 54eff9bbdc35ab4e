//! When a path leaves the training data that the page shades.

use std::cell::RefCell;

use crate::experiment::{Experiment, SavedModel, Trace};
use crate::model::Neighbourhood;
use crate::numeric::random::Purpose;
use crate::systems::SystemSpec;

/// The most states that stand for an orbit, and the most orbits that are remembered.
const STATES: usize = 16_384;
const ORBITS: usize = 4;

thread_local! {
    /// The states `[q, v]` along the training orbits of the latest systems, since each drag asks for them again.
    static KNOWN: RefCell<Vec<(SystemSpec, Vec<f64>)>> = const { RefCell::new(Vec::new()) };
}

/// Follows a trace as it grows.
pub struct Departure {
    neighbourhood: Option<Neighbourhood>,
    /// The points that have been found inside.
    inside: usize,
}

fn orbit(experiment: &Experiment) -> Option<Vec<f64>> {
    let samples = experiment.sampler(Purpose::Starts).finish().ok()?;
    let rows = samples.rows.chunks(3 * samples.dof).step_by((samples.row_count() as usize).div_ceil(STATES).max(1));
    Some(rows.flat_map(|row| &row[..2 * samples.dof]).map(|&x| f64::from(x)).collect())
}

fn neighbourhood(saved: &SavedModel) -> Option<Neighbourhood> {
    let (experiment, architecture) = (&saved.experiment, &saved.model.architecture);
    let space = experiment.system.system().space();
    if experiment.training.starts > 1 || !(1..=2).contains(&space.bodies.len()) || space != architecture.space {
        return None;
    }
    KNOWN.with_borrow_mut(|known| {
        if !known.iter().any(|(system, _)| *system == experiment.system) {
            known.insert(0, (experiment.system.clone(), orbit(experiment)?));
            known.truncate(ORBITS);
        }
        let (_, states) = known.iter().find(|(system, _)| *system == experiment.system)?;
        Neighbourhood::new(architecture, states)
    })
}

impl Departure {
    pub fn new(saved: Option<&SavedModel>) -> Self {
        Self { neighbourhood: saved.and_then(neighbourhood), inside: 0 }
    }

    /// The first time outside: away from the one training orbit, or else beyond the ranges of many.
    pub fn time(&mut self, trace: &Trace) -> Option<f64> {
        let Some(neighbourhood) = &mut self.neighbourhood else { return trace.t_outside };
        for (q, v) in trace.q.chunks(trace.dof).zip(trace.v.chunks(trace.dof)).skip(self.inside) {
            if !neighbourhood.contains(q, v) {
                return trace.t.get(self.inside).copied();
            }
            self.inside += 1;
        }
        None
    }
}
