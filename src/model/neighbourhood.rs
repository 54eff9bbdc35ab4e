//! Whether a state lies near one orbit's samples, as a network sees them.
//!
//! An orbit is a curve, so the ranges of [`super::Coverage`] hold much that the network was never shown.

use super::{Architecture, Sites};
use crate::numeric::Lanes;
use crate::symmetry::Tape;

/// An input may differ from a sample's by this share of its range, plus the noise.
const NEAR: f64 = 0.04;
/// An input that hardly varies, such as z on a flat orbit, counts as having this share of the widest range.
const LEAST_RANGE: f64 = 0.2;
/// A squared length, whose range can span decades, must also lie within this share of the sample's own. At a
/// tenth, a start 5% further out passes for a later point of a Kepler orbit.
const NEAR_SQUARE: f64 = 0.03;

/// The inputs of a model's first network at each sample.
pub struct Neighbourhood {
    tape: Tape<f64, 1>,
    outputs: Vec<usize>,
    /// Both `[sample][input]`.
    known: Vec<f64>,
    tolerances: Vec<f64>,
    /// The sample that was last found near. A path moves on to its neighbours.
    nearest: usize,
}

impl Neighbourhood {
    /// From exact states `[q, v]` in the order of the orbit. None for a shared network, or one whose data are unknown.
    pub fn new(architecture: &Architecture, states: &[f64]) -> Option<Self> {
        let term = architecture.terms.first().filter(|term| term.sites == Sites::Whole && !term.covered.is_empty())?;
        let outputs: Vec<usize> = term.layer.outputs.iter().map(|input| input.value).collect();
        let width = outputs.len();
        let mut this =
            Self { tape: Tape::new(&term.layer), outputs, known: Vec::new(), tolerances: Vec::new(), nearest: 0 };
        for state in states.chunks_exact(2 * term.layer.dof) {
            this.evaluate(state, &[]);
            this.known.extend(this.outputs.iter().map(|&x| this.tape.values[x].0[0]));
        }
        let widest = term.covered.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        this.tolerances = vec![0.0; this.known.len()];
        for (i, [low, high]) in term.covered.iter().enumerate() {
            let column = || this.known.iter().skip(i).step_by(width).copied();
            let least = column().fold(f64::MAX, f64::min);
            let exact = column().fold(f64::MIN, f64::max) - least;
            let noise = (0.5 * (high - low - exact)).max(0.0);
            let squared = least > 0.0 && term.layer.outputs[i].name.ends_with('²');
            for at in (i..this.known.len()).step_by(width) {
                let gap = this.known.get(at + width).map_or(0.0, |next| (next - this.known[at]).abs());
                let own = if squared { NEAR_SQUARE * this.known[at] + gap } else { f64::INFINITY };
                this.tolerances[at] = own.min(NEAR * exact.max(LEAST_RANGE * widest)) + noise;
            }
        }
        Some(this)
    }

    fn evaluate(&mut self, q: &[f64], v: &[f64]) {
        self.tape.values.iter_mut().zip(q.iter().chain(v)).for_each(|(to, &x)| *to = Lanes([x]));
        self.tape.forward();
    }

    /// Whether some sample gives the network nearly the same inputs.
    pub fn contains(&mut self, q: &[f64], v: &[f64]) -> bool {
        self.evaluate(q, v);
        let width = self.outputs.len();
        let near = |&sample: &usize| {
            let (known, values) = (&self.known[sample * width..], &self.tape.values);
            (0..width).all(|i| (values[self.outputs[i]].0[0] - known[i]).abs() <= self.tolerances[sample * width + i])
        };
        let found = (self.nearest..self.known.len() / width).chain(0..self.nearest).find(near);
        self.nearest = found.unwrap_or(0);
        found.is_some()
    }
}
