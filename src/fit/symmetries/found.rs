//! The symmetries of a Lagrangian with forces, as a report holds them.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::basis::{Action, SymmetryKind, basis};
use super::charge::Charge;
use super::invariance::{Doubted, Invariance, STEP};
use super::probes::{Field, Probes};
use super::words::{Fate, sentence, subject};
use crate::mechanics::{Dynamics, Lagrangian, State};
use crate::symmetry::Space;
use crate::systems::{Formula, System};

/// The most states of a path that a drift is taken over.
const DRIFT_STATES: usize = 1000;

/// One of a basis of continuous symmetries, δq = `matrix` · q + `offset`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct FoundSymmetry {
    /// What it does.
    pub kind: SymmetryKind,
    /// Row by row, with angles in radians.
    pub matrix: Vec<Vec<f64>>,
    /// One number for each coordinate.
    pub offset: Vec<f64>,
    /// Noether's charge in the law's names. Where a momentum has no short formula, that of x is `p_x`.
    pub charge: String,
    /// Whether the forces leave the charge as it is.
    pub conserved: bool,
    /// What it is, and what that means for its charge.
    pub words: String,
    /// Of a rotation: its centre, or the point of its axis that is nearest to the origin. None if any will do.
    pub centre: Option<Vec<f64>>,
    /// One standard deviation of each of those, where they are fitted.
    pub centre_deviations: Option<Vec<f64>>,
    /// A unit vector: the axis of a rotation in three dimensions, or the direction of a translation.
    pub direction: Option<Vec<f64>>,
    /// Its RMS deviation in degrees, where it is fitted.
    pub direction_deviation: Option<f64>,
    /// In a simulation: the charge's largest change along the path, as a share of its terms' mean size.
    pub drift: Option<f64>,
    /// What evaluates the charge. A report that was read has none.
    #[serde(skip)]
    #[doc(hidden)]
    pub evaluated: Option<Charge>,
}

/// One that was tried.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct RejectedSymmetry {
    /// Such as "Rotation about any centre".
    pub name: String,
    /// Why, as the rest of a sentence.
    pub reason: String,
}

/// What a model has, and what it was tried for in vain.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symmetries {
    pub found: Vec<FoundSymmetry>,
    pub rejected: Vec<RejectedSymmetry>,
}

/// A model whose symmetries are sought.
pub struct Subject<'a> {
    /// Its names and its constants.
    pub formula: &'a Formula,
    /// Whether that formula's momenta are the model's.
    pub has_momenta: bool,
    pub dynamics: Dynamics,
    /// Its Lagrangian, with so many fitted numbers.
    pub doubted: (Doubted<'a>, usize),
}

/// What the forces do to a symmetry of the Lagrangian. None if they break it.
fn fate(dynamics: &mut Dynamics, field: &Field, probes: &Probes) -> Option<Fate> {
    let (mut fate, sizes) = (Fate::Conserved, DVector::from_column_slice(&probes.sizes));
    for (k, State { q, v }) in probes.states.iter().enumerate().take(if dynamics.has_forces() { 40 } else { 0 }) {
        let (change, t) = (field.at(q), 0.37 * k as f64);
        let step = 1e-5 / change.component_div(&sizes).amax();
        let mut force = |by: f64, sense: f64| {
            let [q, v] =
                [(q, &change), (v, &field.rate(v))].map(|(x, change)| DVector::from_column_slice(x) + change * by);
            DVector::from_column_slice(dynamics.force(t, q.as_slice(), (v * sense).as_slice()))
        };
        let (own, back) = (force(0.0, 1.0), force(0.0, -1.0));
        let carried = (force(step, 1.0) - force(-step, 1.0)) * 0.5 + field.matrix.tr_mul(&own) * step;
        let size = own.component_mul(&sizes).amax();
        if carried.component_mul(&sizes).amax() > 1e-8 * size {
            return None;
        }
        let pushes = |force: &DVector<f64>| force.dot(&change).abs() * step > 1e-8 * size;
        let works = own.component_mul(&DVector::from_column_slice(v));
        fate = fate.max(match pushes(&own) {
            true if pushes(&(&own + back)) || works.sum() > -1e-9 * works.amax() => Fate::Driven,
            true => Fate::Drained,
            false => Fate::Conserved,
        });
    }
    Some(fate)
}

impl Action {
    /// Its centre and its direction.
    fn place(&self) -> [Option<&DVector<f64>>; 2] {
        match self {
            Self::Turn { centre, axis, .. } => [centre.as_ref(), axis.as_ref()],
            Self::Slide(direction) => [None, Some(direction)],
            Self::Shift | Self::Other => [None; 2],
        }
    }
}

impl Symmetries {
    /// Of a model, as far as these probes show.
    pub fn of(mut model: Subject, probes: &Probes) -> Option<Self> {
        let (lagrangian, doubts) = model.doubted;
        let invariance = Invariance::new(probes, lagrangian, doubts)?;
        let ([exact, count], at) = invariance.count(doubts)?;
        let basis_at = |at: &[f64]| Some(basis(invariance.nearest(at, count)?, probes));
        let all = if count > 0 { basis_at(&at)? } else { Vec::new() };
        let has_place = all.iter().any(|own| own.1.place() != [None; 2]);
        let moved = |k: usize| basis_at(&Vec::from_iter((0..doubts).map(|i| at[i] + f64::from(i == k) * STEP)));
        let others: Vec<_> = (0..doubts).filter(|_| has_place).filter_map(moved).collect();

        let mut this = Self::default();
        for (index, (field, action)) in all.into_iter().enumerate() {
            let [centre_deviations, direction_deviations] = [0, 1].map(|part| {
                let own = action.place()[part]?;
                let changes = others.iter().filter_map(|other| Some((other.get(index)?.1.place()[part]? - own) / STEP));
                let squares = changes.map(|change| change.component_mul(&change)).reduce(|sum, own| sum + own)?;
                Some(squares.map(f64::sqrt)).filter(|deviations| deviations.amax() > 0.0)
            });
            let doubt = [&centre_deviations, &direction_deviations].map(|own| own.as_ref().map_or(0.0, DVector::amax));
            let (name, quantity) = subject((&field, &action), probes, &model.formula.coordinates, doubt);
            let Some(fate) = fate(&mut model.dynamics, &field, probes) else {
                this.rejected
                    .push(RejectedSymmetry { name, reason: "the Lagrangian has it, but the forces break it".into() });
                continue;
            };
            let (charge, listed) =
                (Charge::new(field.clone(), invariance.gauge(&field, &at)?, probes), |x: &DVector<f64>| {
                    x.as_slice().to_vec()
                });
            this.found.push(FoundSymmetry {
                kind: match action {
                    Action::Turn { .. } => SymmetryKind::Rotation,
                    Action::Slide(_) => SymmetryKind::Translation,
                    Action::Shift => SymmetryKind::Shift,
                    Action::Other => SymmetryKind::Other,
                },
                matrix: field.matrix.row_iter().map(|row| row.iter().copied().collect()).collect(),
                offset: listed(&field.offset),
                charge: charge.text(&action, model.formula, model.has_momenta),
                conserved: fate == Fate::Conserved,
                words: sentence(&name, &quantity, fate, exact == count),
                centre: action.place()[0].map(listed),
                centre_deviations: centre_deviations.as_ref().map(listed),
                direction: action.place()[1].map(listed),
                direction_deviation: direction_deviations.map(|own| own.norm().to_degrees()),
                drift: None,
                evaluated: Some(charge),
            });
        }
        Some(this)
    }

    /// Of a typed formula, whatever it declares. None if it is a number in too few states near its start.
    pub fn of_formula(formula: &Formula) -> Option<Self> {
        let lagrangian = |_: &[f64]| Some(formula.lagrangian());
        let model = Subject { formula, has_momenta: true, dynamics: formula.dynamics(), doubted: (&lagrangian, 0) };
        let (space, mut this) = (formula.space(), Self::of(model, &Probes::of_formula(formula))?);
        this.list_others(&space, |_| "the formula lacks it".into());
        Some(this)
    }

    /// With each charge's drift along a path, whose positions and velocities are row by row.
    pub fn along(mut self, mut lagrangian: Box<dyn Lagrangian>, [q, v]: [&[f64]; 2]) -> Self {
        let dof = lagrangian.dof();
        for own in &mut self.found {
            let states = q.chunks(dof).zip(v.chunks(dof)).step_by((q.len() / dof).div_ceil(DRIFT_STATES).max(1));
            let all: Vec<[f64; 2]> =
                states.filter_map(|(q, v)| Some(own.evaluated.as_ref()?.at(lagrangian.as_mut(), q, v))).collect();
            let change = all.iter().map(|later| (later[0] - all[0][0]).abs()).fold(0.0, f64::max);
            own.drift = Some(change * all.len() as f64 / all.iter().map(|own| own[1]).sum::<f64>())
                .filter(|own| own.is_finite());
        }
        self
    }

    /// Adds to the rejected ones what else these coordinates admit, each with the reason for its kind.
    pub fn list_others(&mut self, space: &Space, reason: impl Fn(SymmetryKind) -> String) {
        let space = Space { bodies: super::probes::bodies(space), ..space.clone() };
        let count = |kind: SymmetryKind| self.found.iter().filter(|own| own.kind == kind).count();
        let (dimension, scalars) = (space.dimension(), space.scalars());
        let other = |kind: SymmetryKind| if count(kind) > 0 { "any other" } else { "any" };
        let moves = |own: &FoundSymmetry| Vec::from_iter((0..space.dof()).filter(|&i| own.offset[i] != 0.0));
        let shifts: Vec<Vec<usize>> =
            self.found.iter().filter(|own| own.kind == SymmetryKind::Shift).map(moves).collect();
        let fixed = scalars.iter().filter(|&&i| !shifts.contains(&vec![i])).map(|&i| space.names[i].as_str());
        let (fixed, [turns, slides]) = (Vec::from_iter(fixed), [SymmetryKind::Rotation, SymmetryKind::Translation]);
        let together =
            if fixed.len() > 1 && shifts.iter().all(|own| own.len() == 1) { ", alone or together" } else { "" };
        let all = [
            (
                turns,
                2 * count(turns) + dimension < dimension * dimension,
                format!("Rotation about {} {}", other(turns), if dimension == 2 { "centre" } else { "axis" }),
            ),
            (
                slides,
                count(slides) < dimension,
                if dimension > 1 {
                    format!("Translation along {} direction", other(slides))
                } else {
                    "Translation".into()
                },
            ),
            (SymmetryKind::Shift, !fixed.is_empty(), format!("A shift of {}{together}", fixed.join(" or "))),
        ];
        let is_listed =
            |name: &str| self.rejected.iter().any(|own| own.name.split(' ').next() == name.split(' ').next());
        let lacking = all.into_iter().filter(|own| own.1 && !is_listed(&own.2));
        let lacking: Vec<_> = lacking.map(|(kind, _, name)| RejectedSymmetry { name, reason: reason(kind) }).collect();
        self.rejected.extend(lacking);
    }
}
