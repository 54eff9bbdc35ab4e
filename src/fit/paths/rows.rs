//! The training rows as a path fit takes them: every sample of every channel, and first guesses of the states.

use super::noise::Group;
use super::view::{View, seen_with};
use crate::fit::measurements::Measurements;
use crate::fit::smoothing::{Sample, Series, Track};
use crate::mechanics::Signal;
use crate::recording::Observation;
use crate::statistics::{median, probes, rms, spread};

/// The least time from one knot to the next, in time scales: about half a period.
pub const KNOT_SPACING: f64 = 3.0;
/// The fewest rows from one knot to the next.
const KNOT_ROWS: usize = 6;
/// A sample that is so many time scales after its knot has a wrong time, or stands alone between two sessions.
const REACH: f64 = 300.0;
/// The fewest rows from which a run's or a channel's own noise level is estimated.
const OWN_NOISE: usize = 30;
/// On the sky, a noise level is at least this share of the stated one.
const STATED: f64 = 0.3;
/// A sketch has at most so many knots, rows, and samples of an input.
const SKETCH: [usize; 3] = [300, 4000, 3000];

/// One channel in one run.
#[derive(Clone, Debug, Default)]
pub struct Measured {
    /// Since the run's start, in the unit of the rates.
    pub t: Vec<f64>,
    pub values: Vec<f64>,
    /// The median deviation of its group over each one's, where they are stated.
    pub precisions: Option<Vec<f64>>,
    pub group: usize,
}

impl Measured {
    fn at(&self, rows: impl Iterator<Item = usize> + Clone) -> Self {
        let take = |all: &Vec<f64>| rows.clone().map(|row| all[row]).collect();
        Self {
            t: take(&self.t),
            values: take(&self.values),
            precisions: self.precisions.as_ref().map(take),
            group: self.group,
        }
    }
}

/// Rows that one path can join.
#[derive(Clone, Debug)]
pub struct RunRows {
    /// Which of the motion's runs they are of.
    pub run: usize,
    pub channels: Vec<Measured>,
    pub inputs: Vec<Signal>,
    /// How far each position and each velocity ranges.
    pub sizes: Vec<f64>,
    /// Where a stretch may begin: the index of its start, and its time.
    pub knots: Vec<(usize, f64)>,
    /// The last time.
    pub end: f64,
}

#[derive(Clone, Debug)]
pub struct Rows {
    pub runs: Vec<RunRows>,
    /// What each channel measures.
    pub observations: Vec<Observation>,
    /// So many of a fit's last constants are those observations' own.
    pub seeing: usize,
    /// For each channel of an angle, a full turn.
    pub turns: Vec<Option<f64>>,
    pub groups: Vec<Group>,
    pub time_scale: f64,
    /// q and v at each knot, by smoothing.
    pub starts: Vec<f64>,
    /// The samples that no knot can reach.
    pub stray: usize,
    /// For each group, one over its median stated deviation.
    pub precisions: Vec<f64>,
}

/// The spreads, where one that is zero takes a share of the largest.
fn sizes(spreads: impl Iterator<Item = f64>) -> Vec<f64> {
    let spreads: Vec<f64> = spreads.collect();
    let largest = spreads.iter().fold(f64::MIN_POSITIVE.sqrt(), |top, &size| top.max(size));
    spreads.into_iter().map(|size| if size > 1e-12 * largest { size } else { 1e-3 * largest }).collect()
}

impl Rows {
    /// Of one run of the motion, or of all. Those that are too short to smooth are left out.
    pub fn of(data: &Measurements, run: Option<usize>) -> Self {
        let radial = data.motion.depth.as_ref().and_then(|depth| depth.radial.as_ref());
        let mut this = Self {
            runs: Vec::new(),
            observations: data.motion.observations.iter().chain(radial).cloned().collect(),
            seeing: 0,
            turns: data
                .recording
                .coordinates
                .iter()
                .map(|coordinate| coordinate.turn)
                .chain(radial.map(|_| None))
                .collect(),
            groups: Vec::new(),
            time_scale: data.time_scale(),
            starts: Vec::new(),
            stray: 0,
            precisions: Vec::new(),
        };
        for run in run.map_or(0..data.motion.splits.len(), |run| run..run + 1) {
            let (knots, q) = if data.motion.depth.is_some() {
                this.add_first_knot(data, run)
            } else {
                let track = data.motion.seen(&data.recording, run);
                (this.add_knots(&track, &data.motion.windows), sizes(track.q.iter().map(|q| spread(q))))
            };
            let mut channels = channels(data, run, radial.is_some());
            let is_reached = |t: f64| {
                let before =
                    knots[..knots.partition_point(|knot| knot.1 <= t)].last().filter(|_| data.motion.depth.is_none());
                before.is_none_or(|knot| t - knot.1 < REACH * this.time_scale)
            };
            for channel in &mut channels {
                let kept: Vec<usize> = (0..channel.t.len()).filter(|&i| is_reached(channel.t[i])).collect();
                this.stray += channel.t.len() - kept.len();
                *channel = channel.at(kept.into_iter());
            }
            let end = channels.iter().filter_map(|channel| channel.t.last().copied()).fold(0.0, f64::max);
            let sizes = q.iter().copied().chain(q.iter().map(|size| size / this.time_scale)).collect();
            if !knots.is_empty() {
                this.runs.push(RunRows { run, channels, inputs: data.inputs(run), sizes, knots, end });
            }
        }
        this.group(data);
        this
    }

    /// The same as seen in this view.
    pub fn through(mut self, view: &View) -> Self {
        self.starts
            .chunks_mut(2 * self.runs.first().map_or(1, |run| run.sizes.len() / 2))
            .for_each(|start| start[0] -= view.offset);
        Self { observations: view.observations.clone(), seeing: view.constants.len(), ..self }
    }

    /// What each channel measures, for these constants of a fit.
    pub fn observations_at(&self, constants: &[f64]) -> Vec<Observation> {
        seen_with(&self.observations, constants, self.seeing)
    }

    /// A short stretch does not show its own depth, so a run on the sky is never cut. Gives the coordinates' sizes too.
    fn add_first_knot(&mut self, data: &Measurements, run: usize) -> (Vec<(usize, f64)>, Vec<f64>) {
        let own: Vec<&Sample> = data.motion.training.iter().filter(|sample| sample.run == run).collect();
        let size = rms((0..3).map(|i| spread(&own.iter().map(|sample| sample.q[i]).collect::<Vec<_>>())));
        self.starts.extend(own[0].q.iter().chain(&own[0].v));
        (vec![(self.starts.len() / 6 - 1, 0.0)], vec![size; 3])
    }

    /// Each channel of each run has its own noise level if it has the rows for that. The x and y of a bob share one.
    fn group(&mut self, data: &Measurements) {
        let total: usize = self.runs.iter().map(|run| run.channels[0].t.len()).sum();
        let has_one_unit = (0..data.recording.coordinates.len()).all(|i| data.recording.scale(i) == 1.0);
        let shares = has_one_unit && (data.motion.pivot.is_some() || total < OWN_NOISE);
        let body = |i: usize| data.recording.bodies.iter().find(|body| shares && body.contains(&i));
        let (mut members, mut pooled): (Vec<Vec<f64>>, _) = (Vec::new(), vec![None; self.turns.len()]);
        for run in &mut self.runs {
            let mut own = vec![None; pooled.len()];
            let known = if run.channels[0].t.len() < OWN_NOISE { &mut pooled } else { &mut own };
            let sizes = sizes(run.channels.iter().map(|channel| spread(&channel.values)));
            for (i, channel) in run.channels.iter_mut().enumerate() {
                channel.group = *known[body(i).map_or(i, |body| body[0])].get_or_insert(members.len());
                members.resize(members.len().max(channel.group + 1), Vec::new());
                members[channel.group].push(self.turns[i].map_or(sizes[i], |turn| sizes[i].min(0.5 * turn)));
            }
        }
        self.groups = members.into_iter().map(rms).map(|size| Group { size, floor: 1e-11 * size }).collect();
        let mut stated = vec![Vec::new(); self.groups.len()];
        for channel in self.runs.iter().flat_map(|run| &run.channels) {
            stated[channel.group].extend(channel.precisions.iter().flatten().copied());
        }
        self.precisions = stated.into_iter().map(median).collect();
        // A few velocities can be met exactly, which says nothing of their errors.
        for (group, precision) in self.groups.iter_mut().zip(&self.precisions).filter(|_| data.motion.depth.is_some()) {
            group.floor = group.floor.max(STATED / precision);
        }
        for Measured { precisions, group, .. } in self.runs.iter_mut().flat_map(|run| &mut run.channels) {
            precisions.iter_mut().flatten().for_each(|precision| *precision /= self.precisions[*group]);
        }
    }

    /// Cuts the track at its gaps and about every half period, and guesses the state at each cut.
    fn add_knots(&mut self, track: &Track, windows: &[usize]) -> Vec<(usize, f64)> {
        let (t, mut knots) = (&track.t, Vec::new());
        let gap = self.time_scale.max(3.5 * median(probes(1..t.len(), 1000).map(|i| t[i] - t[i - 1])));
        let ends: Vec<usize> =
            [0].into_iter().chain((1..t.len()).filter(|&i| t[i] - t[i - 1] > gap)).chain([t.len()]).collect();
        for &[first, end] in ends.array_windows().filter(|[first, end]| end - first > 2) {
            let mut row = first;
            while row == first || row + KNOT_ROWS <= end && t[end - 1] - t[row] > 0.4 * KNOT_SPACING * self.time_scale {
                let local = |(y, window): (&Vec<f64>, &usize)| {
                    Series { t: &t[first..end], y: &y[first..end] }
                        .fit(row - first, window / 2)
                        .map(|fit| fit.derivatives)
                };
                if let Some(all) = track.q.iter().zip(windows).map(local).collect::<Option<Vec<_>>>() {
                    // The first knot is the run's own start, even where its first row was wild.
                    let from = if knots.is_empty() && t[row] < gap { 0.0 } else { t[row] };
                    knots.push((self.starts.len() / (2 * all.len()), from));
                    self.starts.extend(all.iter().map(|[q, v, _]| q - v * (t[row] - from)));
                    // A speed of exactly zero has no direction for a friction to oppose.
                    self.starts.extend(all.iter().map(|[_, v, _]| v + 1e-100));
                }
                row =
                    (row + KNOT_ROWS).max(t.partition_point(|&later| later < t[row] + KNOT_SPACING * self.time_scale));
            }
        }
        knots
    }

    /// The longest run's length.
    pub fn span(&self) -> f64 {
        self.runs.iter().map(|run| run.end - run.knots[0].1).fold(0.0, f64::max)
    }

    /// A first guess of the noise levels, which no residual counts as wild beside.
    pub fn rough_noise(&self) -> Vec<f64> {
        self.groups.iter().map(|group| 0.03 * group.size).collect()
    }

    /// Few enough of the rows to try many laws on. A misfit below `floor` of the motion's size counts as none.
    pub fn sketch(&self, floor: f64) -> Self {
        let knots: usize = self.runs.iter().map(|run| run.knots.len()).sum();
        if knots == 0 {
            return self.clone();
        }
        let length = if knots > SKETCH[0] { SKETCH[0] / 3 } else { knots };
        let parts: Vec<(&RunRows, usize)> = self
            .runs
            .iter()
            .flat_map(|run| (0..run.knots.len()).step_by(length).map(move |first| (run, first)))
            .collect();
        let chosen = probes(0..parts.len(), (parts.len() * SKETCH[0]).div_ceil(knots));
        let (kept, rows) = (knots.min(SKETCH[0]), self.runs.iter().map(|run| run.channels[0].t.len()).sum::<usize>());
        let stride = (rows as f64 * kept as f64 / (knots * SKETCH[1].max(kept * KNOT_ROWS)) as f64).ceil() as usize;
        let part = |i: usize| {
            let (run, first) = parts[i];
            let own = run.knots[first..run.knots.len().min(first + length)].to_vec();
            let (from, end) = (own[0].1, run.knots.get(first + length).map_or(run.end, |next| next.1));
            let thinned = |channel: &Measured| {
                let rows = channel.t.partition_point(|&t| t < from)..channel.t.partition_point(|&t| t <= end);
                channel.at(rows.step_by(stride.max(1)))
            };
            let spacing = self.time_scale * (KNOT_SPACING * kept as f64 / SKETCH[2] as f64).min(0.1);
            let inputs = run.inputs.iter().map(|signal| averaged(signal, [from, end], spacing)).collect();
            let channels = run.channels.iter().map(thinned).collect();
            RunRows { run: run.run, channels, inputs, sizes: run.sizes.clone(), knots: own, end }
        };
        Self {
            runs: chosen.map(part).collect(),
            observations: self.observations.clone(),
            seeing: self.seeing,
            turns: self.turns.clone(),
            groups: self.groups.iter().map(|&Group { size, .. }| Group { size, floor: floor * size }).collect(),
            time_scale: self.time_scale,
            starts: self.starts.clone(),
            stray: self.stray,
            precisions: self.precisions.clone(),
        }
    }
}

/// The part of a signal between two times, in means over about `spacing`.
fn averaged(signal: &Signal, [from, to]: [f64; 2], spacing: f64) -> Signal {
    let (t, values) = signal.samples();
    let rows = t.partition_point(|&t| t < from).saturating_sub(2)..t.len().min(t.partition_point(|&t| t < to) + 2);
    let group = ((spacing * rows.len() as f64 / (to - from)) as usize).max(1);
    let means = |all: &[f64]| {
        all[rows.clone()].chunks(group).map(|some| some.iter().sum::<f64>() / some.len() as f64).collect()
    };
    Signal::new(means(t), means(values))
}

/// A run's samples before its first held-out row.
fn channels(data: &Measurements, run: usize, has_radial: bool) -> Vec<Measured> {
    let (split, series) = (&data.motion.splits[run], &data.original.runs()[data.recording.origins[run]]);
    let cut = data.recording.runs[run].t.get(split.cut).copied().unwrap_or(f64::INFINITY);
    let of = |i: usize| {
        let (t, values) = (series[i].t(), series[i].values());
        let rows = t.partition_point(|&t| t < split.epoch)..t.partition_point(|&t| t < cut);
        let precisions = series[i].deviations().map(|all| all[rows.clone()].iter().map(|own| own.recip()).collect());
        let own = |&stamp: &f64| split.evened((stamp - split.epoch) * data.recording.clock).max(0.0);
        Measured { t: t[rows.clone()].iter().map(own).collect(), values: values[rows].to_vec(), precisions, group: 0 }
    };
    data.original.coordinates().into_iter().chain(data.original.radial().filter(|_| has_radial)).map(of).collect()
}
