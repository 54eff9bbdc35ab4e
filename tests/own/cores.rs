//! A crew of any size gives the digits of one core.

use std::rc::Rc;

use noether_lab::crew::{Crew, ThreadPost};
use noether_lab::experiment::{Experiment, Host, Run};
use noether_lab::recording::table::Table;
use noether_lab::train::{Crewed, block_on};
use serde_json::{Value, json};

/// The report without its times, and the results that the member took from others.
fn finish(experiment: &Experiment, crew: Option<Crew>) -> (String, u64) {
    let shared = |crew| Host { backend: Rc::new(Crewed(crew)), ..Host::native() };
    let mut run = Run::start(experiment.clone(), None, crew.clone().map_or_else(Host::native, shared)).unwrap();
    let mut report = json!(block_on(run.finish()).unwrap());
    (report["train_seconds"], report["rollout_seconds"]) = (Value::Null, Value::Null);
    (report.to_string(), crew.map_or(0, |crew| crew.taken()))
}

/// Three threads race. A fourth member starts when they have ended, so whatever their timing it takes their results.
#[track_caller]
fn assert_same_digits(experiment: Experiment) {
    let (mut posts, clock) = (ThreadPost::among(4), Host::native().clock);
    let (late, experiment) = (posts.pop().unwrap(), &experiment);
    let reports: Vec<String> = std::thread::scope(|scope| {
        let member = |(rank, post)| scope.spawn(move || finish(experiment, Some(Crew::new(rank, 4, post, clock))).0);
        let threads: Vec<_> = posts.into_iter().enumerate().map(member).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    let ((alone, _), (last, taken)) =
        (finish(experiment, None), finish(experiment, Some(Crew::new(3, 4, late, clock))));
    assert!(taken > 10, "only {taken} results were shared");
    reports.iter().chain([&last]).for_each(|report| assert_eq!(report, &alone));
}

fn of_example(name: &str, form: &str) -> Experiment {
    let bytes = std::fs::read(format!("{}/www/own/examples/{name}.csv", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let experiment =
        Experiment::from_value(json!({"system": {"name": "data", "file": "f.csv"}, "model": {"form": form}}));
    experiment.unwrap().with_table(&Table::read(&bytes, &mut |_| {}).unwrap()).unwrap()
}

#[test]
fn the_fast_method_on_every_kind_of_model() {
    let models = [("kepler", "general"), ("kepler", "quadratic"), ("n_body", "mechanical")];
    for (name, form) in models {
        let model = json!({"form": form, "width": 6, "drag": form != "general"});
        let draft =
            json!({"system": {"name": name}, "model": model, "training": {"steps": 8}, "rollout": {"t_end": 1}});
        assert_same_digits(Experiment::from_value(draft).unwrap());
    }
}

#[test]
fn a_network_whose_chunks_take_several_rounds() {
    let (model, training) = (json!({"form": "mechanical", "width": 36}), json!({"steps": 2}));
    let draft = json!({"system": {"name": "kepler"}, "model": model, "training": training, "rollout": {"t_end": 0.1}});
    assert_same_digits(Experiment::from_value(draft).unwrap());
}

#[test]
fn the_search_for_a_law_with_a_friction_that_sticks() {
    assert_same_digits(of_example("simulated-driven-spring", "law"));
}

#[test]
fn the_search_from_several_seeds() {
    assert_same_digits(of_example("simulated-double-pendulum", "law"));
}

#[test]
fn the_choice_of_a_network() {
    assert_same_digits(of_example("simulated-pendulum", "network"));
}
