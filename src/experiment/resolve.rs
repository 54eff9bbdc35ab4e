//! Turns what a user wrote into a whole experiment, or into an error that names the field and what is allowed.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::checks::{check_backend, check_for_file, check_law, check_start};
use super::definition::Open;
use super::goal::goal_and_formula;
use super::{
    BackendChoice, Experiment, FormName, Goal, ModelSettings, RolloutSettings, Source, SystemSpec, TrainingSettings,
};
use crate::error::{Error, Result, check_range, number};
use crate::integrate::Integrator;
use crate::json::{parse_at, parse_text};
use crate::model::MAX_WIDTH;
use crate::numeric::Precision;
use crate::numeric::sort_few;
use crate::symmetry::Symmetry;
use crate::systems::{DEFAULT_DT, Form};
use crate::train::Method;

/// The forms that a model of a file may have, the default first.
pub const FILE_FORMS: [Form; 3] = [Form::Mechanical, Form::General, Form::Quadratic];

const VERSION: u32 = 1;
const MAX_TEXT_BYTES: usize = 1 << 20;
const MAX_ROLLOUT_STEPS: f64 = 1e8;
/// The step of a chosen model's prediction, in time scales. RK4's error is then far below any fit's.
const CHOSEN_DT: f64 = 0.025;
/// The most numbers in a fixed set of samples.
const MAX_SET_NUMBERS: usize = 60_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = r#"an experiment such as {"system": {"name": "kepler"}}"#)]
struct Draft {
    #[serde(rename = "version")]
    _version: Option<u32>,
    #[serde(default)]
    system: Value,
    model: Option<ModelDraft>,
    training: Option<TrainingDraft>,
    rollout: Option<RolloutDraft>,
    backend: Option<BackendChoice>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
struct ModelDraft {
    symmetry: Option<Vec<Symmetry>>,
    form: Option<FormName>,
    lagrangian: Option<String>,
    forces: Option<BTreeMap<String, String>>,
    guess: Option<BTreeMap<String, f64>>,
    width: Option<f64>,
    drag: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
struct TrainingDraft {
    method: Option<Method>,
    seed: Option<u32>,
    noise: Option<f64>,
    steps: Option<f64>,
    learning_rate: Option<f64>,
    samples: Option<f64>,
    starts: Option<f64>,
    spread: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
struct RolloutDraft {
    integrator: Option<Integrator>,
    dt: Option<f64>,
    t_end: Option<f64>,
    precision: Option<Precision>,
    q: Option<Vec<f64>>,
    v: Option<Vec<f64>>,
    size: Option<usize>,
    backend: Option<BackendChoice>,
}

/// What a source gives the fields that are left out.
struct Defaults {
    symmetry: Vec<Symmetry>,
    /// The first is the default.
    forms: Vec<Form>,
    noise: f64,
    starts: u32,
    spread: f64,
    dt: f64,
    t_end: f64,
    /// A step at which RK4 is accurate.
    reference_dt: f64,
}

impl Defaults {
    fn of(source: Source) -> Self {
        let Source::System(system) = source else {
            // A file brings its own noise and its own times.
            let (forms, dt) = (FILE_FORMS.into(), DEFAULT_DT);
            return Self {
                symmetry: Vec::new(),
                forms,
                noise: 0.0,
                starts: 1,
                spread: 0.0,
                dt,
                t_end: 128.0,
                reference_dt: dt,
            };
        };
        let profile = system.profile();
        Self {
            symmetry: profile.default_symmetry,
            forms: profile.forms,
            noise: system.default_noise(),
            starts: profile.family.0,
            spread: profile.family.1,
            dt: system.default_dt(),
            t_end: profile.t_end,
            reference_dt: profile.reference_dt,
        }
    }
}

fn within(path: &str, value: f64, low: f64, high: f64) -> Result<f64> {
    check_range(path, value, low, high).map(|()| value)
}

fn count(path: &str, value: f64, low: u32, high: u32) -> Result<u32> {
    if within(path, value, low.into(), high.into())?.fract() != 0.0 {
        return Err(Error::field(path, format!("{value} is not a whole number; round it")));
    }
    Ok(value as u32)
}

fn resolve(value: Value) -> Result<Experiment> {
    if !value.is_object() {
        return Err(Error::File(r#"an experiment is a JSON object, such as {"system": {"name": "kepler"}}"#.into()));
    }
    if let Some(version) = value.get("version").filter(|version| version.as_f64() != Some(VERSION.into())) {
        let message =
            format!("{version} is not a version that this release reads; give {VERSION}, or update Noether Lab");
        return Err(Error::field("version", message));
    }
    let draft: Draft = parse_at("", value)?;
    let system = SystemSpec::from_value(draft.system)?;
    let (defaults, backend) = (Defaults::of(system.source()), draft.backend.unwrap_or(BackendChoice::Auto));
    let mut rollout_draft = draft.rollout.unwrap_or_default();
    let from_file = matches!(system, SystemSpec::DataFile(_));
    let mut model_draft = draft.model.unwrap_or_default();
    if matches!(&system, SystemSpec::DataFile(file) if file.view.is_some()) {
        model_draft.form.get_or_insert(FormName::Law);
    }
    let goal = model_draft.form.and_then(|form| form.parts().1);
    if from_file || matches!(goal, Some(Goal::Law | Goal::Auto)) {
        // A file is predicted on the CPU wherever it is trained, and so is a formula.
        rollout_draft.backend =
            rollout_draft.backend.or((backend == BackendChoice::WebGpu).then_some(BackendChoice::Cpu));
    }
    let is_chosen = from_file && goal.is_some();
    let training = training(&draft.training.unwrap_or_default(), &defaults, system.space().dof(), is_chosen)?;
    let model = model(model_draft, &defaults, &system, training.method)?;
    rollout_draft.dt = rollout_draft.dt.or(model.goal.filter(|_| from_file).map(|_| CHOSEN_DT));
    let rollout = rollout(rollout_draft, &defaults, backend)?;
    let experiment = Experiment { version: VERSION, system, model, training, rollout, backend, measurements: None };
    if from_file {
        return check_for_file(&experiment).map(|()| experiment);
    }
    check_start(&experiment)?;
    check_law(&experiment)?;
    experiment.check_model()?;
    check_backend(&experiment)?;
    Ok(experiment)
}

fn training(draft: &TrainingDraft, defaults: &Defaults, dof: usize, is_chosen: bool) -> Result<TrainingSettings> {
    let method = draft.method.unwrap_or(Method::Fast);
    let (steps, most_steps) = match method {
        // The fit of paths does the rest.
        Method::Fast if is_chosen => (50.0, 10_000),
        Method::Fast => (150.0, 10_000),
        Method::Paper => (250_000.0, 10_000_000),
    };
    let most_samples = (MAX_SET_NUMBERS / (3 * dof)).min(2_000_000) as u32;
    Ok(TrainingSettings {
        method,
        seed: draft.seed.unwrap_or(1),
        noise: within("training.noise", draft.noise.unwrap_or(defaults.noise), 0.0, 1.0)?,
        steps: count("training.steps", draft.steps.unwrap_or(steps), 0, most_steps)?,
        learning_rate: within("training.learning_rate", draft.learning_rate.unwrap_or(1e-3), 1e-8, 10.0)?,
        samples: draft.samples.map(|samples| count("training.samples", samples, 8, most_samples)).transpose()?,
        starts: count("training.starts", draft.starts.unwrap_or(defaults.starts.into()), 1, 256)?,
        spread: within("training.spread", draft.spread.unwrap_or(defaults.spread), 0.0, 2.0)?,
    })
}

/// Refuses a symmetry that `system` does not admit.
pub(super) fn check_symmetry(symmetry: &[Symmetry], admitted: &[Symmetry], system: &str) -> Result<()> {
    let Some(lacking) = symmetry.iter().find(|one| !admitted.contains(one)) else { return Ok(()) };
    let names: Vec<&str> = admitted.iter().map(|one| one.name()).collect();
    let remedy = if names.is_empty() { "give []".into() } else { format!("choose from {}", names.join(", ")) };
    let more = match system {
        "formula" => ", or declare position vectors in system.vectors",
        "data" => ", or group the columns into bodies with system.bodies",
        _ => "",
    };
    Err(Error::field("model.symmetry", format!("{system} has no {} symmetry; {remedy}{more}", lacking.name())))
}

fn model(draft: ModelDraft, defaults: &Defaults, spec: &SystemSpec, method: Method) -> Result<ModelSettings> {
    let (system, from_file) = (spec.name(), matches!(spec, SystemSpec::DataFile(_)));
    let open = Open { symmetry: from_file && draft.symmetry.is_none(), drag: from_file && draft.drag.is_none() };
    let (goal, formula) = goal_and_formula(draft.form, (draft.lagrangian, draft.forces, draft.guess), from_file)?;
    let mut symmetry =
        draft.symmetry.unwrap_or_else(|| if goal.is_some() { Vec::new() } else { defaults.symmetry.clone() });
    sort_few(&mut symmetry, |&own| own);
    symmetry.dedup();
    if let Source::System(truth) = spec.source() {
        check_symmetry(&symmetry, &truth.profile().symmetries, system)?;
    }
    if symmetry.contains(&Symmetry::Reflection) && !symmetry.contains(&Symmetry::Rotation) {
        return Err(Error::field("model.symmetry", "reflection extends rotation from SO(D) to O(D); add rotation"));
    }
    let is_admitted = |form: &Form| goal.is_none() || defaults.forms.contains(form);
    let form = draft.form.map(|name| name.parts().0).filter(is_admitted).unwrap_or(defaults.forms[0]);
    let form = if goal.is_some() && form == Form::Exact { Form::Mechanical } else { form };
    if !defaults.forms.contains(&form) {
        let names: Vec<&str> =
            defaults.forms.iter().map(|form| form.name()).chain(["law", "network", "auto"]).collect();
        let message = format!("{system} cannot take the {} form; choose from {}", form.name(), names.join(", "));
        return Err(Error::field("model.form", message));
    }
    let width = match (method, form) {
        (Method::Paper, _) => 128.0,
        // This form has many networks, and a recording has few independent samples to fix them.
        (Method::Fast, Form::Quadratic) if from_file => 4.0,
        (Method::Fast, Form::Quadratic) if goal.is_none() => 8.0,
        (Method::Fast, _) if from_file && goal.is_some() => 12.0,
        (Method::Fast, _) => 16.0,
    };
    let width = count("model.width", draft.width.unwrap_or(width), 1, MAX_WIDTH as u32)? as usize;
    Ok(ModelSettings { symmetry, form, goal, formula, width, drag: draft.drag.unwrap_or(false), open })
}

fn rollout(draft: RolloutDraft, defaults: &Defaults, backend: BackendChoice) -> Result<RolloutSettings> {
    let (t_end, usual) = (draft.t_end.unwrap_or(defaults.t_end), defaults.dt);
    // A motion that is too slow for the usual step, such as an orbit in seconds, takes its own.
    let default = if t_end / usual > MAX_ROLLOUT_STEPS { usual.max(defaults.reference_dt) } else { usual };
    let dt = within("rollout.dt", draft.dt.unwrap_or(default), 1e-12, 1e12)?;
    let steps = t_end / dt.min(defaults.reference_dt * 4.0);
    if t_end < dt {
        return Err(Error::field(
            "rollout.t_end",
            format!("{} is less than one step; give at least dt = {}", number(t_end), number(dt)),
        ));
    }
    if steps > MAX_ROLLOUT_STEPS {
        let [steps, limit] = [steps.round(), MAX_ROLLOUT_STEPS].map(number);
        return Err(Error::field(
            "rollout.t_end",
            format!("it takes {steps} steps and the limit is {limit}; shorten t_end or lengthen dt"),
        ));
    }
    let on_gpu = draft.backend.unwrap_or(backend) == BackendChoice::WebGpu;
    Ok(RolloutSettings {
        integrator: draft.integrator.unwrap_or(Integrator::Rk4),
        dt,
        t_end,
        precision: draft.precision.unwrap_or(if on_gpu { Precision::F32 } else { Precision::F64 }),
        q: draft.q,
        v: draft.v,
        size: draft.size,
        backend: draft.backend,
    })
}

impl TryFrom<Value> for Experiment {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        Self::from_value(value)
    }
}

impl Experiment {
    /// Reads and checks an experiment.
    pub fn from_json(text: &str) -> Result<Self> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(Error::File("an experiment has at most 1 MB of text; choose another file".into()));
        }
        let braced = text.trim_start_matches('\u{feff}').trim_start().starts_with('{');
        let hint = r#"; to learn from a table, write {"system": {"name": "data", "file": "TABLE"}}"#;
        let value = parse_text("experiment", text);
        Self::from_value(value.map_err(|error| if braced { error } else { Error::File(format!("{error}{hint}")) })?)
    }

    /// Checks an experiment and fills in its defaults.
    pub fn from_value(value: Value) -> Result<Self> {
        resolve(value)
    }
}
