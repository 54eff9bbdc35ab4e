//! Terms as texts, in which the coordinates are q0, q1…, the inputs u0…, the constants c0… and the coefficient `#`.

use super::scene::Scene;
use crate::expression::Expression;

/// The simple value at which a constant costs nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rest {
    /// It has none.
    None,
    At(f64),
    /// A whole number, or a half. One that starts from no whole number starts free.
    Exponent,
    /// It stays 1, since the motion does not show the Lagrangian's scale.
    Gauge,
}

/// Which of the values that mean the same is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Written {
    AsItIs,
    /// Only its square occurs.
    Positive,
    /// Between −π and π.
    Phase,
}

#[derive(Clone, Debug)]
pub struct Constant {
    /// Its name, unless that is taken.
    pub stem: String,
    pub start: f64,
    pub rest: Rest,
    /// How far it can move before its term has another shape.
    pub reach: f64,
    pub written: Written,
    /// Whether it is a rate or a width, which keeps its sign.
    pub is_scale: bool,
}

#[derive(Clone, Debug)]
pub struct Term {
    /// In words. Terms that differ only in their constants' starts have the same.
    pub name: String,
    /// None for a term of inertia, which a law cannot lose.
    pub coefficient: Option<usize>,
    /// The library's index of each constant of its expressions.
    pub constants: Vec<usize>,
    /// Each with the coordinate that it acts on, or none for a part of the Lagrangian.
    pub parts: Vec<(Option<usize>, Expression)>,
    /// What it adds to a law's size: 1 for the commonest, more for the rarer.
    pub cost: f64,
    /// Whether a negative coefficient would be against nature, as for a friction.
    pub is_positive: bool,
    /// Its words where its coefficient is negative, and what that adds to its cost, if that is unusual.
    pub reversed: Option<(String, f64)>,
    /// A term beside which it may be negative all the same.
    pub excused_by: Option<usize>,
    /// Whether nearly every real machine has a little of it.
    pub is_everyday: bool,
    /// Whether it is a friction or a recorded input, which cannot pass for a part of a Lagrangian.
    pub is_plain_force: bool,
    /// A term of inertia without which it makes no sense.
    pub needs: Option<usize>,
    /// Its coefficient's name where its exponent is −2 and it attracts.
    pub as_gravity: Option<&'static str>,
}

impl Term {
    /// Its cost. Where no law is exact, any term helps a little, so it matters more how likely a term is.
    pub fn size(&self, is_rough: bool) -> f64 {
        match (is_rough && self.coefficient.is_some(), self.is_everyday) {
            (false, _) => self.cost,
            (true, true) => self.cost - 0.75,
            (true, false) => 3.0 * self.cost - 2.0,
        }
    }
}

pub struct Library {
    pub scene: Scene,
    pub terms: Vec<Term>,
    /// Each coordinate's origin, each part's mass, and then the terms' own.
    pub constants: Vec<Constant>,
    /// The ways to begin a search: a kinetic energy, and the terms that go with it.
    pub frames: Vec<Vec<usize>>,
    names: [Vec<String>; 2],
}

impl Library {
    pub(super) fn new(scene: Scene) -> Self {
        let numbered = |letter: char, count: usize| (0..count).map(|i| format!("{letter}{i}")).collect();
        let names = [numbered('q', scene.dof()), numbered('u', scene.inputs.len())];
        let mut this =
            Self { scene: scene.clone(), terms: Vec::new(), constants: Vec::new(), frames: Vec::new(), names };
        for axis in &scene.axes {
            let joint = if axis.name.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
            this.constant(
                &format!("{}{joint}0", axis.name),
                0.0,
                Rest::At(0.0),
                axis.spread.min(if axis.is_angle { 0.5 } else { f64::MAX }),
            );
        }
        // A chain of pendula is usually written per unit of its last link.
        let gauge = if scene.axes.iter().all(|axis| axis.is_angle) { scene.parts.len() - 1 } else { 0 };
        for (i, part) in scene.parts.iter().enumerate() {
            let letter = if scene.axes[part[0]].is_angle { "I" } else { "m" };
            let stem = if scene.parts.len() > 1 { format!("{letter}{}", i + 1) } else { letter.into() };
            this.constant(&stem, 1.0, if i == gauge { Rest::Gauge } else { Rest::At(1.0) }, f64::INFINITY);
        }
        this
    }

    /// A new constant, as a text has it.
    pub(super) fn constant(&mut self, stem: &str, start: f64, rest: Rest, reach: f64) -> String {
        self.constants.push(Constant {
            stem: stem.into(),
            start,
            rest,
            reach,
            written: Written::AsItIs,
            is_scale: false,
        });
        format!("c{}", self.constants.len() - 1)
    }

    /// One that is always free, and sets a scale.
    pub(super) fn scale(&mut self, stem: &str, start: f64, written: Written) -> String {
        let name =
            self.constant(stem, start, Rest::None, if written == Written::Phase { 1.0 } else { 0.6 * start.abs() });
        self.constants
            .last_mut()
            .into_iter()
            .for_each(|own| (own.written, own.is_scale) = (written, written != Written::Phase));
        name
    }

    /// A coordinate from its origin.
    pub(super) fn offset(&self, coordinate: usize) -> String {
        format!("(q{coordinate} - c{coordinate})")
    }

    /// The indices of the masses.
    pub fn masses(&self) -> std::ops::Range<usize> {
        self.scene.dof()..self.scene.dof() + self.scene.parts.len()
    }

    /// Whether a constant may ever be free.
    pub fn can_move(&self, constant: usize) -> bool {
        self.constants[constant].rest != Rest::Gauge
    }

    /// The mass that a coordinate moves.
    pub(super) fn mass(&self, coordinate: usize) -> String {
        format!(
            "c{}",
            self.scene.dof() + self.scene.parts.iter().position(|part| part.contains(&coordinate)).unwrap_or(0)
        )
    }

    /// The term that was added last.
    pub(super) fn last(&self) -> usize {
        self.terms.len() - 1
    }

    /// Adds a term of inertia, and gives its index.
    pub(super) fn inertia(&mut self, name: &str, cost: f64, text: &str) -> usize {
        self.term(name, None, cost, [(None, text.to_owned())]);
        self.last()
    }

    /// Adds a term of the Lagrangian, whose coefficient is called `stem`.
    pub(super) fn lagrangian(&mut self, name: &str, stem: &str, cost: f64, text: &str) -> &mut Term {
        self.term(name, Some(stem), cost, [(None, text.to_owned())])
    }

    /// Adds a force on some coordinates.
    pub(super) fn force(
        &mut self,
        name: &str,
        stem: &str,
        cost: f64,
        on: &[usize],
        text: impl Fn(usize) -> String,
    ) -> &mut Term {
        self.term(name, Some(stem), cost, on.iter().map(|&i| (Some(i), text(i))))
    }

    fn term(
        &mut self,
        name: &str,
        stem: Option<&str>,
        cost: f64,
        texts: impl IntoIterator<Item = (Option<usize>, String)>,
    ) -> &mut Term {
        let own = stem.map(|stem| self.constant(stem, 0.0, Rest::None, f64::INFINITY));
        let (mut names, scope) = (Vec::new(), [&self.names[0][..], &self.names[1]]);
        let parse = |(on, text): (Option<usize>, String)| {
            let parsed =
                Expression::open(&text.replace('#', own.as_deref().unwrap_or("1")), scope, on.is_some(), &mut names);
            Some((on, parsed.ok()?))
        };
        // A sum over very many bodies can pass a formula's length. Such a term is empty, and gains nothing.
        let parts = texts.into_iter().map(parse).collect::<Option<_>>().unwrap_or_default();
        let constants = names.iter().flat_map(|name| name[1..].parse()).collect();
        let (coefficient, index) = (own.map(|_| self.constants.len() - 1), self.terms.len());
        self.terms.push(Term {
            name: name.into(),
            coefficient,
            constants,
            parts,
            cost,
            is_positive: false,
            reversed: None,
            excused_by: None,
            is_everyday: false,
            is_plain_force: false,
            needs: None,
            as_gravity: None,
        });
        &mut self.terms[index]
    }
}
