//! Runs programs in the checkout's root, with the cached tools on the path.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Shell {
    pub root: PathBuf,
    path: Vec<PathBuf>,
    variables: Vec<(&'static str, OsString)>,
}

impl Shell {
    pub fn new() -> Result<Self> {
        let xtask = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").ok_or("run this as `cargo xtask`")?);
        let root = xtask.parent().ok_or("xtask/ has no parent")?.to_owned();
        let path = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        let mut shell = Self { root, path, variables: Vec::new() };
        // Programs run in the root, which need not be the folder that a relative setting refers to.
        if let Some(target) = env::var_os("CARGO_TARGET_DIR") {
            shell.set("CARGO_TARGET_DIR", std::path::absolute(target)?);
        }
        Ok(shell)
    }

    /// Sets an environment variable for every later program.
    pub fn set(&mut self, name: &'static str, value: impl AsRef<OsStr>) {
        self.variables.push((name, value.as_ref().to_owned()));
    }

    pub fn prepend_path(&mut self, folder: PathBuf) {
        self.path.insert(0, folder);
    }

    /// Where `program` is on the path.
    pub fn find(&self, program: &str) -> Option<PathBuf> {
        let suffixes: &[&str] = if cfg!(windows) { &[".exe", ".cmd"] } else { &[""] };
        let candidates = self.path.iter().flat_map(|f| suffixes.iter().map(move |s| f.join(format!("{program}{s}"))));
        candidates.into_iter().find(|file| file.is_file())
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Result<Command> {
        let mut command = Command::new(self.find(program).ok_or(format!("`{program}` is not on the PATH"))?);
        command.args(arguments).current_dir(&self.root).env("PATH", env::join_paths(&self.path)?);
        command.envs(self.variables.iter().map(|(name, value)| (name, value)));
        Ok(command)
    }

    /// Shows a command, runs it, and fails if it does.
    pub fn run(&self, program: &str, arguments: &[&str]) -> Result {
        finish(&mut self.command(program, arguments)?)
    }

    /// What a program prints, if it exists and succeeds.
    pub fn read(&self, program: &str, arguments: &[&str]) -> Option<String> {
        let output = self.command(program, arguments).ok()?.stderr(Stdio::null()).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// The files below `folder`, relative to it, sorted, with `/` between names.
    pub fn files(&self, folder: impl AsRef<Path>) -> Result<Vec<String>> {
        let (folder, mut files) = (self.root.join(folder), Vec::new());
        for entry in folder.read_dir().map_err(|error| format!("{}: {error}", folder.display()))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if entry.path().is_dir() {
                files.extend(self.files(entry.path())?.iter().map(|file| format!("{name}/{file}")));
            } else {
                files.push(name);
            }
        }
        files.sort();
        Ok(files)
    }
}

/// Shows a command, runs it, and fails if it does.
pub fn finish(command: &mut Command) -> Result {
    let program = Path::new(command.get_program()).file_stem().unwrap_or_default();
    let words: Vec<_> = [program].into_iter().chain(command.get_args()).map(OsStr::to_string_lossy).collect();
    let line = words.join(" ");
    eprintln!("$ {line}");
    let status = command.status().map_err(|error| format!("`{line}` did not start: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("`{line}` failed ({status})").into()) }
}
