//! The Euler–Lagrange equations of a formula, solved for the acceleration and differentiated, as a tape.
//!
//! They are F(z, x) = 0, where x holds the state and the constants, and z the acceleration and the signs that stick.
//! F is linear in z with the matrix A, so z = −A⁻¹ F(0, x) and ∂z/∂x = −A⁻¹ ∂F/∂x.

use super::factors::Factors;
use super::networks::Networks;
use crate::expression::{Expression, Graph, Id, Leaf, Tape};
use crate::fit::smoothing::Sample;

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
    /// Those, with their derivatives by the state.
    Slopes,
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
    /// Likewise for the networks' moving coefficients.
    by_network: Vec<[usize; 3]>,
}

/// Networks, with the tape of their inputs.
struct Beside {
    networks: Networks,
    tape: Tape,
    room: Vec<f64>,
}

pub struct Equations {
    pub dof: usize,
    /// The free constants, the free weights of networks, and then the extra terms.
    pub columns: usize,
    /// The free constants alone.
    pub free: usize,
    /// Whether a mass that is not positive makes a state unusable.
    pub needs_positive_masses: bool,
    /// The value of each switch that slips.
    pub signs: Vec<f64>,
    graph: Graph,
    wanted: Wanted,
    /// q, v, t, the inputs, the switches, the networks' coefficients, the constants.
    given: Vec<Leaf>,
    beside: Option<Beside>,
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
    pub fn new(graph: Graph, law: &Sides, extras: &[Sides], counts: [usize; 3], wanted: Wanted) -> Self {
        Self::with_networks(graph, (law, None), extras, counts, wanted)
    }

    /// The same for a law that may hold networks.
    pub fn with_networks(
        mut graph: Graph,
        (law, networks): (&Sides, Option<Networks>),
        extras: &[Sides],
        [inputs, free, constants]: [usize; 3],
        wanted: Wanted,
    ) -> Self {
        let (dof, whole) = (law.forces.len(), law.imbalance(&mut graph));
        let (imbalance, arguments) =
            if wanted == Wanted::Paths { graph.take_signs(&whole) } else { (whole, Vec::new()) };
        let state = || (0..dof).map(Leaf::Position).chain((0..dof).map(Leaf::Velocity));
        let moment = state().chain([Leaf::Time]).chain((0..inputs).map(Leaf::Input));
        let mut given: Vec<Leaf> = moment.chain((0..arguments.len()).map(Leaf::Switch)).collect();
        given.extend(networks.iter().flat_map(|own| &own.coefficients).copied());
        given.extend((0..constants).map(Leaf::Constant));
        let beside = networks.map(|networks| {
            let inputs: Vec<Id> = networks.points.iter().map(|pair| pair.1).collect();
            Beside { tape: Tape::new(&graph, &given, &[], &inputs), networks, room: Vec::new() }
        });
        let crossing = |&argument: &Id| {
            let leaves = [Leaf::Time].into_iter().chain(state()).chain((0..free).map(Leaf::Constant));
            let slopes: Vec<Id> = leaves.map(|by| graph.derivative(argument, by)).collect();
            Tape::new(&graph, &given, &[], &slopes)
        };
        let crossings = arguments.iter().map(crossing).collect();
        let mut this = Self {
            dof,
            columns: free + beside.as_ref().map_or(0, |own| own.networks.columns()) + extras.len(),
            free,
            beside,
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
        // The members of a crew meet the stuck modes in different orders, which must leave no trace.
        let mut copy = (!stuck.is_empty()).then(|| self.graph.clone());
        let (graph, dof) = (copy.as_mut().unwrap_or(&mut self.graph), self.dof);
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

        let state = if self.wanted == Wanted::Accelerations { &[] } else { &self.given[..2 * dof] };
        let networks = self.beside.as_ref().map(|own| &own.networks);
        let moving = networks.map_or(&[][..], |own| &own.moving);
        let leaves = state.iter().copied().chain((0..self.free).map(Leaf::Constant));
        let mut changes: Vec<Vec<Id>> =
            leaves.chain(moving.iter().map(|own| own.0)).map(|by| slopes(graph, by)).collect();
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
        if let Some(networks) = networks {
            // Each series is taken at its own point, where all its higher terms vanish.
            outputs = graph.with(&outputs, &networks.points);
        }
        let solved: Vec<(Leaf, Id)> = unknowns.into_iter().zip(outputs.iter().copied()).collect();
        let tape = Tape::new(graph, &self.given, &solved, &outputs);
        let [mut by_state, mut by_column, mut by_network] = [(); 3].map(|()| Vec::new());
        let (of_networks, first_extra) = (self.free..self.free + moving.len(), self.columns - self.extras.len());
        for [row, column, output] in entries {
            let (list, column) = match column.checked_sub(state.len()) {
                None => (&mut by_state, column),
                Some(own) if own < self.free => (&mut by_column, own),
                Some(own) if own < of_networks.end => (&mut by_network, own - self.free),
                Some(own) => (&mut by_column, own - of_networks.end + first_extra),
            };
            list.push([row, column, tape.outputs[output]]);
        }
        Mode { stuck, tape, by_state, by_column, by_network }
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

    /// Forgets which switches stuck on the last path, and their signs.
    pub fn release(&mut self) {
        self.signs.fill(1.0);
        self.stick(Vec::new());
    }

    /// Gives the first constants these values. Any beyond the constants are the networks' free weights.
    pub fn set(&mut self, values: &[f64]) {
        let (constants, weights) = values.split_at(values.len().min(self.constants.len()));
        self.constants[..constants.len()].copy_from_slice(constants);
        self.beside.iter_mut().for_each(|own| own.networks.set(weights));
        let of_networks = self.beside.iter_mut().map(|own| &mut own.tape);
        let tapes = self.modes.iter_mut().map(|mode| &mut mode.tape).chain(&mut self.crossings).chain(of_networks);
        tapes.for_each(|tape| prepare(tape, self.given.len(), &self.constants));
    }

    /// The work of one evaluation, for rows of `width` numbers.
    pub fn work(&self, width: usize) -> u64 {
        let mode = &self.modes[self.mode];
        let own =
            30 + mode.tape.length() + mode.by_column.len() + (mode.by_state.len() + 8 * self.dof) * (width + 8) / 4;
        (own + self.beside.as_ref().map_or(0, |own| own.tape.length() + own.networks.work())) as u64
    }

    /// Evaluates them. `moment` gives q, v, t and the inputs.
    #[inline]
    pub fn evaluate(&mut self, moment: impl Iterator<Item = f64>) {
        let tape = &mut self.modes[self.mode].tape;
        moment.chain(self.signs.iter().copied()).enumerate().for_each(|(slot, x)| tape.slots[slot] = x);
        if let Some(Beside { networks, tape: inputs, room }) = &mut self.beside {
            inputs.slots[..self.dof].copy_from_slice(&tape.slots[..self.dof]);
            inputs.run();
            let first = self.given.len() - self.constants.len() - networks.coefficients.len();
            networks.evaluate(inputs, room, &mut tape.slots[first..]);
        }
        tape.run();
    }

    /// The acceleration alone, in a sample's state and under these inputs.
    pub fn acceleration(&mut self, Sample { q, v, t, .. }: &Sample, inputs: &[f64]) -> Vec<f64> {
        self.evaluate(q.iter().chain(v).chain([t]).chain(inputs).copied());
        (0..self.dof).map(|i| self.modes[self.mode].tape.output(i)).collect()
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
        if let Some(Beside { networks, .. }) = &self.beside {
            for &[row, moving, slot] in &mode.by_network {
                let first = (row + 1) * width - self.columns + self.free;
                networks.add_slopes(moving, mode.tape.slots[slot], &mut rows[first..]);
            }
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
