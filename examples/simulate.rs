//! Learns the Kepler problem with rotation built in, and sees how well the angular momentum holds.

use noether_lab::{Experiment, Result};

fn main() -> Result<()> {
    let text = r#"{"system": {"name": "kepler"}, "training": {"steps": 30}, "rollout": {"t_end": 20}}"#;
    let report = noether_lab::simulate(&Experiment::from_json(text)?)?.report;
    println!("{:?}; the learned angular momentum drifts by {:?}", report.outcome, report.max_dl_nn);
    assert!(report.max_dl_nn.is_some_and(|drift| drift < 1e-6));
    Ok(())
}

#[test]
fn runs() -> Result<()> {
    main()
}
