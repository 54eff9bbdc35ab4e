//! The motion behind places on the sky: a third coordinate, and what a radial velocity measures of it.

use nalgebra::Vector2;

use super::sky::{Guess, Place};
use super::{CompleteRows, Coordinate, Depth, Motion, Pivot, Split};
use crate::error::{Error, Result};
use crate::recording::table::{DataFile, ViewKind, units};
use crate::recording::{Observation, Projected, Projection, Recording, Series};

/// The fewest places that are fitted in a run, the fewest radial velocities in all, and the most runs.
const LEAST: [usize; 2] = [8, 4];
const MOST_RUNS: usize = 20;
/// Places that are all further from zero than this angle, a degree, are no offsets.
const FIELD: f64 = 0.0175;

/// The slope and the intercept of the line through these points.
fn line(points: &[[f64; 2]]) -> [f64; 2] {
    let mean = |of: &dyn Fn(&[f64; 2]) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let (x, y) = (mean(&|own| own[0]), mean(&|own| own[1]));
    let slope = mean(&|own| (own[0] - x) * (own[1] - y)) / mean(&|own| (own[0] - x).powi(2));
    [slope, y - slope * x]
}

impl Motion {
    /// Of a recording as `choices` has it seen. A body that swings to and fro is on no orbit, and is taken as filmed.
    pub fn of(recording: &Recording, choices: &DataFile) -> Result<Self> {
        let complete = CompleteRows::of(recording)?;
        let Some(kind) = choices.view else { return Self::in_place(complete, choices) };
        if complete.coordinates.len() != 2
            || complete.coordinates.iter().any(|own| own.turn.is_some())
            || complete.states.is_some()
        {
            let names: Vec<&str> = complete.coordinates.iter().map(|own| own.name.as_str()).collect();
            let remedy = "give x and y of one body the role position, and ignore any other coordinate";
            return Err(Error::field(
                "system.view",
                format!(
                    "it takes a path of two positions, and the coordinates are {:.200}; {remedy}",
                    names.join(", ")
                ),
            ));
        }
        let complete = CompleteRows { bodies: vec![vec![0, 1]], ..complete };
        if kind == ViewKind::Camera || recording.radial().is_none() && Pivot::swings(&complete.runs) {
            let this = Self::in_place(complete, &DataFile { pivot: Some(true), ..choices.clone() })?;
            return Ok(Self { view: Some(ViewKind::Camera), ..this });
        }
        let mut this = Self { view: Some(kind), ..Self::without_states(&complete) };
        this.deepen(recording, &complete, choices.holdout).map(|()| this)
    }

    /// Takes the states of each run from an orbit through its training places.
    fn deepen(&mut self, recording: &Recording, complete: &CompleteRows, holdout: f64) -> Result<()> {
        let refuse = |message: String| Error::field("system.view", message);
        if complete.runs.len() > MOST_RUNS {
            return Err(refuse(format!(
                "the file has {} runs and the limit on the sky is {MOST_RUNS}; leave some out",
                complete.runs.len()
            )));
        }
        let is_absolute = |i: &usize| {
            let radians = units::factor(complete.coordinates[*i].unit.as_deref(), Some("rad")).unwrap_or(0.0);
            complete.runs.iter().any(|run| run.q[*i].iter().all(|place| place.abs() * radians > FIELD))
        };
        if let Some(i) = (0..2).find(is_absolute) {
            return Err(refuse(format!(
                "\"{:.60}\" holds absolute coordinates, in which the sky is not flat; give offsets from a point near the orbit, as (ra − ra0)·cos(dec0) and dec − dec0",
                complete.coordinates[i].name
            )));
        }
        let (mut first, mut pairs) = (None, Vec::new());
        for (index, run) in complete.runs.iter().enumerate() {
            let [x, y, radial] = &complete.on_sky(recording, index);
            let cut = run.t.len() - (holdout * run.t.len() as f64).round() as usize;
            if cut < LEAST[0] {
                return Err(refuse(format!(
                    "run {} has {cut} places to fit and an orbit needs {}; hold out less, or add places",
                    index + 1,
                    LEAST[0]
                )));
            }
            let (epoch, until) = (
                radial.t().first().map_or(run.t[0], |own| own.min(run.t[0])),
                run.t.get(cut).copied().unwrap_or(f64::INFINITY),
            );
            let place = |row: usize| {
                let stated = |own: &Series| {
                    own.deviations()
                        .map_or(1.0, |all| all[own.t().partition_point(|&t| t < run.t[row]).min(all.len() - 1)])
                };
                let at = Vector2::from_fn(|i, _| run.q[i][row] * complete.factor(i));
                Place { t: (run.t[row] - epoch) * complete.clock, at, weight: 1.0 / (stated(x) * stated(y)) }
            };
            let places: Vec<Place> = (0..cut).map(place).collect();
            let failed =
                || refuse(format!("no orbit passes through the places of run {}; check the columns' roles", index + 1));
            let mut guess = Guess::of(&places).ok_or_else(failed)?;
            let seen = |guess: &Guess| {
                let all = radial.t().iter().zip(radial.values()).take_while(|pair| *pair.0 < until);
                all.map(|(t, &value)| [guess.at(index, (t - epoch) * complete.clock).v[2], value]).collect::<Vec<_>>()
            };
            if line(&seen(&guess))[0] < 0.0 {
                guess.mirror();
            }
            pairs.extend(seen(&guess));
            self.training.extend(guess.states(index, places[cut - 1].t));
            self.splits.push(Split::whole(cut, guess.at(index, places[cut - 1].t), epoch));
            first = first.or(Some(guess));
        }
        let [scale, offset] = line(&pairs);
        let radial = (pairs.len() >= LEAST[1] && scale.is_normal()).then_some(Projection {
            of: Projected::Velocity(2),
            origin: 0.0,
            coefficients: [scale, 0.0, offset, 0.0, 0.0],
            constants: [Some(0), None, Some(1), None, None],
        });
        if radial.is_none() && !pairs.is_empty() {
            self.warnings
                .push(format!("The radial velocities are not used: at least {} different ones are needed.", LEAST[1]));
        }
        let is_free = |name: &&str| self.coordinates.iter().all(|own| own.name != *name);
        let name = ["z", "depth", "w"].into_iter().find(is_free).unwrap_or_default().into();
        self.coordinates.push(Coordinate { name, ..self.coordinates[0].clone() });
        self.bodies = vec![vec![0, 1, 2]];
        let depth = |guess: Guess| Depth {
            centre: guess.centre.xy().into(),
            power_law: guess.power_law(),
            radial: radial.map(Observation::Projection),
        };
        self.depth = first.map(depth);
        Ok(())
    }
}
