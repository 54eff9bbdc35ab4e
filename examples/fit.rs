//! Fits a spring's stiffness and drag to its positions, with their deviations.

use noether_lab::{FitOptions, Recording, Result, Statement};

fn main() -> Result<()> {
    let t: Vec<f64> = (0..600).map(|i| 0.05 * f64::from(i)).collect();
    // To the nearest thousandth, as a sensor would give them.
    let x: Vec<f64> = t.iter().map(|t| (1e3 * (-0.05 * t).exp() * (3.0 * t).cos()).round() / 1e3).collect();
    let mut options = FitOptions::default();
    options.formula = Some(Statement::new("x'^2/2 - k*x^2/2").with_force("x", "-c*x'"));
    let fitted = noether_lab::fit(Recording::from_positions(&t, &[("x", &x)])?, &options)?;

    let assessment = fitted.report.assessment.unwrap_or_default();
    println!("{:?}: {}", assessment.verdict, assessment.verdict_reason);
    let law = assessment.law.expect("a typed formula gives a law");
    for (constant, truth) in law.values.constants.iter().zip([9.0025, 0.1]) {
        println!("{} = {} ± {:?}", constant.name, constant.value, constant.deviation);
        assert!(constant.deviation.is_some_and(|deviation| (constant.value - truth).abs() < 4.0 * deviation));
    }
    Ok(())
}

#[test]
fn runs() -> Result<()> {
    main()
}
