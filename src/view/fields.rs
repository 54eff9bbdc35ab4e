//! Plain names for an experiment's fields and their values. A field that is not listed goes under its own name.

use serde::Serialize;
use serde_json::Value;

use super::words::{capitalised, listed, numeral};

/// How a field is named and edited.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS), ts(rename = "FieldLook"))]
pub struct Field {
    /// Above its control.
    pub label: String,
    /// Where there is little room, as on an axis.
    pub short: String,
    /// Each value that a menu offers, with its name.
    pub choices: &'static [(&'static str, &'static str)],
    /// What an empty box means.
    pub empty: Option<&'static str>,
    /// Whether it is a list of numbers, even while it is `null`.
    pub list: bool,
    /// The fields, or whole groups, whose defaults depend on this one.
    pub resets: &'static [&'static str],
}

const START: &[&str] = &["system.q", "system.v", "rollout.q", "rollout.v"];
const OF_FORMULA: &[&str] = &["model.form", "training.noise", "rollout.dt", "rollout.t_end"];
const DEVICES: &[(&str, &str)] =
    &[("", "As for training"), ("auto", "The faster one"), ("cpu", "CPU"), ("webgpu", "WebGPU")];
const SYSTEMS: &[(&str, &str)] = &[
    ("kepler", "Kepler: a planet"),
    ("schwarzschild", "Schwarzschild: a black hole"),
    ("two_particle", "Two particles"),
    ("n_body", "Many bodies"),
    ("chain", "A field on a ring"),
    ("lorentz_oscillator", "Relativistic oscillator"),
    ("formula", "Your formula"),
    ("network", "Your fitted network"),
    ("data", "Your measurements"),
];
const FORMS: &[(&str, &str)] = &[
    ("general", "General (the paper's)"),
    ("mechanical", "Mechanical: ½mv² − V(q)"),
    ("quadratic", "Quadratic in the velocities"),
    ("exact", "The true one (no network)"),
    ("law", "A formula: the best that is found"),
    ("network", "The best network"),
    ("auto", "The better of a formula and a network"),
];
const SYMMETRIES: &[(&str, &str)] = &[
    ("rotation", "rotations"),
    ("reflection", "reflections"),
    ("translation", "translations"),
    ("permutation", "permutations"),
    ("shift", "shifts"),
    ("galilean", "Galilean boosts"),
    ("lorentz", "Lorentz transformations"),
];

impl Field {
    /// The field at a dotted path.
    pub fn at(path: &str) -> Self {
        let named = |label: &str| Self { label: label.into(), short: label.into(), ..Self::default() };
        let list = |label| Self { list: true, ..named(label) };
        let menu = |label, choices, resets| Self { choices, resets, ..named(label) };
        match path {
            "system.name" => menu(
                "System",
                SYSTEMS,
                &[
                    "system",
                    "model",
                    "rollout",
                    "training.noise",
                    "training.steps",
                    "training.starts",
                    "training.spread",
                ],
            ),
            "system.mass" => named("Mass m"),
            "system.alpha" => named("Strength α"),
            "system.r_s" => named("Horizon radius r_{s}"),
            "system.dimension" => Self { resets: START, ..named("Dimensions") },
            "system.masses" => Self { resets: &["system.v"], ..list("Masses") },
            "system.mu" => named("Well μ"),
            "system.kappa" => named("Wall κ"),
            "system.q" => list("Start of the training path: position"),
            "system.v" => list("Start of the training path: velocity"),
            "system.bodies" => Self { resets: START, ..named("Bodies") },
            "system.interaction" => menu(
                "Interaction",
                &[("gravity", "Gravity"), ("springs", "Springs"), ("lennard_jones", "Lennard-Jones")],
                &[],
            ),
            "system.layout" => named("Seed of the layout"),
            "system.sites" => Self { resets: START, ..named("Sites") },
            "system.field" => menu(
                "Field",
                &[("wave", "Wave"), ("sine_gordon", "Sine-Gordon"), ("xy", "XY spins")],
                &["model.symmetry"],
            ),
            "system.lagrangian" => Self { resets: OF_FORMULA, ..named("Lagrangian") },
            "system.parameters" => Self { resets: &OF_FORMULA[1..], ..named("Parameters") },
            "system.inputs" => named("Recorded inputs"),
            "system.model" => named("Model file, in Base64"),
            "system.holdout" => named("Share held out"),
            "model.symmetry" => Self { short: "Symmetry".into(), ..menu("Symmetries built in", SYMMETRIES, &[]) },
            "model.form" => Self {
                short: "Form".into(),
                ..menu("Form of the Lagrangian", FORMS, &["model.width", "training.steps"])
            },
            "model.width" => Self { short: "Width".into(), ..named("Units in a layer") },
            "model.drag" => named("Learn a linear drag"),
            "training.method" => menu(
                "Method",
                &[("fast", "Fast: second order, seconds"), ("paper", "The paper's: Adam, minutes")],
                &["model.width", "training.steps", "training.learning_rate"],
            ),
            "training.noise" => named("Noise σ"),
            "training.learning_rate" => named("Learning rate (paper's method)"),
            "training.samples" => Self { empty: Some("endless"), ..named("Samples") },
            "training.starts" => named("Training paths"),
            "training.spread" => named("Spread of their starts"),
            "rollout.integrator" => {
                menu("Integrator", &[("rk4", "Runge–Kutta 4 (the paper's)"), ("variational", "Variational")], &[])
            }
            "rollout.dt" => Self { short: "Time step dt".into(), ..named("Time step") },
            "rollout.t_end" => named("End time"),
            "rollout.precision" => menu("Precision", &[("f64", "Double (f64)"), ("f32", "Single (f32)")], &[]),
            "rollout.q" => Self { empty: Some("the system's own"), ..list("Start: position") },
            "rollout.v" => Self { empty: Some("the system's own"), ..list("Start: velocity") },
            "rollout.size" => Self { empty: Some("as trained"), resets: &START[2..], ..named("Bodies or sites") },
            "rollout.backend" => menu("Device for the integration", DEVICES, &["rollout.precision"]),
            "backend" => menu("Device", &DEVICES[1..], &["rollout.precision", "rollout.backend"]),
            _ if path.starts_with("system.forces.") && !path.contains(',') => {
                named(&path.replace("system.forces.", "Force on "))
            }
            _ if path.starts_with("system.parameters.") && !path.contains(',') => {
                named(&path.replace("system.parameters.", "Parameter "))
            }
            // Fields that vary together keep their paths.
            _ if path.contains(',') => named(path),
            _ => named(&capitalised(&path.split_once('.').map_or(path, |(_, name)| name).replace('_', " "))),
        }
    }

    fn choice(&self, key: &str) -> Option<&'static str> {
        self.choices.iter().find(|choice| choice.0 == key).map(|choice| choice.1)
    }

    /// A list of its choices, within a sentence.
    pub fn names_of(&self, list: &Value) -> String {
        let name = |item: &Value| {
            item.as_str().and_then(|key| self.choice(key)).map_or_else(|| item.to_string(), str::to_owned)
        };
        listed(&list.as_array().into_iter().flatten().map(name).collect::<Vec<_>>())
    }

    /// One of its values, in a word or two.
    pub fn name_of(&self, value: &Value) -> String {
        match value {
            Value::Array(items) if self.choices == SYMMETRIES => {
                if items.is_empty() {
                    "No symmetry".into()
                } else {
                    capitalised(&self.names_of(value))
                }
            }
            Value::Null => self.empty.unwrap_or("default").into(),
            Value::Number(number) => numeral(number.as_f64().unwrap_or(f64::NAN)),
            Value::String(key) => match self.choice(key) {
                Some(name) => name.split([':', '(']).next().unwrap_or(name).trim_end().into(),
                None => format!("{key:.120}"),
            },
            other => format!("{:.120}", other.to_string()),
        }
    }
}
