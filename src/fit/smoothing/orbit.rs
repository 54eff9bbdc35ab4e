//! A bound orbit in any central potential, by quadrature between its turning points.
//!
//! With r = r̄ − Δ cos η, both dt/dη and dφ/dη are smooth and periodic, so the midpoint rule converges at once.

use std::f64::consts::PI;

/// Steps of η from the nearest point to the farthest.
const STEPS: usize = 96;

pub struct Orbit {
    /// The least and the greatest distance.
    pub radii: [f64; 2],
    /// Per unit mass.
    pub angular_momentum: f64,
    /// At the end of each step: t, φ and dr/dt.
    table: Vec<[f64; 3]>,
}

impl Orbit {
    /// That which turns at these distances in a `potential` per unit mass, if there is one.
    pub fn between(potential: &dyn Fn(f64) -> f64, radii: [f64; 2]) -> Option<Self> {
        let [near, far] = radii;
        let square = 2.0 * (potential(far) - potential(near)) / (near.powi(-2) - far.powi(-2));
        let (energy, step) = (potential(near) + 0.5 * square / (near * near), PI / STEPS as f64);
        let at = |anomaly: f64| {
            let r = near.midpoint(far) - 0.5 * (far - near) * libm::cos(anomaly);
            (r, (2.0 * (energy - potential(r)) - square / (r * r)).max(0.0).sqrt())
        };
        let mut table = vec![[0.0; 3]];
        for k in 0..STEPS {
            let (anomaly, [t, angle, _]) = ((k as f64 + 0.5) * step, table[k]);
            let (r, speed) = at(anomaly);
            let dt = 0.5 * (far - near) * libm::sin(anomaly) * step / speed;
            table.push([t + dt, angle + square.sqrt() / (r * r) * dt, at(anomaly + 0.5 * step).1]);
        }
        (table[STEPS][0] + table[STEPS][1]).is_finite().then_some(Self {
            radii,
            angular_momentum: square.sqrt(),
            table,
        })
    }

    /// That through a state at the distance `r`, with these squares of its speed and its angular momentum.
    pub fn through(potential: &dyn Fn(f64) -> f64, r: f64, [speed, momentum]: [f64; 2]) -> Option<Self> {
        let is_reached = |own: f64| 2.0 * (potential(r) - potential(own)) + speed - momentum / (own * own) > 0.0;
        let turning = |factor: f64| {
            let mut ends = [
                r,
                std::iter::successors(Some(r * factor), |own| Some(own * factor))
                    .take(200)
                    .find(|&own| !is_reached(own))?,
            ];
            for _ in 0..60 {
                let middle = ends[0].midpoint(ends[1]);
                ends[usize::from(!is_reached(middle))] = middle;
            }
            Some(ends[0])
        };
        Self::between(potential, [turning(0.9)?, turning(1.1)?])
    }

    /// From one nearest point to the next.
    pub fn period(&self) -> f64 {
        2.0 * self.table[STEPS][0]
    }

    /// The angle that it covers in that time.
    pub fn angle(&self) -> f64 {
        2.0 * self.table[STEPS][1]
    }

    /// The position and the velocity in its plane, so many periods after a nearest point on the first axis.
    pub fn at(&self, periods: f64) -> [[f64; 2]; 2] {
        let (whole, [near, far]) = (periods.round(), self.radii);
        let (sign, t) = ((periods - whole).signum(), (periods - whole).abs() * self.period());
        let k = self.table.partition_point(|row| row[0] < t).clamp(1, STEPS) - 1;
        let (before, after) = (self.table[k], self.table[k + 1]);
        let share = (t - before[0]) / (after[0] - before[0]);
        let [angle, outward] = [1, 2].map(|i| sign * (before[i] + share * (after[i] - before[i])));
        let r = near.midpoint(far) - 0.5 * (far - near) * libm::cos((k as f64 + share) * PI / STEPS as f64);
        let ((sin, cos), across) = (libm::sincos(whole * self.angle() + angle), self.angular_momentum / r);
        [[r * cos, r * sin], [outward * cos - across * sin, outward * sin + across * cos]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn its_period_is_keplers_and_half_that_of_a_spring() {
        for radii in [[0.9, 1.1], [0.4, 3.0], [0.1, 1.9]] {
            let [kepler, spring] =
                [|r: f64| -1.0 / r, |r: f64| r * r / 2.0].map(|v| Orbit::between(&v, radii).unwrap());
            assert!((kepler.period() / (2.0 * PI * radii[0].midpoint(radii[1]).powf(1.5)) - 1.0).abs() < 1e-9);
            assert!((spring.period() / PI - 1.0).abs() < 1e-9);
        }
    }
}
