//! Finds each tool, or installs it. What is on the PATH is used first; the rest is cached outside the checkout.

use crate::WASM;
use crate::shell::{Result, Shell, finish};
use std::path::{Path, PathBuf};
use std::{env, fs};

const TRUNK: &str = "0.21.14";
const OLDEST_NODE: u32 = 20;
/// Older releases of binaryen cannot read what rustc writes.
const OLDEST_WASM_OPT: u32 = 116;

pub fn cache() -> Result<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let user = variable("XDG_CACHE_HOME").or(variable("LOCALAPPDATA")).or(variable("HOME").map(|h| h.join(".cache")));
    let cache = variable("NOETHER_CACHE").or(user.map(|folder| folder.join("noether-lab")));
    Ok(std::path::absolute(cache.ok_or("there is no home folder; set NOETHER_CACHE to a folder for tools")?)?)
}

/// The first word of `PROGRAM --version` that starts with a digit.
fn version(shell: &Shell, program: &str) -> Option<String> {
    let text = shell.read(program, &["--version"])?;
    let mut words = text.split_whitespace().map(|word| word.trim_start_matches('v'));
    words.find(|word| word.starts_with(|c: char| c.is_ascii_digit())).map(str::to_owned)
}

fn major(shell: &Shell, program: &str) -> Option<u32> {
    version(shell, program)?.split('.').next()?.parse().ok()
}

pub fn wasm_target(shell: &Shell) -> Result {
    let folder = shell.read("rustc", &["--print", "target-libdir", "--target", WASM]);
    if folder.is_some_and(|folder| Path::new(&folder).is_dir()) {
        return Ok(());
    }
    shell.run("rustup", &["target", "add", WASM]).map_err(|e| format!("{e}; install Rust's {WASM} target").into())
}

/// The rustup `component` behind `cargo SUBCOMMAND`.
pub fn rust_component(shell: &Shell, subcommand: &str, component: &str) -> Result {
    match shell.read("cargo", &[subcommand, "--version"]) {
        Some(_) => Ok(()),
        None => shell.run("rustup", &["component", "add", component]),
    }
}

pub fn trunk(shell: &mut Shell) -> Result {
    cargo_tool(shell, "trunk", "trunk", TRUNK, |found| found.starts_with("0.21."))
}

/// The command must have exactly the library's version.
pub fn wasm_bindgen(shell: &mut Shell) -> Result {
    let lock = fs::read_to_string(shell.root.join("Cargo.lock"))?;
    let wanted = locked_version(&lock, "wasm-bindgen").ok_or("Cargo.lock does not list wasm-bindgen")?;
    cargo_tool(shell, "wasm-bindgen", "wasm-bindgen-cli", wanted, |found| found == wanted)
}

fn locked_version<'a>(lock: &'a str, package: &str) -> Option<&'a str> {
    let name = format!("name = \"{package}\"");
    lock.lines().skip_while(|line| *line != name).nth(1)?.split('"').nth(1)
}

fn cargo_tool(shell: &mut Shell, program: &str, package: &str, wanted: &str, fits: impl Fn(&str) -> bool) -> Result {
    let present = |shell: &Shell| version(shell, program).is_some_and(|found| fits(&found));
    if present(shell) {
        return Ok(());
    }
    let root = cache()?.join(format!("{program}-{wanted}"));
    shell.prepend_path(root.join("bin"));
    if present(shell) {
        return Ok(());
    }
    eprintln!("Installing {program} {wanted} in {}. This takes some minutes, once.", root.display());
    let install = |more: &[&str]| {
        let mut cargo =
            shell.command("cargo", &["install", package, "--force", "--version", wanted, "--bin", program])?;
        cargo.args(more).arg("--root").arg(&root).env_remove("CARGO_TARGET_DIR");
        // Light optimisation: these tools take far longer to build than they ever run.
        for (setting, value) in [("OPT_LEVEL", "1"), ("LTO", "off"), ("CODEGEN_UNITS", "16")] {
            cargo.env(format!("CARGO_PROFILE_RELEASE_{setting}"), value);
        }
        finish(&mut cargo)
    };
    // A registry's mirror may lack a version that the tool's own lock file names.
    install(&["--locked"]).or_else(|_| install(&[]))
}

/// wasm-opt is optional, so it is never installed.
pub fn has_wasm_opt(shell: &Shell) -> bool {
    major(shell, "wasm-opt").is_some_and(|found| found >= OLDEST_WASM_OPT)
}

pub fn node_modules(shell: &Shell) -> Result {
    if major(shell, "node").is_none_or(|found| found < OLDEST_NODE) {
        return Err(format!("Node.js {OLDEST_NODE} or newer is needed on the PATH").into());
    }
    let lock = fs::read(shell.root.join("package-lock.json"))?;
    let installed = shell.root.join("node_modules/.installed-lock.json");
    if fs::read(&installed).ok().as_ref() != Some(&lock) {
        shell.run("npm", &["ci", "--include=dev", "--no-audit", "--no-fund"])?;
        fs::write(installed, lock)?;
    }
    Ok(())
}

/// The browser tests' harness knows where Chromium may be. Where it finds none, Playwright fetches its own.
pub fn chromium(shell: &Shell) -> Result {
    let probe = ["xtask/browsers.js"];
    if shell.read("node", &probe).is_none() && env::var_os("NOETHER_CHROMIUM").is_none() {
        let install = ["node_modules/playwright-core/cli.js", "install", "--no-shell", "chromium"];
        if let Err(error) = shell.run("node", &install) {
            eprintln!("{error}");
        }
    }
    shell.run("node", &probe)
}

#[cfg(test)]
mod tests {
    use super::locked_version;

    #[test]
    fn the_locked_version_is_that_of_the_exact_name() {
        let lock = "name = \"tool-macro\"\r\nversion = \"1.0.0\"\r\n\r\nname = \"tool\"\r\nversion = \"0.2.3\"\r\n";
        assert_eq!(locked_version(lock, "tool"), Some("0.2.3"));
        assert_eq!(locked_version(lock, "other"), None);
    }
}
