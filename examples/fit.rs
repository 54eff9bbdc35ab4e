//! Finds the period and the drag of a spring from its positions.

use noether_lab::{FitOptions, Recording, Result};

fn main() -> Result<()> {
    let t: Vec<f64> = (0..600).map(|i| 0.05 * f64::from(i)).collect();
    let x: Vec<f64> = t.iter().map(|t| (-0.05 * t).exp() * (std::f64::consts::PI * t).cos()).collect();
    let report = noether_lab::fit(Recording::from_positions(&t, &[("x", &x)])?, &FitOptions::default())?.report;
    println!("period {:?}, drag {:?}", report.period, report.drag);
    assert!(report.period.is_some_and(|period| (period - 2.0).abs() < 0.01));
    assert!(report.drag.is_some_and(|drag| (drag - 0.1).abs() < 0.001));
    Ok(())
}

#[test]
fn runs() -> Result<()> {
    main()
}
