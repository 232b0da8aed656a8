//! Vulkane's CPU cost, measured beside its peers. docs/performance.md has the method and the figures.
//!
//! A workload is a module with a `run`, and a line in [`WORKLOADS`]. A peer is one more
//! [`Row`](measure::Row) in that `run`.

mod chart;
mod churn;
mod dispatches;
mod draws;
mod driver;
mod first_build;
mod frames;
mod gpu;
mod growth;
mod kept;
mod measure;
mod options;
#[cfg(feature = "heavy-peers")]
mod peers;
mod report;
mod uploads;
mod validation;

use std::process::ExitCode;

use driver::Driver;
pub use growth::heap::Counting;
use measure::Bench;
use options::Options;

type Result<T = (), E = Box<dyn std::error::Error + Send + Sync>> = std::result::Result<T, E>;

struct Workload {
    name: &'static str,
    /// It runs once on each, in a process of its own. Rows name their driver unless it is the first.
    drivers: &'static [Driver],
    run: fn(&Bench) -> Result,
}

const WORKLOADS: &[Workload] = &[
    Workload { name: "frames", drivers: &[Driver::Radv, Driver::Null], run: frames::run },
    Workload { name: "growth", drivers: &[Driver::Null, Driver::Lavapipe], run: growth::run },
    Workload { name: "draws", drivers: &[Driver::Null, Driver::Lavapipe], run: draws::run },
    Workload { name: "dispatches", drivers: &[Driver::Null], run: dispatches::run },
    Workload { name: "churn", drivers: &[Driver::Lavapipe, Driver::SwiftShader], run: churn::run },
    Workload { name: "uploads", drivers: &[Driver::Lavapipe], run: uploads::run },
    Workload { name: "first-build", drivers: &[], run: first_build::run },
    Workload { name: "chart", drivers: &[], run: chart::run },
    Workload { name: "report", drivers: &[], run: report::run },
];

/// Runs the workload that the program's arguments name.
pub fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Err(error) = run(&arguments) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn run(arguments: &[String]) -> Result {
    let named = |name: &String| WORKLOADS.iter().find(|workload| workload.name == name);
    let Some(workload) = arguments.first().and_then(named) else {
        let names: Vec<_> = WORKLOADS.iter().map(|workload| workload.name).collect();
        return Err(format!("usage: vulkane-benches {} {}", names.join("|"), options::USAGE).into());
    };
    let options = Options::parse(&arguments[1..])?;
    if cfg!(debug_assertions) && !options.validate {
        return Err("a debug build says nothing about speed: pass --release".into());
    }
    let (driver, drivers) = (Driver::current(), workload.drivers_for(&options)?);
    if driver.is_none() && !cfg!(feature = "heavy-peers") && workload.name != "growth" {
        eprintln!("NOT RUN: the rows of wgpu and vulkano, which need the feature heavy-peers");
    }
    if driver.is_none() && !drivers.is_empty() {
        let program = match workload.name {
            "growth" => driver::build_counting_program()?,
            _ => std::env::current_exe()?,
        };
        return drivers.iter().try_for_each(|one| one.run(&options.under, &program, arguments));
    }
    let other_driver = driver.filter(|driver| Some(driver) != workload.drivers.first());
    (workload.run)(&Bench { other_driver, options })
}

impl Workload {
    /// The drivers that the options leave. An option that the workload does not have is an error.
    fn drivers_for(&self, options: &Options) -> Result<Vec<Driver>> {
        let Self { name, drivers, .. } = *self;
        if name != "frames" && (options.validate || options.frames.is_some()) {
            return Err("only the workload frames has --validate and --frames".into());
        }
        if drivers.is_empty() && !options.under.is_empty() {
            return Err(format!("{name} runs on no driver, and does not have --under").into());
        }
        match options.driver {
            _ if options.validate => Ok(vec![Driver::Validated]),
            None => Ok(drivers.to_vec()),
            Some(driver) if drivers.contains(&driver) => Ok(vec![driver]),
            Some(driver) => Err(format!("{name} does not run on {}", driver.name()).into()),
        }
    }
}
