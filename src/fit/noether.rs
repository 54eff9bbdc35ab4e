//! The symmetries of a fitted model, and those that the measurements suggested in vain.

use nalgebra::{DMatrix, DVector, Matrix3, Vector3};

use super::formula::{Discovered, Values};
use super::measurements::Measurements;
use super::network::Kind;
use super::predictor::Predictor;
use super::symmetries::{FoundSymmetry, Probes, Proposal, Subject, Symmetries, SymmetryKind, propose};
use crate::error::rounded;
use crate::mechanics::{Lagrangian, State};
use crate::numeric::{Precision, distance, dot, root};
use crate::statistics::{probes, rms};
use crate::symmetry::Space;
use crate::systems::{Formula, System};

/// The measured states that a Lagrangian is tried near.
const STATES: usize = 200;

/// The number of a proposal's symmetries of one kind.
fn count(Proposal { rigid, shifts }: &Proposal, kind: SymmetryKind) -> usize {
    match kind {
        SymmetryKind::Rotation => rigid.charges() - rigid.sliding.len(),
        SymmetryKind::Translation => rigid.sliding.len(),
        _ => shifts.len(),
    }
}

/// The normal of a plane that all bodies keep to, within 2% of their motion.
fn plane(space: &Space, states: &[State]) -> Option<Vector3<f64>> {
    let bodies = || space.bodies.iter().filter(|body| body.len() == 3);
    let places: Vec<Vector3<f64>> =
        states.iter().flat_map(|own| bodies().map(|body| Vector3::from_fn(|k, _| own.q[body[k]]))).collect();
    let mean = places.iter().sum::<Vector3<f64>>() / places.len().max(1) as f64;
    let spread: Matrix3<f64> = places.iter().map(|own| (own - mean) * (own - mean).transpose()).sum();
    let eigen = spread.try_symmetric_eigen(1e-14, 100)?;
    let (least, sizes) = (eigen.eigenvalues.imin(), eigen.eigenvalues);
    (sizes[least] < 4e-4 * sizes.max()).then(|| eigen.eigenvectors.column(least).into())
}

impl Discovered {
    /// The matrix that turns independent deviations into changes of what fixes its symmetries: the constants of a
    /// formula, or the place of a network.
    fn doubts(&self) -> DMatrix<f64> {
        let Values { constants, .. } = &self.law.values;
        match &self.network {
            Some(own) => own.place.as_ref().map_or(DMatrix::zeros(0, 0), |place| root(&place.1)),
            None => root(&DMatrix::from_fn(constants.len(), constants.len(), |i, j| self.law.values.covariance(i, j))),
        }
    }

    fn changed(&self, formula: &Formula, by: DVector<f64>) -> Option<Box<dyn Lagrangian>> {
        if let Some(network) = &self.network {
            return Some(network.displaced(by.as_slice()).dynamics(Precision::F64).into_lagrangian());
        }
        let mut formula = formula.clone();
        for (constant, change) in self.law.values.constants.iter().zip(&by) {
            formula.parameters.insert(constant.name.clone(), constant.value + change);
        }
        formula.resolve().ok().map(|()| formula.lagrangian())
    }
}

impl Predictor {
    /// With the first run's constants. None for a network of a given form, which is told its symmetries.
    pub fn symmetries(&self, data: &Measurements) -> Option<Symmetries> {
        // The law of a body on the sky is assumed, and no measurement gives a state to try a charge in.
        let (fit, training) = (self.discovered().filter(|_| data.motion.depth.is_none())?, &data.motion.training);
        let (formula, doubts) = (fit.law.of_run(0).ok()?, fit.doubts());
        let lagrangian = |by: &[f64]| fit.changed(&formula, &doubts * DVector::from_column_slice(by));
        let model = Subject {
            formula: &formula,
            has_momenta: self.network().is_none_or(|model| Kind::of(model) == Kind::Mechanical),
            dynamics: self.dynamics(data, 0, Precision::F64),
            doubted: (&lagrangian, doubts.ncols()),
        };
        let state = |i: usize| State { q: training[i].q.clone(), v: training[i].v.clone() };
        let states: Vec<State> = probes(0..training.len(), STATES).map(state).collect();
        let angles = (0..data.space.dof()).filter(|&i| data.motion.coordinates[i].turn.is_some()).collect();
        let space = Space { names: formula.coordinates.clone(), angles, ..data.space.clone() };
        let (mut all, proposals) = (Symmetries::of(model, &Probes::new(&space, &states))?, propose(data));
        let (found, size) = (all.found.clone(), rms(states.iter().map(|own| distance(&own.q, &states[0].q))) / 2.0);
        all.list_others(&space, |kind| {
            let is_more = |own: &Proposal| count(own, kind) > found.iter().filter(|own| own.kind == kind).count();
            let steady = |own: &Proposal| {
                format!("{} is nearly steady along the measurements", own.charge_in_words(kind, &space, size))
            };
            let lost = fit.rejected.iter().filter(|own| is_more(&own.0)).min_by(|a, b| a.1.total_cmp(&b.1));
            match (lost, proposals.iter().find(|own| is_more(own))) {
                (Some((own, misfit)), _) => format!(
                    "{}, but a network that keeps it makes {} times the error",
                    steady(own),
                    rounded(*misfit, 3)
                ),
                (_, Some(own)) => format!("{}, but the model that fits best lacks the symmetry", steady(own)),
                _ => "no such momentum stays steady along the measurements".into(),
            }
        });
        if let Some(normal) = plane(&space, &states) {
            let is_tilted = |own: &&mut FoundSymmetry| {
                own.kind == SymmetryKind::Rotation
                    && own.direction.as_ref().is_some_and(|axis| dot(axis, normal.as_slice()).abs() < 0.98)
            };
            for own in all.found.iter_mut().filter(is_tilted) {
                own.words += " That follows from the law, but a motion in one plane does not test it.";
            }
        }
        Some(all)
    }
}
