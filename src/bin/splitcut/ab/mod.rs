//! `splitcut ab`: runs a host with and without splitcut on many models, and reports the difference.
//!
//! The output folder holds a [`plan`] that names every run's file, and a [`record`] for each run that has ended.

mod arguments;
mod arms;
mod budget;
mod child;
mod experiment;
pub mod models;
pub mod plan;
mod queue;
pub mod record;
pub mod relaxation;
pub mod solu;

use std::num::NonZeroUsize;
use std::time::Instant;

use crate::failure::Failure;
use crate::{report, signals};
pub use arguments::Arguments;
use experiment::Experiment;
use plan::{Plan, Setup};
use queue::Queue;
use solu::Solu;

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (started, out) = (Instant::now(), &arguments.out);
    signals::say_on_interrupt(format!(
        "\ninterrupted: the runs that have ended are kept in {}. The same command resumes there, and `splitcut report` shows them",
        report::printable(&out.to_string_lossy())
    ))?;
    report::check_folder(out)?;
    let solu = Solu::read(arguments.solu.as_deref())?;
    let models = models::find(&arguments.models)?;
    let experiment = Experiment::prepare(arguments, models.len())?;
    if arguments.paired {
        warn_of_shared_cores(&experiment.setup.arms, arguments.jobs);
    }

    let write_plan = |seeds: &[Vec<u16>]| {
        let (mut planned, mut jobs) = (Vec::new(), Vec::new());
        for (index, model) in models.iter().enumerate() {
            let (entry, its_jobs) = experiment.plan(model, solu.get(&models::stem(&model.path)), &seeds[index]);
            planned.push(entry);
            // A model's runs stay together, so that its arms are timed on one machine.
            if arguments.shard.holds(index) {
                jobs.extend(its_jobs);
            }
        }
        let setup = Setup { seeds: seeds.iter().map(|arms| arms[0]).max().unwrap_or(0), ..experiment.setup.clone() };
        Plan { setup, models: planned }.write(out).map(|()| Queue::new(jobs, out))
    };
    let mut seeds = vec![vec![arguments.seeds.get(); experiment.setup.arms.len()]; models.len()];
    if arguments.budget.is_some() {
        budget::resume(&mut seeds, &experiment, &models, out);
    }
    let queue = write_plan(&seeds)?;
    queue.announce();
    queue.work_off(&experiment.program, arguments.jobs)?;

    while let Some(seconds_left) = arguments.budget.map(|budget| budget - started.elapsed().as_secs_f64()) {
        let added = budget::add_seeds(&mut seeds, &models, &report::open_questions(out)?, seconds_left, arguments.jobs);
        if added.is_empty() {
            break;
        }
        let mut queue = write_plan(&seeds)?;
        // A run that crashed is tried again with its model's next seed, and not with every other model's.
        queue.retain(|job| added.contains(&job.model.name.as_str()));
        queue.work_off(&experiment.program, arguments.jobs)?;
    }
    report::publish(std::slice::from_ref(out), &Solu::default(), out)
}

fn warn_of_shared_cores(arms: &[plan::Arm], jobs: NonZeroUsize) {
    let threads = arms.iter().map(arms::threads).fold(0, usize::saturating_add).saturating_mul(jobs.get());
    let cores = arms::cores();
    if threads > cores {
        log::warn!("{threads} threads at a time will share {cores} cores, which distorts the times");
    }
}
