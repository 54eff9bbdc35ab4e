//! A fitted formula with one term less, or one more.

use super::measurements::Measurements;
use super::search::offers;
use super::statement::Statement;
use crate::expression::Expression;

/// The formulas one step away from a law. They have no guesses.
#[derive(Default)]
pub struct Edits {
    /// Each term that it can lose, with the coordinate that it acts on if it is a force, and the law without it.
    pub less: Vec<(Option<usize>, Expression, Statement)>,
    /// Each term that it can gain, in words, and the law with it.
    pub more: Vec<(String, Statement)>,
}

impl Edits {
    /// Of a law of these measurements.
    pub fn of(data: &Measurements, law: &Statement) -> Self {
        let (names, bare) = (data.formula_names(), Statement { guess: Default::default(), ..law.clone() });
        let mut less = Vec::new();
        for (on, whole) in law.parse(&names).map_or(Vec::new(), |parsed| parsed.parts) {
            let terms = whole.summands();
            for (index, term) in terms.iter().enumerate() {
                let (mut shorter, mut text) = (bare.clone(), String::new());
                terms.iter().enumerate().filter(|pair| pair.0 != index).for_each(|(_, other)| other.add_to(&mut text));
                match on.map(|coordinate| names[0][coordinate].clone()) {
                    None => shorter.lagrangian = text,
                    Some(name) if text.is_empty() => _ = shorter.forces.remove(&name),
                    Some(name) => _ = shorter.forces.insert(name, text),
                }
                less.extend(shorter.parse(&names).is_ok().then(|| (on, term.clone(), shorter)));
            }
        }
        let more = offers(data, law)
            .into_iter()
            .map(|(name, longer)| (name, Statement { guess: Default::default(), ..longer }));
        Self { less, more: more.filter(|(_, longer)| longer.parse(&names).is_ok()).collect() }
    }
}
