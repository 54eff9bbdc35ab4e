//! An expression with its constants put in and worked out: the form that a simulation evaluates.

use num_dual::Dual2_64;

use super::operation::{Function, Operator, raise};
use crate::numeric::Dual;
use crate::numeric::random::{Purpose, Stream};

/// One instruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Constant(f64),
    Position(usize),
    Velocity(usize),
    /// The time, and after it the values that stand for `sign`s.
    Given(usize),
    Call(Function),
    Apply(Operator),
    Raise(f64),
}

/// A function of the time, the positions and the velocities, as steps for a stack.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    steps: Vec<Step>,
}

impl Program {
    /// Appends a step, or works it out at once if its operands are constants.
    pub(super) fn push(&mut self, step: Step) {
        let (operands, folded) = match (&self.steps[..], step) {
            ([.., Step::Constant(x)], Step::Call(function)) => (1, Step::Constant(function.of(*x))),
            ([.., Step::Constant(x), Step::Constant(y)], Step::Apply(Operator::Power)) => {
                (2, Step::Constant(raise(*x, *y)))
            }
            ([.., Step::Constant(x), Step::Constant(y)], Step::Apply(operator)) => {
                (2, Step::Constant(operator.of(*x, *y)))
            }
            ([.., Step::Constant(y)], Step::Apply(Operator::Power)) => (1, Step::Raise(*y)),
            _ => (0, step),
        };
        self.steps.truncate(self.steps.len() - operands);
        self.steps.push(folded);
    }

    /// Whether the last value is a constant that is infinite or undefined.
    pub(super) fn ends_undefined(&self) -> bool {
        matches!(self.steps.last(), Some(Step::Constant(x)) if !x.is_finite())
    }

    /// Its value, if nothing in it varies.
    pub fn constant(&self) -> Option<f64> {
        if let [Step::Constant(value)] = self.steps[..] { Some(value) } else { None }
    }

    /// Whether the velocity of this coordinate occurs.
    pub fn has_velocity(&self, coordinate: usize) -> bool {
        self.steps.contains(&Step::Velocity(coordinate))
    }

    /// Moves the argument of each outermost `sign` to `arguments`. Where it stood, the program then reads the given
    /// value whose index is one more than the argument's. Multiples of one argument share it, so that the two sides
    /// of a rubbing joint stick with equal and opposite forces.
    pub fn take_signs(&mut self, arguments: &mut Vec<Self>) {
        let mut end = self.steps.len();
        while let Some(call) = self.steps[..end].iter().rposition(|&step| step == Step::Call(Function::Sign)) {
            end = self.operand_start(call);
            let own = Self { steps: self.steps.drain(end..call).collect() };
            let known = arguments.iter().enumerate().find_map(|(index, other)| Some((index, own.ratio_to(other)?)));
            let (index, ratio) = known.unwrap_or((arguments.len(), 1.0));
            arguments.extend(known.is_none().then_some(own));
            self.steps[end] = Step::Given(index + 1);
            if ratio < 0.0 {
                self.steps.insert(end + 1, Step::Call(Function::Negate));
            }
        }
    }

    /// The constant that it is `other` times, by trial. A function can hide a narrow pulse from any trial, so programs
    /// that call one must also be made of the same parts.
    fn ratio_to(&self, other: &Self) -> Option<f64> {
        if self == other {
            return Some(1.0);
        }
        let is_function = |step: &Step| matches!(step, Step::Call(function) if *function != Function::Negate);
        let parts = |program: &Self| {
            let name = |step: &Step| match step {
                Step::Apply(_) | Step::Call(Function::Negate) => None,
                Step::Constant(x) => Some(x.abs().to_string()),
                step => Some(format!("{step:?}")),
            };
            program.steps.iter().filter_map(name).collect::<Vec<_>>()
        };
        let all = || self.steps.iter().chain(&other.steps);
        let [own, others] = [self, other].map(parts);
        let is_shared = |part: &String| own.contains(part) && others.contains(part);
        if all().any(is_function) && !own.iter().chain(&others).all(is_shared) {
            return None;
        }
        let index = |step: &Step| if let Step::Position(i) | Step::Velocity(i) = step { *i } else { 0 };
        let (dof, mut stream) = (1 + all().map(index).max()?, Stream::new(0, Purpose::Calibration, 3));
        let trial = |_| {
            let [t, q, v] = [1, dof, dof].map(|count| (0..count).map(|_| stream.normal()).collect::<Vec<f64>>());
            self.eval(&t, &q, &v) / other.eval(&t, &q, &v)
        };
        let ratios: Vec<f64> = (0..32).map(trial).filter(|ratio| !ratio.is_nan()).collect();
        let is_constant = |first: &f64| ratios.iter().all(|ratio| (ratio / first - 1.0).abs() < 1e-10);
        // Only a velocity can stick.
        let can_stick = all().any(|step| matches!(step, Step::Velocity(_)));
        ratios.first().copied().filter(|first| can_stick && ratios.len() > 3 && is_constant(first))
    }

    /// How fast it varies in time at this state: the greatest angular frequency of a wave in it, or the inverse width
    /// of a pulse or a ramp. The number of `signs` that were taken from it all count as 1.
    pub fn frequency(&self, signs: usize, q: &[f64], v: &[f64]) -> f64 {
        let [q, v] = [q, v].map(|x| x.iter().map(|&x| Dual2_64::from(x)).collect::<Vec<_>>());
        let mut given = vec![Dual2_64::from(1.0); 1 + signs];
        given[0] = Dual2_64::from(0.0).derivative();
        let mut fastest = 0.0_f64;
        for (call, step) in self.steps.iter().enumerate() {
            let is_wave = matches!(step, Step::Call(Function::Sin | Function::Cos | Function::Tan));
            if is_wave || matches!(step, Step::Call(Function::Exp | Function::Tanh | Function::Atan | Function::Cosh)) {
                let argument = Self { steps: self.steps[self.operand_start(call)..call].to_vec() };
                let phase = argument.eval(&given, &q, &v);
                // A pulse's argument is steep far from its peak, where nothing happens.
                let slope = if is_wave || phase.v2 == 0.0 { phase.v1.abs() } else { 0.0 };
                let rate = slope.max(phase.v2.abs().sqrt());
                fastest = if rate.is_finite() { fastest.max(rate) } else { fastest };
            }
        }
        fastest
    }

    /// The first step of the value that is on top of the stack before the step `end`.
    fn operand_start(&self, end: usize) -> usize {
        let (mut start, mut missing) = (end, 1);
        while missing > 0 {
            start -= 1;
            match self.steps[start] {
                Step::Apply(_) => missing += 1,
                Step::Call(_) | Step::Raise(_) => {}
                _ => missing -= 1,
            }
        }
        start
    }

    /// The value at a state. `given` is empty for a Lagrangian. For a force it holds the time, and then a value for
    /// each argument that [`Self::take_signs`] took.
    #[inline]
    pub fn eval<D: Dual>(&self, given: &[D], q: &[D], v: &[D]) -> D {
        let mut stack: Vec<D> = Vec::with_capacity(8);
        // The top of the stack is kept apart. The parser gives every step its operands.
        let mut top = D::zero();
        for step in &self.steps {
            match *step {
                Step::Constant(x) => stack.push(std::mem::replace(&mut top, D::from(x))),
                Step::Position(i) => stack.push(std::mem::replace(&mut top, q[i])),
                Step::Velocity(i) => stack.push(std::mem::replace(&mut top, v[i])),
                Step::Given(i) => stack.push(std::mem::replace(&mut top, given[i])),
                Step::Call(function) => top = function.of(top),
                Step::Raise(exponent) => top = raise(top, exponent),
                Step::Apply(operator) => top = operator.of(stack.pop().unwrap_or(top), top),
            }
        }
        top
    }
}
