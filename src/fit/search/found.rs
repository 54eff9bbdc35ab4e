//! What a search leaves: the winner in the file's names, and what its runners-up say of it.

use std::collections::BTreeMap;

use super::arena::Trial;
use super::candidate::Candidate;
use super::writing::{in_units_of_input, statement};
use crate::fit::measurements::Measurements;
use crate::fit::statement::Statement;
use crate::fit::terms::Library;

/// A runner-up that is less than this behind cannot be ruled out.
pub const TIE: f64 = 6.0;
/// One that is less than this behind, and whose accelerations are this far apart away from the rows, leaves the law open.
const OPEN: [f64; 2] = [2.5, 0.6];
/// One with so many times the error is not listed.
const HOPELESS: f64 = 30.0;

/// A law that lost.
#[derive(Clone, Debug)]
pub struct Rival {
    pub statement: Statement,
    /// Its score less the winner's: about −2 ln of the odds.
    pub behind: f64,
    /// Its residuals over the winner's.
    pub misfit: f64,
}

#[derive(Clone, Debug)]
pub struct Found {
    pub statement: Statement,
    /// Its terms in words.
    pub terms: Vec<String>,
    /// The same with its fixed exponents free, and their names.
    pub unsnapped: Option<(Statement, Vec<String>)>,
    pub rivals: Vec<Rival>,
    /// Each constant's variance over the laws that cannot be ruled out, by their odds.
    pub doubts: BTreeMap<String, f64>,
    /// The constants that one of those laws lacks. No variance can say how wrong they may be.
    pub conditional: Vec<String>,
    /// Whether a quite different law does as well.
    pub is_open: bool,
}

impl Found {
    /// Of trials with how far each is behind, the best first.
    pub(super) fn of(data: &Measurements, library: &Library, ranked: &[(Trial, f64)]) -> Option<Self> {
        let (best, written) = (&ranked.first()?.0, |trial: &Trial| in_units_of_input(data, library, &trial.candidate));
        let rival = |(trial, behind): &(Trial, f64)| Rival {
            statement: statement(library, &written(trial)).0,
            behind: *behind,
            misfit: trial.quality.error() / best.quality.error(),
        };
        let (winner, snapped) = (written(best), best.candidate.snapped(library));
        let unsnapped = (!snapped.is_empty()).then(|| {
            let free = Candidate { loose: winner.loose.iter().chain(&snapped).copied().collect(), ..winner.clone() };
            let (statement, names) = statement(library, &free);
            (statement, snapped.iter().map(|exponent| names[exponent].clone()).collect())
        });
        let tied: Vec<(Candidate, f64)> = ranked
            .iter()
            .filter(|own| own.1 < TIE)
            .map(|(own, behind)| (written(own), libm::exp(-0.5 * behind)))
            .collect();
        let doubt = |(constant, name): (usize, String)| {
            let alike = tied.iter().filter(|(other, _)| winner.shares(other, library, constant));
            let squares = alike.map(|(other, odds)| odds * (other.values[constant] - winner.values[constant]).powi(2));
            (name, squares.sum::<f64>() / tied.iter().map(|pair| pair.1).sum::<f64>())
        };
        let is_conditional = |constant: usize| tied.iter().any(|(other, _)| !winner.shares(other, library, constant));
        let (statement, names) = statement(library, &winner);
        Some(Self {
            terms: winner.words(library),
            rivals: ranked[1..].iter().map(rival).filter(|own| own.misfit < HOPELESS).collect(),
            conditional: names.iter().filter(|pair| is_conditional(*pair.0)).map(|pair| pair.1.clone()).collect(),
            doubts: names.into_iter().map(doubt).collect(),
            is_open: ranked.iter().any(|(other, behind)| *behind < OPEN[0] && other.apart(best) > OPEN[1]),
            statement,
            unsnapped,
        })
    }
}
