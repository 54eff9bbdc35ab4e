//! What several test programs need.

use std::io::Write;
use std::path::{Path, PathBuf};

/// A path in `../shared`, the folder of files whose licences keep them out of the repository.
///
/// Where it is absent the test is skipped and says so, unless `NOETHER_REQUIRE_SHARED` is set.
pub fn shared(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name);
    if path.exists() {
        return Some(path);
    }
    assert!(std::env::var_os("NOETHER_REQUIRE_SHARED").is_none(), "../shared/{name} is required and absent");
    // Written directly, because the test harness hides what `eprintln!` prints in a test that passes.
    std::io::stderr().write_all(format!("skipped: ../shared/{name} is absent\n").as_bytes()).unwrap();
    None
}
