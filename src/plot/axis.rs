//! The range of an axis, and its ticks.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use serde::Serialize;

use super::figure::{Axis, Tick};
use super::text;

/// Values past this size do not widen a range, so that differences stay finite.
const LARGEST: f64 = 1e100;
/// The share of an axis between a named end and the nearest number.
const SHELF: f64 = 0.06;

/// A range with `low < high`. On a log axis both are powers of ten.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    pub log: bool,
}

impl Scale {
    /// The range of `axis` that holds the values, with `pad` times their extent to spare at each free end.
    pub fn fit(axis: &Axis, values: &mut dyn Iterator<Item = f64>, pad: f64) -> Self {
        let place = |value: f64| Some(if axis.log { value.log10() } else { value }).filter(|at| at.abs() < LARGEST);
        let (mut low, mut high) =
            values.filter_map(place).fold((LARGEST, -LARGEST), |(low, high), at| (low.min(at), high.max(at)));
        let (min, max) = (axis.min.and_then(place), axis.max.and_then(place));
        if low > high {
            low = min.or(max.map(|max| max - 1.0)).unwrap_or(0.0);
            high = low + 1.0;
        }
        let room = pad * (max.unwrap_or(high) - min.unwrap_or(low)).max(0.0);
        (low, high) = (min.unwrap_or(low - room), max.unwrap_or(high + room));
        if high - low <= 1e-12 * low.abs().max(high.abs()) + 1e-100 {
            let half = if axis.log || low.abs() < 1e-90 { 0.5 } else { 0.05 * low.abs() };
            (low, high) = (low - half, low + half);
        }
        Self { low, high, log: axis.log }
    }

    /// 0 at the low end and 1 at the high end. On a log axis, zero lies on the low end.
    pub fn share(&self, value: f64) -> f64 {
        match (self.log, value) {
            (true, 0.0) => 0.0,
            (true, _) => (value.log10() - self.low) / self.span(),
            (false, _) => (value - self.low) / self.span(),
        }
    }

    pub fn span(&self) -> f64 {
        self.high - self.low
    }

    /// The same centre with another span.
    pub fn with_span(self, span: f64) -> Self {
        let centre = 0.5 * (self.low + self.high);
        Self { low: centre - 0.5 * span, high: centre + 0.5 * span, ..self }
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high), ..self }
    }

    /// At most about `most` ticks within the range.
    pub fn ticks(&self, axis: &Axis, most: f64) -> Vec<Tick> {
        let most = most.clamp(3.0, 12.0) as usize;
        let mut ticks = match &axis.ticks {
            Some(named) => named.clone(),
            None if self.log && self.span() >= 2.0 => self.decades(most),
            None if self.log && self.span() >= 0.7 => self.within_decades(),
            None if self.log => round_ticks(10_f64.powf(self.low), 10_f64.powf(self.high), most),
            // One tick gives no scale.
            None => (most..most + 4)
                .map(|most| round_ticks(self.low, self.high, most))
                .find(|ticks| ticks.get(1).is_some_and(|second| second.at <= self.high))
                .unwrap_or_default(),
        };
        if let Some(top) = &axis.top {
            ticks.retain(|tick| self.share(tick.at) < self.share(top.at) - SHELF);
        }
        if let Some(bottom) = &axis.bottom {
            ticks.retain(|tick| self.share(tick.at) > self.share(bottom.at) + SHELF);
        }
        ticks.extend(axis.bottom.iter().chain(&axis.top).cloned());
        ticks.retain(|tick| (-1e-9..=1.0 + 1e-9).contains(&self.share(tick.at)));
        ticks
    }

    fn decades(&self, most: usize) -> Vec<Tick> {
        let stride = (self.span() / most as f64).ceil() as i32;
        let tick = |power: i32| Tick {
            at: 10_f64.powi(power),
            label: if power == 0 { "1".to_owned() } else { format!("10^{{{power}}}").replace('-', "−") },
        };
        (self.low.ceil() as i32..=self.high.floor() as i32).filter(|power| power % stride == 0).map(tick).collect()
    }

    fn within_decades(&self) -> Vec<Tick> {
        let powers = self.low.floor() as i32..=self.high.floor() as i32;
        let values = powers.flat_map(|power| [1.0, 2.0, 5.0].map(|factor| factor * 10_f64.powi(power)));
        values.map(|at| Tick { at, label: text::number(at, 1) }).collect()
    }
}

fn round_ticks(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let span = high - low;
    if !(span.is_finite() && span > 0.0) {
        return Vec::new();
    }
    // plotters finds the round step, on a range of order one that starts at zero.
    let magnitude = 10_f64.powf(span.log10().floor());
    let [first, second, ..] = RangedCoordf64::from(0.0..span / magnitude).key_points(most + 1)[..] else {
        return Vec::new();
    };
    let step = (second - first) * magnitude;
    let digits = (low.abs().max(high.abs()) / step).log10().max(0.0) as i32 + 2;
    let start = (low / step - 1e-9).ceil();
    let values = (0..=most + 1).map(|i| (start + i as f64) * step);
    values.map(|at| Tick { at, label: text::number(at, digits) }).collect()
}
