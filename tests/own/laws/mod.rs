//! From a recording to a formula: its constants, the search, the verdict, and what the law is used for.

mod constants;
mod networks;
mod projection;
mod reference;
mod rows;
mod sampled;
mod search;
mod symmetries;
mod uses;
mod verdicts;

use noether_lab::{Assessment, FittedLaw, Quantity, Report};
use serde_json::{Value, json};

use crate::{finished, noise};

/// Positions at rising times from zero on, by RK4 in small steps. It shares no code with the crate.
fn simulate<const N: usize>(
    acceleration: impl Fn(f64, [f64; N], [f64; N]) -> [f64; N],
    mut state: [[f64; N]; 2],
    times: impl IntoIterator<Item = f64>,
) -> Vec<(f64, [f64; N])> {
    let rate = |t: f64, [q, v]: [[f64; N]; 2]| [v, acceleration(t, q, v)];
    let moved =
        |y: [[f64; N]; 2], k: [[f64; N]; 2], h: f64| [0, 1].map(|j| std::array::from_fn(|i| y[j][i] + h * k[j][i]));
    let (mut t, mut rows) = (0.0, Vec::new());
    for next in times {
        while t < next {
            let h = f64::min(1e-3, next - t);
            let k1 = rate(t, state);
            let k2 = rate(t + h / 2.0, moved(state, k1, h / 2.0));
            let k3 = rate(t + h / 2.0, moved(state, k2, h / 2.0));
            let k4 = rate(t + h, moved(state, k3, h));
            state =
                [(k1, 6.0), (k2, 3.0), (k3, 3.0), (k4, 6.0)].into_iter().fold(state, |y, (k, by)| moved(y, k, h / by));
            t += h;
        }
        rows.push((next, state[0]));
    }
    rows
}

fn every(step: f64, rows: usize) -> impl Iterator<Item = f64> {
    (0..rows).map(move |i| step * i as f64)
}

/// x'' = −4x − 3x³ − 0.08x', for 40 s.
fn duffing() -> Vec<(f64, [f64; 1])> {
    simulate(|_, [x], [v]| [-4.0 * x - 3.0 * x.powi(3) - 0.08 * v], [[1.3], [0.0]], every(0.05, 800))
}

fn typed_duffing() -> Value {
    json!({"lagrangian": "x'^2/2 - k*x^2/2 - b*x^4/4", "forces": {"x": "-c*x'"}})
}

/// The rows as a file, with normal noise of this deviation.
fn measured<const N: usize>(header: &str, rows: &[(f64, [f64; N])], deviation: f64, seed: u64) -> String {
    let mut draw = noise(seed);
    let mut line =
        |(t, q): &(f64, [f64; N])| q.iter().fold(t.to_string(), |line, q| format!("{line},{}", q + deviation * draw()));
    rows.iter().fold(header.to_owned(), |text, row| text + "\n" + &line(row))
}

/// A report, and the part of it that only a file has.
struct Fitted {
    report: Report,
    assessment: Assessment,
}

#[track_caller]
fn fit(model: Value, table: impl AsRef<[u8]>) -> Fitted {
    let report = finished(json!({"model": model}), Some(table.as_ref())).report();
    Fitted { assessment: report.assessment.clone().unwrap(), report }
}

#[track_caller]
fn find(table: impl AsRef<[u8]>) -> Fitted {
    fit(json!({"form": "auto"}), table)
}

impl Fitted {
    #[track_caller]
    fn law(&self) -> &FittedLaw {
        self.assessment.law.as_ref().expect("a formula should win")
    }

    /// The Lagrangian and the forces, with semicolons between.
    fn text(&self) -> String {
        self.law().expressions().iter().map(|part| part.1.to_string()).collect::<Vec<_>>().join("; ")
    }

    #[track_caller]
    fn constant(&self, name: &str) -> &Quantity {
        let values = &self.law().values;
        let found = values.constants.iter().chain(&values.combinations).find(|own| own.name == name);
        found.unwrap_or_else(|| panic!("{} has no {name}", self.text()))
    }

    /// How many deviations a constant is from its true value.
    #[track_caller]
    fn miss(&self, name: &str, truth: f64) -> f64 {
        (self.constant(name).value - truth).abs() / self.constant(name).deviation.unwrap()
    }

    #[track_caller]
    fn has(&self, constants: &[(&str, f64)]) {
        for &(name, truth) in constants {
            assert!(self.miss(name, truth) < 4.0, "{:?} is not {truth}", self.constant(name));
        }
    }

    fn warns(&self, words: &str) -> bool {
        self.report.warnings.iter().any(|warning| warning.contains(words))
    }
}
