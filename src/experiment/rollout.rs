//! Integrates a model beside the truth and a perturbed twin, and follows its charges. Memory does not grow with time.

use super::host::Pace;
use super::source::IS_WHOLE;
use super::{Curve, Experiment, Host, Outcome, Placement, Report, SystemSpec, Trace};
use crate::error::{Error, Result};
use crate::integrate::{CpuFlow, Flow, Path, Segment, Stepping, Stop};
use crate::mechanics::{Ledger, State};
use crate::model::{Coverage, Model};
use crate::numeric::Precision;
use crate::numeric::random::{Purpose, Stream};
use crate::symmetry::Space;
use crate::systems::Formula;
use crate::train::{BackendName, FlowJob};

/// The deviation of the twin's offset in each coordinate of q and of v.
const TWIN_OFFSET: f64 = 1e-3;
/// A trace has at most this many times, and fewer for a large system.
const MAX_POINTS: u64 = 16_384;
/// A path counts as right until its position error passes this share of the orbit's size.
const VALID_SHARE: f64 = 0.1;

/// `start` with normal offsets of this deviation in q and v. Index 0 is the twin's; a cloud takes the others.
pub fn nearby_start(start: &State, seed: u32, index: u32, deviation: f64) -> State {
    let mut stream = Stream::new(seed, Purpose::Twin, index);
    let mut offset = |values: &[f64]| values.iter().map(|x| x + deviation * stream.normal()).collect();
    State { q: offset(&start.q), v: offset(&start.v) }
}

/// One of the model's paths.
struct Runner {
    flow: Option<Box<dyn Flow>>,
    state: State,
    steps: u64,
    stop: Option<Stop>,
}

/// A rollout under way. Its trace and its report can be read at any time.
pub struct Rollout {
    system: SystemSpec,
    space: Space,
    /// With neither, it is of the true Lagrangian.
    model: Option<Model>,
    law: Option<Formula>,
    stepping: Stepping,
    /// Where the model's paths run.
    pub placement: Placement,
    /// The model's path, then the twin's if there is one.
    runners: Vec<Runner>,
    truth: Path,
    truth_substeps: u64,
    truth_end: Option<f64>,
    /// The model's charges, and the true ones, both along the model's path.
    ledgers: [Ledger; 2],
    /// The largest |ΔE − W| in the true ledger.
    imbalance: f64,
    /// A warning, if the model has no term for the true forces.
    unlearned: Option<String>,
    coverage: Option<Coverage>,
    trace: Trace,
    stride: u64,
    steps: u64,
    done: u64,
    latest: Vec<f64>,
    seconds: f64,
    pace: Pace,
    clock: fn() -> f64,
}

impl Rollout {
    /// The experiment's rollout of `model`, or of the true Lagrangian if there is none.
    pub fn new(experiment: &Experiment, model: Option<&Model>, twin: bool, host: &Host) -> Result<Self> {
        Self::of(experiment, (model, None), twin, host)
    }

    /// That of a formula that was fitted to the system's samples. It runs on the CPU.
    pub fn of_law(experiment: &Experiment, law: &Formula, twin: bool, host: &Host) -> Result<Self> {
        if law.coordinates.len() != experiment.rollout_system()?.space().dof() {
            return Err(Error::File(
                "the formula is of another number of coordinates; leave rollout.size out, or fit afresh".into(),
            ));
        }
        Self::of(experiment, (None, Some(law.clone())), twin, host)
    }

    fn of(
        experiment: &Experiment,
        (model, law): (Option<&Model>, Option<Formula>),
        twin: bool,
        host: &Host,
    ) -> Result<Self> {
        if experiment.data_file().is_some() {
            return Err(Error::field(
                "system",
                "a file has no true path to integrate beside; run the experiment whole",
            ));
        }
        let (spec, start) = (experiment.rollout_system()?, experiment.rollout_start()?);
        let (system, stepping, steps) =
            (spec.true_system()?, experiment.rollout.stepping(), experiment.rollout.steps());
        let (space, profile) = (system.space(), system.profile());
        let model = model.map(|model| model.on(&space)).transpose()?;
        let choice = if model.is_some() { experiment.rollout_backend() } else { super::BackendChoice::Cpu };
        // With the true Lagrangian the position error is the integrator's own, so the reference must be far finer.
        let truth_substeps = (stepping.dt / profile.reference_dt).ceil().max(if model.is_some() { 1.0 } else { 4.0 });
        let written = if IS_WHOLE && let Some(law) = &law { law } else { system };
        let learned = model.as_ref().map_or_else(|| written.dynamics(), |model| model.dynamics(Precision::F64));
        let mut symmetries = profile.symmetries;
        symmetries.retain(|one| experiment.model.symmetry.contains(one) || system.lacks(*one).is_none());
        let ledgers = [learned, system.dynamics()].map(|dynamics| Ledger::of(dynamics, &space, &symmetries));
        let drifts = ledgers.iter().zip(["nn", "true"]).flat_map(|(ledger, whose)| {
            ledger.symbols().into_iter().map(move |symbol| Curve::new(format!("d{symbol}_{whose}")))
        });
        let curves = ["position_error", "twin_distance"].map(Curve::new).into_iter().chain(drifts).collect();
        let twin = twin.then(|| nearby_start(&start, experiment.training.seed, 0, TWIN_OFFSET));
        let starts: Vec<State> = [start.clone()].into_iter().chain(twin).collect();
        let mut rollout = Self {
            placement: host.place(choice)?,
            runners: starts
                .iter()
                .map(|state| Runner { flow: None, state: state.clone(), steps: 0, stop: None })
                .collect(),
            truth: Path::accurate(system.dynamics(), start, stepping.dt / truth_substeps),
            truth_substeps: truth_substeps as u64,
            truth_end: None,
            ledgers,
            imbalance: 0.0,
            unlearned: model.as_ref().and_then(|model| system.unlearned_forces(model.architecture.drag)),
            coverage: model.as_ref().map(|model| Coverage::new(&model.architecture)),
            trace: Trace { dof: space.dof(), curves, ..Trace::default() },
            stride: steps.div_ceil(((1 << 20) / space.dof() as u64).clamp(512, MAX_POINTS)),
            steps,
            done: 0,
            latest: Vec::new(),
            seconds: 0.0,
            pace: Pace::START,
            clock: host.clock,
            system: spec,
            space,
            model,
            law,
            stepping,
        };
        let flat: Vec<Vec<f64>> = starts.iter().map(|start| [start.q.as_slice(), &start.v].concat()).collect();
        rollout.record(Some(&flat[0]), flat.get(1).map(Vec::as_slice));
        Ok(rollout)
    }

    /// Steps taken, and steps in all.
    pub fn progress(&self) -> (u64, u64) {
        (self.done, self.steps)
    }

    /// When the true path broke down, if it has. Errors end there.
    pub fn truth_end(&self) -> Option<f64> {
        self.truth_end
    }

    /// The time and the state `[q, v]` after every step of the model's path in the last slice.
    pub fn latest(&self) -> impl Iterator<Item = (f64, &[f64])> {
        let states = self.latest.chunks(2 * self.space.dof());
        let first = self.runners[0].steps + 1 - states.len() as u64;
        (first..).map(|step| step as f64 * self.stepping.dt).zip(states)
    }

    /// One slice; true after the last. The truth goes on to the end even if the model's path has stopped.
    pub async fn advance(&mut self) -> Result<bool> {
        let (started, width) = ((self.clock)(), 2 * self.space.dof());
        let count = u64::from(self.pace.units).min(self.steps - self.done) as usize;
        let own = self.run(0, count).await?;
        self.seconds += (self.clock)() - started;
        let twin = if self.runners.len() > 1 { self.run(1, count).await? } else { Vec::new() };
        let (mut states, mut twins) = (own.chunks(width), twin.chunks(width));
        for _ in 0..count {
            if self.truth_end.is_none() && self.truth.advance(self.truth_substeps).is_err() {
                self.truth_end = Some(self.done as f64 * self.stepping.dt);
            }
            self.done += 1;
            self.record(states.next(), twins.next());
        }
        self.latest = own;
        self.pace.adapt(count as u32, (self.clock)() - started, self.placement.backend().slice_seconds());
        Ok(self.done == self.steps)
    }

    /// The states after each of a runner's next `count` steps.
    async fn run(&mut self, index: usize, count: usize) -> Result<Vec<f64>> {
        while self.runners[index].stop.is_none() {
            let mut flow = match self.runners[index].flow.take() {
                Some(flow) => flow,
                None => self.open_flow(&self.runners[index].state.clone()).await?,
            };
            match flow.advance(count, 1).await {
                Ok(mut segments) => {
                    let (Segment { states, stop }, runner) = (segments.swap_remove(0), &mut self.runners[index]);
                    let taken = states.chunks(2 * self.space.dof());
                    runner.steps += taken.len() as u64;
                    runner.state = taken.last().map_or_else(|| runner.state.clone(), State::from_flat);
                    (runner.flow, runner.stop) = (Some(flow), stop);
                    return Ok(states);
                }
                Err(error) => {
                    self.placement.failed(error)?;
                    self.runners.iter_mut().for_each(|runner| runner.flow = None);
                }
            }
        }
        Ok(Vec::new())
    }

    async fn open_flow(&mut self, start: &State) -> Result<Box<dyn Flow>> {
        let Some(model) = &self.model else {
            let written = self.law.as_ref().map_or(self.system.true_system()?, |law| law);
            let path = Path::of(written.dynamics(), start.clone(), self.stepping);
            return Ok(Box::new(CpuFlow(vec![path.of_true_system()])));
        };
        loop {
            let job =
                FlowJob { model, starts: std::slice::from_ref(start), stepping: self.stepping, steps: self.steps };
            let flow = self.placement.backend().flow(job).await;
            match flow {
                Ok(flow) => return Ok(flow),
                Err(error) => self.placement.refused(error)?,
            }
        }
    }

    /// Enters step `done`, with the states `[q, v]` of the paths that got that far.
    fn record(&mut self, own: Option<&[f64]>, twin: Option<&[f64]>) {
        let (t, dof) = (self.done as f64 * self.stepping.dt, self.space.dof());
        let (index, trace) = (self.done.div_ceil(self.stride) as usize, &mut self.trace);
        let truth = self.truth_end.is_none().then_some(self.truth.state().q.as_slice());
        let kept = self.done.is_multiple_of(self.stride) || self.done == self.steps;
        if kept {
            trace.t.push(t);
            trace.true_q.extend(truth.unwrap_or_default());
            trace.twin_q.extend(twin.map_or(&[][..], |twin| &twin[..dof]));
        }
        let Some((q, v)) = own.map(|state| state.split_at(dof)) else { return };
        let (distances, drifts) = trace.curves.split_at_mut(2);
        for (curve, other) in distances.iter_mut().zip([truth, twin]) {
            other.inspect(|other| curve.note(index, self.space.distance(q, other)));
        }
        let entered = self.ledgers.iter_mut().flat_map(|ledger| ledger.enter(t, q, v));
        drifts.iter_mut().zip(entered).for_each(|(curve, &drift)| curve.note(index, drift));
        if let Some([energy, work]) = self.ledgers[1].balance() {
            self.imbalance = self.imbalance.max((energy - work).abs());
        }
        if kept {
            for (series, ledger) in [&mut trace.balance_nn, &mut trace.balance_true].into_iter().zip(&self.ledgers) {
                if let Some([energy, work]) = ledger.balance() {
                    let series = series.get_or_insert_default();
                    series.energy.push(energy);
                    series.work.push(work);
                }
            }
            trace.q.extend(q);
            trace.v.extend(v);
            let outside = |coverage: &mut Coverage| !coverage.contains(q, v);
            trace.t_outside = trace.t_outside.or_else(|| self.coverage.as_mut().is_some_and(outside).then_some(t));
        }
    }

    /// The trace so far. In mid-run a curve may have one value more than there are times.
    pub fn trace(&self) -> Trace {
        let mut trace = self.trace.clone();
        for (curve, scale) in trace.curves[2..].iter_mut().zip(self.ledgers.iter().flat_map(Ledger::scales)) {
            curve.values.iter_mut().for_each(|drift| *drift /= scale.divisor);
            curve.stands_in = scale.stands_in;
        }
        for (series, ledger) in [&mut trace.balance_nn, &mut trace.balance_true].into_iter().zip(&self.ledgers) {
            if let Some((series, scale)) = series.as_mut().zip(ledger.scales().last()) {
                series.scale = scale.divisor;
            }
        }
        trace
    }

    /// Writes what the rollout has found so far into `report`.
    pub fn fill(&self, report: &mut Report) {
        let (own, trace) = (&self.runners[0], self.trace());
        let t_reached = own.steps as f64 * self.stepping.dt;
        report.outcome = own.stop.map_or(Outcome::Completed, Outcome::from);
        report.message = own.stop.map(|stop| format!("the path ends at t = {t_reached:.4}: {}", stop.explanation()));
        report.t_reached = Some(t_reached);
        report.rollout_backend = Some(if self.model.is_some() { self.placement.name } else { BackendName::Cpu });
        report.rollout_seconds = Some(self.seconds);
        report.take_peaks(&trace);
        report.t_outside = trace.t_outside;
        report.work = self.ledgers[1].balance().map(|[_, work]| work);
        let imbalance = trace.balance_true.as_ref().map(|balance| self.imbalance / balance.scale);
        report.max_energy_balance = imbalance.filter(|imbalance| imbalance.is_finite());
        (report.final_q, report.final_v) = (Some(own.state.q.clone()), Some(own.state.v.clone()));

        let positions = trace.true_q.chunks(trace.dof);
        let size = positions.map(|q| self.space.distance(q, &trace.true_q)).fold(0.0, f64::max);
        let wrong = trace.curves[0].values.iter().position(|&error| error > VALID_SHARE * size);
        report.t_valid =
            Some(wrong.map_or(t_reached.min(self.truth_end.unwrap_or(t_reached)), |i| trace.t[i.max(1) - 1]));

        report.warnings.extend(self.unlearned.clone());
        if report.work.is_some() {
            let changed =
                "forces act, so the energy and the charges may really change; judge the path by max_energy_balance";
            report.warnings.push(changed.into());
        }
        let balance = trace.balance_true.as_ref();
        if balance.is_some_and(|balance| crate::numeric::largest(&balance.work) <= 1e-12 * balance.scale) {
            report.warnings.push("the forces did no work; if they are to act later, lengthen rollout.t_end".into());
        }
        if self.model.is_none()
            && self.law.is_none()
            && report.max_energy_balance.is_some_and(|imbalance| imbalance > 0.01)
        {
            report.warnings.push("the work misses the change of the energy by over 1%; shorten rollout.dt".into());
        }
        let undefined = self.ledgers.iter().filter_map(Ledger::undefined_from).reduce(f64::min);
        let what = if report.work.is_some() { "a Lagrangian or a force" } else { "a Lagrangian" };
        let left = |t| format!("{what} is not a number on the path at t = {t:.4}; its drifts leave such states out");
        report.warnings.extend(undefined.map(left));
        let stand_ins = trace.curves.iter().filter(|curve| curve.stands_in);
        let relative = |curve: &Curve| format!("{} starts near zero, so it is relative to its mean size", curve.name);
        report.warnings.extend(stand_ins.map(relative));
        report
            .warnings
            .extend(self.truth_end.map(|t| format!("the true path breaks down at t = {t:.4}; errors end there")));
        report
            .warnings
            .extend(self.placement.reason.iter().map(|reason| format!("the rollout ran on the CPU: {reason}")));
    }
}
