//! A report's figure as an axis.

use super::run::FIGURES;
use crate::plot::{Axis, Tick};

/// An infinite score has a shelf above all others, and on a log axis a zero has one below them. The axis names each
/// shelf, and has no number there.
pub struct Scale {
    pub axis: Axis,
    /// The least and the greatest score that has a number on the axis. None where every run failed.
    pub ends: Option<[f64; 2]>,
}

impl Scale {
    pub fn new(figure: usize, scores: &[f64]) -> Self {
        let ends_of = |keep: fn(f64) -> bool| {
            let kept = scores.iter().filter(|x| x.is_finite() && keep(**x));
            kept.map(|&x| [x, x]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        };
        let (all, positive) = (ends_of(|_| true), ends_of(|x| x > 0.0));
        let log = all.zip(positive).is_some_and(|([low, _], [least, high])| low >= 0.0 && high > 10.0 * least);
        let ends = if log { positive } else { all };
        let [low, high] = ends.unwrap_or([1.0; 2]);
        let ratio = (high / low).powf(0.15);
        let span = [high - low, high.abs()].into_iter().find(|&span| span > 0.0).unwrap_or(1.0);
        let shelf = |at: f64, label: &str| Tick { at, label: label.into() };
        let axis = Axis {
            label: FIGURES[figure].1.into(),
            log,
            ticks: ends.is_none().then(Vec::new),
            top: scores
                .contains(&f64::INFINITY)
                .then(|| shelf(if log { high * ratio } else { high + 0.15 * span }, "failed")),
            bottom: (log && scores.contains(&0.0)).then(|| shelf(low / ratio, "0")),
            ..Axis::default()
        };
        Self { axis, ends }
    }

    /// Where a score is drawn.
    pub fn place(&self, score: f64) -> f64 {
        match (score, &self.axis.top, &self.axis.bottom) {
            (f64::INFINITY, Some(shelf), _) | (0.0, _, Some(shelf)) => shelf.at,
            _ => score,
        }
    }
}
