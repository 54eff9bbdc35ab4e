//! Stretches grow from half a period to whole runs, for as long as one path can follow them.

use super::noise::Quality;
use super::rows::{KNOT_SPACING, Rows};
use super::solver::{Fitted, Guess, Problem};
use super::stretches::Stretches;

/// The longest stretch, in time scales. With it the cost stays linear in the rows.
const LONGEST: f64 = 2000.0;
/// A path that is off by this share of the motion's size has lost it.
const LOST: f64 = 0.1;
/// Beyond this growth of a change in the start, rounding spoils the normal equations.
const MOST_GROWTH: f64 = 1e6;

/// A fit on stretches of one length. That of the shortest is zero.
pub struct Rung {
    pub length: f64,
    pub fitted: Fitted,
}

/// The next length, if there is a longer one.
pub fn longer(rows: &Rows, length: f64, factor: f64) -> Option<f64> {
    let (whole, count) = (rows.span().min(LONGEST * rows.time_scale), Stretches::of_length(rows, length).all.len());
    let mut next = length.max(KNOT_SPACING * rows.time_scale);
    loop {
        next = if 1.5 * factor * next < whole { factor * next } else { whole };
        if Stretches::of_length(rows, next).all.len() < count {
            return Some(next);
        } else if next == whole {
            return None;
        }
    }
}

/// Whether paths still follow the rows on the longer stretches. No law is exact, so real rows may fit worse there;
/// but chaos makes much of a small flaw, and a fit must not chase that.
pub fn holds(rows: &Rows, shorter: Quality, (longer, growth): (Quality, f64), length: f64) -> bool {
    let (error, is_chaotic) = (longer.error(), growth > 30.0 * (1.0 + length / rows.time_scale));
    growth < MOST_GROWTH && (error < 1.3 * shorter.error() || !is_chaotic && error < LOST)
}

/// Fits on ever longer stretches. The last rung is the result.
pub async fn climb(problem: &mut Problem, rows: &Rows, guess: Guess) -> Vec<Rung> {
    let fitted = problem.minimise(&Stretches { slack: 3.0, ..Stretches::of_length(rows, 0.0) }, guess, 40, 0.5).await;
    let (mut top, mut lower) = (Rung { length: 0.0, fitted }, Vec::new());
    for factor in [4.0, 2.0] {
        while let Some(length) = longer(rows, top.length, factor) {
            let fitted = problem.minimise(&Stretches::of_length(rows, length), top.fitted.guess.clone(), 30, 0.5).await;
            if !holds(rows, top.fitted.quality, (fitted.quality, fitted.pass.growth), length) {
                break;
            }
            lower.push(std::mem::replace(&mut top, Rung { length, fitted }));
        }
    }
    let precise = Stretches { slack: 0.2, ..Stretches::of_length(rows, top.length) };
    let fitted = problem.minimise(&precise, top.fitted.guess, 20, 0.003).await;
    lower.push(Rung { length: top.length, fitted });
    lower
}
