//! Saves a model, loads it again and evaluates it.

use noether_lab::{Experiment, Model};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = r#"{"system": {"name": "kepler"}, "model": {"form": "mechanical"}, "training": {"steps": 40}}"#;
    let trained = noether_lab::simulate(&Experiment::from_json(text)?)?.model.ok_or("training failed")?;
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, trained.to_bytes()?)?;

    let model = Model::from_bytes(&std::fs::read(&file)?)?;
    let acceleration = model.acceleration(&[0.0, 2.0, 0.0], &[0.5, 0.0, 0.0])?;
    println!("at r = 2 the acceleration is {acceleration:?}");
    assert!((acceleration[1] + 0.25).abs() < 0.005);
    Ok(())
}

#[test]
fn runs() -> Result<(), Box<dyn std::error::Error>> {
    main()
}
