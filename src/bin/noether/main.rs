//! The command line.

// These macros panic when the reader has gone away.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod data;
mod estimate;
mod fit;
mod folder;
mod identity;
mod input;
mod inspect;
mod output;
mod partial;
mod point;
mod print;
mod progress;
mod run;
mod seeds;
mod sweep;
mod table_options;
mod trajectory;

use std::process::ExitCode;

use clap::Parser;
use noether_lab::error::Result;

/// Learn a Lagrangian from motion, with conservation laws that hold by construction.
///
/// Results go to standard output and progress to standard error. The exit code is 0 when a report was made, whatever
/// its outcome, and 2 for bad input.
#[derive(Parser)]
#[command(name = "noether", version)]
enum Command {
    /// Find the law of a recording, with error bars and a verdict
    Fit(Box<fit::Arguments>),
    /// Train a model, integrate it and print the report as JSON
    Run(run::Arguments),
    /// Run many experiments on all cores and write a table; call it again to resume
    Sweep(sweep::Arguments),
    /// Show how a data file is read, as JSON
    Inspect(inspect::Arguments),
}

fn main() -> ExitCode {
    match execute(Command::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            print::note(format!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

fn execute(command: Command) -> Result<()> {
    #[cfg(unix)]
    partial::remove_on_signal().map_err(|error| {
        noether_lab::error::Error::File(format!("cannot watch for Ctrl-C: {error}; allow more threads and open files"))
    })?;
    match command {
        Command::Fit(arguments) => fit::fit(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Sweep(arguments) => sweep::sweep(&arguments),
        Command::Inspect(arguments) => inspect::inspect(arguments),
    }
}
