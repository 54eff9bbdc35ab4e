//! A simulated star about a heavy centre, as a telescope would record it.

use serde_json::json;

use super::SystemSpec;
use crate::error::{Result, check_range};
use crate::integrate::Path;
use crate::numeric::random::{Purpose, Stream};

/// Its distance in parsecs, and the velocity of its centre in km/s.
const DISTANCE: f64 = 8000.0;
const RECEDING: f64 = 20.0;
/// One astronomical unit a year, in km/s.
const AU_A_YEAR: f64 = 4.740_470_4;
/// Of a place in arcseconds, and of a radial velocity in km/s.
const ERRORS: [f64; 2] = [0.0008, 25.0];
/// The nights of observation, and the mean number of steps from one to the next.
const NIGHTS: u32 = 120;
const STEPS: (f64, f64) = (100.0, 0.002);

/// A table of places and, on every third night instead, of radial velocities if it is to have them. The force goes with
/// the distance to the `exponent`; at −2 it is that of four million suns.
pub fn simulated_star(exponent: f64, has_velocities: bool, seed: u32) -> Result<String> {
    check_range("exponent", exponent, -2.5, -1.2)?;
    let gm = 4e6 * 39.476_926 / DISTANCE.powi(3);
    let spec = SystemSpec::from_value(json!({
        "name": "formula",
        "coordinates": ["x", "y", "z"],
        "lagrangian": "(x'^2 + y'^2 + z'^2)/2 - k*(x^2 + y^2 + z^2)^((n + 1)/2)/(n + 1)",
        "parameters": {"n": exponent, "k": gm / libm::pow(0.1, exponent + 2.0)},
        "q": [0.05, 0.13, 0.09],
        "v": [0.021, -0.002, -0.012],
    }))?;
    let (system, mut stream) = (spec.true_system()?, Stream::new(seed, Purpose::FixedSet, 0));
    let (mut path, mut steps) = (Path::accurate(system.dynamics(), system.start(), STEPS.1), 0);
    let mut table = String::from("t (yr),x (arcsec),x_err,y (arcsec),y_err")
        + if has_velocities { ",vz (km/s),vz_err\n" } else { "\n" };
    for night in 0..NIGHTS {
        let wait = (STEPS.0 * (1.0 + 0.4 * stream.normal())).max(10.0) as u64;
        steps += wait;
        let (Ok(state), [place, speed]) = (path.advance(wait), ERRORS) else { break };
        let [x, y] = [0, 1].map(|i| state.q[i] + place * stream.normal());
        let (t, radial) =
            (2000.0 + steps as f64 * STEPS.1, RECEDING + state.v[2] * DISTANCE * AU_A_YEAR + speed * stream.normal());
        table += &match (night % 3, has_velocities) {
            (2, true) => format!("{t:.3},,,,,{radial:.0},{speed}\n"),
            (2, false) => continue,
            _ => format!("{t:.3},{x:.5},{place},{y:.5},{place}{}\n", if has_velocities { ",," } else { "" }),
        };
    }
    Ok(table)
}
