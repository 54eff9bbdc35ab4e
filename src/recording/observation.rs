//! What a channel measures of the state.

use super::projection::{Projected, Projection};

/// A function of a model's coordinates, with constants of its own, whose value is in the channel's unit.
#[derive(Clone, Debug, PartialEq)]
pub enum Observation {
    /// One of the coordinates.
    Coordinate {
        /// Which.
        index: usize,
        /// The channel's unit in the coordinate's: π/180 for degrees.
        unit: f64,
    },
    /// x or y of a bob at the end of a chain of rigid arms in a plane. Coordinate k is the angle of arm k.
    Bob {
        /// 0 for x, 1 for y.
        axis: usize,
        /// Where on that axis the first arm hangs from.
        pivot: f64,
        /// Of the arms, from the pivot to this bob.
        lengths: Vec<f64>,
        /// The direction of an arm whose angle is zero, anticlockwise from the x axis.
        down: f64,
        /// The channel's unit in that of the pivot and the lengths.
        unit: f64,
    },
    /// A radial velocity, or x or y of a bob that is filmed at an angle.
    Projection(Projection),
}

impl Observation {
    /// What the channel reads in this state, and the rate at which that changes. The state tells no velocity's rate.
    pub fn of(&self, q: &[f64], v: &[f64]) -> (f64, f64) {
        match *self {
            Self::Coordinate { index, unit } => (q[index] / unit, v[index] / unit),
            Self::Projection(ref own) => {
                let (value, slope, _) = own.at(q, v);
                (value, if let Projected::Circle(i) = own.of { slope * v[i] } else { f64::NAN })
            }
            Self::Bob { axis, pivot, ref lengths, down, unit } => {
                let (mut place, mut rate) = (pivot, 0.0);
                for ((length, angle), turning) in lengths.iter().zip(q).zip(v) {
                    let (sin, cos) = (angle + down).sin_cos();
                    let (along, across) = if axis == 0 { (cos, -sin) } else { (sin, cos) };
                    place += length * along;
                    rate += length * turning * across;
                }
                (place / unit, rate / unit)
            }
        }
    }
}
