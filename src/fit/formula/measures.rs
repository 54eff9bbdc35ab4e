//! The unit of each constant, and the size that the motion's own scales give it.

use crate::expression::Dimensions;
use crate::fit::measurements::Measurements;
use crate::fit::statement::Parsed;
use crate::fit::terms::Scene;
use crate::statistics::rms;

/// A base dimension: the time, a unit of the coordinates, or an input.
struct Base {
    unit: Option<String>,
    size: f64,
}

pub struct Measures {
    dimensions: Dimensions,
    bases: Vec<Base>,
}

impl Measures {
    /// An exponent's value decides its coefficient's unit, so the constants' `values` are needed.
    pub fn of(data: &Measurements, scene: &Scene, parsed: &Parsed, values: &[f64]) -> Self {
        // A column without a unit is a length, unless the formula treats it as a pure number.
        let as_lengths = Self::taking(data, scene, parsed, values, true);
        if as_lengths.dimensions.is_inconsistent {
            Self::taking(data, scene, parsed, values, false)
        } else {
            as_lengths
        }
    }

    fn taking(data: &Measurements, scene: &Scene, parsed: &Parsed, values: &[f64], bare_are_lengths: bool) -> Self {
        let mut bases = vec![Base { unit: data.recording.rate_unit().map(str::to_owned), size: scene.time_scale }];
        let mut base_of = |unit: &Option<String>, size: f64, is_shared: bool| {
            let known = bases.iter().skip(1).position(|base| is_shared && base.unit == *unit);
            bases.extend(known.is_none().then(|| Base { unit: unit.clone(), size }));
            known.map_or(bases.len() - 1, |index| index + 1)
        };
        let mut positions = Vec::new();
        for (coordinate, axis) in data.motion.coordinates.iter().zip(&scene.axes) {
            let is_pure = coordinate.unit.as_deref().map_or(!bare_are_lengths, |unit| unit == "rad");
            positions.push((!is_pure).then(|| base_of(&coordinate.unit, axis.spread, true)));
        }
        for (k, input) in data.original.inputs().into_iter().enumerate() {
            let (unit, size) =
                (&data.original.channels()[input].unit, rms(scene.drives.iter().map(|drives| drives[k])));
            positions.push(Some(base_of(unit, if size > 0.0 { size } else { 1.0 }, unit.is_some())));
        }
        let mut dimensions = Dimensions::new(parsed.constants.len(), bases.len(), &positions);
        parsed.parts.iter().for_each(|(on, expression)| dimensions.learn(expression, *on, values));
        Self { dimensions, bases }
    }

    /// The powers of the bases in a constant, the time's first.
    pub fn powers(&self, constant: usize) -> Vec<f64> {
        self.dimensions.of(&[(constant, 1.0)]).0
    }

    /// The size at which a constant would matter.
    pub fn natural(&self, constant: usize) -> f64 {
        self.bases.iter().zip(self.powers(constant)).map(|(base, power)| libm::pow(base.size, power)).product()
    }

    /// Of a product of powers of the constants: empty for a pure number, and none if the file and the formula leave it
    /// open.
    pub fn unit(&self, exponents: &[(usize, f64)]) -> Option<String> {
        let (powers, is_fixed) = self.dimensions.of(exponents);
        let present = self.bases.iter().zip(powers).filter(|pair| pair.1.abs() > 1e-6);
        let mut factors: Vec<(&str, f64)> =
            present.map(|(base, power)| Some((base.unit.as_deref()?, power))).collect::<Option<_>>()?;
        factors.sort_by_key(|&(unit, power)| (power < 0.0, self.bases[0].unit.as_deref() == Some(unit)));
        let text = factors.into_iter().map(|(unit, power)| raised(unit, power)).collect::<Vec<_>>().join(" ");
        (is_fixed && !self.dimensions.is_inconsistent).then(|| if text == "N s² m⁻¹" { "kg".into() } else { text })
    }
}

/// `s⁻²`, or `m^2.05`.
pub fn raised(name: &str, power: f64) -> String {
    let rounded = (100.0 * power).round() / 100.0;
    let name =
        if name.contains(['/', ' ', '*', '·', '^']) && rounded != 1.0 { format!("({name})") } else { name.into() };
    let superscript =
        |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    match rounded {
        1.0 => name,
        _ if rounded.fract() == 0.0 => name + &rounded.to_string().chars().map(superscript).collect::<String>(),
        _ => format!("{name}^{rounded}"),
    }
}
