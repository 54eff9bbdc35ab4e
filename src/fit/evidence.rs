//! What the held-out rows say of a prediction, before it is put into a verdict.

use super::forecast::Forecast;
use super::measurements::Measurements;
use super::predictor::acceleration;
use super::smoothing::{Coordinate, Sample, roughness};
use crate::integrate::Stepping;
use crate::mechanics::State;
use crate::numeric::{distance, norm};
use crate::statistics::{median, probes, quantile, range, rms, spread};

/// A prediction counts as right until its error passes this share of the signal.
pub const VALID_SHARE: f64 = 0.2;
/// The held-out rows are cut into so many windows, to see the error leap.
const WINDOWS: usize = 8;
/// The most samples that a test looks at.
const PROBES: usize = 2000;

/// One run. All are RMS distances in the file's units.
#[derive(Clone, Copy, Debug)]
pub struct RunEvidence {
    /// Which.
    pub run: usize,
    /// Of the prediction from the held-out rows.
    pub error: f64,
    /// Of the best of three naive forecasts: the last place, the mean, and a straight line.
    pub naive: f64,
    /// Of a measurement from the truth.
    pub noise: f64,
    /// Of the held-out rows from their mean. Less than a period is no measure, so then the whole run counts.
    pub size: f64,
    /// Of the training rows from theirs.
    pub training_size: f64,
    /// How many held-out rows there are, and whether they span less than a period.
    pub rows: usize,
    pub is_short: bool,
    /// The coordinate that is missed by the largest share of its own size, and that share. Noise does not count.
    pub worst: Option<(usize, f64)>,
}

/// Of a prediction that loses the motion.
pub struct Chaos {
    /// The time in which a small error grows by the factor e, and the time for which the prediction holds.
    pub lyapunov_time: f64,
    pub horizon: f64,
}

impl Forecast {
    /// Of each run that has held-out rows and a prediction.
    pub fn evidence(&self) -> Vec<RunEvidence> {
        (0..self.predictions.len()).filter_map(|run| self.evidence_of(run)).collect()
    }

    fn evidence_of(&self, run: usize) -> Option<RunEvidence> {
        let (data, (from, State { q, v })) = (&*self.data, self.predictor().start(&self.data, run)?);
        let (held_out, rows, split) = (&data.held_out[run], &data.recording.runs[run], &data.motion.splits[run]);
        let (reached, all) = (held_out.weight(self.predictions[run].track.t.len()), held_out.weight(held_out.t.len()));
        let error = (self.errors(run).map(|(_, error)| error * error).sum::<f64>() / reached).sqrt();
        let seen: Vec<&[f64]> = rows.q.iter().map(|column| &column[..split.cut]).collect();
        let means: Vec<f64> = seen.iter().map(|column| column.iter().sum::<f64>() / column.len() as f64).collect();
        let last: Vec<(f64, f64)> =
            self.predictor().observations(data).iter().map(|observation| observation.of(&q, &v)).collect();
        let since = |row: usize| (held_out.t[row] - split.epoch) * data.recording.clock - from;
        let naive = |of: &dyn Fn(usize, f64) -> f64| {
            rms(probes(0..held_out.t.len(), PROBES).filter_map(|row| held_out.miss(|i| of(i, since(row)), row)))
        };
        let naives = [naive(&|i, _| last[i].0), naive(&|i, _| means[i]), naive(&|i, t| last[i].0 + last[i].1 * t)];
        // The median of |z| is 0.6745 for normal noise.
        let noise = |y: &&[f64]| {
            let firsts = probes(0..y.len().saturating_sub(6), 500);
            (median(firsts.map(|i| roughness(&rows.t, y, std::array::from_fn(|k| i + k)))) / 0.6745).max(0.0)
        };
        let size_of = |(y, own): (&&[f64], &Coordinate)| {
            (spread(y) / 2f64.sqrt()).min(own.turn.map_or(f64::MAX, |turn| turn / 12f64.sqrt()))
        };
        let in_one_unit = |(i, own): (usize, f64)| own * data.recording.scale(i);
        let sizes: Vec<f64> =
            seen.iter().zip(&data.recording.coordinates).map(size_of).enumerate().map(in_one_unit).collect();
        let (noises, training_size): (Vec<f64>, _) =
            (seen.iter().map(noise).enumerate().map(in_one_unit).collect(), norm(&sizes));
        // A body's axes are judged together, since either may hardly move.
        let (predicted, axes) = (&self.predictions[run].track, data.recording.bodies.first().map_or(1, Vec::len));
        let own_miss = |i: usize| {
            let misses = probes(0..predicted.t.len(), PROBES).map(|row| held_out.residual(i, row, predicted.q[i][row]));
            let miss = in_one_unit((i, rms(misses.filter(|miss| !miss.is_nan()))));
            (miss > 2.0 * noises[i] && (axes == 1 || !data.recording.is_of_body(i))).then_some((i, miss / sizes[i]))
        };
        let worst = (0..seen.len()).filter_map(own_miss).max_by(|a, b| a.1.total_cmp(&b.1));
        let own_size = (held_out.squares().sum::<f64>() / all).sqrt();
        let is_short = since(held_out.t.len().checked_sub(1)?) < 6.0 * data.time_scale();
        error.is_finite().then(|| RunEvidence {
            run,
            error,
            naive: naives.into_iter().fold(f64::INFINITY, f64::min),
            noise: norm(&noises),
            worst,
            size: if is_short { own_size.max(training_size) } else { own_size },
            training_size,
            rows: held_out.t.len(),
            is_short,
        })
    }

    /// The file's time at which a run leaves its prediction in a way that its training rows give no reason to expect.
    pub fn departure(
        &self,
        &RunEvidence { run, noise, size, is_short, .. }: &RunEvidence,
        is_chaotic: bool,
    ) -> Option<f64> {
        let errors: Vec<(f64, f64)> = self.errors(run).collect();
        let fit = self.predictor().discovered();
        let band = |from: f64, to: f64| {
            let own = &fit?.runs[run];
            let deviations = &own.ending.as_ref()?.deviations;
            let rows = (0..deviations[0].len()).filter(|&row| (from..=to).contains(&own.times[row]));
            Some(
                rms(rows.flat_map(|row| {
                    deviations.iter().enumerate().map(move |(i, all)| all[row] * self.data.recording.scale(i))
                })) * (deviations.len() as f64).sqrt(),
            )
        };
        let is_exact =
            fit.is_some_and(|fit| fit.quality.is_white() && fit.network.as_ref().is_none_or(|own| !own.is_given));
        let mut earlier: Vec<f64> = Vec::new();
        for window in errors.chunks(errors.len().div_ceil(WINDOWS).max(8)).filter(|window| window.len() > 3) {
            let (error, expected) =
                (rms(window.iter().map(|pair| pair.1)), band(window[0].0, window[window.len() - 1].0));
            // The error of a law that is slightly off grows with the square of the time at most.
            let grown = earlier
                .iter()
                .enumerate()
                .map(|(k, own)| own * ((earlier.len() + 1) as f64 / (k + 1) as f64).min(2.0).powi(2));
            let leaps = !is_chaotic
                && grown
                    .reduce(f64::max)
                    .is_some_and(|most| error > 2.0 * most.max(noise).max(expected.unwrap_or(0.0)));
            // The band is linear, and chaos soon takes it beyond where that holds.
            let expected = expected.filter(|&own| is_exact && (!is_chaotic || own < 0.02 * size));
            if error > 2e-3 * size
                && (leaps || expected.is_some_and(|expected| error > if is_short { 2.5 } else { 4.0 } * expected))
            {
                return Some(window[0].0);
            }
            earlier.push(error);
        }
        None
    }

    /// The file's time at which a held-out acceleration is far further from the law than any of the training rows'.
    /// Smoothing does that at a close pass too, so the path must then be off as well.
    pub fn kick(&self, evidence: &[RunEvidence]) -> Option<f64> {
        let data = &*self.data;
        let size = [&data.motion.training, &data.motion.held_out]
            .map(|all| rms(all.iter().map(|sample| norm(&sample.a))))
            .into_iter()
            .fold(0.0, f64::max);
        let worst = |all: &[Sample]| {
            let mut worst = (0.0, 0.0, 0);
            self.predictor().at_samples(data, probes(0..all.len(), PROBES).map(|i| &all[i]), |sample, dynamics| {
                let miss = distance(&acceleration(dynamics, sample), &sample.a);
                if miss > worst.0 {
                    worst = (miss, data.motion.splits[sample.run].epoch + sample.t / data.recording.clock, sample.run);
                }
            });
            worst
        };
        let [(before, ..), (after, time, run)] = [&data.motion.training, &data.motion.held_out].map(|all| worst(all));
        let later = rms(self.errors(run).filter(|pair| pair.0 >= time).map(|pair| pair.1));
        let is_on_path = evidence.iter().any(|own| own.run == run && later < 1.3 * own.noise);
        (after > (2.5 * before).max(0.02 * size) && !is_on_path).then_some(time)
    }

    /// Set if a small change of the worst run's start grows exponentially.
    pub fn chaos(&self, evidence: &[RunEvidence]) -> Option<Chaos> {
        const CHANGE: f64 = 1e-9;
        let run = evidence.iter().max_by(|a, b| (a.error / a.size).total_cmp(&(b.error / b.size)))?.run;
        let (data, (t, start)) = (&*self.data, self.predictor().start(&self.data, run)?);
        let scale = data.time_scale();
        let reach = norm(
            &data
                .motion
                .training
                .iter()
                .fold(start.v.clone(), |top, own| if norm(&own.v) > norm(&top) { own.v.clone() } else { top }),
        ) * scale;
        let moved = State {
            q: start.q.iter().enumerate().map(|(i, q)| q + CHANGE * reach / (1 + i) as f64).collect(),
            ..start.clone()
        };
        let mut paths =
            [start, moved].map(|state| self.predictor().path(data, run, (t, state), Stepping::reference(0.05 * scale)));
        let (mut growth, mut time) = (1.0, 0.0);
        while growth < 1e6 && time < 300.0 {
            let [own, other] = paths.each_mut().map(|path| {
                // A motion that runs away parts from its twin as fast, and is no chaos.
                path.advance(20).ok().filter(|state| norm(&state.v) * scale < 5.0 * reach).map(|state| state.q.clone())
            });
            (growth, time) = (distance(&own?, &other?) / (CHANGE * reach), time + 1.0);
        }
        let horizon = |own: &RunEvidence| {
            let times: Vec<f64> =
                self.errors(own.run).take_while(|pair| pair.1 <= VALID_SHARE * own.size).map(|pair| pair.0).collect();
            times.last().map_or(0.0, |last| last - times[0])
        };
        // Even a regular motion parts from its twin in proportion to the time.
        let lyapunov_time = time * scale / data.recording.clock / libm::log(growth / time.sqrt());
        (growth > 300.0 * time).then(|| Chaos { lyapunov_time, horizon: quantile(evidence.iter().map(horizon), 0.25) })
    }
}

impl Measurements {
    /// The share of the held-out states that lie well beyond the training rows' positions or velocities.
    pub fn share_beyond(&self) -> f64 {
        let (training, held_out, dof) = (&self.motion.training, &self.motion.held_out, self.space.dof());
        let value = |sample: &Sample, k: usize| if k < dof { sample.q[k] } else { sample.v[k - dof] };
        let counts = |k: &usize| !self.space.angles.contains(k);
        let ranges: Vec<_> = (0..2 * dof)
            .filter(counts)
            .map(|k| (k, range(&training.iter().map(|own| value(own, k)).collect::<Vec<_>>())))
            .collect();
        let is_beyond = |sample: &&Sample| {
            ranges.iter().any(|&(k, (low, high))| (value(sample, k) - low.midpoint(high)).abs() > 0.6 * (high - low))
        };
        held_out.iter().filter(is_beyond).count() as f64 / held_out.len().max(1) as f64
    }
}
