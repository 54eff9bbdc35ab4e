//! The fast method, judged by rollouts. Its ten-seed figures are in the benchmark.

use std::rc::Rc;

use noether_lab::experiment::{Host, Outcome, Run, SavedModel};
use noether_lab::numeric::random::Purpose;
use noether_lab::train::{Cpu, Samples, Trainer, TrainingState, block_on};
use serde_json::json;

use crate::support::{experiment, report};

#[test]
fn it_beats_the_published_networks() {
    // The position error and δL_true of the author's networks.
    for (system, error, drift) in
        [("kepler", 0.074, 6e-4), ("schwarzschild", 0.48, 1.4e-3), ("two_particle", 2.0, 8.6e-3)]
    {
        let dt = if system == "schwarzschild" { 0.1 } else { 0.01 };
        let report = report(json!({"system": {"name": system}, "rollout": {"dt": dt}}));
        assert_eq!(report.outcome, Outcome::Completed, "{system}");
        assert!(report.max_position_error.unwrap() < error && report.max_dl_true.unwrap() < drift, "{report:?}");
    }
}

#[test]
fn knowing_the_noise_on_the_inputs_removes_most_of_its_bias() {
    let experiment = experiment(json!({"system": {"name": "kepler"}, "model": {"form": "mechanical", "width": 8},
        "training": {"noise": 0.005, "steps": 60}, "rollout": {"t_end": 0.01}}));
    let told = experiment.sampler(Purpose::Starts).finish().unwrap();
    let clean_mse = |samples: Samples| {
        let model = experiment.design().build(&experiment.system.space(), &samples.calibration_states(), 1);
        let mut state = TrainingState::new(model.unwrap(), experiment.training.method);
        let mut trainer = block_on(Trainer::new(&Cpu, &state, &Rc::new(samples), experiment.schedule())).unwrap();
        (0..60).for_each(|_| assert_eq!(block_on(trainer.advance(&mut state, 1)), Ok(1)));
        let saved = SavedModel { model: state.model(), experiment: experiment.clone(), history: state.history };
        block_on(Run::start(experiment.clone(), Some(saved), Host::native()).unwrap().finish())
            .unwrap()
            .clean_mse
            .unwrap()
    };
    let (plain, corrected) = (clean_mse(Samples { input_noise: vec![0.0; 6], ..told.clone() }), clean_mse(told));
    assert!(corrected < plain / 4.0, "{corrected} against {plain}");
}

#[test]
fn heavy_noise_no_noise_and_few_samples_all_give_a_finite_model() {
    for (noise, samples, most) in
        [(0.1, json!(null), 0.05), (0.0, json!(null), 1e-6), (0.1, json!(100), 0.2), (1e-3, json!(8), 1.0)]
    {
        let training = json!({"noise": noise, "samples": samples, "steps": 50});
        let report = report(json!({"system": {"name": "kepler"}, "training": training, "rollout": {"t_end": 0.01}}));
        assert!(report.clean_mse.unwrap() < most, "{training}: {:?}", report.clean_mse);
    }
}

#[test]
fn a_small_motion_far_from_the_origin_is_learned_as_quickly_as_any() {
    let system = json!({"name": "formula", "coordinates": ["x"], "vectors": [["x"]],
        "lagrangian": "x'^2/2 - (x - 50)^2/2", "q": [51], "v": [0]});
    let model = json!({"symmetry": [], "form": "mechanical"});
    let report = report(json!({"system": system, "model": model, "training": {"steps": 30}, "rollout": {"t_end": 1}}));
    assert!(report.clean_mse.unwrap() < 1e-5, "{report:?}");
}
