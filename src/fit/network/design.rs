//! The networks that a fit tries: each kind of kinetic energy, with each proposal's symmetries in its layers.

use super::placing::moved;
use crate::fit::measurements::Measurements;
use crate::fit::smoothing::Sample;
use crate::fit::symmetries::Proposal;
use crate::fit::units::Units;
use crate::mechanics::State;
use crate::model::{Design, MAX_INPUTS, Model};
use crate::symmetry::{Invariants, Node, Space, Symmetry};
use crate::systems::Form;
use crate::train::{MAX_FAST_WEIGHTS, Samples};

/// The most coordinates for which the velocities' terms are tried.
const MOST_QUADRATIC: usize = 4;
/// The most bodies of which each pair gets a network.
const MOST_PAIRED: usize = 6;
/// The factor on the first layer's weights before training, for one input and for more. Sharper units give the fit of
/// paths more shapes.
const SHARP: [f32; 2] = [5.0, 2.0];

/// What a network's Lagrangian holds besides ½Σmv² − V(q).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Kind {
    /// Nothing.
    Mechanical,
    /// A(q)·v.
    Magnetic,
    /// That, and ½vᵀM(q)v.
    Quadratic,
}

impl Kind {
    /// As a report has it.
    pub fn name(self) -> &'static str {
        ["mechanical", "magnetic", "quadratic"][self as usize]
    }

    /// Of a model whose networks read positions alone.
    pub fn of(model: &Model) -> Self {
        let degree = model.architecture.terms.iter().map(|term| term.layer.degree()).max().unwrap_or(0);
        [Self::Mechanical, Self::Magnetic, Self::Quadratic][degree.min(2)]
    }
}

/// What an experiment says of its networks.
#[derive(Clone, Debug)]
pub struct Settings {
    /// If there are any, no others are sought.
    pub symmetry: Vec<Symmetry>,
    /// Of the potential. Every other network has a third of it.
    pub width: usize,
    pub seed: u32,
    /// The most states that are trained on, and the noise that a draw adds to them.
    pub samples: Option<u32>,
    pub noise: f64,
}

/// One network to try.
#[derive(Clone)]
pub struct Outline {
    pub kind: Kind,
    pub proposal: Proposal,
    is_sharp: bool,
    design: Design,
    /// Each term's layer and width.
    terms: Vec<(Invariants, usize)>,
}

/// For each two bodies, their squared distance.
fn pairs(space: &Space) -> Vec<Invariants> {
    let of = |(i, j): (usize, usize)| {
        let (mut own, places) =
            (Invariants::of_pair(space.dimension()), [&space.bodies[i][..], &space.bodies[j]].concat());
        let state = places.iter().copied().chain(places.iter().map(|k| space.dof() + k));
        own.layer.prepend(space.dof(), state.map(|k| Node::affine(1.0, k, 0.0)).collect());
        own.layer.outputs[0].name = format!("(x{}−x{})²", i + 1, j + 1);
        own
    };
    (0..space.bodies.len()).flat_map(|j| (0..j).map(move |i| (i, j))).map(of).collect()
}

fn weights(terms: &[(Invariants, usize)]) -> usize {
    terms.iter().map(|(own, width)| width * (own.layer.outputs.len() + width + 3)).sum()
}

impl Outline {
    /// None if the kind adds nothing to a simpler one, or is too large, or if no input is left.
    pub fn new(space: &Space, kind: Kind, proposal: &Proposal, settings: &Settings) -> Option<Self> {
        let form = if kind == Kind::Mechanical { Form::Mechanical } else { Form::Quadratic };
        let is_given = !settings.symmetry.is_empty();
        let symmetry = if is_given { settings.symmetry.clone() } else { proposal.named(space) };
        let design = Design { symmetry, form, width: settings.width, drag: false, bare: false };
        let is_paired = !is_given
            && design.symmetry == [Symmetry::Rotation, Symmetry::Translation]
            && (3..=MOST_PAIRED).contains(&space.bodies.len())
            && space.scalars().is_empty();
        let mut all = match kind {
            Kind::Magnetic | Kind::Quadratic if space.dof() > MOST_QUADRATIC => return None,
            _ if is_given => design.invariants(space).ok()?,
            _ if is_paired => pairs(space),
            _ => proposal.invariants(space),
        };
        all.retain(|own| own.layer.degree() <= kind as usize);
        let potentials = all.iter().filter(|own| own.layer.degree() == 0).count();
        let width =
            |own: &Invariants| settings.width.div_ceil(if own.layer.degree() == 0 { potentials.min(2) } else { 3 });
        let terms: Vec<(Invariants, usize)> = all.iter().map(|own| (own.clone(), width(own))).collect();
        let inputs = all[0].layer.outputs.len();
        let is_new = all.iter().any(|own| own.layer.degree() == kind as usize);
        (is_new && (1..=MAX_INPUTS).contains(&inputs) && (weights(&terms) <= MAX_FAST_WEIGHTS)).then(|| Self {
            kind,
            proposal: proposal.clone(),
            is_sharp: inputs > 1,
            design,
            terms,
        })
    }

    /// The same with sharper units, unless it has them. Over one input, smooth ones often do, and then predict better.
    pub fn sharpened(&self) -> Option<Self> {
        (!self.is_sharp).then(|| Self { is_sharp: true, ..self.clone() })
    }

    /// The number of its potential's inputs.
    pub fn inputs(&self) -> usize {
        self.terms[0].0.layer.outputs.len()
    }

    fn units<'a>(&self, data: &'a Measurements) -> &'a Units {
        let is_shifted = self.proposal.shifts.iter().any(|group| group.len() > 1);
        data.units(if is_shifted { &[Symmetry::Shift] } else { &self.design.symmetry })
    }

    /// A position or a rate along its own axes.
    fn along(&self, space: &Space, x: &[f64], is_place: bool) -> Vec<f64> {
        let (mut turned, rigid) = (x.to_vec(), &self.proposal.rigid);
        for body in space.bodies.iter().filter(|body| body.len() <= 3) {
            let from = |k: usize| x[body[k]] - f64::from(is_place) * rigid.centre[k];
            let own = |row: usize| (0..body.len()).map(|k| rigid.axes[(row, k)] * from(k)).sum();
            body.iter().enumerate().for_each(|(row, &i)| turned[i] = own(row));
        }
        turned
    }

    /// A model of states along those axes as one of the space's own coordinates.
    fn placed(&self, model: Model) -> Model {
        let rigid = &self.proposal.rigid;
        moved(model, &rigid.axes, &-(rigid.axes * rigid.centre))
    }

    /// For states like these, as they are.
    pub fn untrained(&self, space: &Space, states: &[State], seed: u32) -> Model {
        let own = |State { q, v }: &State| State { q: self.along(space, q, true), v: self.along(space, v, false) };
        self.placed(self.design.build_of(space, &self.terms, &states.iter().map(own).collect::<Vec<_>>(), seed))
    }

    /// The untrained model, and these states along its own axes and in units of their own size.
    pub fn lesson(&self, data: &Measurements, states: &[Sample], settings: &Settings) -> (Model, Samples) {
        let along = |x: &[f64], is_place: bool| self.along(&data.space, x, is_place);
        let own = |s: &Sample| Sample { q: along(&s.q, true), v: along(&s.v, false), a: along(&s.a, false), ..*s };
        let samples = self.units(data).samples(states, own, (settings.samples, settings.noise, settings.seed));
        let states: Vec<State> = samples.calibration_states();
        let mut model = self.design.build_of(&data.space, &self.terms, &states, settings.seed);
        for (term, weights) in model.architecture.terms.iter().zip(model.architecture.term_ranges()) {
            let [kernel, bias, ..] = term.shape().ranges();
            model.weights[weights][kernel.start..bias.end]
                .iter_mut()
                .for_each(|weight| *weight *= if self.is_sharp { SHARP[usize::from(self.inputs() > 1)] } else { 1.0 });
        }
        (model, samples)
    }

    /// A model of those samples as one of the file's own coordinates.
    pub fn in_file_units(&self, data: &Measurements, model: Model) -> Model {
        self.placed(self.units(data).fold(model))
    }
}
