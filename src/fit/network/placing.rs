//! Where a network's centre lies and how its axes point, as constants of a fit: a step and a turn of all bodies.

use nalgebra::{Matrix3, Vector3};

use crate::expression::{Graph, Id};
use crate::model::{Model, Sites};
use crate::symmetry::{Node, Space};

/// The step along each axis, and tan(angle / 2) times the axis of the turn.
pub const CONSTANTS: usize = 6;

/// The model that reads `turn · x + step` for each body's x.
pub fn moved(mut model: Model, turn: &Matrix3<f64>, step: &Vector3<f64>) -> Model {
    let (space, terms) = (&model.architecture.space, &mut model.architecture.terms);
    let node = |slot: usize| {
        let (i, first) = (slot % space.dof(), slot - slot % space.dof());
        let place = space.bodies.iter().find_map(|body| Some((body, body.iter().position(|&own| own == i)?)));
        let Some((body, row)) = place else { return Node::affine(1.0, slot, 0.0) };
        let linear = body.iter().enumerate().map(|(k, &j)| (turn[(row, k)], first + j)).filter(|term| term.0 != 0.0);
        Node::Polynomial {
            constant: if first == 0 { step[row] } else { 0.0 },
            linear: linear.collect(),
            products: vec![],
        }
    };
    if (1..=3).contains(&space.dimension()) && (!turn.is_identity(0.0) || step.norm() > 0.0) {
        for term in terms.iter_mut().filter(|term| term.sites == Sites::Whole) {
            term.layer.prepend(space.dof(), (0..2 * space.dof()).map(node).collect());
        }
    }
    model
}

/// x + 2 (g × x + g × (g × x)) / (1 + g²): Cayley's form of a turn.
fn turned(graph: &mut Graph, g: [Id; 3], x: [Id; 3]) -> [Id; 3] {
    let mut cross = |x: [Id; 3]| -> [Id; 3] {
        std::array::from_fn(|i| {
            let forth = graph.multiply(g[(i + 1) % 3], x[(i + 2) % 3]);
            graph.add_product(forth, -1.0, [g[(i + 2) % 3], x[(i + 1) % 3]])
        })
    };
    let once = cross(x);
    let twice = cross(once);
    let square = g.iter().fold(Graph::ONE, |sum, &own| graph.add_product(sum, 1.0, [own, own]));
    let share = graph.divide(Graph::ONE, square);
    std::array::from_fn(|i| {
        let both = graph.add(once[i], twice[i]);
        graph.add_product(x[i], 2.0, [share, both])
    })
}

/// The state of q and v, with each body stepped and then turned about `centre`.
pub fn placed(graph: &mut Graph, space: &Space, centre: &Vector3<f64>, constants: &[Id], state: &[Id]) -> Vec<Id> {
    let (mut moved, is_flat) = (state.to_vec(), space.dimension() < 3);
    let g = std::array::from_fn(|k| if is_flat && k < 2 { Graph::ZERO } else { constants[3 + k] });
    for (body, first) in space.bodies.iter().flat_map(|body| [(body, 0), (body, space.dof())]) {
        let centre = std::array::from_fn::<_, 3, _>(|k| graph.number(if first == 0 { centre[k] } else { 0.0 }));
        let from_centre = std::array::from_fn(|k| {
            let Some(i) = body.get(k) else { return Graph::ZERO };
            let own = graph.subtract(state[first + i], centre[k]);
            if first == 0 { graph.add(own, constants[k]) } else { own }
        });
        let turned = turned(graph, g, from_centre);
        body.iter().enumerate().for_each(|(k, i)| moved[first + i] = graph.add(turned[k], centre[k]));
    }
    moved
}

/// The model that reads that state, for these values of the constants.
pub fn with_place(model: Model, centre: &Vector3<f64>, constants: &[f64]) -> Model {
    let dimension = model.architecture.space.dimension();
    let step = Vector3::from_fn(|k, _| if k < dimension { constants[k] } else { 0.0 });
    let g = Vector3::from_fn(|k, _| if dimension < 3 && k < 2 { 0.0 } else { constants[3 + k] });
    let cross = g.cross_matrix();
    let turn = Matrix3::identity() + (cross + cross * cross) * 2.0 / (1.0 + g.norm_squared());
    moved(model, &turn, &(centre + turn * (step - centre)))
}
