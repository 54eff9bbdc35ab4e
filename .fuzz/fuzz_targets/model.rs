//! Any bytes are refused, or are a model that can be evaluated and saved again.
#![no_main]

use noether_lab::experiment::SavedModel;
use noether_lab::model::{Coverage};
use noether_lab::numeric::{Precision};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(saved) = SavedModel::from_bytes(bytes) else { return };
    let state = vec![0.5; saved.model.architecture.space.dof()];
    saved.model.lagrangian(Precision::F64).accelerate(&state, &state, &mut state.clone());
    Coverage::new(&saved.model.architecture).contains(&state, &state);
    assert!(SavedModel::from_bytes(&saved.to_bytes().unwrap()).unwrap().model == saved.model);
});
