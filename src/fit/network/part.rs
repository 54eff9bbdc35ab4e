//! The networks of a law, beside a formula that holds its masses and its forces.

use nalgebra::{DMatrix, Vector3};

use super::placing::{self, placed, with_place};
use crate::expression::{Graph, Id, Leaf};
use crate::fit::paths::{Equations, Freedom, Networks, Prior, Problem, Sides, Wanted};
use crate::fit::slices::Slices;
use crate::model::Model;

/// How far an output weight and any other may be off: while only the outputs are free, and afterwards.
const DOUBTS: [[f64; 2]; 2] = [[3.0, 0.0], [1.0, 0.3]];
/// How far the axes may be off, in tan(angle / 2).
const TILT: f64 = 0.1;

/// Its constants follow those of the formula: first those of its place, and then its free weights.
#[derive(Clone, Debug)]
pub struct Part {
    /// In the file's units. Its own masses are not used.
    pub model: Model,
    /// If its centre and its axes are fitted too: about where that centre is, and the motion's size.
    pub place: Option<(Vector3<f64>, f64)>,
    pub freedom: Freedom,
}

impl Part {
    /// The number of constants of its place.
    pub fn places(&self) -> usize {
        if self.place.is_some() { placing::CONSTANTS } else { 0 }
    }

    /// Its constants as it stands.
    pub fn values(&self) -> Vec<f64> {
        [vec![0.0; self.places()], self.freedom.weights(&self.model)].concat()
    }

    /// The same with these values put in.
    pub fn with(&self, values: &[f64]) -> Self {
        let ((place, weights), mut model) = (values.split_at(self.places()), self.model.clone());
        let free = self.freedom.ranges(&model).into_iter().flatten();
        free.zip(weights).for_each(|(i, &weight)| model.weights[i] = weight as f32);
        if let Some((centre, _)) = &self.place {
            model = with_place(model, centre, place);
        }
        Self { model, ..*self }
    }

    /// The fit of a `law` with it. The law has `count` constants, of which either all are free or none.
    pub fn problem(
        &self,
        mut graph: Graph,
        (law, extras): (&Sides, &[Sides]),
        [inputs, free, count]: [usize; 3],
        wanted: Wanted,
        slices: &Slices,
    ) -> Problem {
        let (space, all) = (&self.model.architecture.space, count + self.places());
        let leaves = (0..space.dof()).map(Leaf::Position).chain((0..space.dof()).map(Leaf::Velocity));
        let mut state: Vec<Id> = leaves.map(|leaf| graph.leaf(leaf)).collect();
        if let Some((centre, _)) = &self.place {
            let constants: Vec<Id> = (count..all).map(|i| graph.leaf(Leaf::Constant(i))).collect();
            state = placed(&mut graph, space, centre, &constants, &state);
        }
        let (networks, sum) = Networks::new(&mut graph, &self.model, &state, self.freedom);
        let law = Sides { lagrangian: graph.add(law.lagrangian, sum), ..law.clone() };
        let counts = [inputs, free + self.places(), all];
        let mut equations = Equations::with_networks(graph, (&law, Some(networks)), extras, counts, wanted);
        equations.needs_positive_masses = true;

        let of_place = self.place.iter().flat_map(|&(_, size)| [size, size, size, TILT, TILT, TILT]);
        let (own, outputs) = (self.freedom.ranges(&self.model), Freedom::Outputs.ranges(&self.model));
        let [of_output, of_other] = DOUBTS[usize::from(self.freedom != Freedom::Outputs)];
        let of_weights = own
            .into_iter()
            .zip(outputs)
            .flat_map(|(own, outputs)| own.map(move |i| if outputs.contains(&i) { of_output } else { of_other }));
        let priors = (count..).zip(self.values()).zip(of_place.chain(of_weights));
        let priors = priors.map(|((column, mean), deviation)| Prior { column, mean, deviation }).collect();
        Problem { priors, bends: matches!(self.freedom, Freedom::Deeper(_)), ..Problem::new(equations, slices) }
    }

    /// The same with nothing to fit.
    pub fn fixed(&self) -> Self {
        Self { model: self.model.clone(), place: None, freedom: Freedom::None }
    }
}

/// The networks of a finished fit.
#[derive(Clone, Debug)]
pub struct Learned {
    /// In the file's units, and with the fitted masses.
    pub model: Model,
    /// Where its centre and its axes were fitted: about where that centre is, and the covariance of their constants.
    pub place: Option<(Vector3<f64>, DMatrix<f64>)>,
    /// Whether it comes from a file, which does not say how well its weights are known.
    pub is_given: bool,
}

impl Learned {
    /// The model with the constants of its place changed by so much.
    pub fn displaced(&self, by: &[f64]) -> Model {
        self.place.iter().fold(self.model.clone(), |model, (centre, _)| with_place(model, centre, by))
    }
}
