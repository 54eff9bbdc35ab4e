//! What a recording can and cannot teach.

use nalgebra::{SMatrix, SVector};

use super::{Coordinate, Sample, Track};
use crate::error::{Error, Result};
use crate::numeric::norm;
use crate::statistics::{median, probes, quantile, range, rms, spread};

/// Samples in one period below which a recording is refused, and below which it gets a warning.
const SAMPLES_PER_PERIOD: [f64; 2] = [7.0, 14.0];
/// With fewer states, the runs are smoothed as clips.
pub const MIN_STATES: usize = 8;
/// States that span less than this share of the path say nothing about the rest of it.
const MIN_COVERAGE: f64 = 0.25;

/// Refuses motion that is too fast for its time step.
pub fn sampling(tracks: &[Track], warnings: &mut Vec<String>) -> Result<()> {
    let is_constant = |y: &Vec<f64>| y.len() > 1 && y.iter().all(|own| *own == y[0]);
    if tracks.iter().flat_map(|track| &track.q).all(is_constant) {
        return Err(Error::File(
            "nothing moves in the training rows; give positions that change, or hold out less".into(),
        ));
    }
    // A sinusoid that advances by φ in each step has steps 2 sin(φ/2) times as large as itself.
    let size_and_step = |y: &Vec<f64>, share: f64| {
        let rows = probes(1..y.len(), 4000);
        let middle = median(rows.clone().map(|i| y[i]));
        let size = quantile(rows.clone().map(|i| (y[i] - middle).abs()), share);
        [size, quantile(rows.map(|i| (y[i] - y[i - 1]).abs()), share)]
    };
    let of_track = |track: &Track, share: f64| {
        let all: Vec<[f64; 2]> = track.q.iter().map(|y| size_and_step(y, share)).collect();
        let [size, step] = [0, 1].map(|k| rms(all.iter().map(|pair| pair[k])));
        std::f64::consts::PI / (0.5 * step / size).min(1.0).asin()
    };
    // Once a swing has died down most rows are noise, and only the largest show it.
    let [typical, largest] = [0.5, 0.95].map(|share| median(tracks.iter().map(|track| of_track(track, share))));
    let samples = if largest > 1.3 * typical { largest } else { typical };
    let cause = format!("the motion has only about {samples:.1} samples in each period or orbit");
    if samples < SAMPLES_PER_PERIOD[0] {
        return Err(Error::File(format!(
            "{cause}, too few to find its acceleration; use a shorter time step, for 20 or more"
        )));
    } else if samples < SAMPLES_PER_PERIOD[1] {
        warnings.push(format!("Accelerations are rough, because {cause}. A shorter time step would help."));
    }
    Ok(())
}

/// Refuses a recording that gaps have cut to pieces.
pub fn enough(states: &[Sample]) -> Result<()> {
    if !states.is_empty() {
        return Ok(());
    }
    Err(Error::File(
        "no five training rows follow each other without a gap, so none has an acceleration; record for longer, or hold \
         out less".into()
    ))
}

/// Whether the states stand for the path of the training rows. Gaps can leave them on one short piece of it, whose
/// shape is not the path's.
pub fn cover(states: &[Sample], tracks: &[Track], warnings: &mut Vec<String>) -> bool {
    let rows = |i: usize| spread(&tracks.iter().flat_map(|track| &track.q[i]).copied().collect::<Vec<_>>());
    let share = extent(states, 0..tracks[0].q.len()) / norm(&(0..tracks[0].q.len()).map(rows).collect::<Vec<_>>());
    if share < MIN_COVERAGE {
        warnings.push(format!(
            "The {} rows that lie far enough from gaps and ends to have an acceleration span only {:.0}% of the path, \
             so the law is learned on that piece alone. Evenly spaced rows would help.",
            states.len(),
            (100.0 * share).ceil()
        ));
        return false;
    }
    true
}

/// Half the diagonal of the box that the states fill in these coordinates.
fn extent(states: &[Sample], coordinates: impl Iterator<Item = usize>) -> f64 {
    let along = |i: usize| spread(&states.iter().map(|state| state.q[i]).collect::<Vec<_>>());
    norm(&coordinates.map(along).collect::<Vec<_>>())
}

/// Warns of a single body whose path leaves the law open.
pub fn shape(states: &[Sample], coordinates: &[Coordinate], bodies: &[Vec<usize>], warnings: &mut Vec<String>) {
    let [body] = bodies else { return };
    let radii: Vec<f64> = states.iter().map(|state| rms(body.iter().map(|&i| state.q[i]))).collect();
    let (low, high) = range(&radii);
    // Any path keeps its distance from an origin that is far enough away. A circle also goes around it.
    let around = extent(states, body.iter().copied()) > 0.25 * high * (body.len() as f64).sqrt();
    if body.len() > 1 && high - low < 5e-3 * high && around {
        warnings.push(
            "The path is a circle about the origin. It gives the force at one distance, and no force law.".into(),
        );
    } else if let [x, y] = body[..] {
        let [x, y] = if misfit(states, x, y) <= misfit(states, y, x) { [x, y] } else { [y, x] };
        let turns_back =
            [1.0, -1.0].iter().all(|sign| states.iter().filter(|s| sign * s.v[x] > 0.0).count() * 5 > states.len());
        if misfit(states, x, y) < 0.03 && turns_back {
            let [x, y] = [x, y].map(|i| &coordinates[i].name);
            warnings.push(format!(
                "\"{y}\" follows from \"{x}\", as on a track, so there is one degree of freedom. Ignore \"{y}\", and choose the quadratic form if the track is curved."
            ));
        }
    }
}

/// The share of coordinate `y`'s variation that a polynomial in coordinate `x` leaves unexplained.
fn misfit(states: &[Sample], x: usize, y: usize) -> f64 {
    let (low, high) = range(&states.iter().map(|state| state.q[x]).collect::<Vec<_>>());
    let powers = |state: &Sample| {
        SVector::<f64, 7>::from_fn(|k, _| (2.0 * (state.q[x] - low) / (high - low) - 1.0).powi(k as i32))
    };
    let normal: SMatrix<f64, 7, 7> = states.iter().map(|state| powers(state) * powers(state).transpose()).sum();
    let Some(normal) = normal.cholesky() else { return f64::INFINITY };
    let fit = normal.solve(&states.iter().map(|state| powers(state) * state.q[y]).sum::<SVector<f64, 7>>());
    let mean = states.iter().map(|state| state.q[y]).sum::<f64>() / states.len() as f64;
    rms(states.iter().map(|state| state.q[y] - fit.dot(&powers(state))))
        / rms(states.iter().map(|state| state.q[y] - mean))
}

/// Whether the squared speed falls by over 2% from the first half of a run to the second, on average over the runs. Its
/// mean and its peak must both fall, since either can be misled by where a half cuts a period.
pub fn decays(states: &[Sample]) -> bool {
    let square = |state: &Sample| state.v.iter().map(|v| v * v).sum::<f64>();
    let mean = |half: &[Sample]| {
        let window = |k: usize| (std::f64::consts::PI * (k as f64 + 0.5) / half.len() as f64).sin().powi(4);
        half.iter().enumerate().map(|(k, state)| window(k) * square(state)).sum::<f64>() / half.len() as f64
    };
    let peak = |half: &[Sample]| range(&half.iter().map(square).collect::<Vec<_>>()).1;
    let falls = |size: &dyn Fn(&[Sample]) -> f64| {
        let change = |run: &[Sample]| (size(&run[run.len() / 2..]) / size(&run[..run.len() / 2])).ln();
        let changes = states.chunk_by(|a, b| a.run == b.run).map(change).filter(|change| change.is_finite());
        changes.map(|change| change + 0.02).sum::<f64>() < 0.0
    };
    falls(&mean) && falls(&peak)
}
