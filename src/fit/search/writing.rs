//! A candidate as a person would write it, in the file's names.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use super::candidate::Candidate;
use crate::expression::{Fate, fault_in_name};
use crate::fit::measurements::Measurements;
use crate::fit::paths::Accelerations;
use crate::fit::statement::Statement;
use crate::fit::terms::{Library, Rest, Scene, Term, Written, library};
use crate::recording::table::quantity::is_force;

/// The most terms that are offered for a visitor to add.
const OFFERS: usize = 40;

/// The name of each free constant. Those that would share one are numbered, and none is among those `taken`.
fn names(library: &Library, candidate: &Candidate, taken: &[String]) -> BTreeMap<usize, String> {
    let stem = |constant: usize| {
        let is_inverse_square = |c: &usize| {
            library.constants[*c].rest == Rest::Exponent && !candidate.loose.contains(c) && candidate.values[*c] == -2.0
        };
        let own = candidate
            .each(library)
            .find(|term| term.coefficient == Some(constant) && term.constants.iter().any(is_inverse_square));
        own.and_then(|term| term.as_gravity)
            .filter(|_| candidate.values[constant] > 0.0)
            .unwrap_or(&library.constants[constant].stem)
    };
    let (free, mut names) = (candidate.free(library), BTreeMap::<usize, String>::new());
    for &constant in &free {
        let own = stem(constant);
        let own = if fault_in_name(&format!("{own}_99")).is_some() { "c" } else { own };
        let is_shared = free.iter().any(|&other| other != constant && stem(other) == own);
        let joint = if own.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        let mut all =
            (!is_shared).then(|| own.to_owned()).into_iter().chain((1..).map(|number| format!("{own}{joint}{number}")));
        let name = all.find(|name| !taken.contains(name) && !names.values().any(|other| other == name));
        names.insert(constant, name.unwrap_or_default());
    }
    names
}

/// The candidate's terms appended to `onto`, with coefficients that are positive, and its constants' names.
pub fn append(library: &Library, candidate: &Candidate, mut onto: Statement) -> (Statement, BTreeMap<usize, String>) {
    let scene = &library.scene;
    let positions: Vec<String> = scene.axes.iter().map(|axis| axis.name.clone()).chain(scene.inputs.clone()).collect();
    let names = names(library, candidate, &positions.iter().chain(onto.guess.keys()).cloned().collect::<Vec<_>>());
    let listed: Vec<String> = names.values().cloned().collect();
    let mut terms: Vec<&Term> = candidate.each(library).collect();
    let first_rate = |term: &Term| (0..scene.dof()).position(|i| term.parts.iter().any(|part| part.1.has_velocity(i)));
    terms.sort_by_key(|term| if term.coefficient.is_none() { first_rate(term) } else { Some(usize::MAX) });
    for term in terms {
        let fate = |&constant: &usize| {
            let (value, Some(place)) = (candidate.values[constant], names.keys().position(|&c| c == constant)) else {
                return Fate::Number(candidate.values[constant]);
            };
            let is_flipped = term.coefficient == Some(constant) && value < 0.0;
            let written = match library.constants[constant].written {
                Written::Phase => value - TAU * (value / TAU).round(),
                Written::AsItIs if !is_flipped => value,
                Written::AsItIs | Written::Positive => value.abs(),
            };
            onto.guess.insert(listed[place].clone(), written);
            if is_flipped { Fate::Opposite(place) } else { Fate::Constant(place) }
        };
        let fates: Vec<Fate> = term.constants.iter().map(fate).collect();
        for (on, expression) in &term.parts {
            let side = match on {
                Some(coordinate) => onto.forces.entry(positions[*coordinate].clone()).or_default(),
                None => &mut onto.lagrangian,
            };
            expression.rewritten(&positions, &listed, &fates).add_to(side);
        }
    }
    (onto, names)
}

/// The candidate's formula, and the name of each of its free constants.
pub fn statement(library: &Library, candidate: &Candidate) -> (Statement, BTreeMap<usize, String>) {
    append(library, candidate, Statement::default())
}

/// Where one input is a force in a unit of force, the same law with that force as it is, so that the mass shows.
pub fn in_units_of_input(data: &Measurements, library: &Library, candidate: &Candidate) -> Candidate {
    let (dof, inputs) = (library.scene.dof(), data.original.inputs());
    let is_measured = |term: &&Term| {
        let uses = |k: usize| term.parts.iter().any(|part| part.1.has_position(dof + k));
        (0..inputs.len()).any(|k| uses(k) && is_force(data.original.channels()[inputs[k]].unit.as_deref()))
    };
    let has_mass =
        |term: &Term| term.coefficient.is_some() && term.constants.iter().any(|c| library.masses().contains(c));
    let gain = candidate.each(library).find(is_measured).and_then(|term| term.coefficient);
    let mut scaled = candidate.clone();
    if let Some(gain) = gain.filter(|&gain| candidate.values[gain] > 0.0 && !candidate.each(library).any(has_mass)) {
        let coefficients = candidate.each(library).filter_map(|term| term.coefficient);
        coefficients.chain(library.masses()).for_each(|c| scaled.values[c] /= candidate.values[gain]);
        scaled.loose.extend(library.masses());
        scaled.held = Some(gain);
    }
    scaled
}

/// Simple terms by name, each with `law` as it reads with that term added.
pub fn offers(data: &Measurements, law: &Statement) -> Vec<(String, Statement)> {
    let samples = Accelerations::of(data, None, 200);
    let library = library(Scene::of(data, samples.samples, samples.inputs));
    let mut terms: Vec<(usize, &Term)> =
        library.terms.iter().enumerate().filter(|pair| pair.1.coefficient.is_some()).collect();
    let mut names = BTreeSet::new();
    terms.retain(|(_, term)| term.needs.is_none() && names.insert(&term.name));
    terms.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
    terms.truncate(OFFERS);
    terms.sort_by_key(|pair| pair.0);
    let offer = |(index, term): (usize, &Term)| {
        let values = library.constants.iter().map(|constant| constant.start).collect();
        // An exponent is left to the fit.
        let loose = term.constants.iter().copied().filter(|&c| library.constants[c].rest == Rest::Exponent).collect();
        let mut alone = Candidate { terms: [index].into(), loose, held: None, values };
        // The term takes the origins that the law has.
        let mut onto = law.clone();
        for (origin, constant) in library
            .constants
            .iter()
            .enumerate()
            .take(library.scene.dof())
            .filter(|pair| term.constants.contains(&pair.0))
        {
            if let Some(value) = onto.guess.remove(&constant.stem) {
                alone.values[origin] = value;
                alone.loose.insert(origin);
            }
        }
        (term.name.clone(), append(&library, &alone, onto).0)
    };
    terms.into_iter().map(offer).collect()
}
