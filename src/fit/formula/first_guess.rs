//! First values for a typed formula's constants, by fits of the smoothed accelerations from several starts.

use std::f64::consts::{PI, TAU};

use super::measures::Measures;
use crate::error::{Error, Result};
use crate::expression::{Graph, Id, Leaf};
use crate::fit::measurements::Measurements;
use crate::fit::paths::{Accelerations, Equations, Problem, Sides, Wanted};
use crate::fit::slices::Slices;
use crate::fit::smoothing::Sample;
use crate::fit::statement::{Parsed, Statement};
use crate::fit::terms::{Scene, strongest_waves};
use crate::numeric::random::{Purpose, Stream};
use crate::numeric::{distance, norm};
use crate::statistics::probes;

/// The most starts.
const STARTS: u32 = 80;
/// A fit this close to the accelerations is right, as far as they can tell.
const CLOSE: f64 = 0.06;
/// States at which a constant is tried for any effect.
const PROBES: usize = 24;
/// What an exponent starts from.
const EXPONENTS: [f64; 7] = [1.0, 2.0, -1.0, 3.0, -2.0, 0.5, 6.0];

/// A formula with what the motion says about its constants.
pub struct Setting<'a> {
    pub data: &'a Measurements,
    pub scene: &'a Scene,
    pub parsed: &'a Parsed,
    /// See [`Self::idle_constants`].
    pub idle: &'a [usize],
}

impl Setting<'_> {
    pub fn measures(&self, values: &[f64]) -> Measures {
        Measures::of(self.data, self.scene, self.parsed, values)
    }

    /// Which constants are exponents, and which have a unit that those decide.
    fn exponents(&self) -> [Vec<bool>; 2] {
        let count = self.parsed.constants.len();
        let powers = |raised: Option<usize>| {
            let measures =
                self.measures(&(0..count).map(|i| if raised == Some(i) { 1.7 } else { 1.3 }).collect::<Vec<_>>());
            (0..count).map(|i| measures.powers(i)).collect::<Vec<_>>()
        };
        let (plain, changed): (_, Vec<_>) = (powers(None), (0..count).map(|i| powers(Some(i))).collect());
        [
            changed.iter().map(|own| *own != plain).collect(),
            (0..count).map(|i| changed.iter().any(|own| own[i] != plain[i])).collect(),
        ]
    }

    /// The formula in a graph, and the numbers of its inputs, of its free constants and of all its constants.
    pub fn sides(&self, are_free: bool) -> (Graph, Sides, [usize; 3]) {
        let (mut graph, mut law, count) =
            (Graph::default(), Sides::zero(self.scene.dof()), self.parsed.constants.len());
        let constants: Vec<Id> = (0..count)
            .map(|i| if self.idle.contains(&i) { Graph::ONE } else { graph.leaf(Leaf::Constant(i)) })
            .collect();
        self.parsed.parts.iter().for_each(|(on, expression)| law.add(&mut graph, *on, expression, &constants));
        (graph, law, [self.scene.inputs.len(), if are_free { count } else { 0 }, count])
    }

    /// The fit of all constants, or of none. After them come so many `more`, on which no acceleration depends.
    pub fn problem(&self, wanted: Wanted, (are_free, more): (bool, usize), slices: &Slices) -> Problem {
        let ((graph, law, [inputs, free, count]), [_, geometric]) = (self.sides(are_free), self.exponents());
        let counts = [inputs, if are_free { free + more } else { 0 }, count + more];
        Problem { geometric, ..Problem::new(Equations::new(graph, &law, &[], counts, wanted), slices) }
    }

    /// Those that cancel from every acceleration, as a pendulum's mass does. Their derivatives would be rounding errors,
    /// which a fit would follow without end.
    pub fn idle_constants(&self, slices: &Slices) -> Vec<usize> {
        let (scene, count, [exponents, _]) = (self.scene, self.parsed.constants.len(), self.exponents());
        let mut equations = self.problem(Wanted::Accelerations, (false, 0), slices).equations;
        let mut accelerations = |values: &[f64]| {
            let mut all = vec![0.0; PROBES.min(scene.samples.len()) * scene.dof()];
            equations.set(values);
            for (k, rows) in probes(0..scene.samples.len(), PROBES).zip(all.chunks_mut(scene.dof())) {
                let Sample { q, v, t, .. } = &scene.samples[k];
                equations.evaluate(q.iter().chain(v).chain([t]).chain(&scene.drives[k]).copied());
                equations.write(&[], rows);
            }
            all
        };
        let starts: Vec<Vec<f64>> =
            (0..4).map(|number| self.start(number, &vec![None; count], &exponents, &[])).collect();
        let is_idle = |&i: &usize| {
            starts.iter().all(|start| {
                let mut other = start.clone();
                other[i] = if other[i] == 0.0 { 1.0 } else { 1.7 * other[i] };
                let [own, changed] = [start, &other].map(|values| accelerations(values));
                distance(&own, &changed) <= 1e-13 * norm(&own)
            })
        };
        (0..count).filter(is_idle).collect()
    }

    /// The start with this number. The first is the plainest, and later ones stray ever further.
    fn start(&self, number: u32, given: &[Option<f64>], exponents: &[bool], waves: &[(usize, Vec<f64>)]) -> Vec<f64> {
        let (mut stream, scene) = (Stream::new(0, Purpose::Guesses, number), self.scene);
        let width = (0.5 * f64::from(number)).min(1.5);
        let exponent =
            |i: usize| if exponents[i] { EXPONENTS[number as usize * (1 + i) % EXPONENTS.len()] } else { 1.0 };
        let mut values: Vec<f64> = (0..given.len()).map(|i| given[i].unwrap_or(exponent(i))).collect();
        let measures = self.measures(&values);
        for (i, value) in values.iter_mut().enumerate().filter(|(i, _)| !exponents[*i]) {
            let sign = if number > 1 && stream.normal() > 0.8 { -1.0 } else { 1.0 };
            // No two are equal, since a formula may divide by their difference.
            *value = sign * measures.natural(i) * libm::exp(width * stream.normal() - 0.03 * i as f64);
        }
        let mut centre: Vec<f64> = scene.axes.iter().map(|axis| axis.mean).collect();
        for vector in scene.vectors().iter().filter(|_| !number.is_multiple_of(3)) {
            vector.iter().zip(scene.focus(vector, number % 3 == 2)).for_each(|(&i, focus)| centre[i] = focus);
        }
        for (constant, i) in
            self.parsed.parts.iter().flat_map(|part| part.1.origins()).filter(|pair| pair.1 < scene.dof())
        {
            values[constant] = centre[i] + if number > 2 { 0.5 * scene.axes[i].spread * stream.normal() } else { 0.0 };
        }
        for (constant, frequencies) in waves.iter().filter(|pair| !pair.1.is_empty() && number % 8 < 7) {
            let frequency = frequencies[number as usize / 4 % frequencies.len()];
            values[*constant] = match measures.powers(*constant)[0] {
                -1.0 => frequency / [1.0, TAU][number as usize % 2],
                1.0 => [TAU, 1.0][number as usize % 2] / frequency,
                _ => PI * stream.normal(),
            };
        }
        values.iter().zip(given).map(|(own, given)| given.unwrap_or(*own)).collect()
    }

    /// The values that fit best. The visitor's guesses are tried first, and are kept to if they lead to a close fit.
    pub async fn first_guess(
        &self,
        statement: &Statement,
        samples: &Accelerations,
        slices: &Slices,
    ) -> Result<Vec<f64>> {
        let given: Vec<Option<f64>> =
            self.parsed.constants.iter().map(|name| statement.guess.get(name).copied()).collect();
        let (mut problem, [exponents, _], none) =
            (self.problem(Wanted::Accelerations, (true, 0), slices), self.exponents(), vec![None; given.len()]);
        problem.equations.needs_positive_masses = true;
        let mut waves = Vec::new();
        for (on, force) in
            self.parsed.parts.iter().filter_map(|(on, part)| Some(((*on)?, part))).filter(|part| part.1.has_time())
        {
            let strongest = strongest_waves(self.scene, on, |sample| sample.t, 8.0 / self.scene.time_scale);
            waves.extend(
                force.timed_constants().map(|constant| (constant, strongest.iter().map(|wave| wave.0).collect())),
            );
        }
        let (mut best, mut repeats) = ((f64::INFINITY, Vec::new()), 0);
        for number in 0..STARTS {
            let start =
                self.start(number, if number < 6 || number % 2 == 0 { &given } else { &none }, &exponents, &waves);
            let fitted = problem.minimise(samples, samples.guess(start), 60, 0.05).await;
            let error = fitted.quality.error();
            // A negative mass is taken only if the formula allows no other.
            if number == 8 && best.0 > 1e4 {
                problem.equations.needs_positive_masses = false;
            }
            if error < 0.98 * best.0 {
                (best, repeats) = ((error, fitted.guess.constants), 0);
            }
            repeats += u32::from(error < 1.02 * best.0);
            let is_guessed = given.iter().all(Option::is_some);
            if best.0 < CLOSE && (repeats > 1 || is_guessed) || best.0 < 0.5 && repeats > 5 || given.is_empty() {
                break;
            }
        }
        // Where the formula has no value, a residual stands in that is a million times the acceleration.
        if best.0 < 1e4 {
            return Ok(best.1);
        }
        let cause = "it gives no finite acceleration on these rows, for any values of the constants that were tried";
        Err(Error::field(
            "model.lagrangian",
            format!("{cause}; check its roots, logarithms and masses, or give guesses"),
        ))
    }
}
