//! What acts on a system besides its Lagrangian.

/// Everything that a force may depend on.
#[derive(Clone, Copy, Debug)]
pub struct Moment<'a> {
    /// The time.
    pub t: f64,
    /// Positions.
    pub q: &'a [f64],
    /// Velocities.
    pub v: &'a [f64],
    /// The inputs at that time.
    pub u: &'a [f64],
}

/// A generalised force Q(t, q, v, u).
///
/// One that jumps, as dry friction does, is written with switches sign(g). It states each g, and is told what value
/// to take for its sign. That lets a path step exactly to a jump, and rest on it.
pub trait Force {
    /// Adds Q to `force`, with one of `signs` for each switch.
    fn add(&mut self, at: Moment, signs: &[f64], force: &mut [f64]);

    /// Whether it is smooth and depends on the state alone, so that it cannot set a body at rest in motion later.
    fn is_steady(&self) -> bool {
        false
    }

    /// The number of switches.
    fn switches(&self) -> usize {
        0
    }

    /// A switch's g.
    fn argument(&mut self, _switch: usize, _at: Moment) -> f64 {
        0.0
    }

    /// Writes ∂g/∂v to `normal`, and gives the rest of dg/dt: ∂g/∂t + v·∂g/∂q.
    fn argument_rate(&mut self, _switch: usize, _at: Moment, _normal: &mut [f64]) -> f64 {
        0.0
    }
}

/// Writes the inputs u at a time.
pub type Input = Box<dyn Fn(f64, &mut [f64])>;

/// A sum of forces with their inputs. Their switches are numbered in one row.
#[derive(Default)]
pub(super) struct Forces {
    pub terms: Vec<Box<dyn Force>>,
    pub input: Option<Input>,
    pub u: Vec<f64>,
}

impl Forces {
    fn at<'a>(&'a mut self, t: f64, q: &'a [f64], v: &'a [f64]) -> (&'a mut [Box<dyn Force>], Moment<'a>) {
        if let Some(input) = &self.input {
            input(t, &mut self.u);
        }
        (&mut self.terms, Moment { t, q, v, u: &self.u })
    }

    /// Writes the sum to `force`.
    pub fn total(&mut self, t: f64, q: &[f64], v: &[f64], mut signs: &[f64], force: &mut [f64]) {
        force.fill(0.0);
        let (terms, at) = self.at(t, q, v);
        for term in terms {
            let own;
            (own, signs) = signs.split_at(term.switches());
            term.add(at, own, force);
        }
    }

    /// A switch's g, and with `normal` what [`Force::argument_rate`] gives.
    pub fn argument(
        &mut self,
        mut switch: usize,
        t: f64,
        q: &[f64],
        v: &[f64],
        normal: Option<&mut [f64]>,
    ) -> [f64; 2] {
        let (terms, at) = self.at(t, q, v);
        for term in terms {
            if switch < term.switches() {
                return [
                    term.argument(switch, at),
                    normal.map_or(0.0, |normal| term.argument_rate(switch, at, normal)),
                ];
            }
            switch -= term.switches();
        }
        [0.0; 2]
    }
}
