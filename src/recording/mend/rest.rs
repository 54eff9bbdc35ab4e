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
    if rests.is_empty() {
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
    if rests.is_empty() || rows.len() < FEWEST[1] || rows.len() * 10 < moving * 6 {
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
    Some([t[first], t[last]])
}

/// One coordinate.
struct Course<'a> {
    t: &'a [f64],
    /// Without single wild points.
    y: Vec<f64>,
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
        let band = (BAND * (high - low)).max(5.0 * jitter(values, 6));
        (band < 0.1 * (high - low)).then_some(Self { t, y, band })
    }

    fn is_still(&self, times: [f64; 2]) -> bool {
        let [from, to] = times.map(|time| self.t.partition_point(|&t| t < time));
        let (low, high) = range(&self.y[from..to]);
        high - low < 8.0 * self.band
    }

    /// The rows of each rest, and where it is.
    fn rests(&self) -> Vec<(Range<usize>, f64)> {
        let (Self { t, y, band }, mut rests, mut start) = (self, Vec::<(Range<usize>, f64)>::new(), 0);
        while start < y.len() {
            let (mut low, mut high) = (y[start], y[start]);
            let stays = |&&x: &&f64| {
                (low, high) = (low.min(x), high.max(x));
                high - low <= 2.0 * band
            };
            let mut end = start + y[start..].iter().take_while(stays).count().max(1);
            if end - start >= FEWEST[0] && t[end - 1] - t[start] > 0.01 * (t[y.len() - 1] - t[0]) {
                let (level, middle) = (median(probes(start..end, 200).map(|i| y[i])), start.midpoint(end));
                let reach = |bands: f64| {
                    let is_beyond = |x: &f64| (x - level).abs() > bands * band;
                    (
                        y[..middle].iter().rposition(is_beyond),
                        y[middle..].iter().position(is_beyond).map(|k| middle + k),
                    )
                };
                let ((before, after), (long_before, long_after)) = (reach(1.0), reach(4.0));
                let rows = before.map_or(0, |row| row + 1)..after.unwrap_or(y.len());
                let leaving =
                    [long_before.map(|far| t[rows.start] - t[far]), long_after.map(|far| t[far] - t[rows.end - 1])];
                let linger = LINGER[usize::from(leaving.iter().all(Option::is_some))];
                let leaving = leaving.into_iter().flatten().fold(f64::INFINITY, f64::min);
                if rows.len() >= FEWEST[0] && t[rows.end - 1] - t[rows.start] > linger * leaving {
                    end = end.max(rows.end);
                    let start = rows.start.max(rests.last().map_or(0, |last| last.0.end));
                    rests.extend((start < rows.end).then_some((start..rows.end, level)));
                }
            }
            start = end;
        }
        rests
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
