//! The command line.

mod files;
mod folder;
mod inspect;
mod progress;
mod run;
mod seeds;
mod sweep;

use std::process::ExitCode;

use clap::Parser;

/// Learn a Lagrangian from motion, with conservation laws that hold by construction.
///
/// Results go to standard output and progress to standard error. The exit code is 0 when a report was made, whatever
/// its outcome, and 2 for bad input.
#[derive(Parser)]
#[command(name = "noether", version)]
enum Command {
    /// Train a model, integrate it and print the report as JSON
    Run(run::Arguments),
    /// Run many experiments on all cores and write a table; call it again to resume
    Sweep(sweep::Arguments),
    /// Show how a data file is read, as JSON
    Inspect(inspect::Arguments),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Run(arguments) => run::run(&arguments),
        Command::Sweep(arguments) => sweep::sweep(&arguments),
        Command::Inspect(arguments) => inspect::inspect(arguments),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
