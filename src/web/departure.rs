//! When a path leaves the training data that the page shades.

use std::cell::RefCell;

use crate::experiment::{Experiment, SavedModel, SystemSpec, Trace};
use crate::model::Neighbourhood;
use crate::numeric::random::Purpose;
use crate::symmetry::Space;

/// The most states that stand for an orbit, and the most orbits that are remembered.
const STATES: usize = 16_384;
const ORBITS: usize = 4;
/// A path may pass the data's least and greatest distance from the centre by this share.
const MARGIN: f64 = 0.01;

thread_local! {
    /// The states `[q, v]` along the training orbits of the latest systems, since each drag asks for them again.
    static KNOWN: RefCell<Vec<(SystemSpec, Vec<f64>)>> = const { RefCell::new(Vec::new()) };
}

/// Follows a trace as it grows.
pub struct Departure {
    neighbourhood: Option<Neighbourhood>,
    /// The coordinates, and the distances from the centre that the data cover.
    radii: Option<(Space, [f64; 2])>,
    /// The points that have been found inside.
    inside: usize,
}

fn orbit(experiment: &Experiment) -> Option<Vec<f64>> {
    let samples = experiment.sampler(Purpose::Starts).finish().ok()?;
    let rows = samples.rows.chunks(3 * samples.dof).step_by((samples.row_count() as usize).div_ceil(STATES).max(1));
    Some(rows.flat_map(|row| &row[..2 * samples.dof]).map(|&x| f64::from(x)).collect())
}

/// The least and the greatest distance from the origin of these positions, where they are of a single body.
pub fn radii<'a>(space: &Space, positions: impl Iterator<Item = &'a [f64]>) -> Option<[f64; 2]> {
    let [body] = &space.bodies[..] else { return None };
    let radii = positions.map(|q| body.iter().map(|&i| q[i] * q[i]).sum::<f64>().sqrt());
    radii.map(|r| [r, r]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// None unless the model was trained on one orbit of one or two bodies.
fn from_orbit(saved: &SavedModel) -> Option<Departure> {
    let (experiment, architecture) = (&saved.experiment, &saved.model.architecture);
    let space = experiment.system.space();
    if experiment.training.starts > 1 || !(1..=2).contains(&space.bodies.len()) || space != architecture.space {
        return None;
    }
    KNOWN.with_borrow_mut(|known| {
        if !known.iter().any(|(system, _)| *system == experiment.system) {
            known.insert(0, (experiment.system.clone(), orbit(experiment)?));
            known.truncate(ORBITS);
        }
        let (_, states) = known.iter().find(|(system, _)| *system == experiment.system)?;
        let neighbourhood = Some(Neighbourhood::new(architecture, states)?);
        let radii = radii(&space, states.chunks(2 * space.dof())).map(|radii| (space, radii));
        Some(Departure { neighbourhood, radii, inside: 0 })
    })
}

impl Departure {
    pub fn new(saved: Option<&SavedModel>) -> Self {
        saved.and_then(from_orbit).unwrap_or(Self { neighbourhood: None, radii: None, inside: 0 })
    }

    /// The first time at a distance from the centre that the data do not cover.
    pub fn time_beyond_radii(&self, trace: &Trace) -> Option<f64> {
        let (space, [low, high]) = self.radii.as_ref()?;
        let covered = (1.0 - MARGIN) * low..=(1.0 + MARGIN) * high;
        let beyond = |q: &[f64]| radii(space, [q].into_iter()).is_some_and(|[r, _]| !covered.contains(&r));
        trace.q.chunks(trace.dof).position(beyond).map(|index| trace.t[index])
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
