//! One trained network with its masses and forces, fitted to accelerations or to paths.

use super::design::Outline;
use super::forces::{Choice, Eligible};
use super::part::Part;
use crate::expression::{Graph, Id, Leaf};
use crate::fit::measurements::Measurements;
use crate::fit::paths::{Evidence, Freedom, Guess, Level, Problem, Quality, Sides, Wanted};
use crate::fit::search::{Candidate, ROUGH, Scoring, append};
use crate::fit::slices::Slices;
use crate::fit::smoothing::Sample;
use crate::fit::statement::{Parsed, Statement};
use crate::fit::terms::Library;
use crate::model::Model;
use crate::numeric::{Precision, invert};

/// A misfit below this share of the motion's size is not worth a larger network.
pub const FLOOR: f64 = 5e-4;
/// The most changes of the forces on one kind of evidence.
const CHANGES: usize = 3;

/// What all trials share.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub data: &'a Measurements,
    pub library: &'a Library,
    /// The visitor's own forces, which stand in place of the library's.
    pub typed: Option<&'a Statement>,
    pub slices: &'a Slices,
}

#[derive(Clone)]
pub struct Trial<'a> {
    ground: Ground<'a>,
    pub outline: Outline,
    /// The kinetic energy and the typed forces, with the present values as guesses.
    base: Statement,
    parsed: Parsed,
    pub forces: Candidate,
    pub part: Part,
    /// The part's own constants.
    values: Vec<f64>,
    /// The last fit's starts and noise levels.
    pub guess: Guess,
    /// How the last fit did, and how many numbers the rows fixed in it.
    pub level: Level,
    pub size: f64,
    /// The most that one fit may take.
    work: u64,
}

/// The name of each learned mass, by its place in the model's kinetic energy. None of the formula's own has it.
fn mass_names(data: &Measurements, model: &Model, typed: Option<&Statement>) -> Vec<Option<String>> {
    let ([coordinates, inputs], kinetic) = (data.formula_names(), &model.architecture.kinetic);
    let is_taken = |name: &String| {
        let mut texts = coordinates.iter().chain(&inputs).chain(typed.iter().flat_map(|own| own.forces.values()));
        texts.any(|text| text.contains(name))
    };
    let name = |k: usize| {
        let letter = if data.motion.coordinates[kinetic[k].coordinates[0]].turn.is_some() { "I" } else { "m" };
        (0..).map(|more| format!("{letter}{}{}", "_".repeat(more), k + 1)).find(|name| !is_taken(name))
    };
    (0..kinetic.len()).map(|k| name(k).filter(|_| kinetic[k].learned)).collect()
}

/// A model's explicit kinetic energy, with the typed forces.
fn kinetic(data: &Measurements, model: &Model, typed: Option<&Statement>) -> Statement {
    let ([coordinates, _], mut statement) = (data.formula_names(), typed.cloned().unwrap_or_default());
    let (masses, mut terms) = (model.dynamics(Precision::F64).masses().unwrap_or_default(), Vec::new());
    for (inertia, name) in model.architecture.kinetic.iter().zip(mass_names(data, model, typed)) {
        let (mass, squares) = (masses[inertia.coordinates[0]], inertia.coordinates.iter());
        let squares: Vec<String> = squares.map(|&i| format!("{}'^2", coordinates[i])).collect();
        let sum = if squares.len() > 1 { format!("({})", squares.join(" + ")) } else { squares.concat() };
        statement.guess.extend(name.clone().map(|name| (name, mass)));
        let factor = name.or((mass != 1.0).then(|| mass.to_string())).map_or(String::new(), |own| own + "*");
        terms.push(format!("{factor}{sum}/2"));
    }
    Statement { lagrangian: terms.join(" + "), ..statement }
}

impl<'a> Trial<'a> {
    /// Of a freshly trained model in the file's units, without the library's forces.
    pub fn new(ground: Ground<'a>, outline: Outline, model: Model) -> Option<Self> {
        let (Ground { data, library, typed, .. }, scene) = (ground, &ground.library.scene);
        let base = kinetic(data, &model, typed);
        let size = scene.size(&data.space.bodies.concat());
        let place = outline.proposal.has_place(&data.space).then_some((outline.proposal.rigid.centre, size));
        let part = Part { model, place, freedom: Freedom::Outputs };
        let mut values: Vec<f64> = library.constants.iter().map(|constant| constant.start).collect();
        // A damping that depends on the place is about an origin of its own.
        scene.axes.iter().zip(&mut values).for_each(|(axis, origin)| *origin = axis.mean);
        let forces = Candidate { terms: [].into(), loose: (0..scene.dof()).collect(), held: None, values };
        let (parsed, values) = (base.parse(&data.formula_names()).ok()?, part.values());
        let level = Level { length: 0.0, quality: Quality::default(), growth: 1.0 };
        Some(Self {
            ground,
            outline,
            base,
            parsed,
            forces,
            part,
            values,
            guess: Guess::default(),
            level,
            size: 0.0,
            work: u64::MAX,
        })
    }

    /// The same with the forces of another, as far as its masses are alike.
    pub fn with_forces_of(mut self, other: &Self) -> Self {
        let masses = mass_names(self.ground.data, &self.part.model, self.ground.typed);
        let typed = other.base.guess.iter().filter(|pair| !masses.contains(&Some(pair.0.clone())));
        self.base.guess.extend(typed.map(|(name, &value)| (name.clone(), value)));
        Self { forces: other.forces.clone(), ..self }
    }

    /// Its masses and forces as a formula, and its networks as they stand.
    pub fn law(&self) -> (Statement, Part) {
        (append(self.ground.library, &self.forces, self.base.clone()).0, self.part.with(&self.values))
    }

    pub fn error(&self) -> f64 {
        self.level.quality.error()
    }

    /// Whether its last fit left nothing to gain.
    pub fn is_exact(&self) -> bool {
        self.level.quality.is_white() || self.error() < 1.5 * FLOOR
    }

    /// Frees about so many weights of its networks, near their present values, for fits of about so much `work`.
    pub fn loosen(&mut self, weights: usize, work: u64) {
        let width: usize = self.part.model.architecture.terms.iter().map(|term| term.width).sum();
        self.part =
            Part { freedom: Freedom::Deeper((weights / width).saturating_sub(2)), ..self.part.with(&self.values) };
        (self.values, self.work) = (self.part.values(), work);
    }

    /// These states, with the accelerations that they would have without its forces.
    pub fn without_forces(&self, states: &[Sample]) -> Vec<Sample> {
        let (data, mut idle) = (self.ground.data, self.clone());
        idle.parsed.parts.truncate(1);
        idle.forces.terms.clear();
        let mut both = [self, &idle].map(|own| {
            let mut equations = own.problem(Wanted::Accelerations, &[]).equations;
            equations.set(&own.constants());
            equations
        });
        let of_run = |run: &[Sample]| {
            let signals = data.inputs(run[0].run);
            let of = |sample: &Sample| {
                let inputs: Vec<f64> = signals.iter().map(|signal| signal.piece(sample.t).at(sample.t)).collect();
                let [with, without] = both.each_mut().map(|equations| equations.acceleration(sample, &inputs));
                let change = |i: usize| Some(without[i] - with[i]).filter(|own| own.is_finite()).unwrap_or(0.0);
                Sample { a: (0..with.len()).map(|i| sample.a[i] + change(i)).collect(), ..sample.clone() }
            };
            run.iter().map(of).collect::<Vec<_>>()
        };
        states.chunk_by(|a, b| a.run == b.run).flat_map(of_run).collect()
    }

    fn constants(&self) -> Vec<f64> {
        let own = self.parsed.constants.iter().map(|name| self.base.guess.get(name).copied().unwrap_or(1.0));
        let forces = self.forces.free(self.ground.library).into_iter().map(|c| self.forces.values[c]);
        own.chain(forces).chain(self.values.iter().copied()).collect()
    }

    /// With a further column for each of these terms of the library.
    fn problem(&self, wanted: Wanted, others: &[usize]) -> Problem {
        let (Ground { library, slices, .. }, mut graph) = (self.ground, Graph::default());
        let (dof, count) = (library.scene.dof(), self.parsed.constants.len());
        // The library's indices stand in their places among all constants.
        let variable = [vec![usize::MAX; count], self.forces.free(library)].concat();
        let mut law = self.forces.build(&mut graph, dof, self.forces.each(library), &variable);
        let constants: Vec<Id> = (0..count).map(|i| graph.leaf(Leaf::Constant(i))).collect();
        self.parsed.parts.iter().for_each(|(on, expression)| law.add(&mut graph, *on, expression, &constants));
        let mut unit = self.forces.clone();
        others.iter().flat_map(|&term| library.terms[term].coefficient).for_each(|c| unit.values[c] = 1.0);
        let extra = |&term: &usize| unit.build(&mut graph, dof, [&library.terms[term]].into_iter(), &[]);
        let extras: Vec<Sides> = others.iter().map(extra).collect();
        let counts = [library.scene.inputs.len(), variable.len(), variable.len()];
        self.part.problem(graph, (&law, &extras), counts, wanted, slices)
    }

    /// Fits its constants, in at most so many steps.
    pub async fn fit(&mut self, evidence: &dyn Evidence, wanted: Wanted, passes: usize) {
        let mut problem = Problem { work: self.work, ..self.problem(wanted, &[]) };
        let tolerance = if self.part.freedom == Freedom::Outputs { 0.5 } else { 0.15 };
        let fitted = problem
            .minimise(evidence, Guess { constants: self.constants(), ..self.guess.clone() }, passes, tolerance)
            .await;
        let mut values = fitted.guess.constants.iter().copied();
        self.base.guess.extend(self.parsed.constants.iter().cloned().zip(values.by_ref()));
        for (constant, value) in self.forces.free(self.ground.library).into_iter().zip(values.by_ref()) {
            self.forces.values[constant] = value;
        }
        let quadratic = fitted.pass.normal.reduced(0.0);
        let covariance = invert(&quadratic.matrix, &quadratic.diagonal, 1e-14);
        self.size = covariance.map_or(quadratic.gradient.len() as f64, |own| problem.fixed_by_rows(&own));
        self.level = Level { quality: fitted.quality, growth: fitted.pass.growth, ..self.level };
        (self.values, self.guess) = (values.collect(), fitted.guess);
    }

    /// How many independent values its last fit had.
    pub fn independent(&self) -> f64 {
        self.scoring(if self.guess.starts.is_empty() { Wanted::Accelerations } else { Wanted::Paths }).independent
    }

    fn scoring(&self, wanted: Wanted) -> Scoring {
        let quality = self.level.quality;
        match wanted {
            Wanted::Paths => Scoring { independent: quality.independent(), is_rough: quality.correlation > ROUGH },
            _ => Scoring { independent: quality.independent().min(100.0), is_rough: false },
        }
    }

    /// The library's forces that promise to beat the present ones.
    async fn better_forces(&self, evidence: &dyn Evidence, wanted: Wanted, eligible: Eligible) -> Option<Candidate> {
        let (library, constants) = (self.ground.library, self.constants());
        let is_other =
            |&term: &usize| eligible.has(library, &library.terms[term]) && !self.forces.terms.contains(&term);
        let (others, free): (Vec<usize>, _) =
            ((0..library.terms.len()).filter(is_other).collect(), self.forces.free(library));
        let present = self.forces.terms.iter().filter_map(|&term| {
            Some((
                term,
                self.parsed.constants.len() + free.iter().position(|&c| Some(c) == library.terms[term].coefficient)?,
            ))
        });
        let columns = present.chain(others.iter().copied().zip(constants.len()..)).collect();
        let fitted = self.problem(wanted, &others).assess(evidence, Guess { constants, ..self.guess.clone() }).await;
        // Structure in the residuals counts against every further force, but the right one would remove it.
        let own = self.scoring(wanted);
        let scoring = Scoring { independent: own.independent.max(fitted.quality.freedom.min(100.0) - 3.0), ..own };
        let (quadratic, count) = (fitted.pass.normal.reduced(0.0), fitted.quality.count);
        self.ground.slices.spend((others.len() * quadratic.matrix.len() * 10) as u64).await;
        Choice { library, present: &self.forces, quadratic, count, columns, scoring }.best()
    }

    /// Fits it, and changes its forces for as long as that is worth their number.
    pub async fn fit_with_forces(
        &mut self,
        evidence: &dyn Evidence,
        wanted: Wanted,
        passes: usize,
        eligible: Eligible,
    ) {
        self.fit(evidence, wanted, passes).await;
        for _ in 0..if self.ground.typed.is_some() { 0 } else { CHANGES } {
            let Some(forces) = self.better_forces(evidence, wanted, eligible).await else { break };
            let mut other = Self { forces, ..self.clone() };
            other.fit(evidence, wanted, passes).await;
            let closer = if other.level.quality.misfit < self.level.quality.misfit { &other } else { &*self };
            let (scoring, library) = (closer.scoring(wanted), self.ground.library);
            let score = |own: &Self| scoring.of(own.level.quality.misfit, own.forces.size(library, scoring.is_rough));
            if !(score(&other) < score(self) && other.forces.is_natural(library)) {
                break;
            }
            *self = other;
        }
    }
}
