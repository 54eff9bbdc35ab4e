//! The robust loss, the noise level of each channel, and how many of the residuals are independent.

/// Residuals beyond this many deviations count by their logarithm, so that wild points hardly pull.
const WILD: f64 = 3.0;
/// The mean of min(z², 9) for normal noise.
const CLIPPED_VARIANCE: f64 = 0.995;
/// How many independent values a misfit with structure is taken to have: at least, and at most. Between those each
/// number of a start brings one, since a long stretch shows little but its drift.
const STRUCTURED: [f64; 2] = [16.0, 36.0];

/// Channels that share a noise level.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// How far they move.
    pub size: f64,
    /// A misfit below this counts as none.
    pub floor: f64,
}

/// The residuals of one channel in one run, with its group.
pub type Residuals = (usize, Vec<f64>);

fn loss(z: f64) -> f64 {
    if z.abs() <= WILD { z * z } else { WILD * WILD * (1.0 + 2.0 * libm::log(z.abs() / WILD)) }
}

/// What multiplies a residual of z deviations, and its derivatives, in the least squares that stand for the loss.
#[inline]
pub fn weight(z: f64) -> f64 {
    if z.abs() <= WILD { 1.0 } else { WILD / z.abs() }
}

/// The loss of all residuals at these noise levels.
pub fn cost(all: &[Residuals], noise: &[f64]) -> f64 {
    all.iter().map(|(group, residuals)| residuals.iter().map(|r| loss(r / noise[*group])).sum::<f64>()).sum()
}

/// Each group's noise level, by Huber's second proposal, with its floor.
pub fn levels(all: &[Residuals], groups: &[Group]) -> Vec<f64> {
    let mut variances = vec![f64::INFINITY; groups.len()];
    for _ in 0..12 {
        let mut sums = vec![(0.0, 0.0); groups.len()];
        for (group, residuals) in all {
            let (most, sum) = (WILD * WILD * variances[*group], &mut sums[*group]);
            *sum = (sum.0 + residuals.iter().map(|r| most.min(r * r)).sum::<f64>(), sum.1 + residuals.len() as f64);
        }
        let variance = |(&(sum, count), group): (&(f64, f64), &Group)| {
            if count > 0.0 {
                sum / count / CLIPPED_VARIANCE + group.floor * group.floor
            } else {
                group.size * group.size
            }
        };
        let before = std::mem::replace(&mut variances, sums.iter().zip(groups).map(variance).collect());
        if variances.iter().zip(before).all(|(now, before)| *now > 0.99 * before) {
            break;
        }
    }
    variances.into_iter().map(f64::sqrt).collect()
}

/// Over how many rows the residuals are surely correlated: 1 for white noise. Each series comes with its deviation.
pub fn correlation<'a>(all: impl Iterator<Item = (&'a [f64], f64)>) -> f64 {
    // The sums of squares and the counts of blocks of 1, 2, 4… rows, and the sum of the neighbours' products.
    let (mut blocks, mut neighbours): (Vec<(f64, f64)>, f64) = (Vec::new(), 0.0);
    for (residuals, noise) in all {
        let mut sums: Vec<f64> = residuals.iter().map(|r| (r / noise).clamp(-WILD, WILD)).collect();
        neighbours += sums.array_windows().map(|[a, b]| a * b).sum::<f64>();
        for level in 0..sums.len().checked_ilog2().map_or(0, |top| top as usize + 1) {
            blocks.resize(blocks.len().max(level + 1), (0.0, 0.0));
            blocks[level].0 += sums.iter().map(|sum| sum * sum).sum::<f64>();
            blocks[level].1 += sums.len() as f64;
            sums = sums.as_chunks().0.iter().map(|[a, b]| a + b).collect();
        }
    }
    let Some(&(total, count)) = blocks.first().filter(|first| first.0 > 0.0) else { return 1.0 };
    let sure = neighbours / total - 2.5 / count.sqrt();
    let of_blocks = |(level, &(sum, many)): (usize, &(f64, f64))| {
        sum / many / (total / count * f64::from(1 << level)) / (1.0 + 3.0 * (2.0 / many).sqrt() + 5.0 / many)
    };
    blocks.iter().enumerate().map(of_blocks).fold((1.0 + sure) / (1.0 - sure), f64::max).max(1.0)
}

/// How well a fit follows its rows.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Quality {
    /// The mean of −2 ln p over the residuals, less a constant: ln (σ / size)² for normal noise.
    pub misfit: f64,
    /// The number of residuals.
    pub count: f64,
    /// That number less the free starts.
    pub freedom: f64,
    /// See [`correlation`].
    pub correlation: f64,
}

impl Quality {
    /// At these noise levels, with so many numbers in free starts.
    pub fn of(all: &[Residuals], groups: &[Group], noise: &[f64], starts: usize) -> Self {
        let count = all.iter().map(|series| series.1.len()).sum::<usize>().max(1) as f64;
        let own = |(group, residuals): &Residuals| {
            let (Group { size, floor }, noise) = (groups[*group], noise[*group]);
            residuals.len() as f64 * (2.0 * libm::log(noise / size) + (floor / noise).powi(2) - 1.0)
        };
        let freedom = (count - starts as f64).max(1.0);
        let misfit = (cost(all, noise) + all.iter().map(own).sum::<f64>()) / count + libm::log(count / freedom);
        let correlation = correlation(all.iter().map(|(group, residuals)| (&residuals[..], noise[*group])));
        Self { misfit, count, freedom, correlation }
    }

    /// The residuals' size as a share of the motion's.
    pub fn error(&self) -> f64 {
        libm::exp(0.5 * self.misfit)
    }

    /// Whether the residuals are like noise.
    pub fn is_white(&self) -> bool {
        self.correlation < 1.2
    }

    /// How many independent values the residuals are worth. A law's own error repeats in every period, so that falls
    /// much faster with the correlation than it would for noise.
    pub fn independent(&self) -> f64 {
        let all = (self.freedom - 3.0).max(1.0);
        let structured = if self.count > self.freedom {
            STRUCTURED[1].min(STRUCTURED[0] + self.count - self.freedom)
        } else {
            STRUCTURED[1]
        };
        all.min(structured + all / self.correlation.powi(3))
    }
}
