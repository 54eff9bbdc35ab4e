//! Angles: their unit, and whether a full turn brings the system back.

use std::f64::consts::TAU;

use super::columns::{Table, list};
use super::{Role, quantity};
use crate::numeric::{dot, norm};
use crate::statistics::{median, probes, range};

/// The roles of columns whose names say that they are angles.
pub fn roles(table: &Table, columns: &[usize], warnings: &mut Vec<String>) -> Vec<Role> {
    let stated = |i: usize| quantity::turn(&table.columns[i].quantity, table.columns[i].unit.as_deref());
    let values = |i: usize| &table.columns[i].values[..];
    let has_tumbled = columns.iter().any(|&i| tumbles(values(i), stated(i).unwrap_or(TAU)));
    let turn = |i: usize| stated(i).unwrap_or_else(|| likely_turn(values(i), has_tumbled));
    // A torsion pendulum swings through more than a turn, and its force does not repeat. An arm that loops does.
    let loops = has_tumbled || columns.iter().any(|&i| wraps(values(i), turn(i)) || winds(values(i), turn(i)));
    let role = |&i: &usize| {
        let (low, high) = range(values(i));
        match turn(i) {
            turn if high - low > turn && !loops => Role::Position,
            360.0 => Role::Degrees,
            _ => Role::Angle,
        }
    };
    let roles: Vec<Role> = columns.iter().map(role).collect();
    for (role, guess) in [
        (Role::Angle, "Taken for angles in radians, since no unit is stated"),
        (Role::Degrees, "Taken for angles in degrees, since no unit is stated"),
        (Role::Position, "Not taken to repeat after a turn, since they swing through more than one"),
    ] {
        let guessed = columns
            .iter()
            .zip(&roles)
            .filter(|&(&i, &own)| own == role && (role == Role::Position || stated(i).is_none()));
        let guessed: Vec<usize> = guessed.map(|(&i, _)| i).collect();
        if !guessed.is_empty() {
            warnings.push(format!("{guess}: {}.", list(table, &guessed)));
        }
    }
    roles
}

/// Radians, unless the values jump by 360, step by more than a radian, or swing to and fro by several turns.
fn likely_turn(values: &[f64], has_tumbled: bool) -> f64 {
    let (low, high) = range(values);
    let swings = !has_tumbled && high - low > 1.5 * TAU && high - low <= 360.0 && !winds(values, TAU);
    if wraps(values, 360.0) || step(values) > 1.0 || swings { 360.0 } else { TAU }
}

fn step(values: &[f64]) -> f64 {
    median(probes(1..values.len(), 500).map(|i| (values[i] - values[i - 1]).abs()))
}

/// Whether the values go over the top both ways, as a chaotic arm does. Their curvature then follows their sine and
/// cosine more than it follows themselves.
fn tumbles(values: &[f64], turn: f64) -> bool {
    let ((low, high), lag) = (range(values), ((0.05 * turn / step(values)) as usize).clamp(1, values.len() / 50 + 1));
    let is_whole = |&i: &usize| (values[i - lag] + values[i] + values[i + lag]).is_finite();
    let rows: Vec<usize> = probes(lag..values.len().saturating_sub(lag).max(lag), 2000).filter(is_whole).collect();
    let centred = |of: &dyn Fn(usize) -> f64| {
        let mean = rows.iter().map(|&i| of(i)).sum::<f64>() / rows.len() as f64;
        rows.iter().map(|&i| of(i) - mean).collect::<Vec<f64>>()
    };
    let bend = centred(&|i| values[i - lag] - 2.0 * values[i] + values[i + lag]);
    let [linear, sine, cosine] = [|x| x, libm::sin, libm::cos].map(|shape: fn(f64) -> f64| {
        let own = centred(&|i| shape(values[i] * TAU / turn));
        dot(&own, &bend) / (norm(&own) * norm(&bend))
    });
    high - low > turn && sine.hypot(cosine) > (1.5 * linear.abs()).max(0.2).max(4.0 / (rows.len() as f64).sqrt())
}

/// Whether the values stay within one turn and jump from one end of it to the other.
fn wraps(values: &[f64], turn: f64) -> bool {
    let (low, high) = range(values);
    high - low <= 1.001 * turn && values.windows(2).any(|pair| (pair[1] - pair[0]).abs() > 0.8 * turn)
}

/// Whether the values travel over two turns without swinging back and forth across the middle of their range.
fn winds(values: &[f64], turn: f64) -> bool {
    let (low, high) = range(values);
    let share = values.iter().map(|value| (value - low) / (high - low));
    let sides = share.filter(|share| (share - 0.5).abs() > 0.2).map(|share| share > 0.5);
    let crossings = sides.clone().zip(sides.skip(1)).filter(|(a, b)| a != b).count();
    high - low > 2.0 * turn && crossings < 4
}
