//! A learned model, to keep and to ask about.

use std::sync::OnceLock;

use super::charges::{self, Charge};
use crate::error::{Error, Result};
use crate::experiment::{Experiment, Saved, SavedModel, units};
use crate::expression::Symbol;
use crate::fit::formula::{FittedLaw, LawSystem};
use crate::mechanics::{Dynamics, Signal};
use crate::model;
use crate::numeric::Precision;
use crate::systems::{Formula, System};
use crate::view::answer::{law_in_latex, law_in_text};

/// A network or a formula, with its forces, and the experiment that made it.
///
/// States are rows of one number for each of its [`coordinates`](Self::coordinates), one row after another. They are in
/// the units that it was trained in, with angles in radians. Where runs differ in their constants, it has the first run's.
///
/// ```
/// # let bytes = include_bytes!("../../www/models/kepler-rotation-fast.safetensors");
/// let model = noether_lab::Model::from_bytes(bytes)?;
/// assert_eq!(model.coordinates(), ["x", "y", "z"]);
/// let acceleration = model.acceleration(&[1.0, 0.0, 0.0], &[0.0, 1.0, 0.0])?;
/// assert!((acceleration[0] + 1.0).abs() < 0.01);
/// # Ok::<(), noether_lab::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) saved: Saved,
    /// Its law, or the forces beside its networks, ready to run.
    pub(super) formula: Option<Formula>,
    charges: OnceLock<Vec<Charge>>,
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.saved == other.saved
    }
}

impl Model {
    pub(super) fn new(saved: Saved) -> Result<Self> {
        let formula = if let Saved::Law(own) = &saved { Some(own.law.of_run(0)?) } else { None };
        Ok(Self { saved, formula, charges: OnceLock::new() })
    }

    /// Reads a model file, from this crate, the command or the page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::new(Saved::from_bytes(bytes)?)
    }

    /// Its file, in the safetensors format.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.saved.to_bytes()
    }

    /// The names of its coordinates, in their order.
    pub fn coordinates(&self) -> &[String] {
        match &self.saved {
            Saved::Network(saved) => &saved.model.architecture.space.names,
            Saved::Law(saved) => &saved.law.formula().coordinates,
        }
    }

    /// The coordinates of each body's position vector.
    pub fn bodies(&self) -> Vec<Vec<usize>> {
        match &self.saved {
            Saved::Network(saved) => saved.model.architecture.space.bodies.clone(),
            Saved::Law(saved) => saved.law.formula().space().bodies,
        }
    }

    /// The names of the drives that its forces read, in their order.
    pub fn inputs(&self) -> Vec<String> {
        self.formula.iter().flat_map(|own| own.inputs.keys().cloned()).collect()
    }

    /// The unit of its time, and then of each coordinate, where the recording stated them. The file of a network of a given
    /// form does not keep them.
    pub fn units(&self) -> Vec<Option<String>> {
        let mut all = match &self.saved {
            Saved::Law(saved) => saved.units.clone(),
            Saved::Network(saved) => {
                saved.experiment.measurements.as_ref().map_or(Vec::new(), |data| units(data, [].iter()))
            }
        };
        all.resize(1 + self.coordinates().len(), None);
        all
    }

    /// Whether its forces read the time or an input.
    pub fn is_driven(&self) -> bool {
        let Saved::Law(saved) = &self.saved else { return false };
        !self.inputs().is_empty() || saved.law.expressions().iter().any(|own| own.1.has_time())
    }

    /// The times between which its recorded inputs are known. Beyond them each keeps its first or its last value.
    pub fn recorded_times(&self) -> Option<[f64; 2]> {
        self.formula.as_ref()?.input_times().map(|([first, last], step)| [first - step, last + step])
    }

    /// The same with the constants of another run, counted from 0. Its recorded inputs stay the first run's.
    pub fn of_run(&self, run: usize) -> Result<Self> {
        let Saved::Law(saved) = &self.saved else { return Ok(self.clone()) };
        let (mut saved, count) = (saved.clone(), saved.law.runs.len());
        if (1..=run).contains(&count) {
            return Err(Error::field("run", format!("there is no run {run}; give one from 0 to {}", count - 1)));
        } else if count > 0 {
            saved.law.system = LawSystem::Formula(saved.law.of_run(run)?);
            saved.law.values = std::mem::take(&mut saved.law.runs).swap_remove(run);
            saved.law.deviations =
                saved.law.values.constants.iter().map(|own| (own.name.clone(), own.deviation)).collect();
            // A formula's centre or axis may be the run's own too, so they are sought again.
            saved.symmetries.take_if(|_| saved.network.is_none());
        }
        Self::new(Saved::Law(saved))
    }

    /// The formula with its constants, unless it is a network.
    pub fn law(&self) -> Option<&FittedLaw> {
        if let Saved::Law(saved) = &self.saved { saved.network.is_none().then_some(&saved.law) } else { None }
    }

    /// That formula's equations and constants: as lines of text, and as rows of LaTeX.
    pub fn written_law(&self) -> Option<[String; 2]> {
        self.law().map(|law| [law_in_text(law), law_in_latex(law)])
    }

    /// Its Lagrangian, and then each force with its coordinate, for a program that builds formulas of its own.
    pub fn law_symbols(&self) -> Vec<(Option<&str>, Vec<Symbol>)> {
        self.law().iter().flat_map(|law| law.expressions()).map(|(on, own)| (on, own.postfix())).collect()
    }

    /// Noether's charges of its continuous symmetries, in the order of [`Observable::Charges`](crate::Observable::Charges).
    pub fn charges(&self) -> &[Charge] {
        self.charges.get_or_init(|| charges::of(&self.saved))
    }

    /// What it was trained by.
    pub fn experiment(&self) -> &Experiment {
        self.saved.experiment()
    }

    /// A network that is shared among the bodies or the sites of a simulated system, on another number of them.
    pub fn resized(&self, size: usize) -> Result<Self> {
        let refusal = |cause: &str| Error::field("size", cause);
        let is_shared =
            |own: &SavedModel| own.model.architecture.terms.iter().all(|term| term.sites != model::Sites::Whole);
        let saved = match &self.saved {
            Saved::Network(saved) if is_shared(saved) && saved.experiment.data_file().is_none() => saved,
            _ => {
                return Err(refusal("only a shared network of n_body or chain takes another size; train one of those"));
            }
        };
        let mut experiment = saved.experiment.clone();
        experiment.system = experiment.system.resized(size).map_err(|error| match error {
            Error::Field { message, .. } => refusal(&message),
            other => other,
        })?;
        (experiment.rollout.size, experiment.rollout.q, experiment.rollout.v) = (None, None, None);
        let model = saved.model.on(&experiment.system.space())?;
        Self::new(Saved::Network(SavedModel { model, experiment, history: saved.history.clone() }.into()))
    }

    pub(super) fn network(&self) -> Option<&model::Model> {
        match &self.saved {
            Saved::Network(saved) => Some(&saved.model),
            Saved::Law(saved) => saved.network.as_ref(),
        }
    }

    /// Under these `inputs`, or else under the recorded ones.
    pub(super) fn dynamics(&self, inputs: Option<Vec<Signal>>) -> Dynamics {
        let learned = self.network().map(|own| own.dynamics(Precision::F64));
        let Some(formula) = &self.formula else { return learned.expect("a model without a formula is a network") };
        let lagrangian = learned.map_or_else(|| formula.lagrangian(), Dynamics::into_lagrangian);
        match inputs {
            Some(signals) => formula.drive(lagrangian, signals),
            None => formula.dynamics_on(lagrangian),
        }
    }
}
