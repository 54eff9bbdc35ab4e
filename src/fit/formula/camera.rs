//! A pendulum that is filmed at an angle. Its circle shows as a conic, so no angle can be read off the picture, and the
//! projection is fitted with the law.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Matrix2;

use super::seen::Figure;
use crate::fit::measurements::Measurements;
use crate::fit::paths::View;
use crate::fit::statement::Statement;
use crate::recording::{Observation, Projected, Projection};

/// How far the depth may change across the arm's length, as a share of the camera's distance.
const PERSPECTIVE: f64 = 0.2;
/// Each friction: its coefficient, what that multiplies, and its words.
const FRICTIONS: [[&str; 3]; 3] =
    [["c", "Q'", "linear drag"], ["d", "Q'*abs(Q')", "quadratic drag"], ["f", "sign(Q')", "dry friction"]];

pub const UNKNOWN: &str = "The angle is in the pendulum's own plane, as the fitted projection gives it. A pivot and an arm that are named are only those of the nearest circle in the picture. Which side of that plane is nearer shows only in the perspective.";

/// From the circle that fits the picture. None unless there is one arm.
pub fn view(data: &Measurements) -> Option<View> {
    let (pivot, all) = (data.motion.pivot.as_ref().filter(|own| own.lengths.len() == 1)?, &data.motion.training);
    let offset =
        libm::atan2(all.iter().map(|own| libm::sin(own.q[0])).sum(), all.iter().map(|own| libm::cos(own.q[0])).sum());
    let of = |axis: usize| {
        let (sin, cos) = libm::sincos(pivot.down + offset - FRAC_PI_2 * axis as f64);
        let (unit, first) = (data.recording.scale(axis), 3 * axis);
        let length = pivot.lengths[0] / unit;
        let constants = [first, first + 1, first + 2, 6, 7].map(Some);
        let coefficients = [-length * sin, length * cos, 0.0, 0.0, 0.0];
        (Projection { of: Projected::Circle(0), origin: pivot.centre[axis] / unit, coefficients, constants }, length)
    };
    let both = [0, 1].map(of);
    let above = both.iter().flat_map(|(own, length)| own.coefficients[..3].iter().map(move |&x| [x, 3.0 * length]));
    let constants = above.chain([[0.0, PERSPECTIVE]; 2]).collect();
    Some(View { observations: both.map(|own| Observation::Projection(own.0)).into(), constants, offset })
}

/// A pendulum with the frictions whose coefficients are among those `kept`, and its terms in words.
pub fn law(data: &Measurements, view: &View, kept: &dyn Fn(&str) -> bool) -> (Statement, Vec<String>) {
    let ([names, _], all) = (data.formula_names(), &data.motion.training);
    let sum = |of: &dyn Fn(f64, f64) -> f64| {
        all.iter().map(|own| of(libm::sin(own.q[0] - view.offset), own.a[0])).sum::<f64>()
    };
    let (name, strength) = (&names[0], -sum(&|sin, a| sin * a) / sum(&|sin, _| sin * sin));
    let mut law = Statement::new(format!("{name}'^2/2 + w*cos({name})")).with_guess("w", strength);
    let frictions = FRICTIONS.into_iter().filter(|own| kept(own[0]));
    let force: Vec<String> = frictions.clone().map(|[c, text, _]| format!("{c}*{}", text.replace('Q', name))).collect();
    law.forces.extend((!force.is_empty()).then(|| (name.clone(), format!("-{}", force.join(" - ")))));
    law.guess.extend(frictions.clone().map(|own| (own[0].into(), 0.0)));
    (
        law,
        [format!("a potential cos({name})")]
            .into_iter()
            .chain(frictions.map(|own| format!("{} on {name}", own[2])))
            .collect(),
    )
}

/// For these `constants`, of which the first is w and the last are the view's, and this first state.
pub fn figures(data: &Measurements, constants: &[f64], has_usual_law: bool, state: &[f64]) -> Vec<Figure> {
    let &[.., a1, a2, b, a3, a4, d, c1, c2] = constants else { return Vec::new() };
    // How the picture moves with the bob's place, at the pivot.
    let [x, y] = [0, 1].map(|axis| data.recording.scale(axis));
    let slopes = Matrix2::new(x * (a1 - b * c1), x * (a2 - b * c2), y * (a3 - d * c1), y * (a4 - d * c2));
    let (square, area) = (slopes.norm_squared(), slopes.determinant().abs());
    let longest = 0.5 * (square + (square * square - 4.0 * area * area).max(0.0).sqrt());
    let height = libm::cos(state[0]) - 0.5 * state[1] * state[1] / constants[0];
    let all = [("tilt", area / longest), ("amplitude", height)].into_iter().take(1 + usize::from(has_usual_law));
    all.map(|(name, cosine)| (name, libm::acos(cosine).to_degrees(), Some("deg".into()))).collect()
}
