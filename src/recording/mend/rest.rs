//! Where a body is held, or has come to rest, and where it moves freely.

use super::course::{Course, Rest};
use crate::recording::Series;
use crate::statistics::range;

/// The shares of its range within which a body is still: under a hand that trembles, and for a moment before a drop.
const BANDS: [f64; 2] = [0.02, 5e-4];
/// The fewest rows of a free motion.
const FEWEST: usize = 12;

/// The first and the last time of the one long motion in a run, where they are not the run's own.
/// `others` must be still too where `main` rests.
pub fn free(main: &Series, others: &[&Series], is_alone: bool) -> Option<[Option<f64>; 2]> {
    if main.t.len() < 2 * FEWEST {
        return None;
    }
    let between = |share: f64| {
        let course = Course::of(main, share)?;
        let [first, last] = between_rests(&course, others, share).unwrap_or([0, main.t.len() - 1]);
        Some([first.max(if is_alone && share == BANDS[0] { course.rows_pulled() } else { 0 }), last])
    };
    let [first, last] = BANDS.into_iter().filter_map(between).reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])])?;
    (first + FEWEST <= last).then(|| [first, last].map(|row| (0 < row && row + 1 < main.t.len()).then(|| main.t[row])))
}

/// The first and the last row of that motion, if there are rests.
fn between_rests(main: &Course, others: &[&Series], share: f64) -> Option<[usize; 2]> {
    let (t, mut rests) = (main.t, Some(main.rests()).filter(|all| !all.is_empty())?);
    let others: Vec<Course> = others.iter().filter_map(|series| Course::of(series, share)).collect();
    rests.retain(|(rows, _)| others.iter().all(|other| other.is_still([t[rows.start], t[rows.end - 1]])));
    // Each motion lies between two rests, or between one and an end.
    let motion = |k: usize| {
        k.checked_sub(1).map_or(0, |before| rests[before].0.end)..rests.get(k).map_or(t.len(), |after| after.0.start)
    };
    let longest = (0..=rests.len()).max_by_key(|&k| motion(k).len())?;
    let (rows, moving) = (motion(longest), (0..=rests.len()).map(|k| motion(k).len()).sum::<usize>());
    // Stops that come again and again are part of the motion.
    if rows.len() < FEWEST || rows.len() * 10 < moving * 6 {
        return None;
    }
    let (low, high) = range(&main.y[rows.clone()]);
    // A hand has pushed a body that leaves the middle of its swing, and has slowed one that ends there.
    let handled = |rest: Option<&Rest>, inwards: &mut dyn Iterator<Item = usize>| {
        let level = rest.filter(|rest| !main.is_creep(&rest.0, &rows))?.1;
        let is_central = (level - low.midpoint(high)).abs() < 0.25 * (high - low);
        Some(if is_central { main.rows_to_turn(level, &mut inwards.take(rows.len() / 8)) } else { 0 })
    };
    let first = handled(longest.checked_sub(1).map(|before| &rests[before]), &mut rows.clone());
    let last = handled(rests.get(longest), &mut rows.clone().rev());
    Some([first.map_or(0, |more| rows.start + more), last.map_or(t.len(), |more| rows.end - more) - 1])
}
