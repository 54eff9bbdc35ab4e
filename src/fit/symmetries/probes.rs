//! Where a Lagrangian is tried, and under which transformations.

use nalgebra::{DMatrix, DVector};

use crate::integrate::{Path, Stepping};
use crate::mechanics::State;
use crate::numeric::norm;
use crate::numeric::random::{Purpose, Stream};
use crate::statistics::rms;
use crate::symmetry::Space;
use crate::systems::{Formula, System};

/// How far a probe lies from a known state, in sizes of the motion. One path alone would show symmetries by accident.
const DISTANCES: [f64; 4] = [0.3, 1.0, 0.1, 2.5];
/// The steps of a formula's path, and how many of its states are tried in each of two ways.
const STEPS: usize = 400;
const VISITED: usize = 20;
/// The most plain coordinates that may turn into each other.
const MOST_MIXED: usize = 6;

/// δq = `matrix` · q + `offset`.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub matrix: DMatrix<f64>,
    pub offset: DVector<f64>,
}

impl Field {
    pub fn zero(dof: usize) -> Self {
        Self { matrix: DMatrix::zeros(dof, dof), offset: DVector::zeros(dof) }
    }

    /// The sum of `all`, with these factors.
    pub fn sum(all: &[Self], factors: &[f64]) -> Self {
        let zero = Self::zero(all[0].offset.len());
        all.iter().zip(factors).fold(zero, |sum, (own, &factor)| sum.plus(factor, own))
    }

    pub fn plus(self, factor: f64, other: &Self) -> Self {
        Self { matrix: self.matrix + &other.matrix * factor, offset: self.offset + &other.offset * factor }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { matrix: self.matrix * factor, offset: self.offset * factor }
    }

    pub fn at(&self, q: &[f64]) -> DVector<f64> {
        self.rate(q) + &self.offset
    }

    /// δv.
    pub fn rate(&self, v: &[f64]) -> DVector<f64> {
        &self.matrix * DVector::from_column_slice(v)
    }
}

/// Vectors that one matrix acts on together. Each body on its own would count the turns of a pair's centre of mass and
/// of its separation as two symmetries.
#[derive(Clone, Debug)]
pub struct Block {
    pub vectors: Vec<Vec<usize>>,
    /// Whether they are positions, and not just the coordinates that were left over.
    pub are_bodies: bool,
}

pub struct Probes {
    pub blocks: Vec<Block>,
    /// How far each coordinate ranges.
    pub sizes: Vec<f64>,
    pub mean: Vec<f64>,
    pub states: Vec<State>,
    /// Of about the motion's size: each entry of each block's matrix, and then each coordinate's offset.
    pub fields: Vec<Field>,
    /// The gradients of the functions whose total derivatives a Lagrangian may gain: all up to second order.
    pub gauges: Vec<Field>,
}

/// Those that a space declares, or else those that its names suggest, such as (x1, y1) and (x2, y2).
pub fn bodies(space: &Space) -> Vec<Vec<usize>> {
    let names = &space.names;
    let of = |name: &String| {
        let (axes, rest) = ["xyz", "XYZ"].into_iter().find_map(|axes| Some((axes, name.strip_prefix(&axes[..1])?)))?;
        let own = axes.chars().map_while(|axis| names.iter().position(|other| *other == format!("{axis}{rest}")));
        Some(own.filter(|i| !space.angles.contains(i)).collect::<Vec<_>>()).filter(|body| body.len() > 1)
    };
    let named: Vec<Vec<usize>> = names.iter().filter_map(of).collect();
    let are_alike = named.iter().all(|body| body.len() == named[0].len());
    if space.bodies.is_empty() && are_alike { named } else { space.bodies.clone() }
}

/// States of a system's own path: some all along it, and those in which it is pushed hardest.
fn visited(system: &dyn System) -> Vec<State> {
    let step = system.profile().t_end / STEPS as f64;
    let (mut path, mut all) = (Path::of(system.dynamics(), system.start(), Stepping::reference(step)), Vec::new());
    while all.len() < STEPS && path.advance(1).is_ok() {
        let mut acceleration = vec![0.0; path.state().q.len()];
        path.accelerate(&mut acceleration);
        all.push((norm(&acceleration), path.state().clone()));
    }
    let along: Vec<State> = all.iter().step_by(STEPS / VISITED).map(|own| own.1.clone()).collect();
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    all.into_iter().take(VISITED).map(|own| own.1).chain(along).collect()
}

impl Probes {
    /// About its start. A potential may act only somewhere else, so its path and its origin are tried too.
    pub fn of_formula(formula: &Formula) -> Self {
        let (start, mut stream) = (formula.start(), Stream::new(1, Purpose::Calibration, 0));
        let origin = State { q: vec![0.0; start.q.len()], v: start.v.clone() };
        let mut this = Self::new(&formula.space(), &[start]);
        for State { q, v } in visited(formula).into_iter().chain(vec![origin; VISITED / 2]) {
            let q = q.iter().zip(&this.sizes).map(|(x, size)| x + DISTANCES[2] * size * stream.normal()).collect();
            this.states.push(State { q, v });
        }
        this
    }

    /// About these states. The space's angles only shift.
    pub fn new(space: &Space, known: &[State]) -> Self {
        let (dof, bodies) = (space.dof(), bodies(space));
        let (placed, count) = (bodies.concat(), known.len() as f64);
        let mean: Vec<f64> = (0..dof).map(|i| known.iter().map(|own| own.q[i]).sum::<f64>() / count).collect();
        let size = |i: usize, of: &dyn Fn(&State, usize) -> f64| {
            let over = |all: &[usize]| rms(known.iter().flat_map(|own| all.iter().map(move |&k| of(own, k))));
            let own = if placed.contains(&i) { over(&placed) } else { over(&[i]) };
            [own, over(&Vec::from_iter(0..dof)), 1.0].into_iter().find(|size| size.is_normal()).unwrap_or(1.0)
        };
        let from_mean = |own: &State, k: usize| own.q[k] - if known.len() > 1 { mean[k] } else { 0.0 };
        let sizes: Vec<f64> = (0..dof).map(|i| size(i, &from_mean)).collect();
        let speeds: Vec<f64> = (0..dof).map(|i| size(i, &|own, k| own.v[k])).collect();

        let rest: Vec<usize> = (0..dof).filter(|i| !placed.contains(i) && !space.angles.contains(i)).collect();
        let rest = Vec::from_iter((2..=MOST_MIXED).contains(&rest.len()).then_some(rest));
        let mut blocks = vec![Block { vectors: bodies, are_bodies: true }, Block { vectors: rest, are_bodies: false }];
        blocks.retain(|block| !block.vectors.is_empty());
        let linear = |entries: Vec<(usize, usize, f64)>| {
            let mut field = Field::zero(dof);
            entries.into_iter().for_each(|(i, j, entry)| field.matrix[(i, j)] = entry);
            Field { offset: -field.rate(&mean), ..field }
        };
        let constant = |i: usize, size: f64| Field {
            offset: DVector::from_fn(dof, |k, _| f64::from(k == i) * size),
            ..Field::zero(dof)
        };
        let mut fields = Vec::new();
        for Block { vectors, .. } in &blocks {
            for (j, k) in (0..vectors[0].len()).flat_map(|j| (0..vectors[0].len()).map(move |k| (k, j))) {
                fields
                    .push(linear(vectors.iter().map(|own| (own[j], own[k], sizes[own[j]] / sizes[own[k]])).collect()));
            }
        }
        fields.extend((0..dof).map(|i| constant(i, sizes[i])));
        let product =
            |(i, j): (usize, usize)| linear([(i, j), (j, i)].map(|(i, j)| (i, j, 1.0 / (sizes[i] * sizes[j]))).into());
        let products = (0..dof).flat_map(|i| (0..=i).map(move |j| (i, j))).map(product);
        let gauges: Vec<Field> = (0..dof).map(|i| constant(i, 1.0 / sizes[i])).chain(products).collect();

        let (mut stream, wanted) = (Stream::new(0, Purpose::Calibration, 0), 100 + 3 * (fields.len() + gauges.len()));
        let probe = |k: usize| {
            let (State { q, v }, distance) = (&known[k * known.len() / wanted], DISTANCES[k % DISTANCES.len()]);
            let mut near = |all: &[f64], sizes: &[f64]| {
                all.iter().zip(sizes).map(|(x, size)| x + distance * size * stream.normal()).collect()
            };
            State { q: near(q, &sizes), v: near(v, &speeds) }
        };
        Self { states: (0..wanted).map(probe).collect(), blocks, sizes, mean, fields, gauges }
    }
}
