//! How the fast method spends its iterations and samples. Nothing here depends on which system it is.

use crate::model::{Architecture, Term};
use crate::numeric::BLOCK;
use crate::numeric::random::Purpose;
use crate::train::Samples;

/// The batch of a single network on up to four coordinates. A costlier model gets fewer samples for the same work.
const BATCH: f64 = 16_384.0;
/// The least number of residuals behind a Gauss–Newton matrix.
const CURVATURE_ROWS: usize = 1536;

/// Counts of iterations and of samples.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Iterations before the network may depend on a velocity.
    pub hold: u32,
    /// Iterations of Levenberg–Marquardt.
    pub search: u32,
    /// Iterations without progress before the steps begin to shrink.
    pub patience: u32,
    /// Samples for the Gauss–Newton matrix, for the gradient, and for the gradient's correction.
    pub curvature_samples: u32,
    pub batch_samples: u32,
    pub probe_samples: u32,
    /// Samples that exist: infinite unless the set is fixed.
    pub all_samples: f64,
    /// The noise on the inputs, as a share of their spread.
    pub noise_share: f64,
}

impl Budget {
    pub fn new(architecture: &Architecture, samples: &Samples, steps: u32) -> Self {
        let cost = |term: &Term| {
            let each = if term.layer.is_potential() { 0.5 } else { (term.layer.dof as f64 / 4.0).max(1.0) };
            each * term.sites_on(&architecture.space).len() as f64
        };
        let blocks = |count: usize| count.next_multiple_of(BLOCK).max(BLOCK) as u32;
        let batch_samples = blocks((BATCH / architecture.terms.iter().map(cost).sum::<f64>().max(1.0)) as usize);
        Self {
            hold: steps / 10,
            search: steps.div_ceil(5),
            patience: steps / 15,
            curvature_samples: blocks(CURVATURE_ROWS.max(2 * architecture.weight_count()) / samples.dof),
            batch_samples,
            probe_samples: blocks(batch_samples as usize / 16),
            all_samples: if samples.fresh_noise == 0.0 { samples.row_count().into() } else { f64::INFINITY },
            noise_share: noise_share(architecture, samples),
        }
    }
}

fn noise_share(architecture: &Architecture, samples: &Samples) -> f64 {
    let rows = samples.rows_of(&samples.draw(Purpose::Calibration, 0, 64));
    let (mut noise, mut spread) = (0.0, f64::MIN_POSITIVE);
    for (column, &deviation) in samples.input_noise.iter().enumerate() {
        if Some(column) != architecture.space.time {
            let values = || rows.iter().skip(column).step_by(3 * samples.dof).map(|&x| f64::from(x));
            let mean = values().sum::<f64>() / values().len() as f64;
            spread += values().map(|x| (x - mean) * (x - mean)).sum::<f64>() / values().len() as f64;
            noise += f64::from(deviation) * f64::from(deviation);
        }
    }
    (noise / spread).sqrt().min(1.0)
}
