//! Builds the layer of invariants for a space and its symmetries.

use super::{Input, Layer, Node, Ring, Space, Symmetry};

/// What kind of quantity an invariant is, which decides how it is standardised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// A position's squared length.
    SquaredDistance,
    /// A component of a vector. All of them share one scale.
    Component,
    /// A sine or a cosine.
    Periodic,
    /// Anything else.
    Plain,
}

/// A layer, and what each of its outputs is.
#[derive(Clone, Debug)]
pub struct Invariants {
    /// The layer, with the invariants as they are.
    pub layer: Layer,
    /// One for each output.
    pub quantities: Vec<Quantity>,
}

/// A named vector among a layer's values.
#[derive(Clone)]
struct Vector {
    name: String,
    components: Vec<usize>,
}

impl Vector {
    fn bracketed(&self) -> String {
        if self.name.contains('−') { format!("({})", self.name) } else { self.name.clone() }
    }
}

impl Invariants {
    fn new(dof: usize) -> Self {
        Self { layer: Layer::new(dof), quantities: Vec::new() }
    }

    /// The invariants of the whole state, in the paper's order; without `velocities`, those of the positions alone.
    pub fn of_state(space: &Space, symmetry: &[Symmetry], velocities: bool) -> Self {
        let shifted = symmetry.contains(&Symmetry::Shift).then(|| space.scalars());
        Self::with_shifts(space, symmetry, shifted.as_slice(), velocities)
    }

    /// The same where each of these groups of plain coordinates may move by an amount of its own.
    pub fn with_shifts(space: &Space, symmetry: &[Symmetry], shifts: &[Vec<usize>], velocities: bool) -> Self {
        let mut this = Self::new(space.dof());
        let positions = this.vectors(space, symmetry, false);
        let speeds = if velocities { this.vectors(space, symmetry, true) } else { Vec::new() };
        let turning = turns(symmetry);
        if !turning {
            this.components(&positions);
        }
        this.scalar_positions(space, shifts);
        for i in space.scalars().into_iter().filter(|_| velocities) {
            this.output(format!("{}′", space.names[i]), space.dof() + i, Quantity::Plain);
        }
        if !turning {
            this.components(&speeds);
            return this;
        }
        let vectors = [positions.as_slice(), &speeds].concat();
        for (i, a) in vectors.iter().enumerate() {
            for (j, b) in vectors.iter().enumerate().skip(i) {
                let value = this.dot(space, a, b);
                let name = if i == j {
                    format!("{}²", a.bracketed())
                } else {
                    format!("{}·{}", a.bracketed(), b.bracketed())
                };
                let squared_distance = i == j && i < positions.len();
                this.output(name, value, if squared_distance { Quantity::SquaredDistance } else { Quantity::Plain });
            }
        }
        if !symmetry.contains(&Symmetry::Reflection) {
            for rows in choices(&vectors, space.dimension()) {
                let value = this.determinant(&rows, &(0..space.dimension()).collect::<Vec<_>>());
                let names: Vec<&str> = rows.iter().map(|row| row.name.as_str()).collect();
                this.output(format!("det({})", names.join(", ")), value, Quantity::Plain);
            }
        }
        this
    }

    /// The terms of ½vᵀM(q)v + A(q)·v: the positions' invariants, each time with one invariant monomial of the
    /// velocities as the factor.
    pub fn quadratic_terms(space: &Space, symmetry: &[Symmetry]) -> Vec<Self> {
        Self::of_state(space, symmetry, false).with_velocities(space, symmetry)
    }

    /// Those terms for these invariants of the positions.
    pub fn with_velocities(&self, space: &Space, symmetry: &[Symmetry]) -> Vec<Self> {
        let mut base = self.clone();
        let (positions, speeds) = (base.vectors(space, symmetry, false), base.vectors(space, symmetry, true));
        let mut linear: Vec<usize> = space.scalars().iter().map(|i| space.dof() + i).collect();
        let mut factors = Vec::new();
        for (i, speed) in speeds.iter().enumerate() {
            if turns(symmetry) {
                linear.extend(positions.iter().map(|position| base.dot(space, position, speed)));
                factors.extend(speeds[i..].iter().map(|other| base.dot(space, speed, other)));
                if space.dimension() == 2 && !symmetry.contains(&Symmetry::Reflection) {
                    // x × v is the magnetic term. Its square is already a sum of the other monomials.
                    factors.extend(positions.iter().map(|x| base.determinant(&[x, speed], &[0, 1])));
                }
            } else {
                linear.extend(&speed.components);
            }
        }
        for (i, &a) in linear.iter().enumerate() {
            factors.extend(linear[i..].iter().map(|&b| base.layer.push(Node::products(vec![(1.0, a, b)]))));
        }
        // With one coordinate, A(q) v is a total derivative.
        factors.extend(linear.iter().filter(|_| space.dof() > 1));
        let with_factor = |factor| {
            let mut term = base.clone();
            term.layer.factor = Some(factor);
            term
        };
        factors.into_iter().map(with_factor).collect()
    }

    /// The squared distance between two bodies of this dimension.
    pub fn of_pair(dimension: usize) -> Self {
        let symmetry = [Symmetry::Rotation, Symmetry::Reflection, Symmetry::Translation];
        let mut this = Self::of_state(&Space::of_bodies(2, dimension), &symmetry, false);
        this.layer.outputs[0].name = "(xᵢ−xⱼ)²".into();
        this
    }

    /// The difference across a lattice's bond and, unless a shift is a symmetry, the field at its first site.
    pub fn of_bond(ring: Ring, angular_sites: bool, symmetry: &[Symmetry]) -> Self {
        let mut this = Self::new(2);
        let difference = this.layer.push(Node::difference(1, 0));
        this.scalar("φᵢ₊₁−φᵢ".into(), difference, ring.angular_bonds);
        if !symmetry.contains(&Symmetry::Shift) {
            this.scalar("φᵢ".into(), 0, angular_sites);
        }
        this
    }

    /// Adds one of the layer's values to its outputs.
    pub fn output(&mut self, name: String, value: usize, quantity: Quantity) {
        self.layer.outputs.push(Input { name, value });
        self.quantities.push(quantity);
    }

    fn scalar(&mut self, name: String, value: usize, angle: bool) {
        if !angle {
            return self.output(name, value, Quantity::Plain);
        }
        for (function, node) in [("sin", Node::Sin(value)), ("cos", Node::Cos(value))] {
            let value = self.layer.push(node);
            self.output(format!("{function}({name})"), value, Quantity::Periodic);
        }
    }

    fn scalar_positions(&mut self, space: &Space, shifts: &[Vec<usize>]) {
        let is_fixed = |i: &usize| Some(*i) != space.time && !shifts.iter().any(|group| group.contains(i));
        for i in space.scalars().into_iter().filter(is_fixed) {
            self.scalar(space.names[i].clone(), i, space.angles.contains(&i));
        }
        // Linked arms couple through the angle between them, which a small network is slow to build for itself.
        let linked: Vec<usize> = space.angles.iter().copied().filter(is_fixed).collect();
        for group in shifts.iter().chain([&linked]) {
            let group: Vec<usize> = group.iter().copied().filter(|&i| Some(i) != space.time).collect();
            for pair in group.windows(2) {
                let value = self.layer.push(Node::difference(pair[0], pair[1]));
                let name = format!("{}−{}", space.names[pair[0]], space.names[pair[1]]);
                self.scalar(name, value, pair.iter().all(|i| space.angles.contains(i)));
            }
        }
    }

    /// The bodies' positions or velocities, or their successive differences where only those are invariant.
    fn vectors(&mut self, space: &Space, symmetry: &[Symmetry], velocities: bool) -> Vec<Vector> {
        let (letter, offset) = if velocities { ("v", space.dof()) } else { ("x", 0) };
        let vector = |(i, body): (usize, &Vec<usize>)| Vector {
            name: if space.bodies.len() == 1 { letter.into() } else { format!("{letter}{}", i + 1) },
            components: body.iter().map(|coordinate| coordinate + offset).collect(),
        };
        let vectors: Vec<Vector> = space.bodies.iter().enumerate().map(vector).collect();
        if !(symmetry.contains(&Symmetry::Galilean) || (symmetry.contains(&Symmetry::Translation) && !velocities)) {
            return vectors;
        }
        let difference = |pair: &[Vector]| Vector {
            name: format!("{}−{}", pair[0].name, pair[1].name),
            components: (pair[0].components.iter().zip(&pair[1].components))
                .map(|(&a, &b)| self.layer.push(Node::difference(a, b)))
                .collect(),
        };
        vectors.windows(2).map(difference).collect()
    }

    fn components(&mut self, vectors: &[Vector]) {
        for vector in vectors {
            for (axis, &value) in vector.components.iter().enumerate() {
                let name = format!("{}[{}]", vector.bracketed(), axis + 1);
                self.output(name, value, Quantity::Component);
            }
        }
    }

    fn dot(&mut self, space: &Space, a: &Vector, b: &Vector) -> usize {
        let terms = (0..space.dimension()).map(|axis| (space.metric(axis), a.components[axis], b.components[axis]));
        self.layer.push(Node::products(terms.collect()))
    }

    /// The minor of `rows` on `axes`, expanded along its first row.
    fn determinant(&mut self, rows: &[&Vector], axes: &[usize]) -> usize {
        if let [axis] = axes {
            return rows[0].components[*axis];
        }
        let cofactor = |(k, &axis): (usize, &usize)| {
            let others = [&axes[..k], &axes[k + 1..]].concat();
            (if k % 2 == 0 { 1.0 } else { -1.0 }, rows[0].components[axis], self.determinant(&rows[1..], &others))
        };
        let terms = axes.iter().enumerate().map(cofactor).collect();
        self.layer.push(Node::products(terms))
    }
}

fn turns(symmetry: &[Symmetry]) -> bool {
    symmetry.contains(&Symmetry::Rotation) || symmetry.contains(&Symmetry::Lorentz)
}

/// Every choice of `count` ≥ 1 of the items, in lexicographic order.
fn choices<T>(items: &[T], count: usize) -> Vec<Vec<&T>> {
    let starting_at = |(i, first)| match count {
        0 => Vec::new(),
        1 => vec![vec![first]],
        _ => choices(&items[i + 1..], count - 1).into_iter().map(|rest| [vec![first], rest].concat()).collect(),
    };
    items.iter().enumerate().flat_map(starting_at).collect()
}
