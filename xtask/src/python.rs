//! The Python package: its environment in the cache, its checks, and the ways to install it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::shell::{Result, Shell, finish};
use crate::tools::cache;

pub const FOR_TESTS: &str = "python/requirements-test.txt";
pub const FOR_BENCHMARKS: &str = "python/requirements-bench.txt";
const PIP: [&str; 5] = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];

fn programs(environment: &Path) -> PathBuf {
    environment.join(if cfg!(windows) { "Scripts" } else { "bin" })
}

fn text(path: &Path) -> Result<&str> {
    Ok(path.to_str().ok_or_else(|| format!("{} is no Unicode; set NOETHER_CACHE", path.display()))?)
}

/// Puts an environment with these requirements first on the path. The tests find its Python in `NOETHER_PYTHON`.
pub fn environment(shell: &mut Shell, requirements: &[&str]) -> Result {
    let folder = cache()?.join("python");
    let python = programs(&folder).join(format!("python{}", env::consts::EXE_SUFFIX));
    if !python.exists() {
        let system = ["python3", "python"].into_iter().find(|name| shell.find(name).is_some());
        let system = system.ok_or("Python 3.10 or newer is needed on the PATH")?;
        shell.run(system, &["-m", "venv", "--clear", text(&folder)?])?;
    }
    shell.prepend_path(programs(&folder));
    shell.set("NOETHER_PYTHON", python);
    shell.set("PYTHONDONTWRITEBYTECODE", "1");
    for file in requirements {
        let (wanted, installed) = (fs::read(shell.root.join(file))?, folder.join(file.replace('/', "-")));
        if fs::read(&installed).ok().as_ref() != Some(&wanted) {
            shell.run("python", &[&PIP[..], &["--requirement", file]].concat())?;
            fs::write(installed, wanted)?;
        }
    }
    Ok(())
}

pub fn lint(shell: &Shell) -> Result {
    shell.run("ruff", &["format", "--check", "--no-cache", "--exclude=*.md"])?;
    shell.run("ruff", &["check", "--no-cache"])?;
    shell.run("mypy", &["--cache-dir", text(&cache()?.join("mypy"))?])
}

fn wheel(shell: &Shell) -> Result<PathBuf> {
    let folder = cache()?.join("wheel");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    shell.run("maturin", &["build", "--release", "--out", text(&folder)?])?;
    Ok(folder.join(shell.files(&folder)?.first().ok_or("maturin wrote no wheel")?))
}

/// Builds the wheel, and installs it in the environment.
pub fn install(shell: &Shell) -> Result {
    shell.run("python", &[&PIP[..], &["--force-reinstall", "--no-deps", text(&wheel(shell)?)?]].concat())
}

pub fn test(shell: &Shell) -> Result {
    shell.run("pytest", &["-q", "-p", "no:cacheprovider", "--numprocesses=2", "--durations=5"])
}

/// Installs a wheel, the checkout and its last commit, each in a new environment outside the checkout and without Node.
pub fn try_installs(shell: &Shell) -> Result {
    let (root, folder) = (text(&shell.root)?, cache()?.join("python-install"));
    let usual = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([programs(&folder)].into_iter().chain(env::split_paths(&usual)))?;
    let run = |program: &str, arguments: &[&str]| {
        let mut command = std::process::Command::new(programs(&folder).join(program));
        finish(command.args(arguments.iter().map(OsStr::new)).current_dir(&folder).env("PATH", &path))
    };
    for source in [text(&wheel(shell)?)?, root, &format!("git+file://{root}")] {
        shell.run("python", &["-m", "venv", "--clear", text(&folder)?])?;
        // Node may share its folder with the linker, so it is hidden behind programs that fail.
        #[cfg(unix)]
        for name in ["node", "npm"] {
            std::os::unix::fs::symlink("/usr/bin/false", programs(&folder).join(name))?;
        }
        run("python", &[&PIP[..], &[source]].concat())?;
        run("python", &[&format!("{root}/examples/recording_to_law.py")])?;
        run("noether", &["--version"])?;
    }
    Ok(fs::remove_dir_all(folder)?)
}
