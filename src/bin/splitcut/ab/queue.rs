//! Starts the runs that the output folder does not hold yet, a few at a time, and prints a line of progress for each.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::child;
use super::models::{ModelEntry, hash_file};
use super::record::{Ending, Mishap, Recipe, Record};
use crate::console;
use crate::failure::Failure;
use crate::report::printable;

/// Runs that start at the same moment. If one is missing, all are run again.
pub struct Job<'a> {
    pub model: &'a ModelEntry,
    pub recipes: Vec<Recipe>,
}

pub struct Queue<'a> {
    open: Vec<Job<'a>>,
    folder: &'a Path,
    /// The runs of all jobs, and those of them that the folder holds already.
    total: usize,
    reused: usize,
}

impl<'a> Queue<'a> {
    pub fn new(mut jobs: Vec<Job<'a>>, folder: &'a Path) -> Self {
        let runs = |jobs: &[Job]| jobs.iter().map(|job| job.recipes.len()).sum::<usize>();
        let total = runs(&jobs);
        jobs.retain(|job| !job.recipes.iter().all(|recipe| recipe.is_done(folder)));
        Self { reused: total - runs(&jobs), open: jobs, folder, total }
    }

    pub fn announce(&self) {
        let Self { total, reused, .. } = self;
        console::note(format_args!("{total} runs: {reused} done before, {} to do", total - reused));
    }

    /// Leaves out the jobs that are not `wanted`, as if they were done.
    pub fn retain(&mut self, wanted: impl Fn(&Job) -> bool) {
        self.reused += self.open.iter().filter(|job| !wanted(job)).map(|job| job.recipes.len()).sum::<usize>();
        self.open.retain(wanted);
    }

    pub fn work_off(self, program: &Path, at_a_time: NonZeroUsize) -> Result<(), Failure> {
        let done = AtomicUsize::new(self.reused);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(at_a_time.get().min(self.open.len()).max(1));
        pool.build().map_err(Failure::run)?.install(|| {
            // The bridge hands the jobs out in order, so an experiment that is cut short has whole models.
            self.open.iter().par_bridge().try_for_each(|job| {
                for record in job.run(program)? {
                    record.write(self.folder).map_err(Failure::Run)?;
                    let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                    console::note(printable(&format!("[{done}/{}] {}", self.total, describe(&record))));
                }
                Ok(())
            })
        })
    }
}

impl Job<'_> {
    fn run(&self, program: &Path) -> Result<Vec<Record>, Failure> {
        std::thread::scope(|scope| {
            let start = |recipe| scope.spawn(move || self.run_one(recipe, program));
            let runs: Vec<_> = self.recipes.iter().map(start).collect();
            runs.into_iter().map(|run| run.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
        })
    }

    fn run_one(&self, recipe: &Recipe, program: &Path) -> Result<Record, Failure> {
        let (model, start) = (self.model, Instant::now());
        let mut ending = child::run(program, &recipe.arguments, &model.path, recipe.kill_after)
            .map_err(|error| Failure::run(format_args!("cannot run {}: {error}", program.display())))?;
        let wall_seconds = start.elapsed().as_secs_f64();
        if hash_file(&model.path).ok() != model.sha256 {
            let message = "the model's file changed during the experiment".into();
            ending = Ending::Failure { kind: Mishap::Crashed, message };
        }
        Ok(Record { recipe: recipe.clone(), wall_seconds, ending })
    }
}

fn describe(Record { recipe, wall_seconds, ending }: &Record) -> String {
    let outcome = match ending {
        Ending::Failure { kind, message } => format!("{}: {message}", kind.name()),
        Ending::Result(result) => {
            let bound = result["dual_bound"].as_f64().or(result["lp_bound"].as_f64());
            bound.map_or("no bound".into(), |bound| format!("bound {}", console::number(bound)))
        }
    };
    format!("{} {}: {outcome}, {wall_seconds:.1} s", recipe.model, recipe.label)
}
