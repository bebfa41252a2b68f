//! `splitcut ab`: runs a host with and without splitcut on many models, and reports the difference.
//!
//! The output folder holds a [`plan`] that names every run's file, and a [`record`] for each run that has ended.

mod arguments;
mod arms;
mod child;
mod experiment;
pub mod models;
pub mod plan;
mod queue;
pub mod record;
pub mod relaxation;
pub mod solu;

use std::num::NonZeroUsize;

use crate::failure::Failure;
use crate::{report, signals};
pub use arguments::Arguments;
use experiment::Experiment;
use solu::Solu;

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let out = report::printable(&arguments.out.to_string_lossy());
    signals::say_on_interrupt(format!(
        "\ninterrupted: the runs that have ended are kept in {out}. The same command resumes there, and `splitcut report` shows them"
    ))?;
    report::check_folder(&arguments.out)?;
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
