//! Where a body is held, or has come to rest, and where it moves freely.

use std::ops::Range;

use crate::recording::Series;
use crate::statistics::{jitter, median, probes, range};

/// A body is still while it keeps within this share of its range, or within five times its noise.
const BAND: f64 = 0.02;
/// A turning point lasts up to twice as long as the path then takes to get four times as far. A rest must last so many
/// times as long: at an end of the run, and within it.
const LINGER: [f64; 2] = [4.0, 8.0];
/// The fewest rows of a rest, and of a free motion.
const FEWEST: [usize; 2] = [8, 20];

/// The first and the last time of the one long motion in a run that has rests. The first coordinate moves most.
pub fn free(coordinates: &[&Series]) -> Option<[f64; 2]> {
    let main = Course::of(coordinates.first().filter(|own| own.t.len() >= FEWEST[0] + FEWEST[1])?)?;
    let (t, mut rests) = (main.t, main.rests());
    let pulled = if coordinates.len() == 1 { main.rows_pulled() } else { 0 };
    if rests.is_empty() && pulled == 0 {
        return None;
    }
    let others: Vec<Course> = coordinates[1..].iter().filter_map(|series| Course::of(series)).collect();
    rests.retain(|(rows, _)| others.iter().all(|other| other.is_still([t[rows.start], t[rows.end - 1]])));
    // Each motion lies between two rests, or between one and an end.
    let motion = |k: usize| {
        k.checked_sub(1).map_or(0, |before| rests[before].0.end)..rests.get(k).map_or(t.len(), |after| after.0.start)
    };
    let longest = (0..=rests.len()).max_by_key(|&k| motion(k).len())?;
    let (rows, moving) = (motion(longest), (0..=rests.len()).map(|k| motion(k).len()).sum::<usize>());
    // Stops that come again and again are part of the motion.
    if rows.len() < FEWEST[1] || rows.len() * 10 < moving * 6 {
        return None;
    }
    let (low, high) = range(&main.y[rows.clone()]);
    // A hand has pushed a body that leaves the middle of its swing, and has slowed one that ends there.
    let handled = |rest: Option<&(Range<usize>, f64)>, inwards: &mut dyn Iterator<Item = usize>| {
        let level = rest.map(|rest| rest.1).filter(|level| (level - low.midpoint(high)).abs() < 0.25 * (high - low));
        level.map_or(0, |level| main.rows_to_turn(level, &mut inwards.take(rows.len() / 8)))
    };
    let first = rows.start + handled(longest.checked_sub(1).map(|before| &rests[before]), &mut rows.clone());
    let last = rows.end - 1 - handled(rests.get(longest), &mut rows.clone().rev());
    Some([t[first.max(pulled).min(last)], t[last]])
}

/// One coordinate.
struct Course<'a> {
    t: &'a [f64],
    /// Without single wild points.
    y: Vec<f64>,
    range: (f64, f64),
    noise: f64,
    band: f64,
}

impl<'a> Course<'a> {
    /// None if it is mostly noise.
    fn of(Series { t, values, .. }: &'a Series) -> Option<Self> {
        let middle = |i: usize| {
            let [a, b, c] = [i.saturating_sub(1), i, (i + 1).min(values.len() - 1)].map(|k| values[k]);
            a.min(b).max(a.max(b).min(c))
        };
        let y: Vec<f64> = (0..values.len()).map(middle).collect();
        let (low, high) = range(&y);
        let noise = jitter(values, 6);
        let band = (BAND * (high - low)).max(5.0 * noise);
        (band < 0.1 * (high - low)).then_some(Self { t, y, range: (low, high), noise, band })
    }

    fn is_still(&self, times: [f64; 2]) -> bool {
        let [from, to] = times.map(|time| self.t.partition_point(|&t| t < time));
        let (low, high) = range(&self.y[from..to]);
        high - low < 8.0 * self.band
    }

    /// The rows of each rest, and where it is.
    fn rests(&self) -> Vec<(Range<usize>, f64)> {
        let (Self { y, band, .. }, mut rests, mut start) = (self, Vec::<(Range<usize>, f64)>::new(), 0);
        while start < y.len() {
            let (mut low, mut high) = (y[start], y[start]);
            let stays = |&&x: &&f64| {
                (low, high) = (low.min(x), high.max(x));
                high - low <= 2.0 * band
            };
            let end = start + y[start..].iter().take_while(stays).count().max(1);
            let rest = (end - start >= FEWEST[0].max(y.len() / 100)).then(|| self.rest_around(start..end)).flatten();
            start = rest.as_ref().map_or(end, |(rows, _)| end.max(rows.end));
            let earlier = rests.last().map_or(0, |last| last.0.end);
            rests.extend(
                rest.map(|(rows, level)| (rows.start.max(earlier)..rows.end, level)).filter(|own| !own.0.is_empty()),
            );
        }
        rests
    }

    /// The rest that these still rows are part of, if they are no turning point.
    fn rest_around(&self, still: Range<usize>) -> Option<(Range<usize>, f64)> {
        let y = &self.y;
        let (level, middle) = (median(probes(still.clone(), 200).map(|i| y[i])), still.start.midpoint(still.end));
        let reach = |bands: f64| {
            let is_beyond = |x: &f64| (x - level).abs() > bands * self.band;
            [y[..middle].iter().rposition(is_beyond), y[middle..].iter().position(is_beyond).map(|k| middle + k)]
        };
        let ([before, after], [long_before, long_after]) = (reach(1.0), reach(4.0));
        let rows = before.map_or(0, |row| row + 1)..after.unwrap_or(y.len());
        let leaving = [long_before.map(|far| rows.start - far), long_after.map(|far| far + 1 - rows.end)];
        let linger = LINGER[usize::from(leaving.iter().all(Option::is_some))];
        let lasts = rows.len() as f64 / leaving.into_iter().flatten().min()? as f64;
        // No body gets there in one leap. That is a fault of the recording, which the fit must not hide.
        let leaps = |row: usize| (y[row] - level).abs() > 0.5 * (self.range.1 - self.range.0);
        let is_rest = rows.len() >= FEWEST[0] && (lasts > linger || lasts > 0.75 && self.has_died(&rows, level));
        (is_rest && !before.into_iter().chain(after).any(leaps)).then_some((rows, level))
    }

    /// Whether a swing about `level` has come to a full stop in these, the last rows.
    fn has_died(&self, rows: &Range<usize>, level: f64) -> bool {
        let (low, high) = range(&self.y[rows.start.midpoint(rows.end)..rows.end]);
        let is_within = (level - self.range.0).min(self.range.1 - level) > 8.0 * self.band;
        rows.end == self.y.len()
            && rows.len() * 16 > rows.end
            && is_within
            && high - low < (0.4 * self.band).max(5.0 * self.noise)
    }

    /// The rows in which a hand pulls the body aside from the middle of its swing. A lone coordinate that is left to
    /// itself does not come back to a place much faster than it left.
    fn rows_pulled(&self) -> usize {
        let (Self { t, y, range: (low, high), .. }, start) = (self, self.y[0]);
        let turn = self.rows_to_turn(start, &mut (0..y.len() / 4));
        let away = |row: usize| (y[row] - start) / (y[turn] - start);
        let left = (0..turn).find(|&row| away(row) > 0.5);
        let [near, back] = [0.5, 0.0].map(|share| (turn..y.len()).find(|&row| away(row) < share));
        let is_wide =
            (start - low.midpoint(*high)).abs() < 0.2 * (high - low) && (y[turn] - start).abs() > 0.25 * (high - low);
        let is_slow = left
            .zip(near.zip(back))
            .is_some_and(|(left, (near, back))| t[left - 1] - t[0] > 1.6 * (t[back] - t[near - 1]));
        if is_wide && is_slow { turn } else { 0 }
    }

    /// How many of these rows lie before the one at which the path first turns back towards `level`.
    fn rows_to_turn(&self, level: f64, rows: &mut dyn Iterator<Item = usize>) -> usize {
        let mut furthest = (0, 0.0);
        for (count, away) in rows.map(|row| (self.y[row] - level).abs()).enumerate() {
            if away > furthest.1 {
                furthest = (count, away);
            } else if away < furthest.1 - self.band {
                break;
            }
        }
        furthest.0
    }
}
