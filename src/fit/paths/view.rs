//! Observations with constants of their own, which are fitted after those of the law.

use crate::recording::Observation;

#[derive(Clone, Debug)]
pub struct View {
    /// One for each channel.
    pub observations: Vec<Observation>,
    /// Each constant's first value, and how far off that may be.
    pub constants: Vec<[f64; 2]>,
    /// What is taken off the first coordinate's smoothed values, to give the law's own.
    pub offset: f64,
}

/// The observations with the last `count` of the `constants` put in.
pub fn seen_with(observations: &[Observation], constants: &[f64], count: usize) -> Vec<Observation> {
    let mut all = observations.to_vec();
    for own in all.iter_mut().filter(|_| count > 0) {
        if let Observation::Projection(projection) = own {
            projection.set(&constants[constants.len() - count..]);
        }
    }
    all
}
