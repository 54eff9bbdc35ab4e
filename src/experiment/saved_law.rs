//! A fitted formula in a model file, and a model file of either kind.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Experiment, Goal, SavedModel};
use crate::error::{Error, Result};
use crate::fit::formula::FittedLaw;
use crate::fit::symmetries::KeptSymmetry;
use crate::fit::{Measurements, Statement};
use crate::mechanics::Dynamics;
use crate::model::{Architecture, FORCED_VERSION, LAW_VERSION, Model, damaged, header_alone, read_header};
use crate::numeric::Precision;
use crate::recording::table::ViewKind;
use crate::systems::System;

/// A law with the experiment that made it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedLaw {
    /// The law.
    pub law: FittedLaw,
    /// The unit of its time, and then of each coordinate and of each input that it uses.
    pub units: Vec<Option<String>>,
    /// What it was fitted by.
    pub experiment: Experiment,
    /// The symmetries that its fit found. None where it sought none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub symmetries: Option<Vec<KeptSymmetry>>,
    /// If there are networks, the law holds only their masses and their forces.
    #[serde(skip)]
    pub network: Option<Model>,
}

/// What a model file holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Saved {
    /// Networks of a given form.
    Network(Box<SavedModel>),
    /// A formula, alone or with networks.
    Law(Box<SavedLaw>),
}

/// The units of the time, of the coordinates and of these inputs.
pub(crate) fn units<'a>(data: &Measurements, inputs: impl Iterator<Item = &'a String>) -> Vec<Option<String>> {
    let ([_, names], channels) = (data.formula_names(), data.original.inputs());
    let input =
        |name: &String| data.original.channels()[channels[names.iter().position(|own| own == name)?]].unit.clone();
    let coordinates = data.motion.coordinates.iter().map(|coordinate| coordinate.unit.clone());
    [data.recording.rate_unit().map(str::to_owned)].into_iter().chain(coordinates).chain(inputs.map(input)).collect()
}

/// Refuses a file that states another unit than the model's.
pub(super) fn check_units(model: &[Option<String>], file: &[Option<String>]) -> Result<()> {
    match model
        .iter()
        .zip(file)
        .find_map(|(own, other)| own.as_ref().zip(other.as_ref()).filter(|(own, other)| own != other))
    {
        Some((own, other)) => Err(Error::File(format!(
            "the model was fitted in {own:.20} where this file has {other:.20}; convert the file to {own:.20}"
        ))),
        None => Ok(()),
    }
}

/// The part of a model file's header that holds a law, if one does.
fn law_in(header: &Value) -> Option<&Value> {
    match header["version"].as_u64()? {
        LAW_VERSION => Some(header),
        FORCED_VERSION => Some(&header["history"]),
        _ => None,
    }
}

/// Makes an experiment on a true system describe the law that `made` gave, if that is of the same system.
fn adopt_sampled(made: &Experiment, experiment: &mut Experiment) -> Result<()> {
    if made.data_file().is_some() {
        let remedy = "use it on a data file, or simulate the system that noether fit --save-system writes";
        return Err(Error::File(format!("the model was fitted to a recording; {remedy}")));
    } else if made.system.space().names != experiment.system.space().names {
        let name = made.system.name();
        return Err(Error::File(format!(
            "the formula is of another system; set system.name to {name} with the same coordinates, or fit afresh"
        )));
    }
    experiment.model = made.model.clone();
    Ok(())
}

impl SavedLaw {
    /// The formula of a model file, if that holds a law. The experiment, on a true system, then describes it.
    #[cfg(feature = "web")]
    pub(crate) fn formula_in(bytes: &[u8], experiment: &mut Experiment) -> Result<Option<super::SystemSpec>> {
        let Some(made) = Self::experiment_in(bytes)? else { return Ok(None) };
        adopt_sampled(&made, experiment)?;
        super::SystemSpec::from_value(read_header(bytes)?["law"]["system"].take()).map(Some)
    }

    /// With the first run's constants and inputs.
    pub fn dynamics(&self) -> Result<Dynamics> {
        let formula = self.law.of_run(0)?;
        Ok(self.network.as_ref().map_or_else(
            || formula.dynamics(),
            |model| formula.dynamics_on(model.dynamics(Precision::F64).into_lagrangian()),
        ))
    }

    /// The experiment of a model file, if that holds a law. The law itself is not read.
    pub fn experiment_in(bytes: &[u8]) -> Result<Option<Experiment>> {
        let header = read_header(bytes)?;
        law_in(&header).map(|own| Experiment::deserialize(&own["experiment"]).map_err(damaged)).transpose()
    }

    /// Checks that the law belongs to the experiment's file, and makes the experiment describe it.
    pub(super) fn adopt(&self, experiment: &mut Experiment) -> Result<()> {
        let Some(data) = &experiment.measurements else { return adopt_sampled(&self.experiment, experiment) };
        let (formula, [coordinates, inputs]) = (self.law.formula(), data.formula_names());
        if self.law.view.as_ref().is_some_and(|own| own.kind == ViewKind::Sky) && data.motion.view.is_none() {
            return Err(Error::field("system.view", "the model is of an orbit on the sky; give the view sky"));
        }
        if formula.coordinates != coordinates || formula.inputs.keys().any(|name| !inputs.contains(name)) {
            let own: Vec<String> = formula.coordinates.iter().chain(formula.inputs.keys()).cloned().collect();
            let (own, found) = (own.join(", "), [coordinates, inputs].concat().join(", "));
            let remedy = "name and order the columns alike and give them the same roles, or fit afresh";
            return Err(Error::File(format!("the law is in {own:.200} and this file has {found:.200}; {remedy}")));
        }
        check_units(&self.units, &units(data, formula.inputs.keys()))?;
        if self.network.is_some() {
            experiment.model = self.experiment.model.clone();
            return Ok(());
        }
        let typed = Statement { guess: Default::default(), ..self.law.statement(0) };
        (experiment.model.goal, experiment.model.formula) = (Some(Goal::Law), Some(typed));
        Ok(())
    }
}

impl Saved {
    /// The model file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        match self {
            Self::Network(saved) => saved.to_bytes(),
            Self::Law(saved) => match &saved.network {
                Some(model) => model.to_bytes_as(FORCED_VERSION, json!(saved)),
                None => {
                    let mut header = json!(saved);
                    header["version"] = LAW_VERSION.into();
                    header_alone(&header)
                }
            },
        }
    }

    /// Reads a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let header = read_header(bytes)?;
        let Some(own) = law_in(&header) else {
            return SavedModel::from_bytes(bytes).map(|saved| Self::Network(saved.into()));
        };
        let mut saved = SavedLaw::deserialize(own).map_err(damaged)?;
        if header["version"] == FORCED_VERSION {
            let model = Model::from_parts(bytes, &header)?.0;
            let Architecture { space, terms, drag, .. } = &model.architecture;
            if space.dof() != saved.law.formula().coordinates.len()
                || *drag
                || !terms.iter().all(|term| term.layer.reads_positions())
            {
                return Err(damaged("its networks do not go with its formula"));
            }
            saved.network = Some(model);
        }
        (0..saved.law.runs.len().max(1)).try_for_each(|run| saved.law.of_run(run).map(drop)).map_err(damaged)?;
        if !saved.symmetries.iter().flatten().all(|own| own.fits(saved.law.formula().coordinates.len())) {
            return Err(damaged("its symmetries do not go with its coordinates"));
        }
        Ok(Self::Law(saved.into()))
    }

    /// What made it.
    pub fn experiment(&self) -> &Experiment {
        match self {
            Self::Network(saved) => &saved.experiment,
            Self::Law(saved) => &saved.experiment,
        }
    }
}
