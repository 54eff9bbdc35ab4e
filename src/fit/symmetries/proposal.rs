//! Symmetries that the measurements suggest, and the layers that have them.

use nalgebra::{Matrix3, Vector3};

use crate::symmetry::{Invariants, Node, Quantity, Space, Symmetry};

/// Rigid motions of all bodies together, in axes of their own. A space of fewer than three dimensions has the first ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Rigid {
    pub centre: Vector3<f64>,
    /// Its rows are the axes.
    pub axes: Matrix3<f64>,
    /// So many of the first axes turn into each other: none, two or all.
    pub turning: usize,
    /// The axes along which the bodies may move.
    pub sliding: Vec<usize>,
}

/// Axes of which the third is `normal`.
pub fn around(normal: Vector3<f64>) -> Matrix3<f64> {
    let first = Vector3::ith(normal.iamin(), 1.0);
    let first = (first - normal * normal.dot(&first)).normalize();
    Matrix3::from_columns(&[first, normal.cross(&first), normal]).transpose()
}

impl Rigid {
    /// The number of its charges.
    pub fn charges(&self) -> usize {
        self.turning * self.turning.saturating_sub(1) / 2 + self.sliding.len()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Proposal {
    pub rigid: Rigid,
    /// Groups of coordinates that may move together. One that is alone is cyclic.
    pub shifts: Vec<Vec<usize>>,
}

impl Proposal {
    /// The number of its charges.
    pub fn charges(&self) -> usize {
        self.rigid.charges() + self.shifts.len()
    }

    /// The same without a symmetry.
    pub fn without_any(&self) -> Self {
        let rigid = Rigid { axes: Matrix3::identity(), turning: 0, sliding: Vec::new(), ..self.rigid };
        Self { rigid, shifts: Vec::new() }
    }

    /// Whether its centre or its axes matter.
    pub fn has_place(&self, space: &Space) -> bool {
        let (Rigid { turning, sliding, .. }, all) = (&self.rigid, space.dimension());
        self.rigid.charges() > 0 && !(sliding.len() == all && [0, all].contains(turning))
    }

    /// Those of its symmetries that an experiment can name.
    pub fn named(&self, space: &Space) -> Vec<Symmetry> {
        let slides = self.rigid.sliding.len() == space.dimension().max(1);
        let all = [
            (Symmetry::Rotation, slides && self.rigid.turning == space.dimension()),
            (Symmetry::Translation, slides),
            (Symmetry::Shift, self.shifts == [space.scalars()] && self.shifts[0].len() > 1),
        ];
        all.into_iter().filter_map(|(symmetry, holds)| holds.then_some(symmetry)).collect()
    }

    /// The invariants of the positions, and then those again with each invariant factor of the velocities. They read
    /// coordinates along its own axes, from its centre.
    pub fn invariants(&self, space: &Space) -> Vec<Invariants> {
        let Rigid { turning, sliding, .. } = &self.rigid;
        let bodies = space.bodies.iter().filter(|_| *turning > 0).map(|body| body[..*turning].to_vec()).collect();
        let along = |&axis: &usize| space.bodies.iter().map(|body| body[axis]).collect();
        let shifts: Vec<Vec<usize>> =
            sliding.iter().filter(|axis| *axis >= turning).map(along).chain(self.shifts.clone()).collect();
        let symmetry = [Symmetry::Rotation, Symmetry::Translation];
        let symmetry = &symmetry[..usize::from(*turning > 0) * (1 + usize::from(sliding.contains(&0)))];
        let own = Space { bodies, ..space.clone() };
        let mut potential = Invariants::with_shifts(&own, symmetry, &shifts, false);
        if let ([body], 2, []) = (&space.bodies[..], turning, &sliding[..])
            && body.len() == 3
        {
            about_axis(&mut potential, body[2]);
        }
        let moving = potential.with_velocities(&own, symmetry);
        [vec![potential], moving].concat()
    }
}

/// A potential is smooth on its axis, and often steep at a point of it. So the last input, the squared distance from the
/// axis, takes no logarithm, and the one from the centre is added, with the square of the `height`.
fn about_axis(potential: &mut Invariants, height: usize) {
    let last = potential.quantities.len() - 1;
    potential.quantities[last] = Quantity::Plain;
    let (linear, products) = (vec![(1.0, potential.layer.outputs[last].value)], vec![(1.0, height, height)]);
    let distance = potential.layer.push(Node::Polynomial { constant: 0.0, linear, products: products.clone() });
    let square = potential.layer.push(Node::products(products));
    potential.output("r²".into(), distance, Quantity::SquaredDistance);
    potential.output("h²".into(), square, Quantity::Plain);
}
