//! Second derivatives by hyper-dual numbers.

use cubecl::prelude::*;

use super::elementary::Softplus;

/// `x₀ + x₁ε₁ + x₂ε₂ + x₃ε₁ε₂` with `ε₁² = ε₂² = 0`: a value, its slopes along two directions, and the mixed one.
pub type Jet = Vector<f32, Const<4>>;

#[cube]
pub fn jet(value: f32, first: f32, second: f32, mixed: f32) -> Jet {
    let mut jet = Jet::new(value);
    jet.insert(1usize, first);
    jet.insert(2usize, second);
    jet.insert(3usize, mixed);
    jet
}

#[cube]
pub fn constant(value: f32) -> Jet {
    jet(value, 0.0, 0.0, 0.0)
}

#[cube]
pub fn one_if(condition: bool) -> f32 {
    select(condition, 1.0f32, 0.0f32)
}

#[cube]
pub fn product(a: Jet, b: Jet) -> Jet {
    let b0 = b.extract(0usize);
    let cross = a.extract(1usize) * b.extract(2usize) + a.extract(2usize) * b.extract(1usize);
    b * Jet::new(a.extract(0usize))
        + jet(0.0, a.extract(1usize) * b0, a.extract(2usize) * b0, a.extract(3usize) * b0 + cross)
}

/// A function of `x`, given its value and first two derivatives at `x₀`.
#[cube]
pub fn chain(x: Jet, value: f32, slope: f32, bend: f32) -> Jet {
    let first = x.extract(1usize);
    let second = x.extract(2usize);
    jet(value, slope * first, slope * second, slope * x.extract(3usize) + bend * first * second)
}

/// The adjoint of `z`, from the adjoint of `σ(z)`.
#[cube]
pub fn pull_back(z: Jet, sigma: &Softplus, adjoint: Jet) -> Jet {
    let first = z.extract(1usize);
    let second = z.extract(2usize);
    let mixed = adjoint.extract(3usize);
    let slopes = first * adjoint.extract(1usize) + second * adjoint.extract(2usize) + z.extract(3usize) * mixed;
    let value = sigma.bend * slopes + sigma.twist * first * second * mixed;
    adjoint * Jet::new(sigma.slope) + jet(value, sigma.bend * second * mixed, sigma.bend * first * mixed, 0.0)
}
