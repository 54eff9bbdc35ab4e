//! Chooses a network's kind and its symmetries: first on the smoothed accelerations, and then on ever longer paths.

use super::deepening::deepen;
use super::design::{Kind, Outline, Settings};
use super::forces::Eligible;
use super::lessons::Lessons;
use super::trial::{FLOOR, Ground, Trial};
use crate::fit::paths::{Accelerations, FEW_PERIODS, Guess, Rows, Stretches, Wanted, longer};
use crate::fit::search::ROUGH;
use crate::fit::smoothing::Sample;
use crate::fit::symmetries::Proposal;
use crate::numeric::distance;
use crate::statistics::rms;

/// Forces above this share of the accelerations are taken out of them, and the network is trained again.
const STRONG: f64 = 0.15;
/// A network whose accelerations have so many times the error of another's is not fitted to paths.
const HOPELESS: f64 = 1.5;
/// One with rare forces is, unless it brings that error down to this share.
const RARE: f64 = 0.7;
/// One whose residuals on short stretches are correlated over fewer rows, or are under this share of the motion, may lack
/// nothing but detail. So may any of one input.
const NEAR: (f64, f64) = (5.0, 0.01);
/// Over fewer rows than this, they are nearly all noise.
const FAINT: f64 = 1.5;
/// The most steps of one fit: on accelerations, and on paths.
const PASSES: [usize; 2] = [12, 14];
/// The most proposals with a symmetry that are tried.
const PROPOSALS: usize = 3;
/// What a larger network must gain in χ², besides twice the further numbers that the rows fix in it.
const MARGIN: f64 = 12.0;
/// On one path a larger kind can imitate the details of a potential, so it must also bring the error down to this share.
const KIND: f64 = 0.85;
/// A symmetry is lost if the network without it brings an error that has structure down to this share.
const FREER: f64 = 0.93;

/// A network's trials on stretches of rising length. It has none if it lost on the accelerations.
pub struct Entry<'a> {
    pub first: Trial<'a>,
    pub ladder: Vec<Trial<'a>>,
    /// Whether more than its output weights have been fitted.
    is_deep: bool,
}

impl<'a> Entry<'a> {
    fn is_exact(&self) -> bool {
        self.ladder.last().is_some_and(Trial::is_exact)
    }

    fn may_lack_detail(&self) -> bool {
        let first = &self.ladder[0];
        (first.level.quality.correlation < NEAR.0 || first.error() < NEAR.1 || first.outline.inputs() == 1)
            && !self.is_exact()
    }

    /// Its trial and another's on the hardest evidence that both have met.
    pub fn beside<'b>(&'b self, other: &'b Self) -> [&'b Trial<'a>; 2] {
        self.ladder.iter().zip(&other.ladder).next_back().map_or([&self.first, &other.first], Into::into)
    }

    /// Whether it should predict clearly better than a smaller network, by Akaike's criterion.
    fn beats(&self, smaller: &Self) -> bool {
        if self.ladder.is_empty() || smaller.ladder.is_empty() {
            return !self.ladder.is_empty();
        }
        let [own, other] = self.beside(smaller);
        let gain = own.independent() * (other.level.quality.misfit - own.level.quality.misfit);
        // Structure in the residuals makes χ² say little, and it may be the very sign of a symmetry too many.
        let is_freer =
            own.outline.kind == other.outline.kind && own.outline.proposal.charges() < other.outline.proposal.charges();
        if is_freer && !other.is_exact() && own.error() < FREER * other.error() {
            return true;
        }
        let is_alike = own.outline.kind <= other.outline.kind;
        gain > 2.0 * (own.size - other.size).max(0.0) + MARGIN && (is_alike || own.error() < KIND * other.error())
    }
}

pub struct Contest<'a> {
    ground: Ground<'a>,
    settings: &'a Settings,
    lessons: &'a Lessons,
    samples: &'a Accelerations,
    sketch: Rows,
    /// The smaller networks first.
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Contest<'a> {
    pub fn new(
        ground: Ground<'a>,
        (settings, lessons): (&'a Settings, &'a Lessons),
        samples: &'a Accelerations,
        rows: &Rows,
    ) -> Self {
        Self { ground, settings, lessons, samples, sketch: rows.sketch(FLOOR), entries: Vec::new() }
    }

    /// Gives the place of the winner. The `proposals` end with one that has no symmetry.
    pub async fn hold(&mut self, proposals: &[Proposal]) -> Option<usize> {
        let (plain, symmetric) = proposals.split_last()?;
        let space = &self.ground.data.space;
        let plainly = [Kind::Mechanical, Kind::Magnetic, Kind::Quadratic].map(|kind| (kind, Eligible::Plain));
        let lastly = self.ground.typed.is_none().then_some((Kind::Mechanical, Eligible::All));
        for (kind, eligible) in plainly.into_iter().chain(lastly) {
            if (kind, eligible) != plainly[0] && self.is_near_noise() {
                break;
            }
            // A symmetry that has won stays. One that has lost may yet win in another kind.
            let least = self.leading().map_or(0, |own| own.first.outline.proposal.charges());
            for proposal in symmetric.iter().take(PROPOSALS).chain([plain]).filter(|own| own.charges() >= least) {
                if let Some(outline) = Outline::new(space, kind, proposal, self.settings).filter(|_| !self.is_over()) {
                    let (sharp, place) =
                        (outline.sharpened().filter(|_| (kind, eligible) == plainly[0]), self.entries.len());
                    self.enter(outline, eligible).await;
                    if let Some(sharp) =
                        sharp.filter(|_| self.leader() == Some(place) && self.entries[place].may_lack_detail())
                    {
                        self.enter(sharp, eligible).await;
                    }
                }
            }
            self.deepen().await;
        }
        // A symmetry is kept only if the same network without it does no better.
        let Outline { kind, proposal, .. } = self.leading()?.first.outline.clone();
        let is_tried =
            self.entries.iter().any(|own| own.first.outline.kind == kind && own.first.outline.proposal == *plain);
        if let Some(without) =
            Outline::new(space, kind, plain, self.settings).filter(|_| proposal != *plain && !is_tried)
        {
            self.enter(without, Eligible::Plain).await;
        }
        self.leader()
    }

    fn leader(&self) -> Option<usize> {
        let all = &self.entries;
        (0..all.len())
            .reduce(|best, next| if all[next].beats(&all[best]) { next } else { best })
            .filter(|&best| !all[best].ladder.is_empty())
    }

    fn leading(&self) -> Option<&Entry<'a>> {
        self.leader().map(|own| &self.entries[own])
    }

    /// Whether the leader leaves nothing to gain. The residuals of samples in no order are white whatever the network.
    fn is_over(&self) -> bool {
        self.leading().is_some_and(Entry::is_exact) && !self.ground.data.is_unordered()
    }

    /// Whether its error is so near to the noise, as its shortest stretches show that, that no larger kind could win.
    fn is_near_noise(&self) -> bool {
        let Some([first, .., last]) = self.leading().map(|own| &own.ladder[..]) else { return false };
        first.level.quality.correlation < FAINT && KIND * last.error() < first.error()
    }

    /// Fits the leader in more detail, once, if it may lack nothing else.
    async fn deepen(&mut self) {
        let Some(place) = self.leader().filter(|_| !self.ground.data.is_unordered()) else { return };
        let own = &mut self.entries[place];
        let is_marked = own.ladder.last().is_some_and(|top| top.level.quality.correlation > FAINT);
        if !std::mem::replace(&mut own.is_deep, true) && own.may_lack_detail() && is_marked {
            deepen(&mut own.ladder, &self.sketch, self.ground.slices).await;
        }
    }

    /// Trains and fits one network.
    async fn enter(&mut self, outline: Outline, eligible: Eligible) {
        let Some(first) = self.trained(outline, eligible).await else { return };
        let share = if eligible == Eligible::All { RARE } else { HOPELESS };
        let is_hopeless = self.entries.iter().any(|other| first.error() > share * other.first.error());
        if is_hopeless && eligible == Eligible::All {
            return;
        }
        let mut entry = Entry { first, ladder: Vec::new(), is_deep: false };
        if !is_hopeless && self.ground.data.is_unordered() {
            entry.ladder.push(entry.first.clone());
        } else if !is_hopeless {
            self.climb(&mut entry, eligible).await;
        }
        self.entries.push(entry);
    }

    /// The network after its training, with the forces that the accelerations show.
    async fn trained(&self, outline: Outline, eligible: Eligible) -> Option<Trial<'a>> {
        let (data, mut states) = (self.ground.data, None::<(Trial, Vec<Sample>)>);
        loop {
            let own = states.as_ref().map_or(&data.motion.training, |pair| &pair.1);
            let model = self.lessons.train(outline.lesson(data, own, self.settings)).await?;
            let mut trial = Trial::new(self.ground, outline.clone(), outline.in_file_units(data, model))?;
            if let Some((before, _)) = &states {
                trial = trial.with_forces_of(before);
            }
            trial.guess = self.samples.guess(Vec::new());
            trial.fit_with_forces(self.samples, Wanted::Accelerations, PASSES[0], eligible).await;
            let free = trial.without_forces(&data.motion.training);
            let share = rms(free.iter().zip(&data.motion.training).map(|(own, all)| distance(&own.a, &all.a)));
            if states.is_some() || share <= STRONG * rms(free.iter().map(|own| crate::numeric::norm(&own.a))) {
                return Some(trial).filter(|own| own.level.quality.misfit.is_finite());
            }
            states = Some((trial, free));
        }
    }

    /// Fits it on ever longer stretches, until it loses them or fails to mend what the leader gets wrong on them.
    async fn climb(&self, entry: &mut Entry<'a>, eligible: Eligible) {
        let (sketch, mut trial, leader) = (&self.sketch, entry.first.clone(), self.leading());
        trial.guess = Guess { constants: Vec::new(), starts: sketch.starts.clone(), noise: sketch.rough_noise() };
        loop {
            let (length, shorter) = (trial.level.length, entry.ladder.last().map(|own| own.level));
            let is_rough = shorter.is_some_and(|own| own.quality.correlation > ROUGH);
            let eligible =
                if is_rough && length > FEW_PERIODS * sketch.time_scale { Eligible::Everyday } else { eligible };
            trial.fit_with_forces(&Stretches::of_length(sketch, length), Wanted::Paths, PASSES[1], eligible).await;
            if !shorter.is_none_or(|own| trial.level.follows(own) && !trial.level.is_chaotic(sketch, own)) {
                break;
            }
            entry.ladder.push(trial.clone());
            if leader.is_some_and(|leader| !entry.beside(leader)[1].is_exact() && !entry.beats(leader)) {
                return;
            }
            let Some(next) = longer(sketch, length, 4.0) else { break };
            trial.level.length = next;
        }
    }
}
