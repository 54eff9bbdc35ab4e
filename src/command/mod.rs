//! The command line.

// These macros panic when the reader has gone away.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod estimate;
mod fit;
mod inspect;
#[cfg(feature = "gpu")]
mod measure;
mod print;
mod progress;
mod reading;
mod run;
mod seeds;
mod sweep;
mod table_options;
mod trajectory;

use std::ffi::OsString;

use clap::Parser;

use crate::error::{Error, Result};

/// Learn a Lagrangian from motion, with conservation laws that hold by construction.
///
/// Results go to standard output and progress to standard error. The exit code is 0 when a report was made, whatever
/// its outcome, and 2 for bad input.
#[derive(Parser)]
#[command(name = "noether", bin_name = "noether", version)]
enum Command {
    /// Find the law of a recording, with error bars and a verdict
    Fit(Box<fit::Arguments>),
    /// Train a model, integrate it and print the report as JSON
    Run(run::Arguments),
    /// Run many experiments on all cores and write a table; call it again to resume
    Sweep(sweep::Arguments),
    /// Show how a data file is read, as JSON
    Inspect(inspect::Arguments),
    /// Check this machine's GPU against its CPU, and time both. The exit code is 2 if they differ
    #[cfg(feature = "gpu")]
    Measure(measure::Arguments),
    /// Check and time a GPU; this build has none, so install with --features gpu
    #[cfg(not(feature = "gpu"))]
    Measure,
}

/// Does what the program `noether` does with these arguments, its own name first, and gives its exit code.
///
/// It takes over the process's signals, so it is for a program that ends afterwards.
pub fn command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match Command::try_parse_from(arguments).map(execute) {
        Ok(Ok(())) => 0,
        Ok(Err(error)) => {
            print::note(format!("error: {error}"));
            2
        }
        Err(usage) => {
            _ = usage.print();
            2 * u8::from(usage.use_stderr())
        }
    }
}

fn execute(command: Command) -> Result<()> {
    #[cfg(unix)]
    crate::disk::partial::remove_on_signal()
        .map_err(|error| Error::File(format!("cannot watch for Ctrl-C: {error}; allow more threads and open files")))?;
    match command {
        Command::Fit(arguments) => fit::fit(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Sweep(arguments) => sweep::sweep(&arguments),
        Command::Inspect(arguments) => inspect::inspect(arguments),
        #[cfg(feature = "gpu")]
        Command::Measure(arguments) => measure::measure(&arguments),
        #[cfg(not(feature = "gpu"))]
        Command::Measure => Err(Error::Backend("this build has no WebGPU; install with --features gpu".into())),
    }
}
