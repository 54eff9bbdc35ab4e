//! Files that are not whole yet. None outlasts an error, Ctrl-C, SIGTERM or SIGHUP.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// Those that exist. A signal takes the lock and never gives it back, so none is made after that.
fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static PATHS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes those signals remove them. The process then dies of the signal, as its shell expects.
#[cfg(unix)]
pub fn remove_on_signal() -> io::Result<()> {
    // A signal that `nohup` or a shell's `&` has turned off stays so.
    let is_heeded = |&signal: &i32| {
        // SAFETY: zeros are a valid `sigaction`, and without a new action the call only reads the present one.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut present) != 0 || present.sa_sigaction != libc::SIG_IGN
        }
    };
    let heeded = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM].into_iter().filter(is_heeded);
    let mut signals = signal_hook::iterator::Signals::new(heeded)?;
    let watch = move || {
        for signal in &mut signals {
            let paths = unfinished();
            for path in paths.iter() {
                let _ = std::fs::remove_file(path);
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

/// A file under a name of its own, beside the `target` that it is to replace.
pub struct Partial {
    // Dropped in this order, so that the file is gone before it is forgotten.
    path: TempPath,
    _listed: Listed,
    target: PathBuf,
}

struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().remove(&self.0);
    }
}

impl Partial {
    /// `target` is an absolute path without links.
    pub fn create(target: PathBuf) -> io::Result<(File, Self)> {
        let (folder, mut paths) = (target.parent().unwrap_or(Path::new("")), unfinished());
        // `create_new` gives the permissions of any new file, where tempfile's own would be private.
        let made =
            tempfile::Builder::new().prefix("noether-").suffix(".partial").make_in(folder, |x| File::create_new(x));
        let (file, path) = made?.into_parts();
        paths.insert(path.to_path_buf());
        Ok((file, Self { _listed: Listed(path.to_path_buf()), path, target }))
    }

    /// Replaces the target.
    pub fn finish(self) -> io::Result<()> {
        self.path.persist(&self.target).map_err(|failure| failure.error)
    }
}
