//! `noether measure`.

use std::io;
use std::rc::Rc;

use serde_json::{Value, json};

use super::print::{note, print_json, print_text};
use crate::error::{Error, Result};
use crate::experiment::measure::Subject;
use crate::experiment::{Experiment, Host, timed_jobs};
use crate::gpu::{Agreement, Gpu};
use crate::train::block_on;
use crate::view::words::number;

#[derive(clap::Args)]
pub struct Arguments {
    /// The system whose networks are timed
    #[arg(long, default_value = "kepler", value_parser = ["kepler", "schwarzschild", "two_particle"])]
    system: String,
    /// Check the agreement, but time nothing
    #[arg(long)]
    no_times: bool,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
}

/// Seconds on one core, and on the GPU.
type Times = (String, [f64; 2]);

pub fn measure(arguments: &Arguments) -> Result<()> {
    let gpu = Host::native_gpu()?;
    let adapter = &gpu.adapter;
    note(format!("Checking {}…", adapter.name));
    let agreements = agreements(&arguments.system, &gpu)?;
    let wrong = agreements.iter().find(|(_, found)| !found.holds());
    // The time of a wrong result means nothing, and neither does that of a CPU that plays a GPU.
    let is_timed = !arguments.no_times && wrong.is_none() && !adapter.is_software;
    let times = if is_timed { times(&arguments.system, &gpu)? } else { Vec::new() };

    if arguments.json {
        let agreement = |(model, found): &(&str, Agreement)| json!({"model": model, "quantity": found.quantity, "gpu": found.gpu, "cpu": found.cpu, "holds": found.holds()});
        let time = |(job, [cpu, gpu]): &Times| json!({"job": job, "cpu_seconds": cpu, "gpu_seconds": gpu});
        let (agreements, times): (Value, Value) =
            (agreements.iter().map(agreement).collect(), times.iter().map(time).collect());
        let (name, software) = (&adapter.name, adapter.is_software);
        print_json(
            io::stdout(),
            &json!({"adapter": name, "software": software, "agreement": agreements, "times": times}),
        )?;
    } else {
        let outcome = if wrong.is_none() { " All agree." } else { "" };
        let unmeasured = if adapter.is_software { " It is software, so no time is given." } else { "" };
        let parts = [
            agreement_table(&agreements),
            time_table(&times),
            format!("Errors are relative to the CPU in f64.{outcome}\nWebGPU ran on {}.{unmeasured}", adapter.name),
        ];
        print_text(io::stdout(), &parts.concat())?;
    }
    wrong.map_or(Ok(()), |(model, Agreement { quantity, .. })| {
        Err(Error::Backend(format!(
            "this GPU's {quantity} is not the CPU's ({model}); update its driver, or use the CPU"
        )))
    })
}

/// On one model of each kind that has kernels of its own.
fn agreements(system: &str, gpu: &Rc<Gpu>) -> Result<Vec<(&'static str, Agreement)>> {
    let models = [
        ("The paper's network", json!({"system": {"name": system}, "training": {"method": "paper"}})),
        ("Fast, general", json!({"system": {"name": system}, "model": {"form": "general"}})),
        ("Fast, quadratic", json!({"system": {"name": "kepler"}, "model": {"form": "quadratic"}})),
        ("Shared among pairs", json!({"system": {"name": "n_body"}})),
        ("Shared among bonds", json!({"system": {"name": "chain"}})),
    ];
    let mut all = Vec::new();
    for (label, draft) in models {
        let subject = Subject::new(Experiment::from_value(draft)?, None, 1)?;
        all.extend(block_on(subject.agreement(gpu))?.into_iter().map(|found| (label, found)));
    }
    Ok(all)
}

fn times(system: &str, gpu: &Rc<Gpu>) -> Result<Vec<Times>> {
    let mut all = Vec::new();
    for job in timed_jobs(system)? {
        note(format!("Timing: {}", job.label));
        let subject = Subject::new(job.experiment, None, job.count)?;
        let on = |device| block_on(subject.seconds(job.work, device, gpu.clock));
        all.push((job.label, [on(None)?, on(Some(gpu))?]));
    }
    Ok(all)
}

/// In Markdown, and lined up for a terminal. Without rows it is empty.
fn table<const N: usize>(headings: [&str; N], rows: Vec<[String; N]>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let width = |i: usize| rows.iter().map(|row| row[i].chars().count()).fold(headings[i].len(), usize::max);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |cells: [String; N]| {
        cells.iter().zip(widths).fold("|".to_owned(), |line, (cell, width)| format!("{line} {cell:width$} |")) + "\n"
    };
    let top = [headings.map(str::to_owned), widths.map(|width| "-".repeat(width))];
    top.into_iter().chain(rows).map(line).collect::<String>() + "\n"
}

fn agreement_table(agreements: &[(&str, Agreement)]) -> String {
    let row = |(model, found): &(&str, Agreement)| {
        let [gpu, cpu] =
            [found.gpu, found.cpu].map(|error| if error == 0.0 { "0".into() } else { format!("{error:.1e}") });
        [(*model).into(), found.quantity.into(), gpu, cpu, if found.holds() { "yes" } else { "NO" }.into()]
    };
    let headings = ["Model", "Quantity", "Error on WebGPU", "On the CPU in f32", "Agrees"];
    table(headings, agreements.iter().map(row).collect())
}

fn time_table(times: &[Times]) -> String {
    let time = |seconds: f64| format!("{} ms", number(1e3 * seconds, 3));
    let row = |(job, [cpu, gpu]): &Times| [job.clone(), time(*cpu), time(*gpu), format!("{}×", number(cpu / gpu, 3))];
    table(["Job", "One CPU core", "WebGPU", "Gain"], times.iter().map(row).collect())
}
