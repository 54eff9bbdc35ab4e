//! Close passes, which are too quick for the rows and yet are no slip of the tracker.
//!
//! A slip goes out and comes back, so the path bends one way and at once the other. In a pass it bends one way, and
//! does so more than usual for some rows before and after.

use std::ops::Range;

use super::Track;
use crate::numeric::{dot, norm};
use crate::statistics::{median, probes, spread};

pub struct Passes<'a> {
    track: &'a Track,
    /// The size that each coordinate is measured in.
    sizes: Vec<f64>,
    /// The median bend.
    usual: f64,
}

impl<'a> Passes<'a> {
    pub fn of(track: &'a Track) -> Self {
        let spreads: Vec<f64> = track.q.iter().map(|y| spread(y)).collect();
        let largest = spreads.iter().fold(f64::MIN_POSITIVE, |top, &own| top.max(own));
        // Coordinates of like size are likely to be one space, whose angles must be kept.
        let sizes = spreads.iter().map(|&own| if own > 0.02 * largest || own == 0.0 { largest } else { own }).collect();
        let mut this = Self { track, sizes, usual: 0.0 };
        this.usual = median(probes(1..track.t.len() - 1, 1000).map(|row| norm(&this.bend(row))));
        this
    }

    /// The second divided difference of all coordinates at a row that has one on each side.
    fn bend(&self, row: usize) -> Vec<f64> {
        let t = &self.track.t;
        let of = |(y, size): (&Vec<f64>, &f64)| {
            let slope = |i: usize| (y[i] - y[i - 1]) / (t[i] - t[i - 1]);
            (slope(row + 1) - slope(row)) / (t[row + 1] - t[row - 1]) / size
        };
        self.track.q.iter().zip(&self.sizes).map(of).collect()
    }

    /// Whether the sharpest bend in these rows is a pass.
    pub fn has(&self, rows: &Range<usize>) -> bool {
        let inner = 1..self.track.t.len() - 1;
        let bends = rows.clone().filter(|row| inner.contains(row)).map(|row| (row, self.bend(row)));
        let Some((peak, sharpest)) = bends.max_by(|a, b| norm(&a.1).total_cmp(&norm(&b.1))) else { return false };
        let around =
            |offset: isize| peak.checked_add_signed(offset).filter(|row| inner.contains(row)).map(|row| self.bend(row));
        let goes_on =
            |offset| around(offset).is_none_or(|bend| dot(&bend, &sharpest) > -0.4 * dot(&sharpest, &sharpest));
        let is_raised = |offset| around(offset).is_none_or(|bend| norm(&bend) > 1.5 * self.usual);
        // At an end of the rows, the one side must show more.
        let reach = if around(-2).and(around(2)).is_some() { 2 } else { 3 };
        norm(&sharpest) > 3.0 * self.usual && [-2, -1, 1, 2].into_iter().all(goes_on) && (-reach..=reach).all(is_raised)
    }
}
