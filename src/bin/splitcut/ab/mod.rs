//! `splitcut ab`: runs a host with and without splitcut on many models, and reports the difference.
//!
//! The output folder holds a [`plan`] that names every run's file, and a [`record`] for each run that has ended.

mod arms;
mod child;
mod experiment;
pub mod models;
pub mod plan;
mod queue;
pub mod record;
pub mod relaxation;
pub mod solu;

use std::num::{NonZeroU16, NonZeroUsize};
use std::path::PathBuf;

use crate::arguments::{OptionFlags, assignment, finite};
use crate::failure::Failure;
use crate::solve::Host;
use crate::{report, signals};
use arms::ExtraArm;
use experiment::Experiment;
use solu::Solu;

#[derive(clap::Args)]
pub struct Arguments {
    /// Model files, or folders of them
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// The folder for the runs and the report; the same command resumes there
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The solver to run
    #[arg(long, value_enum, default_value = "scip")]
    host: Host,
    /// Solve to the end or to the host's time limit, not only the root
    #[arg(long)]
    full: bool,
    /// The optima, in MIPLIB's .solu format
    #[arg(long, value_name = "FILE")]
    solu: Option<PathBuf>,
    /// Repeat each run under this many of the host's random seeds
    #[arg(long, value_name = "N", default_value = "1")]
    seeds: NonZeroU16,
    /// Runs at a time
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Start all arms of a model and seed at the same moment, so that a drifting machine treats them alike; they count
    /// as one job
    #[arg(long)]
    paired: bool,
    /// Run only every N-th model, from the I-th on; I is from 1 to N
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = Shard::parse)]
    shard: Shard,
    /// Add an arm, given as flags of `solve`: 'paper=--finders pmilp'
    #[arg(long = "arm", value_name = "NAME=FLAGS", value_parser = ExtraArm::parse)]
    arms: Vec<ExtraArm>,
    /// Pass a parameter to the host, in every arm
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// The host's time limit for one run, splitcut's time included
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    host_time_limit: f64,
    /// The time limit of the extra solve that stands in for an unknown optimum
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    reference_time_limit: f64,
    /// Kill a run that takes longer (default: twice the host's time limit, and a minute)
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    kill_after: Option<f64>,
    /// The value of the placeholder "capacity" in an OR-Library file
    #[arg(long, value_name = "C", value_parser = finite)]
    capacity: Option<f64>,
    /// The path of SCIP's shared library
    #[arg(long, value_name = "FILE")]
    scip_lib: Option<PathBuf>,
    #[command(flatten)]
    flags: OptionFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let out = report::printable(&arguments.out.to_string_lossy());
    signals::say_on_interrupt(format!(
        "\ninterrupted: the runs that have ended are kept in {out}. The same command resumes there, and `splitcut report` shows them"
    ))?;
    let solu = Solu::read(arguments.solu.as_deref())?;
    let models = models::find(&arguments.models)?;
    let experiment = Experiment::prepare(arguments)?;

    let (mut planned, mut jobs) = (Vec::new(), Vec::new());
    for (index, model) in models.iter().enumerate() {
        let (entry, its_jobs) = experiment.plan(model, solu.get(&models::stem(&model.path)));
        planned.push(entry);
        // A model's runs stay together, so that its arms are timed on one machine.
        if arguments.shard.holds(index) {
            jobs.extend(its_jobs);
        }
    }
    if arguments.paired {
        warn_of_shared_cores(&experiment.setup.arms, arguments.jobs);
    }
    plan::Plan { setup: experiment.setup.clone(), models: planned }.write(&arguments.out)?;
    queue::work_off(&jobs, &experiment.program, &arguments.out, arguments.jobs)?;
    report::publish(std::slice::from_ref(&arguments.out), &Solu::default(), &arguments.out)
}

fn warn_of_shared_cores(arms: &[plan::Arm], jobs: NonZeroUsize) {
    let threads = arms.iter().map(arms::threads).fold(0, usize::saturating_add).saturating_mul(jobs.get());
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    if threads > cores {
        log::warn!("{threads} threads at a time will share {cores} cores, which distorts the times");
    }
}

#[derive(Clone, Copy)]
struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let parts = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = parts.map(|(number, count)| Self { number, count });
        shard.filter(|shard| (1..=shard.count).contains(&shard.number)).ok_or("expected I/N, with I from 1 to N")
    }

    fn holds(self, index: usize) -> bool {
        index % self.count + 1 == self.number
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&seconds| seconds > 0.0).ok_or("expected a positive number of seconds")
}
