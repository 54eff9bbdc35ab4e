//! The point at which accelerations aim.

use nalgebra::{DMatrix, DVector};

use crate::numeric::invert;

/// The c that best solves (a − g) × (q − c) = 0 over these `[q, a]`, or `near` if they leave it open. That is linear in
/// c, in g and in g × c.
pub fn focus(points: impl Iterator<Item = [Vec<f64>; 2]>, near: &[f64], beside_uniform: bool) -> Vec<f64> {
    let (size, planes) = (near.len(), Vec::from_iter((0..near.len()).flat_map(|j| (0..j).map(move |i| [i, j]))));
    let count = if beside_uniform { 2 * size + planes.len() } else { size };
    let (mut normal, mut right) = (DMatrix::<f64>::zeros(count, count), DVector::<f64>::zeros(count));
    for [q, a] in points {
        for (plane, &[i, j]) in planes.iter().enumerate() {
            let (x, y, mut row) = (q[i] - near[i], q[j] - near[j], DVector::zeros(count));
            (row[j], row[i]) = (a[i], -a[j]);
            if beside_uniform {
                (row[size + i], row[size + j], row[2 * size + plane]) = (y, -x, 1.0);
            }
            normal.ger(1.0, &row, &row, 1.0);
            right.axpy(a[i] * y - a[j] * x, &row, 1.0);
        }
    }
    let shift = invert(&normal, &normal.diagonal(), 1e-13).map(|inverse| inverse * right);
    near.iter().enumerate().map(|(i, near)| near + shift.as_ref().map_or(0.0, |shift| shift[i])).collect()
}
