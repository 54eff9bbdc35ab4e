//! Parts of a graph as a straight line of instructions on numbered slots.

use super::graph::{Graph, Id, Leaf, Operation, Part};
use super::operation::Function;

#[derive(Clone, Copy, Debug)]
struct Instruction {
    operation: Operation,
    to: u32,
    x: u32,
    y: u32,
}

/// What depends only on constants is worked out once, by [`Tape::prepare`].
#[derive(Clone, Debug)]
pub struct Tape {
    /// The given leaves come first, in their order.
    pub slots: Vec<f64>,
    /// The slot of each output.
    pub outputs: Vec<usize>,
    /// Those on constants, and the others.
    instructions: [Vec<Instruction>; 2],
}

impl Tape {
    /// A leaf that is not `given` has its value among the `solved`, or else is zero.
    pub fn new(graph: &Graph, given: &[Leaf], solved: &[(Leaf, Id)], outputs: &[Id]) -> Self {
        let mut tape = Self { slots: vec![0.0; given.len()], outputs: Vec::new(), instructions: Default::default() };
        let mut places: Vec<Option<u32>> = vec![None; graph.size()];
        let mut waiting: Vec<Id> = outputs.iter().rev().copied().collect();
        while let Some(&id) = waiting.last() {
            let mut place_of = |id: Id| {
                waiting.extend(places[id as usize].is_none().then_some(id));
                places[id as usize]
            };
            let place = match graph.part(id) {
                _ if places[id as usize].is_some() => places[id as usize],
                Part::Number(bits) => Some(tape.slot(f64::from_bits(bits))),
                Part::Leaf(leaf) => match solved.iter().find(|pair| pair.0 == leaf) {
                    Some(&(_, value)) => place_of(value),
                    None => {
                        Some(given.iter().position(|&own| own == leaf).map_or_else(|| tape.slot(0.0), |i| i as u32))
                    }
                },
                Part::Apply(operation, x, y) => place_of(y).zip(place_of(x)).map(|(y, x)| {
                    let to = tape.slot(0.0);
                    tape.instructions[usize::from(graph.moves(id))].push(Instruction { operation, to, x, y });
                    to
                }),
            };
            if place.is_some() {
                places[id as usize] = place;
                waiting.pop();
            }
        }
        tape.outputs = outputs.iter().flat_map(|&id| places[id as usize]).map(|place| place as usize).collect();
        tape
    }

    fn slot(&mut self, value: f64) -> u32 {
        self.slots.push(value);
        self.slots.len() as u32 - 1
    }

    /// The number of instructions in one [`Self::run`].
    pub fn length(&self) -> usize {
        self.instructions[1].len()
    }

    /// After the constants' slots have changed.
    pub fn prepare(&mut self) {
        execute(&self.instructions[0], &mut self.slots);
    }

    /// After any other slot has changed.
    pub fn run(&mut self) {
        execute(&self.instructions[1], &mut self.slots);
    }

    /// The value of an output.
    #[inline]
    pub fn output(&self, index: usize) -> f64 {
        self.slots[self.outputs[index]]
    }
}

fn execute(instructions: &[Instruction], slots: &mut [f64]) {
    for &Instruction { operation, to, x, y } in instructions {
        let (x, y) = (slots[x as usize], slots[y as usize]);
        // Tests for the commonest operations are predicted better than one jump to any of them.
        slots[to as usize] = match operation {
            Operation::Multiply => x * y,
            Operation::Add => x + y,
            Operation::Subtract => x - y,
            Operation::Call(Function::Negate) => -x,
            _ => rare(operation, x, y),
        };
    }
}

#[inline(never)]
fn rare(operation: Operation, x: f64, y: f64) -> f64 {
    operation.of(x, y)
}
