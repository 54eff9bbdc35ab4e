//! What a symmetry is worth: how many times more samples the network without it needs to stay on the orbit as long.

use super::Spread;

/// Of the seeds, for a factor's range.
const RESAMPLINGS: usize = 200;

/// Whether a factor is only a bound. They rank in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// The smallest set was already enough.
    AtMost,
    /// It lies between two sets.
    None,
    /// No set was enough.
    MoreThan,
}

/// A ratio of samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factor {
    /// The ratio.
    pub times: f64,
    /// What kind.
    pub bound: Bound,
}

/// Both networks' times on the orbit, `[size of the set][seed]`, for one system at one level of noise.
#[derive(Clone, Debug, Default)]
pub struct Contest {
    /// Rising.
    pub sizes: Vec<f64>,
    /// Without the symmetry.
    pub free: Vec<Vec<f64>>,
    /// With it.
    pub symmetric: Vec<Vec<f64>>,
}

/// NaN where there are no values.
pub fn median_score(values: impl IntoIterator<Item = f64>) -> f64 {
    Spread::of(values.into_iter().collect()).map_or(f64::NAN, |spread| spread.median)
}

impl Contest {
    /// Against the symmetric network on set `index`, from the medians over the seeds.
    pub fn factor(&self, index: usize) -> Factor {
        self.factor_by(index, |times| median_score(times.iter().copied()))
    }

    /// The 10th and the 90th percentile of that factor, over seeds that are drawn again with replacement.
    pub fn range(&self, index: usize) -> [Factor; 2] {
        // Park and Miller's generator, so that every reader sees the same range.
        let mut state = 1_u64;
        let mut resampled = |times: &[f64]| {
            let draw = |_| {
                state = state * 48_271 % 2_147_483_647;
                times[(state * times.len() as u64 / 2_147_483_647) as usize]
            };
            median_score((0..times.len()).map(draw))
        };
        let mut drawn: Vec<Factor> = (0..RESAMPLINGS).map(|_| self.factor_by(index, &mut resampled)).collect();
        drawn.sort_by(|a, b| a.bound.cmp(&b.bound).then(a.times.total_cmp(&b.times)));
        [drawn[RESAMPLINGS / 10], drawn[9 * RESAMPLINGS / 10]]
    }

    /// Where the free network's curve first reaches the symmetric one's time, by straight lines on log–log axes.
    fn factor_by(&self, index: usize, mut typical: impl FnMut(&[f64]) -> f64) -> Factor {
        let times: Vec<f64> = self.free.iter().map(|times| typical(times)).collect();
        let (target, sizes) = (typical(&self.symmetric[index]), &self.sizes);
        let (needed, bound) = match times.iter().position(|&time| time >= target) {
            None => (sizes[sizes.len() - 1], Bound::MoreThan),
            Some(0) => (sizes[0], Bound::AtMost),
            Some(i) => {
                let (from, to) = (times[i - 1], times[i]);
                let share = if from > 0.0 { libm::log(target / from) / libm::log(to / from) } else { target / to };
                (sizes[i - 1] * libm::pow(sizes[i] / sizes[i - 1], share), Bound::None)
            }
        };
        Factor { times: needed / sizes[index], bound }
    }
}
