//! How well a model predicts within the training rows. That can decide between models, since it sees no held-out row.

use super::measurements::Measurements;
use super::predictor::Predictor;
use super::smoothing::Sample;
use super::unordered;
use crate::integrate::Stepping;
use crate::mechanics::State;
use crate::statistics::{probes, rms, spread};

/// Paths, and the places on each at which it is judged.
const COUNTS: [usize; 2] = [12, 24];
/// The longest path and its step, in time scales.
const LENGTHS: [f64; 2] = [50.0, 0.1];

/// The geometric mean of the error, as a share of the motion's size, on paths from smoothed states. That mean lets the
/// early part of a chaotic path count too.
pub fn hindcast(predictor: &Predictor, data: &Measurements) -> f64 {
    if data.is_unordered() {
        return unordered::error(predictor, data, &data.motion.training).min(1.0);
    }
    let (all, mut logarithms) = (&data.motion.training, Vec::new());
    let sizes: Vec<f64> =
        (0..data.space.dof()).map(|i| spread(&all.iter().map(|sample| sample.q[i]).collect::<Vec<_>>())).collect();
    let (size, stepping) = (rms(sizes.iter().copied()), Stepping::reference(LENGTHS[1] * data.time_scale()));
    for middle in probes(0..all.len(), COUNTS[0]) {
        let run: &[Sample] =
            &all[all.partition_point(|s| s.run < all[middle].run)..all.partition_point(|s| s.run <= all[middle].run)];
        let span = (LENGTHS[0] * data.time_scale()).min(0.5 * (run[run.len() - 1].t - run[0].t));
        let first = run.partition_point(|sample| sample.t < 0.5 * (run[0].t + all[middle].t));
        let (start, end) = (&run[first], run.partition_point(|sample| sample.t <= run[first].t + span));
        let mut path =
            predictor.path(data, start.run, (start.t, State { q: start.q.clone(), v: start.v.clone() }), stepping);
        for sample in probes(first + 1..end.max(first + 1), COUNTS[1]).map(|i| &run[i]) {
            let miss =
                |state: &State| rms((0..sizes.len()).map(|i| (state.q[i] - sample.q[i]) / sizes[i].max(0.01 * size)));
            logarithms.push(libm::log(path.advance_to(sample.t).map_or(1.0, miss).clamp(1e-9, 1.0)));
        }
    }
    libm::exp(logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64)
}
