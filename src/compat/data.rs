//! `data`, which is now `recording`, `fit`, `statistics` and parts of `train` and `experiment`.

use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
pub use crate::experiment::{Family, Sampler};
use crate::fit::smoothing::{CompleteRows, Motion, Pivot};
use crate::recording::table::{DataFile, Layout, MAX_BYTES, Table, check_size};
use crate::recording::{Observation, Recording};
pub use crate::train::{Draw, JITTER_BLOCK, Samples};

/// Now `fit::inspection`.
pub mod inspection {
    pub use crate::fit::inspection::{ColumnSummary, CoordinateSummary, Inspection, RunSummary, columns};
}

/// Now `fit::smoothing`.
pub mod motion {
    pub use crate::fit::smoothing::{Motion, Pivot, Sample, Split};
}

/// A recording here is only the complete rows of one.
pub mod recording {
    pub use crate::fit::smoothing::{CompleteRows as Recording, Coordinate, Track};
    pub use crate::recording::table::Layout;
    pub use crate::recording::{MAX_COORDINATES, unwrap};
}

/// Now `statistics`.
pub mod robust {
    pub use crate::statistics::{median, peaks, probes, quantile, range, rms, spread};
}

/// Now `recording::table`.
pub mod table {
    pub use crate::recording::Ephemeris;
    pub use crate::recording::table::{
        Column, MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Table, check_size, quantity,
    };
}

impl Table {
    /// Reads the file at `path`, or standard input for `-`.
    #[doc(hidden)]
    #[deprecated = "read the bytes, and use `Table::read`"]
    pub fn open(path: &Path, progress: &mut dyn FnMut(f64)) -> Result<Self> {
        let failed = |error| Error::File(format!("{} cannot be read ({error}); check the path", path.display()));
        let source: Box<dyn Read> = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            check_size(std::fs::metadata(path).map_err(failed)?.len())?;
            Box::new(std::fs::File::open(path).map_err(failed)?)
        };
        let mut bytes = Vec::new();
        source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
        Self::read(&bytes, progress)
    }
}

impl CompleteRows {
    /// Takes the complete rows from a table.
    #[doc(hidden)]
    #[deprecated = "use `Recording::from_table`"]
    pub fn new(table: &Table, layout: &Layout, choices: &DataFile) -> Result<Self> {
        Self::of(&Recording::from_table(table, layout, choices)?)
    }
}

fn observe(observations: &[Observation], q: &[f64], v: &[f64]) -> (Vec<f64>, Vec<f64>) {
    observations.iter().map(|observation| observation.of(q, v)).unzip()
}

impl Motion {
    /// A position and a velocity as the file would give them.
    #[doc(hidden)]
    #[deprecated = "use `observations`"]
    pub fn to_file(&self, _: &CompleteRows, q: &[f64], v: &[f64]) -> (Vec<f64>, Vec<f64>) {
        observe(&self.observations, q, v)
    }
}

impl Pivot {
    /// The positions and velocities of the bodies at these angles and angular velocities.
    #[doc(hidden)]
    #[deprecated = "use `observations`"]
    pub fn cartesian(&self, angles: &[f64], rates: &[f64]) -> (Vec<f64>, Vec<f64>) {
        observe(&self.observations(), angles, rates)
    }
}
