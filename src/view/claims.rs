//! Each quantitative claim of the paper, as a range, beside what our networks do.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::experiment::Outcome;

/// "Conserved to rounding", in single precision over up to 100,000 steps.
const ROUNDING: [f64; 2] = [0.0, 1e-4];
/// The share of a training's last steps over which its final loss is the mean, since single batches scatter.
const TAIL: f64 = 0.02;

/// "About" allows a factor of three either way.
const fn about(value: f64) -> [f64; 2] {
    [value / 3.0, value * 3.0]
}

/// A shipped network, as far as it has got.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "ClaimedNetwork"))]
pub struct Network {
    /// Of its first dense layer.
    pub inputs: usize,
    /// See [`final_loss`].
    pub final_loss: f64,
    /// None until it has ended.
    pub path: Option<Path>,
}

/// The paper's rollout of a network.
#[derive(Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "ClaimedPath"))]
pub struct Path {
    /// How it ended.
    pub outcome: Option<Outcome>,
    /// And when.
    pub t_reached: f64,
    /// By their names in the trace.
    #[cfg_attr(feature = "types", ts(type = "Record<string, Curve>"))]
    pub curves: BTreeMap<String, Curve>,
}

/// A drift or a distance against the time.
#[derive(Deserialize)]
pub struct Curve {
    t: Vec<f64>,
    values: Vec<f64>,
    max: f64,
}

/// What is measured on each of a claim's networks.
#[derive(Clone, Copy)]
enum Measure {
    Inputs,
    FinalLoss,
    TimeReached,
    /// When δL_true reaches 1 or the path breaks down.
    TimeOfLoss,
    Largest(&'static [&'static str]),
    Last(&'static [&'static str]),
    /// The first network's largest distance from its twin over the second's.
    TwinRatio,
}

/// What is claimed, the paper's figure, the values that agree with it, the networks, and the measure.
type Claim = (&'static str, &'static str, [f64; 2], &'static [&'static str], Measure);

#[rustfmt::skip]
const CLAIMS: [(&str, &str, &[Claim]); 3] = {
    use Measure::*;
    const PAIR: &[&str] = &["none", "rotation"];
    const TRUE: &[&str] = &["dL_true", "dM_true"];
    [
        ("kepler", "Kepler, to t = 128", &[
            ("Final loss, without and with rotations", "10^{−6} to 10^{−5}", [1e-6, 1e-5], PAIR, FinalLoss),
            ("No symmetry: the time when δL_{true} reaches 1 or the path breaks down", "about 50", about(50.0), &["none"], TimeOfLoss),
            ("Rotations: largest δL_{NN}", "rounding error", ROUNDING, &["rotation"], Largest(&["dL_nn"])),
            ("Rotations: largest δL_{true}", "at most 10^{−3}", [0.0, 1e-3], &["rotation"], Largest(&["dL_true"])),
            ("Rotations: largest distance from the twin", "under 0.1", [0.0, 0.1], &["rotation"], Largest(&["twin_distance"])),
        ]),
        ("schwarzschild", "Schwarzschild, to t = 1000", &[
            ("Final loss, without and with rotations", "about 10^{−6}", about(1e-6), PAIR, FinalLoss),
            ("No symmetry: the time that the path lasts", "all 1000", [999.99, f64::INFINITY], &["none"], TimeReached),
            ("No symmetry: largest δL_{true}", "about 0.1", about(0.1), &["none"], Largest(&["dL_true"])),
            ("Rotations: largest δL_{NN}", "up to about 10^{−5}", [0.0, about(1e-5)[1]], &["rotation"], Largest(&["dL_nn"])),
            ("Rotations: largest δL_{true}", "under 10^{−3}", [0.0, 1e-3], &["rotation"], Largest(&["dL_true"])),
            ("The factor by which rotations bring the twin closer", "about 10", about(10.0), PAIR, TwinRatio),
        ]),
        ("two_particle", "Two particles, to t = 8", &[
            ("Inputs to the first dense layer, no symmetry", "16", [16.0; 2], &["none"], Inputs),
            ("Inputs to the first dense layer, translations", "12", [12.0; 2], &["translation"], Inputs),
            ("Inputs to the first dense layer, rotations", "11", [11.0; 2], &["rotation"], Inputs),
            ("Inputs to the first dense layer, both", "6", [6.0; 2], &["both"], Inputs),
            ("Final loss: neither, translations, rotations, both", "about 10^{−4}", about(1e-4), &["none", "translation", "rotation", "both"], FinalLoss),
            ("No symmetry: δL_{true} and δM_{true} at the end", "0.1 to 1", [0.1, 1.0], &["none"], Last(TRUE)),
            ("Rotations: largest δL_{true} and δM_{true}", "under 0.1", [0.0, 0.1], &["rotation"], Largest(TRUE)),
            ("Both: largest δL_{NN} and δM_{NN}", "rounding error", ROUNDING, &["both"], Largest(&["dL_nn", "dM_nn"])),
            ("Both: largest δL_{true} and δM_{true}", "at most 0.01", [0.0, 0.01], &["both"], Largest(TRUE)),
            ("Both: distance from the true path at the end", "about 1", about(1.0), &["both"], Last(&["position_error"])),
            ("The factor by which both symmetries bring the twin closer", "well above 1", [2.0, f64::INFINITY], &["none", "both"], TwinRatio),
        ]),
    ]
};

/// A claim beside our figure.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "CheckedClaim"))]
pub struct Checked {
    /// Its system and time.
    pub group: &'static str,
    /// What is claimed.
    pub what: &'static str,
    /// The paper's figure.
    pub paper: &'static str,
    /// Empty while its networks are under way.
    pub ours: Vec<f64>,
    /// Then none.
    pub verdict: Option<&'static str>,
    /// Whether the verdict is that they agree.
    pub agrees: bool,
}

/// The mean of the `losses` over the last of the `steps`.
pub fn final_loss(steps: &[f64], losses: &[f64]) -> f64 {
    let tail = &losses[steps.partition_point(|&step| step < (1.0 - TAIL) * steps[steps.len() - 1])..];
    tail.iter().sum::<f64>() / tail.len() as f64
}

impl Measure {
    fn of(self, network: &Network) -> Option<Vec<f64>> {
        let path = network.path.as_ref();
        let each = |names: &[&str], value: fn(&Curve) -> Option<f64>| {
            names.iter().map(|&name| value(path?.curves.get(name)?)).collect()
        };
        match self {
            Self::Inputs => Some(vec![network.inputs as f64]),
            Self::FinalLoss => Some(vec![network.final_loss]),
            Self::TimeReached => Some(vec![path?.t_reached]),
            Self::TimeOfLoss => {
                let (path, Curve { t, values, .. }) = (path?, path?.curves.get("dL_true")?);
                let end = if path.outcome == Some(Outcome::Completed) { f64::INFINITY } else { path.t_reached };
                Some(vec![t.iter().zip(values).find(|(_, drift)| **drift >= 1.0).map_or(end, |(&t, _)| t)])
            }
            Self::Largest(names) => each(names, |curve| Some(curve.max)),
            Self::Last(names) => each(names, |curve| curve.values.last().copied()),
            Self::TwinRatio => each(&["twin_distance"], |curve| Some(curve.max)),
        }
    }
}

fn verdict([low, high]: [f64; 2], ours: &[f64]) -> &'static str {
    match (ours.iter().any(|&x| x < low), ours.iter().any(|&x| x > high)) {
        _ if ours.iter().any(|x| x.is_nan()) => "Differs: ours is undefined",
        (false, false) => "Agrees",
        _ if ours.contains(&f64::INFINITY) => "Differs: it never happens",
        (true, false) => "Differs: ours is lower",
        (false, true) => "Differs: ours is higher",
        (true, true) => "Differs: ours is lower and higher",
    }
}

/// Every claim. The `networks` go by the names of their files, such as `kepler-none`.
pub fn check(networks: &BTreeMap<String, Network>) -> Vec<Checked> {
    let mut checked = Vec::new();
    for (system, group, claims) in CLAIMS {
        for &(what, paper, range, names, measure) in claims {
            let each = names.iter().map(|name| measure.of(networks.get(&format!("{system}-{name}"))?));
            let ours = match (measure, &each.collect::<Option<Vec<_>>>().unwrap_or_default().concat()[..]) {
                (Measure::TwinRatio, [free, symmetric]) => vec![free / symmetric],
                (_, ours) => ours.to_vec(),
            };
            let verdict = (!ours.is_empty()).then(|| verdict(range, &ours));
            checked.push(Checked { group, what, paper, ours, verdict, agrees: verdict == Some("Agrees") });
        }
    }
    checked
}
