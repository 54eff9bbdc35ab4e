//! A measurement that sees the state through a projection, whose coefficients a fit may change.

/// What is projected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Projected {
    /// The velocity of one coordinate.
    Velocity(usize),
    /// The sine and the cosine of one coordinate: a point on a circle.
    Circle(usize),
}

/// `origin + (a·P + b) / (1 + c·P)`, where P has the two numbers that are projected.
#[derive(Clone, Debug, PartialEq)]
pub struct Projection {
    /// P. A velocity has zero for its second number.
    pub of: Projected,
    /// In the channel's unit.
    pub origin: f64,
    /// a₁, a₂, b, c₁ and c₂.
    pub coefficients: [f64; 5],
    /// For each of those that is fitted, its place among the constants of the view. Channels may share one.
    pub constants: [Option<usize>; 5],
}

impl Projection {
    /// Its value, its slope by the one position or velocity that it reads, and its slopes by the coefficients.
    pub fn at(&self, q: &[f64], v: &[f64]) -> (f64, f64, [f64; 5]) {
        let ([x, y], [dx, dy]) = match self.of {
            Projected::Velocity(i) => ([v[i], 0.0], [1.0, 0.0]),
            Projected::Circle(i) => {
                let (sin, cos) = libm::sincos(q[i]);
                ([sin, cos], [cos, -sin])
            }
        };
        let [a1, a2, b, c1, c2] = self.coefficients;
        let share = 1.0 / (1.0 + c1 * x + c2 * y);
        let value = (a1 * x + a2 * y + b) * share;
        let slope = (a1 * dx + a2 * dy - value * (c1 * dx + c2 * dy)) * share;
        (self.origin + value, slope, [x, y, 1.0, -value * x, -value * y].map(|own| own * share))
    }

    /// Takes its coefficients from the constants of its view.
    pub fn set(&mut self, constants: &[f64]) {
        for (coefficient, place) in self.coefficients.iter_mut().zip(self.constants) {
            *coefficient = place.map_or(*coefficient, |place| constants[place]);
        }
    }
}
