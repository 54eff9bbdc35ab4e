//! A network for a typed formula, with the symmetries that the formula has, whatever it declares.

use nalgebra::{Matrix3, Vector3};

use super::design::{Kind, Outline, Settings};
use crate::fit::symmetries::{FoundSymmetry, Proposal, Rigid, SymmetryKind, around, bodies};
use crate::mechanics::State;
use crate::model::Model;
use crate::symmetry::Space;

fn vector(all: &Option<Vec<f64>>) -> Option<Vector3<f64>> {
    all.as_ref().map(|all| Vector3::from_fn(|k, _| all.get(k).copied().unwrap_or(0.0)))
}

/// As many of these symmetries as a layer can have. It keeps the plain momentum, so one that changes the Lagrangian by
/// a total derivative is none of them, unless it is a rotation.
fn proposal(space: &Space, found: &[FoundSymmetry]) -> Proposal {
    let is_plain = |own: &FoundSymmetry| own.evaluated.as_ref().is_some_and(|charge| charge.gauge.offset.amax() == 0.0);
    let of = |kind: SymmetryKind| {
        found.iter().filter(move |own| own.kind == kind && (kind == SymmetryKind::Rotation || is_plain(own)))
    };
    let dimension = Some(space.dimension()).filter(|&own| own <= 3).unwrap_or(0);
    let turns_bodies = |own: &&FoundSymmetry| space.scalars().iter().all(|&i| own.matrix[i].iter().all(|&x| x == 0.0));
    let turns: Vec<_> = of(SymmetryKind::Rotation).filter(turns_bodies).filter(|_| dimension > 1).collect();
    let mut slides: Vec<_> =
        of(SymmetryKind::Translation).filter(|_| dimension > 0).filter_map(|own| vector(&own.direction)).collect();
    // A lone body that could move anywhere would leave a network nothing to read.
    slides.truncate(dimension.saturating_sub(usize::from(space.dof() == dimension)));
    let axis = turns.first().and_then(|own| vector(&own.direction));
    let (axes, sliding) = match slides[..] {
        _ if slides.len() == dimension || slides.is_empty() => {
            (axis.filter(|_| turns.len() == 1).map_or(Matrix3::identity(), around), (0..slides.len()).collect())
        }
        [along] if dimension == 2 => {
            (Matrix3::new(along.x, along.y, 0.0, -along.y, along.x, 0.0, 0.0, 0.0, 1.0), vec![0])
        }
        [along] => (around(along), vec![2]),
        _ => (around(slides[0].cross(&slides[1]).normalize()), vec![0, 1]),
    };
    let turning = match (turns.len(), sliding.len()) {
        (0, _) => 0,
        (_, 1) if dimension == 2 => 0,
        (3, 0 | 3) => 3,
        _ => 2,
    };
    let moved = |own: &FoundSymmetry| Vec::from_iter((0..space.dof()).filter(|&i| own.offset[i] != 0.0));
    let is_even =
        |own: &&FoundSymmetry| moved(own).iter().all(|i| own.offset[*i] == 1.0 && space.scalars().contains(i));
    let centre = turns.first().and_then(|own| vector(&own.centre)).unwrap_or_default();
    Proposal {
        rigid: Rigid { centre, axes, turning, sliding },
        shifts: of(SymmetryKind::Shift).filter(is_even).map(moved).collect(),
    }
}

/// The untrained model of a system with this `space`, for samples like `states`.
pub fn with_found(
    space: &Space,
    found: &[FoundSymmetry],
    (kind, settings): (Kind, &Settings),
    states: &[State],
) -> Option<Model> {
    let own = Space { bodies: bodies(space), ..space.clone() };
    let proposal = Some(proposal(&own, found)).filter(|proposal| proposal.charges() > 0)?;
    let mut model = Outline::new(&own, kind, &proposal, settings)?.untrained(&own, states, settings.seed);
    model.architecture.space = space.clone();
    model.architecture.symmetry.retain(|one| space.admitted().contains(one));
    Some(model)
}
