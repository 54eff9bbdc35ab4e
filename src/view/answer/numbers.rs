//! A value with its deviation and its unit, in plain text.

use crate::fit::formula::raised;

fn power_of_ten(x: f64) -> i32 {
    format!("{x:e}").split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

/// Numbers down to the decimal place 10^`last`, with a common power of ten where they are very large or very small.
fn written(numbers: &[f64], last: i32) -> String {
    let top = numbers.iter().map(|&x| if x == 0.0 { last } else { power_of_ten(x) }).fold(last, i32::max);
    let shift = if (-3..5).contains(&top) && last <= 0 { 0 } else { top };
    let one = |x: &f64| format!("{:.*}", (shift - last).max(0) as usize, x / libm::pow(10.0, shift.into()));
    let is_zero = |text: &str| text.chars().all(|c| "-0.".contains(c));
    let all: Vec<String> =
        numbers.iter().map(one).map(|text| text.replace('-', if is_zero(&text) { "" } else { "−" })).collect();
    let factor = if shift == 1 { "10".into() } else { raised("10", shift.into()) };
    match (shift, all.len()) {
        (0, _) => all.join(" ± "),
        (_, 1) => format!("{} × {factor}", all[0]),
        _ => format!("({}) × {factor}", all.join(" ± ")),
    }
}

/// To so many significant digits.
pub fn rounded(value: f64, digits: i32) -> String {
    let last = power_of_ten(value) + 1 - digits;
    written(&[value], if last > 0 && value.abs() < 1e5 { 0 } else { last })
}

/// The deviation has two digits if it begins with 1 or 2, and else one. The value ends at the same place.
pub fn measured(value: f64, deviation: f64) -> String {
    let deviation = deviation.max(1e-13 * value.abs());
    let last = power_of_ten(deviation) - i32::from(format!("{deviation:e}").starts_with(['1', '2']));
    written(&[value, deviation], if last == 1 && value.abs() < 1e5 { 0 } else { last })
}

/// A text with its unit, if it has one.
pub fn with_unit(text: String, unit: Option<&str>) -> String {
    unit.filter(|unit| !unit.is_empty()).map_or(text.clone(), |unit| format!("{text} {unit}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_ends_where_its_deviation_does() {
        for (value, deviation, text) in [
            (64.0512, 0.0213, "64.051 ± 0.021"),
            (-5.27159, 0.04, "−5.27 ± 0.04"),
            (1.327_123e11, 4e5, "(1.327123 ± 0.000004) × 10¹¹"),
            (2.9591e-4, 1.2e-8, "(2.95910 ± 0.00012) × 10⁻⁴"),
            (-0.0001, 0.03, "0.00 ± 0.03"),
            (183.2, 41.0, "183 ± 41"),
        ] {
            assert_eq!(measured(value, deviation), text);
        }
        assert_eq!([0.79312, 45722.7, 1.32712e11].map(|x| rounded(x, 4)), ["0.7931", "45723", "1.327 × 10¹¹"]);
    }
}
