//! The data files of a run or a sweep: each is read once, and measured once for each `system`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::experiment::sweep::digest;
use crate::fit::Measurements;
use crate::recording::table::Table;
use serde_json::json;

use super::input::read_data;

/// The bytes of tables that are kept, and of measurements. A sweep over more makes the others again when it needs them.
const KEPT_BYTES: usize = 256 << 20;

/// The experiment's data file, if it has one: in the working folder, or else beside the file `source`.
pub fn data_path(experiment: &Experiment, source: &Path) -> Option<PathBuf> {
    let path = Path::new(&experiment.data_file()?.file);
    let beside = source.parent().map(|folder| folder.join(path)).filter(|beside| !path.exists() && beside.exists());
    Some(beside.unwrap_or_else(|| path.into()))
}

/// What a sweep has read.
pub struct DataFiles {
    source: PathBuf,
    parse: fn(&[u8]) -> Result<Table>,
    digests: BTreeMap<PathBuf, String>,
    tables: Kept<PathBuf, Table>,
    measurements: Kept<String, Measurements>,
}

impl DataFiles {
    /// For the definition in the file `source`.
    pub fn new(source: &Path, parse: fn(&[u8]) -> Result<Table>) -> Self {
        let (tables, measurements) = (Kept::new(KEPT_BYTES), Kept::new(KEPT_BYTES));
        Self { source: source.into(), parse, digests: BTreeMap::new(), tables, measurements }
    }

    /// The experiment with its measurements, and the digest of their file. Without a file, the digest is empty.
    pub fn attach(&mut self, experiment: Experiment) -> Result<(Experiment, String)> {
        let (Some(file), Some(path)) = (experiment.data_file(), data_path(&experiment, &self.source)) else {
            return Ok((experiment, String::new()));
        };
        let read = || {
            let bytes = read_data(&path)?;
            let found = digest(&bytes);
            if *self.digests.entry(path.clone()).or_insert_with(|| found.clone()) != found {
                return Err(Error::File(format!("{} changed during the sweep; run it again", path.display())));
            }
            (self.parse)(&bytes).map(|table| (8 * table.cells(), table))
        };
        let measurements = self.measurements.get(json!([path.to_string_lossy(), file]).to_string(), || {
            let made = Measurements::new(&*self.tables.get(path.clone(), read)?, file)?;
            Ok((made.bytes(), made))
        })?;
        Ok((experiment.with_measurements(measurements)?, self.digests[&path].clone()))
    }

    /// Every file that was read.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.digests.keys()
    }
}

/// Keeps what it has made until its room is used up, and after that only the latest.
struct Kept<K, V> {
    values: BTreeMap<K, Arc<V>>,
    room: usize,
    /// The one that found no room.
    latest: Option<K>,
}

impl<K: Ord + Clone, V> Kept<K, V> {
    fn new(room: usize) -> Self {
        Self { values: BTreeMap::new(), room, latest: None }
    }

    /// `make` gives the size and the value.
    fn get(&mut self, key: K, make: impl FnOnce() -> Result<(usize, V)>) -> Result<Arc<V>> {
        if let Some(value) = self.values.get(&key) {
            return Ok(value.clone());
        }
        let (size, value) = make()?;
        if self.room == 0
            && let Some(earlier) = self.latest.replace(key.clone())
        {
            self.values.remove(&earlier);
        }
        self.room = self.room.saturating_sub(size);
        Ok(self.values.entry(key).or_insert(Arc::new(value)).clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeds_share_their_measurements_and_systems_their_file() {
        let folder = tempfile::tempdir().unwrap();
        let rows: String = (0..200).map(|i| format!("{i},{}\n", (0.1 * f64::from(i)).cos())).collect();
        std::fs::write(folder.path().join("x.csv"), format!("t,x\n{rows}")).unwrap();
        let (file, mut files) =
            (folder.path().join("x.csv"), DataFiles::new(Path::new("-"), |bytes| Table::read(bytes, &mut |_| {})));
        let mut measured = |holdout: f64, seed: u32| {
            let point =
                json!({"system": {"name": "data", "file": file, "holdout": holdout}, "training": {"seed": seed}});
            files.attach(Experiment::from_value(point).unwrap()).unwrap().0.measurements.unwrap()
        };
        let first = measured(0.3, 1);
        std::fs::remove_file(&file).unwrap();
        assert_eq!([first.motion.splits[0].cut, measured(0.5, 1).motion.splits[0].cut], [140, 100]);
        assert!(Arc::ptr_eq(&first, &measured(0.3, 2)));
    }

    #[test]
    fn what_is_kept_does_not_outgrow_its_room() {
        let (mut kept, mut made) = (Kept::new(2), Vec::new());
        for key in [1, 2, 3, 3, 4, 1, 2, 3] {
            let make = || {
                made.push(key);
                Ok((1, key))
            };
            assert_eq!(*kept.get(key, make).unwrap(), key);
        }
        assert_eq!((made, kept.values.len()), (vec![1, 2, 3, 4, 3], 3));
    }
}
