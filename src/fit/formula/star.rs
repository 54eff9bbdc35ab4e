//! A body on the sky: its usual law, its view, and the figures that an astronomer wants of its orbit.

use nalgebra::Vector3;

use super::quantity::Quantity;
use super::seen::Figure;
use crate::fit::measurements::Measurements;
use crate::fit::paths::View;
use crate::fit::smoothing::{Depth, Orbit};
use crate::fit::statement::{Parsed, Statement};
use crate::recording::Observation;
use crate::recording::table::units::{Rate, factor};

/// GM of the Sun in m³/s² (IAU 2015, resolution B3).
const SUN: f64 = 1.327_124_4e20;
/// A force whose exponent is further from −2 than this and three deviations is no mass's.
const NEWTONIAN: f64 = 0.01;
/// One whose exponent is so near to 1 is a spring's.
const HARMONIC: f64 = 0.1;

/// A power of the distance from a free centre, with its exponent free.
pub fn law(data: &Measurements, depth: &Depth) -> Statement {
    let [names, _] = data.formula_names();
    let free = |stem: String| {
        std::iter::successors(Some(stem), |own| Some(format!("{own}_"))).find(|own| !names.contains(own))
    };
    let [k, n, x0, y0] = ["k".into(), "n".into(), format!("{}0", names[0]), format!("{}0", names[1])]
        .map(|own| free(own).unwrap_or_default());
    let (x, y, z) = (&names[0], &names[1], &names[2]);
    let text =
        format!("({x}'^2 + {y}'^2 + {z}'^2)/2 - {k}*(({x} - {x0})^2 + ({y} - {y0})^2 + {z}^2)^(({n} + 1)/2)/({n} + 1)");
    let guess = [n, k, x0, y0].into_iter().zip(depth.power_law.into_iter().chain(depth.centre)).collect();
    Statement { guess, ..Statement::new(text) }
}

/// Its constants are the radial velocity's scale and its zero, if there is one.
pub fn view(data: &Measurements, depth: &Depth) -> View {
    let speed = data.motion.training.iter().map(|own| own.v[2].abs()).fold(0.0, f64::max);
    let constants = match &depth.radial {
        Some(Observation::Projection(own)) => [(0, 1.0), (2, speed)]
            .map(|(k, size)| [own.coefficients[k], 100.0 * size * own.coefficients[0].abs()])
            .into(),
        _ => Vec::new(),
    };
    View {
        observations: data.motion.observations.iter().chain(&depth.radial).cloned().collect(),
        constants,
        offset: 0.0,
    }
}

/// Removes the figures that places and radial velocities do not tell, and says what those are. `scale` is that of the
/// radial velocities, with its deviation.
pub fn withhold(data: &Measurements, scale: Option<[f64; 2]>, figures: &mut Vec<Quantity>) -> Vec<String> {
    let exponent = figures.iter().find(|own| own.name == "exponent").map(|own| (own.value, own.deviation));
    let is_harmonic = exponent.is_some_and(|own| (own.0 - 1.0).abs() < HARMONIC);
    let has_depth = !is_harmonic && scale.is_some_and(|[value, deviation]| value.abs() > 3.0 * deviation);
    let is_newtonian = exponent.and_then(|(value, deviation)| Some((value + 2.0).abs() < NEWTONIAN + 3.0 * deviation?));
    figures.retain(|own| match own.name.as_str() {
        "mass" => !is_harmonic && is_newtonian == Some(true) && (has_depth || scale.is_none()),
        "distance" => has_depth,
        "eccentricity" | "inclination" => !is_harmonic,
        _ => true,
    });
    for own in figures.iter_mut().filter(|_| is_harmonic) {
        match own.name.as_str() {
            "exponent" => own.deviation = None,
            // A centred ellipse passes two nearest points in each turn.
            "period" => (own.value, own.deviation) = (2.0 * own.value, own.deviation.map(|own| 2.0 * own)),
            _ => {}
        }
    }
    let (name, has) = (&data.motion.coordinates[2].name, |name: &str| figures.iter().any(|own| own.name == name));
    let sign = match scale {
        _ if is_harmonic => format!(
            "The places lie on an ellipse about the centre. A spring gives that, and so does a circular orbit in any central force, so neither the force nor the depth {name} can be known."
        ),
        _ if has_depth => {
            format!(
                "The depth {name} counts from the centre, in the direction of a positive radial velocity. The inclination is at most 90°, whichever way the body goes round."
            )
        }
        Some(_) => format!(
            "The radial velocities do not vary with the orbit, so they tell neither the sign of the depth {name} nor the distance."
        ),
        None => format!(
            "The sign of the depth {name} cannot be known from places alone: the orbit's mirror image fits as well. Radial velocities would tell."
        ),
    };
    let mass = match is_newtonian {
        _ if has("mass") || is_harmonic => None,
        None => Some("The measurements do not fix the force, and so give no mass."),
        Some(false) => Some("The force is no inverse square, so it stands for no mass."),
        Some(true) if has_depth => {
            Some("The distance and the mass need units in the header, such as t (yr), x (arcsec) and vz (km/s).")
        }
        Some(true) => Some("The distance, and with it the mass, needs radial velocities that vary with the orbit."),
    };
    [sign].into_iter().chain(mass.map(str::to_owned)).collect()
}

/// For these `constants` of the law and then of the view, and this first `state` of q and v.
pub fn figures(data: &Measurements, parsed: &Parsed, constants: &[f64], state: &[f64]) -> Vec<Figure> {
    let (of_law, of_view) = constants.split_at(parsed.constants.len());
    let (length, time) = (data.motion.coordinates[0].unit.as_deref(), data.recording.rate_unit());
    let radial_unit = data.original.radial().and_then(|i| data.original.channels()[i].unit.clone());
    let (seconds, speed) = (
        factor(time, Some("s")),
        radial_unit.as_deref().and_then(Rate::parse).and_then(|own| own.factor(Some("m"), Some("s"), 1)),
    );
    // The length of one unit of the places, in metres.
    let metres = factor(length, Some("m")).or_else(|| Some(of_view.first()? * speed? * seconds?));
    let distance = metres.zip(factor(length, Some("rad"))).zip(factor(Some("m"), Some("pc")));
    let distance = distance.map(|((metres, angle), parsecs)| ("distance", metres / angle * parsecs, Some("pc".into())));
    let drift = of_view.get(1).map(|&own| ("velocity of the centre", own, radial_unit));

    let (lagrangian, mut centre) = (&parsed.parts[0].1, Vector3::zeros());
    lagrangian.origins().filter(|pair| pair.1 < 3).for_each(|(constant, axis)| centre[axis] = of_law[constant]);
    let value = |q: Vector3<f64>, v: Vector3<f64>| lagrangian.eval(0.0, (centre + q).as_slice(), v.as_slice(), of_law);
    let (q, v, rest) =
        (Vector3::from_column_slice(&state[..3]) - centre, Vector3::from_column_slice(&state[3..]), Vector3::zeros());
    let (r, kinetic) = (q.norm(), value(q, v) - value(q, rest));
    let potential = |own: f64| -value(q * (own / r), rest) * 0.5 * v.norm_squared() / kinetic;
    let is_same = |other: f64, own: f64| (other - own).abs() < 1e-7 * kinetic.abs();
    let is_central = (0..3).all(|k| is_same(value(Vector3::ith(k, r), rest), value(q, rest)))
        && is_same(value(2.0 * q, 2.0 * v) - value(2.0 * q, rest), 4.0 * kinetic);
    let orbit = Orbit::through(&potential, r, [v.norm_squared(), q.cross(&v).norm_squared()])
        .filter(|_| is_central && parsed.parts.len() == 1);
    let of_orbit = orbit.into_iter().flat_map(|orbit| {
        let [near, far] = orbit.radii;
        let (middle, pull) =
            ((near * far).sqrt(), |r: f64| (potential(1.0001 * r) - potential(0.9999 * r)) / (0.0002 * r));
        let exponent = libm::log(pull(far) / pull(near)) / libm::log(far / near);
        let gm = metres
            .zip(seconds)
            .map(|(metres, seconds)| middle * middle * pull(middle) * metres.powi(3) / seconds.powi(2));
        let all = [
            ("exponent", exponent, Some(String::new())),
            ("period", orbit.period() / data.recording.clock, data.recording.time_unit.clone()),
            ("eccentricity", (far - near) / (far + near), Some(String::new())),
            ("inclination", libm::acos(q.cross(&v).normalize().z.abs()).to_degrees(), Some("deg".into())),
        ];
        all.into_iter().chain(gm.map(|gm| ("mass", gm / SUN, Some("suns".into()))))
    });
    of_orbit.chain(distance).chain(drift).collect()
}
