//! What a layer's values look like on data, and whether a state lies among those data.

use super::{Architecture, Site, Term};
use crate::mechanics::State;
use crate::numeric::Lanes;
use crate::numeric::random::{Purpose, Stream};
use crate::symmetry::{Space, Tape};

/// How far past an input's trained range a state may lie, as a share of that range, and still count as inside.
const MARGIN: f64 = 0.02;

/// A summary of some numbers.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    pub mean: f64,
    pub deviation: f64,
    pub range: [f64; 2],
}

impl Spread {
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.filter(|x| x.is_finite()).collect();
        let count = values.len().max(1) as f64;
        let mean = values.iter().sum::<f64>() / count;
        let deviation = (values.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / count).sqrt();
        Self { mean, deviation, range: values.iter().fold([mean; 2], |[low, high], &x| [low.min(x), high.max(x)]) }
    }

    pub fn root_mean_square(self) -> f64 {
        (self.mean * self.mean + self.deviation * self.deviation).sqrt()
    }
}

fn evaluate_at(tape: &mut Tape<f64, 1>, site: &Site, q: &[f64], v: &[f64]) {
    let local = [q, v].into_iter().flat_map(|part| site.coordinates.iter().map(|&i| part[i]));
    tape.values.iter_mut().zip(local).for_each(|(to, x)| *to = Lanes([x]));
    tape.values[site.coordinates.len() - 1] += Lanes([site.offset]);
    tape.forward();
}

/// The spread of each of the layer's `values` over all sites of the states (of fewer states, if sites are many).
pub fn spreads(term: &Term, space: &Space, states: &[State], values: &[usize]) -> Vec<Spread> {
    let (mut tape, sites) = (Tape::new(&term.layer), term.sites_on(space));
    let mut columns = vec![Vec::new(); values.len()];
    for state in states.iter().take((100_000 / sites.len().max(1)).max(1)) {
        for site in &sites {
            evaluate_at(&mut tape, site, &state.q, &state.v);
            columns.iter_mut().zip(values).for_each(|(column, &x)| column.push(tape.values[x].0[0]));
        }
    }
    columns.into_iter().map(|column| Spread::of(column.into_iter())).collect()
}

/// Random states as large as `states` but pointing anywhere. They give a scale even to an invariant that the data
/// hold constant, such as x·v on a circle.
pub fn scrambled(space: &Space, states: &[State]) -> Vec<State> {
    let spreads = |part: fn(&State) -> &Vec<f64>| {
        let over = |group: &[usize]| Spread::of(states.iter().flat_map(|state| group.iter().map(|&i| part(state)[i])));
        let mut spreads: Vec<Spread> = (0..space.dof()).map(|i| over(&[i])).collect();
        let axis = |axis| over(&space.bodies.iter().map(|body| body[axis]).collect::<Vec<_>>());
        let size = |spread: Spread| if space.bodies.len() > 1 { spread.deviation } else { spread.root_mean_square() };
        let deviation = Spread::of((0..space.dimension()).map(axis).map(size)).root_mean_square();
        space.bodies.iter().flatten().for_each(|&i| (spreads[i].mean, spreads[i].deviation) = (0.0, deviation));
        spreads
    };
    let (q, v) = (spreads(|state| &state.q), spreads(|state| &state.v));
    let mut stream = Stream::new(0, Purpose::Calibration, 0);
    let mut draw = |spreads: &[Spread]| spreads.iter().map(|x| x.mean + x.deviation * stream.normal()).collect();
    (0..256).map(|_| State { q: draw(&q), v: draw(&v) }).collect()
}

/// Tells whether every input of a model lies within the range that it had on the training data.
pub struct Coverage {
    terms: Vec<(Term, Vec<Site>, Tape<f64, 1>)>,
    margin: f64,
}

impl Coverage {
    /// For a model whose ranges are not known, every state counts as covered.
    pub fn new(architecture: &Architecture) -> Self {
        let known = architecture.terms.iter().filter(|term| !term.covered.is_empty());
        let prepare = |term: &Term| (term.clone(), term.sites_on(&architecture.space), Tape::new(&term.layer));
        Self { terms: known.map(prepare).collect(), margin: MARGIN }
    }

    /// The same without a margin.
    pub fn exact(architecture: &Architecture) -> Self {
        Self { margin: 0.0, ..Self::new(architecture) }
    }

    /// Whether the state lies among the training data, as the model sees it.
    pub fn contains(&mut self, q: &[f64], v: &[f64]) -> bool {
        self.terms.iter_mut().all(|(term, sites, tape)| {
            sites.iter().all(|site| {
                evaluate_at(tape, site, q, v);
                term.layer.outputs.iter().zip(&term.covered).all(|(input, [low, high])| {
                    let margin = self.margin * (high - low);
                    (low - margin..=high + margin).contains(&tape.values[input.value].0[0])
                })
            })
        })
    }
}
