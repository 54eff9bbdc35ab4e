//! The Euler–Lagrange equations of a formula, solved for the acceleration and differentiated, as a tape.
//!
//! They are F(z, x) = 0, where x holds the state and the constants, and z the acceleration and the signs that stick.
//! F is linear in z with the matrix A, so z = −A⁻¹ F(0, x) and ∂z/∂x = −A⁻¹ ∂F/∂x.

use crate::expression::{Expression, Graph, Id, Leaf, Tape};

/// A Lagrangian, and the force on each coordinate.
#[derive(Clone, Debug)]
pub struct Sides {
    pub lagrangian: Id,
    pub forces: Vec<Id>,
}

impl Sides {
    pub fn zero(dof: usize) -> Self {
        Self { lagrangian: Graph::ZERO, forces: vec![Graph::ZERO; dof] }
    }

    /// Adds to the force on a coordinate, or else to the Lagrangian.
    pub fn add(&mut self, graph: &mut Graph, on: Option<usize>, expression: &Expression, constants: &[Id]) {
        let part = expression.build(graph, self.forces.len(), constants);
        let side = on.map_or(&mut self.lagrangian, |coordinate| &mut self.forces[coordinate]);
        *side = graph.add(*side, part);
    }

    pub fn derivative(&self, graph: &mut Graph, by: Leaf) -> Self {
        let forces = self.forces.iter().map(|&force| graph.derivative(force, by)).collect();
        Self { lagrangian: graph.derivative(self.lagrangian, by), forces }
    }

    /// Q + ∂L/∂q − d/dt ∂L/∂v.
    fn imbalance(&self, graph: &mut Graph) -> Vec<Id> {
        let dof = self.forces.len();
        let of = |(i, &force): (usize, &Id)| {
            let [pull, momentum] =
                [Leaf::Position(i), Leaf::Velocity(i)].map(|by| graph.derivative(self.lagrangian, by));
            let (push, change) = (graph.add(force, pull), rate(graph, momentum, dof));
            graph.subtract(push, change)
        };
        self.forces.iter().enumerate().map(of).collect()
    }
}

/// The total derivative by the time, with the inputs held.
fn rate(graph: &mut Graph, id: Id, dof: usize) -> Id {
    let pairs =
        (0..dof).flat_map(|i| [[Leaf::Position(i), Leaf::Velocity(i)], [Leaf::Velocity(i), Leaf::Acceleration(i)]]);
    pairs.fold(graph.derivative(id, Leaf::Time), |sum, [by, rate]| {
        let (slope, rate) = (graph.derivative(id, by), graph.leaf(rate));
        let term = graph.multiply(slope, rate);
        graph.add(sum, term)
    })
}

/// What the equations are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// Accelerations at given states.
    Accelerations,
    /// Paths, which need the derivatives by the state too, and treat each `sign` as a switch.
    Paths,
}

/// The equations while some switches stick.
struct Mode {
    stuck: Vec<usize>,
    /// Its outputs are z, the pivots of A, the switches' arguments, and the entries.
    tape: Tape,
    /// The row, the column and the slot of each entry of ∂a/∂(q, v) that is not zero.
    by_state: Vec<[usize; 3]>,
    /// Likewise for the columns.
    by_column: Vec<[usize; 3]>,
}

pub struct Equations {
    pub dof: usize,
    /// The free constants, and then the extra terms.
    pub columns: usize,
    /// Whether a mass that is not positive makes a state unusable.
    pub needs_positive_masses: bool,
    /// The value of each switch that slips.
    pub signs: Vec<f64>,
    graph: Graph,
    wanted: Wanted,
    /// q, v, t, the inputs, the switches, the constants.
    given: Vec<Leaf>,
    constants: Vec<f64>,
    imbalance: Vec<Id>,
    extras: Vec<Vec<Id>>,
    arguments: Vec<Id>,
    modes: Vec<Mode>,
    mode: usize,
    /// Of each argument: its rate, its derivatives by the state and by the free constants.
    crossings: Vec<Tape>,
}

impl Equations {
    /// The first `free` of the `constants` are columns. So is each of the `extras`: the effect of a little of it.
    pub fn new(
        mut graph: Graph,
        law: &Sides,
        extras: &[Sides],
        [inputs, free, constants]: [usize; 3],
        wanted: Wanted,
    ) -> Self {
        let (dof, whole) = (law.forces.len(), law.imbalance(&mut graph));
        let (imbalance, arguments) =
            if wanted == Wanted::Paths { graph.take_signs(&whole) } else { (whole, Vec::new()) };
        let state = || (0..dof).map(Leaf::Position).chain((0..dof).map(Leaf::Velocity));
        let moment = state().chain([Leaf::Time]).chain((0..inputs).map(Leaf::Input));
        let given: Vec<Leaf> =
            moment.chain((0..arguments.len()).map(Leaf::Switch)).chain((0..constants).map(Leaf::Constant)).collect();
        let crossing = |&argument: &Id| {
            let leaves = [Leaf::Time].into_iter().chain(state()).chain((0..free).map(Leaf::Constant));
            let slopes: Vec<Id> = leaves.map(|by| graph.derivative(argument, by)).collect();
            Tape::new(&graph, &given, &[], &slopes)
        };
        let crossings = arguments.iter().map(crossing).collect();
        let mut this = Self {
            dof,
            columns: free + extras.len(),
            needs_positive_masses: false,
            signs: vec![1.0; arguments.len()],
            extras: extras.iter().map(|extra| extra.imbalance(&mut graph)).collect(),
            constants: vec![0.0; constants],
            modes: Vec::new(),
            mode: 0,
            graph,
            wanted,
            given,
            imbalance,
            arguments,
            crossings,
        };
        this.stick(Vec::new());
        this
    }

    fn compile(&mut self, stuck: Vec<usize>) -> Mode {
        let (graph, dof) = (&mut self.graph, self.dof);
        let unknowns: Vec<Leaf> =
            (0..dof).map(Leaf::Acceleration).chain(stuck.iter().map(|&k| Leaf::Switch(k))).collect();
        let mut sides = self.imbalance.clone();
        sides.extend(stuck.iter().map(|&k| rate(graph, self.arguments[k], dof)));
        let slopes =
            |graph: &mut Graph, by: Leaf| sides.iter().map(|&side| graph.derivative(side, by)).collect::<Vec<_>>();
        let columns: Vec<Vec<Id>> = unknowns.iter().map(|&by| slopes(graph, by)).collect();
        let columns = columns.iter().map(|column| graph.without(column, &unknowns)).collect();
        let (factors, rest) = (Factors::of(graph, columns), graph.without(&sides, &unknowns));
        let solution = factors.solve(graph, rest);

        let state = if self.wanted == Wanted::Paths { &self.given[..2 * dof] } else { &[] };
        let free = (0..self.columns - self.extras.len()).map(Leaf::Constant);
        let mut changes: Vec<Vec<Id>> = state.iter().copied().chain(free).map(|by| slopes(graph, by)).collect();
        changes.extend(self.extras.iter().map(|extra| [extra, &vec![Graph::ZERO; stuck.len()][..]].concat()));
        let mut outputs = [&solution[..], &factors.pivots(), &self.arguments].concat();
        let mut entries = Vec::new();
        for (column, change) in changes.into_iter().enumerate() {
            for (row, &entry) in
                factors.solve(graph, change)[..dof].iter().enumerate().filter(|pair| *pair.1 != Graph::ZERO)
            {
                entries.push([row, column, outputs.len()]);
                outputs.push(entry);
            }
        }
        let tape = Tape::new(graph, &self.given, &unknowns.into_iter().zip(solution).collect::<Vec<_>>(), &outputs);
        let (mut by_state, mut by_column) = (Vec::new(), Vec::new());
        for [row, column, output] in entries {
            match column.checked_sub(state.len()) {
                None => by_state.push([row, column, tape.outputs[output]]),
                Some(column) => by_column.push([row, column, tape.outputs[output]]),
            }
        }
        Mode { stuck, tape, by_state, by_column }
    }

    /// The switches that stick, in order.
    pub fn stuck(&self) -> &[usize] {
        &self.modes[self.mode].stuck
    }

    /// Lets these switches stick, and the others slip.
    pub fn stick(&mut self, mut stuck: Vec<usize>) {
        stuck.sort_unstable();
        self.mode = self.modes.iter().position(|mode| mode.stuck == stuck).unwrap_or(self.modes.len());
        if self.mode == self.modes.len() {
            let mut mode = self.compile(stuck);
            prepare(&mut mode.tape, self.given.len(), &self.constants);
            self.modes.push(mode);
        }
    }

    /// Gives the first constants these values.
    pub fn set(&mut self, constants: &[f64]) {
        self.constants[..constants.len()].copy_from_slice(constants);
        let tapes = self.modes.iter_mut().map(|mode| &mut mode.tape).chain(&mut self.crossings);
        tapes.for_each(|tape| prepare(tape, self.given.len(), &self.constants));
    }

    /// The work of one evaluation, for rows of `width` numbers.
    pub fn work(&self, width: usize) -> u64 {
        let mode = &self.modes[self.mode];
        (30 + mode.tape.length() + mode.by_column.len() + (mode.by_state.len() + 8 * self.dof) * (width + 8) / 4) as u64
    }

    /// Evaluates them. `moment` gives q, v, t and the inputs.
    #[inline]
    pub fn evaluate(&mut self, moment: impl Iterator<Item = f64>) {
        let tape = &mut self.modes[self.mode].tape;
        moment.chain(self.signs.iter().copied()).enumerate().for_each(|(slot, x)| tape.slots[slot] = x);
        tape.run();
    }

    /// Writes a row for each coordinate: the acceleration, and its derivatives. They are by whatever the rows of
    /// `state` are derivatives by, of which the last are the columns. Without `state` they are by the columns alone.
    #[inline]
    pub fn write(&self, state: &[f64], rows: &mut [f64]) {
        let (mode, width) = (&self.modes[self.mode], rows.len() / self.dof);
        rows.fill(0.0);
        for &[row, column, slot] in &mode.by_state {
            let (slope, from) = (mode.tape.slots[slot], &state[column * width..][..width]);
            rows[row * width..][..width].iter_mut().zip(from).for_each(|(sum, x)| *sum += slope * x);
        }
        for &[row, column, slot] in &mode.by_column {
            rows[(row + 1) * width - self.columns + column] += mode.tape.slots[slot];
        }
        (0..self.dof).for_each(|i| rows[i * width] = mode.tape.output(i));
    }

    /// Whether the state that was last evaluated can be used.
    pub fn is_regular(&self) -> bool {
        let (mode, size) = (&self.modes[self.mode], self.dof + self.stuck().len());
        !self.needs_positive_masses || (0..self.dof).all(|i| mode.tape.output(size + i) < 0.0)
    }

    /// A switch's argument there.
    pub fn argument(&self, switch: usize) -> f64 {
        self.modes[self.mode].tape.output(2 * (self.dof + self.stuck().len()) + switch)
    }

    /// The value that keeps a stuck switch's argument at zero there, and whether it brakes that argument.
    pub fn holding(&self, switch: usize) -> Option<(f64, bool)> {
        let (tape, place) = (&self.modes[self.mode].tape, self.dof + self.stuck().iter().position(|&k| k == switch)?);
        Some((tape.output(place), tape.output(self.dof + self.stuck().len() + place) < 0.0))
    }

    /// The derivatives of a switch's argument there: by t, by q, by v and by the free constants.
    pub fn crossing(&mut self, switch: usize) -> Vec<f64> {
        let (tape, count) = (&mut self.crossings[switch], self.given.len());
        tape.slots[..count].copy_from_slice(&self.modes[self.mode].tape.slots[..count]);
        tape.run();
        (0..tape.outputs.len()).map(|i| tape.output(i)).collect()
    }
}

fn prepare(tape: &mut Tape, given: usize, constants: &[f64]) {
    tape.slots[given - constants.len()..given].copy_from_slice(constants);
    tape.prepare();
}

/// A = LU, as `[column][row]`. The masses come first, so no pivot is zero.
struct Factors(Vec<Vec<Id>>);

impl Factors {
    fn of(graph: &mut Graph, mut columns: Vec<Vec<Id>>) -> Self {
        for k in 0..columns.len() {
            for row in k + 1..columns.len() {
                columns[k][row] = graph.divide(columns[k][row], columns[k][k]);
                for column in k + 1..columns.len() {
                    let product = graph.multiply(columns[k][row], columns[column][k]);
                    columns[column][row] = graph.subtract(columns[column][row], product);
                }
            }
        }
        Self(columns)
    }

    fn pivots(&self) -> Vec<Id> {
        self.0.iter().enumerate().map(|(k, column)| column[k]).collect()
    }

    /// −A⁻¹x.
    fn solve(&self, graph: &mut Graph, mut x: Vec<Id>) -> Vec<Id> {
        let eliminate = |graph: &mut Graph, x: &mut [Id], k: usize, rows: std::ops::Range<usize>| {
            for row in rows {
                let product = graph.multiply(self.0[k][row], x[k]);
                x[row] = graph.subtract(x[row], product);
            }
        };
        let size = x.len();
        (0..size).for_each(|k| eliminate(graph, &mut x, k, k + 1..size));
        for k in (0..size).rev() {
            let inverse = graph.divide(Graph::ONE, self.0[k][k]);
            x[k] = graph.multiply(x[k], inverse);
            eliminate(graph, &mut x, k, 0..k);
        }
        x.into_iter().map(|x| graph.negate(x)).collect()
    }
}
