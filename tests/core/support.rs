use noether_lab::experiment::{Experiment, Host, Report, Run, SavedModel};
use noether_lab::mechanics::{Lagrangian, Slopes, State};
use noether_lab::model::Model;
use noether_lab::numeric::random::{Purpose, Stream};
use noether_lab::numeric::{distance, norm};
use noether_lab::train::block_on;
use serde_json::Value;

pub fn experiment(value: Value) -> Experiment {
    Experiment::from_value(value).unwrap()
}

pub fn finished(experiment: Experiment, model: Option<SavedModel>) -> Run {
    let mut run = Run::start(experiment, model, Host::native()).unwrap();
    block_on(run.finish()).unwrap();
    run
}

pub fn report(value: Value) -> Report {
    finished(experiment(value), None).report()
}

/// The distance between two vectors, relative to the second's length.
pub fn relative(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    distance(found, expected) / norm(expected).max(f64::MIN_POSITIVE)
}

pub fn acceleration(lagrangian: &mut dyn Lagrangian, state: &State) -> Vec<f64> {
    let mut acceleration = vec![0.0; state.q.len()];
    lagrangian.accelerate(&state.q, &state.v, &mut acceleration);
    acceleration
}

pub fn slopes(lagrangian: &mut dyn Lagrangian, state: &State) -> Slopes {
    let mut slopes = Slopes::new(state.q.len());
    lagrangian.slopes(&state.q, &state.v, &mut slopes);
    slopes
}

/// States scattered around the system's start.
pub fn scattered(experiment: &Experiment, seed: u32, count: u32) -> Vec<State> {
    let start = experiment.system.true_system().unwrap().start();
    (0..count).map(|index| noether_lab::experiment::nearby_start(&start, seed, index, 0.2)).collect()
}

/// The experiment's model with every weight random, biases, masses and drag included.
pub fn random_model(experiment: &Experiment, seed: u32) -> Model {
    let space = experiment.system.space();
    let mut model = experiment.design().build(&space, &scattered(experiment, seed + 1, 32), seed).unwrap();
    let mut stream = Stream::new(seed, Purpose::Test, 0);
    model.weights.iter_mut().for_each(|weight| *weight += 0.05 * stream.normal() as f32);
    model
}
