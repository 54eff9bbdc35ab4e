//! The sinusoids in an acceleration, by a least-squares periodogram, so that the samples may be uneven.

use std::f64::consts::FRAC_PI_2;

use super::scene::Scene;
use crate::fit::smoothing::Sample;
use crate::numeric::{dot, norm};
use crate::statistics::range;

/// The most frequencies that are tried.
const FREQUENCIES: usize = 4000;
/// The last wave is sought in so many finer steps to each side of its peak.
const FINE: i32 = 16;

/// What a simple law leaves of the accelerations.
struct Rest {
    /// Orthonormal, and spanning that law's terms.
    basis: Vec<Vec<f64>>,
    target: Vec<f64>,
}

impl Rest {
    fn of(target: Vec<f64>, terms: impl Iterator<Item = Vec<f64>>) -> Self {
        let beyond = |basis: &[Vec<f64>], mut y: Vec<f64>| {
            for unit in basis {
                let along = dot(unit, &y);
                y.iter_mut().zip(unit).for_each(|(y, unit)| *y -= along * unit);
            }
            y
        };
        let mut basis: Vec<Vec<f64>> = Vec::new();
        for y in terms {
            let (size, rest) = (norm(&y), beyond(&basis, y));
            let length = norm(&rest);
            basis.extend((length > 1e-6 * size).then(|| rest.iter().map(|x| x / length).collect()));
        }
        Self { target: beyond(&basis, target), basis }
    }

    /// How much of it a wave with these sines and cosines explains, and at which phase.
    fn fit(&self, sines: &[f64], cosines: &[f64]) -> (f64, f64) {
        let ridge = 1e-4 * sines.len() as f64;
        let [mut cc, mut cs, mut ss] = [dot(cosines, cosines) + ridge, dot(cosines, sines), dot(sines, sines) + ridge];
        for (c, s) in self.basis.iter().map(|unit| (dot(unit, cosines), dot(unit, sines))) {
            [cc, cs, ss] = [cc - c * c, cs - c * s, ss - s * s];
        }
        let (c, s) = (dot(&self.target, cosines), dot(&self.target, sines));
        let [a, b] = [ss * c - cs * s, cc * s - cs * c].map(|x| x / (cc * ss - cs * cs));
        (a * c + b * s, libm::atan2(-b, a))
    }
}

/// Waves cos(kx + φ) up to k = `most` in a coordinate's acceleration, each as k, φ and the width of its peak. Two explain
/// most beside a simple law. The last is the motion's own: a steady response hides its drive from that test, except
/// very near its frequency.
pub fn strongest_waves(
    scene: &Scene,
    coordinate: usize,
    x: impl Fn(&Sample) -> f64,
    most: f64,
) -> Vec<(f64, f64, f64)> {
    let column = |of: &dyn Fn(&Sample) -> f64| scene.samples.iter().map(of).collect::<Vec<f64>>();
    let (own, places) = (&scene.axes[coordinate], column(&x));
    let powers = (0..4).map(|power| column(&|sample| ((sample.q[coordinate] - own.mean) / own.spread).powi(power)));
    let states = (0..scene.dof())
        .flat_map(|i| [column(&|sample| sample.q[i] - scene.axes[i].mean), column(&|sample| sample.v[i])]);
    let inputs = (0..scene.inputs.len()).map(|u| scene.drives.iter().map(|drives| drives[u]).collect());
    let rest = Rest::of(column(&|sample| sample.a[coordinate]), powers.chain(states).chain(inputs));
    let motion = Rest::of(column(&|sample| sample.v[coordinate]), [column(&|_| 1.0)].into_iter());

    let (low, high) = range(&places);
    let step = FRAC_PI_2 / (high - low);
    let wave = |k: f64| -> (Vec<f64>, Vec<f64>) { places.iter().map(|x| libm::sincos(k * x)).unzip() };
    let ((by_sines, by_cosines), (mut sines, mut cosines)) = (wave(step), wave(0.0));
    let (mut fits, mut strongest) = (Vec::new(), None::<(f64, f64)>);
    for count in 1..=FREQUENCIES.min((most / step) as usize) {
        for ((sin, cos), (by_sin, by_cos)) in sines.iter_mut().zip(&mut cosines).zip(by_sines.iter().zip(&by_cosines)) {
            (*sin, *cos) = (*sin * by_cos + *cos * by_sin, *cos * by_cos - *sin * by_sin);
        }
        fits.push(rest.fit(&sines, &cosines));
        let power = motion.fit(&sines, &cosines).0;
        if count > 2 && strongest.is_none_or(|best| power > best.0) {
            strongest = Some((power, count as f64 * step));
        }
    }
    let mut peaks: Vec<usize> =
        (2..fits.len().max(1) - 1).filter(|&k| fits[k].0 > fits[k - 1].0.max(fits[k + 1].0)).collect();
    peaks.sort_by(|&a, &b| fits[b].0.total_cmp(&fits[a].0));
    let fine = step / f64::from(FINE);
    let near = strongest.into_iter().flat_map(|(_, k)| (-FINE..=FINE).map(move |i| k + f64::from(i) * fine));
    let steady = near.map(|k| (k, wave(k))).map(|(k, (sines, cosines))| (k, rest.fit(&sines, &cosines)));
    let steady = steady.max_by(|a, b| a.1.0.total_cmp(&b.1.0)).map(|(k, (_, phase))| (k, phase, step));
    peaks.into_iter().take(2).map(|k| ((k + 1) as f64 * step, fits[k].1, step)).chain(steady).collect()
}
