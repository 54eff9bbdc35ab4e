//! Which charges a model has.

use crate::experiment::{Saved, SavedModel, SystemSpec};
use crate::fit::symmetries::{self, FoundSymmetry, KeptSymmetry, Symmetries};
use crate::mechanics::State;
use crate::numeric::Precision;
use crate::symmetry::{ChargeKind, Generator, Space};
use crate::systems::System;

/// What one continuous symmetry of a model conserves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Charge {
    /// Its formula, such as `x*p_y - y*p_x`, where `p_x` is the momentum of x.
    pub formula: String,
    /// Its symmetry, in words.
    pub words: String,
    /// False where the model's forces drain or drive it.
    pub conserved: bool,
    source: Source,
}

#[derive(Clone, Debug, PartialEq)]
enum Source {
    /// With each coordinate's mass.
    BuiltIn(Generator, Vec<f64>),
    Found(symmetries::Charge),
}

impl Charge {
    pub(super) fn at(&self, t: f64, q: &[f64], momentum: &[f64]) -> f64 {
        match &self.source {
            Source::BuiltIn(generator, masses) => generator.charge(t, q, momentum, masses),
            Source::Found(charge) => charge.with_momentum(q, momentum)[0],
        }
    }

    fn found(own: &FoundSymmetry, charge: symmetries::Charge) -> Self {
        Self {
            formula: own.charge.clone(),
            words: own.words.clone(),
            conserved: own.conserved,
            source: Source::Found(charge),
        }
    }
}

pub(super) fn of(saved: &Saved) -> Vec<Charge> {
    let saved = match saved {
        Saved::Network(saved) => return of_network(saved),
        Saved::Law(saved) => saved,
    };
    let sought = || {
        let all = Symmetries::of_formula(&saved.law.of_run(0).ok().filter(|_| saved.network.is_none())?)?;
        Some(all.found.iter().filter_map(KeptSymmetry::of).collect())
    };
    let kept = saved.symmetries.clone().or_else(sought).unwrap_or_default();
    kept.iter().map(|own| Charge::found(&own.found, own.charge())).collect()
}

fn of_network(saved: &SavedModel) -> Vec<Charge> {
    let (architecture, masses) = (&saved.model.architecture, saved.model.dynamics(Precision::F64).masses());
    let conserved = saved.model.weights[architecture.drag_range()].iter().all(|&drag| drag == 0.0);
    let families = ChargeKind::all(&architecture.space, &architecture.symmetry);
    let families = families.into_iter().filter(|own| own.0 != ChargeKind::CentreOfMass || masses.is_some());
    let charge = |(kind, generator): (ChargeKind, Generator)| Charge {
        formula: written(&generator, &architecture.space),
        words: in_words(kind).into(),
        conserved,
        source: Source::BuiltIn(generator, masses.clone().unwrap_or_default()),
    };
    let built_in: Vec<Charge> =
        families.flat_map(|(kind, all)| all.into_iter().map(move |own| (kind, own))).map(charge).collect();
    placed(saved, conserved).filter(|all| all.len() > built_in.len()).unwrap_or(built_in)
}

/// The network that is chosen for a typed formula takes over what it can of that one's symmetries, about any axis.
fn placed(saved: &SavedModel, conserved: bool) -> Option<Vec<Charge>> {
    let SystemSpec::Formula(formula) = &saved.experiment.system else { return None };
    saved.experiment.model.goal?;
    let (mut lagrangian, State { q, v }) = (saved.model.dynamics(Precision::F64).into_lagrangian(), formula.start());
    // Off the start, whose zeros could hide a term.
    let moved =
        |x: &[f64]| -> Vec<f64> { x.iter().zip(1..).map(|(x, i)| x + 0.1 * libm::sin(f64::from(i) + x)).collect() };
    let (q, v) = (moved(&q), moved(&v));
    let mut keep = |own: &FoundSymmetry| {
        let charge = own.evaluated.clone().filter(|charge| charge.leaves(lagrangian.as_mut(), &q, &v))?;
        Some(Charge { conserved, ..Charge::found(own, charge) })
    };
    (q.len() == saved.model.architecture.space.dof()).then_some(())?;
    Some(Symmetries::of_formula(formula)?.found.iter().filter_map(&mut keep).collect())
}

fn in_words(kind: ChargeKind) -> &'static str {
    match kind {
        ChargeKind::AngularMomentum => "Rotation in one plane, which gives an angular momentum.",
        ChargeKind::Momentum => "Translation or a shift, which gives a momentum.",
        ChargeKind::CentreOfMass => "A Galilean boost, which gives the centre of mass at the time 0.",
        ChargeKind::TimeMomentum => "A shift of the coordinate time, which gives its momentum.",
    }
}

fn written(generator: &Generator, Space { names, .. }: &Space) -> String {
    let terms: Vec<String> = match generator {
        Generator::Linear(entries) => {
            let term = |&(i, c, j): &(usize, f64, usize)| {
                format!("{}{}*p_{}", if c < 0.0 { "-" } else { "" }, names[j], names[i])
            };
            entries.iter().map(term).collect()
        }
        Generator::Constant(all) => all.iter().map(|&i| format!("p_{}", names[i])).collect(),
        Generator::Boost(all) => all.iter().map(|&i| format!("m_{0}*{0} - t*p_{0}", names[i])).collect(),
    };
    terms.join(" + ").replace("+ -", "- ")
}
