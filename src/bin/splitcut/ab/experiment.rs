//! Turns the arguments of `ab` into the list of runs for each model.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::arguments::{Arguments, seconds};
use super::arms::{self, set};
use super::child;
use super::models::{ModelEntry, hash_file};
use super::plan::{Arm, NO_SPLITCUT, Plan, PlannedModel, PlannedRun, Setup};
use super::queue::Job;
use super::record::{Ending, Mishap, Recipe};
use super::solu::Known;
use crate::failure::Failure;
use crate::solve::Host;

/// Each arm solves this first, so that a missing host or a misspelt parameter is one error and not a failure of every run.
const TRIAL_MODEL: &str = "Minimize\n obj: x\nSubject To\n c: 2 x >= 1\nGeneral\n x\nEnd\n";
const TRIAL_SECONDS: f64 = 120.0;

const DEFAULT_TIME_LIMIT: f64 = 600.0;

/// A host's names for what an experiment sets.
struct Dialect {
    name: &'static str,
    time_limit: &'static str,
    seeds: &'static [&'static str],
}

impl Dialect {
    fn of(host: Host) -> Self {
        match host {
            Host::Scip => Self {
                name: "scip",
                time_limit: "limits/time",
                seeds: &["randomization/randomseedshift", "randomization/permutationseed"],
            },
            Host::Highs => Self { name: "highs", time_limit: "time_limit", seeds: &["random_seed"] },
        }
    }
}

pub struct Experiment<'a> {
    arguments: &'a Arguments,
    dialect: Dialect,
    pub setup: Setup,
    pub program: PathBuf,
    program_sha256: String,
}

impl<'a> Experiment<'a> {
    pub fn prepare(arguments: &'a Arguments, models: usize) -> Result<Self, Failure> {
        let dialect = Dialect::of(arguments.host);
        let program = std::env::current_exe().map_err(Failure::run)?;
        // A limit given as a parameter overrides ours in the host, so it must do so here too.
        let given_limit = arguments.set.iter().rfind(|(name, _)| name == dialect.time_limit);
        let given_limit = given_limit.and_then(|(_, value)| seconds(value).ok());
        let arms = arms::all(arguments, dialect.name)?;
        let budgeted_limit = || arguments.budget.map(|budget| limit_within(budget, arguments, &arms, models));
        let limit = given_limit.or(arguments.host_time_limit).or_else(budgeted_limit);
        let setup = Setup {
            host: dialect.name.into(),
            host_version: String::new(),
            splitcut_version: env!("CARGO_PKG_VERSION").into(),
            full: arguments.full || arguments.budget.is_some(),
            paired: arguments.paired,
            seeds: arguments.seeds.get(),
            host_time_limit: limit.unwrap_or(DEFAULT_TIME_LIMIT),
            capacity: arguments.capacity,
            arms,
        };
        let program_sha256 = hash_file(&program).map_err(Failure::run)?;
        let mut experiment = Self { arguments, dialect, setup, program, program_sha256 };
        experiment.setup.host_version = experiment.try_arms()?;
        Ok(experiment)
    }

    /// Returns the host's version.
    fn try_arms(&self) -> Result<String, Failure> {
        let mut model = tempfile::Builder::new().suffix(".lp").tempfile().map_err(Failure::run)?;
        model.write_all(TRIAL_MODEL.as_bytes()).map_err(Failure::run)?;
        let versions = self.setup.arms.iter().map(|arm| self.try_arm(arm, model.path()));
        Ok(versions.collect::<Result<Vec<_>, _>>()?.swap_remove(0))
    }

    fn try_arm(&self, arm: &Arm, model: &Path) -> Result<String, Failure> {
        match child::run(&self.program, &self.arm_arguments(arm, 0), model, TRIAL_SECONDS).map_err(Failure::run)? {
            Ending::Result(result) => Ok(result["host_version"].as_str().unwrap_or_default().into()),
            Ending::Failure { kind, message } => {
                let failure = if kind == Mishap::BadInput { Failure::Input } else { Failure::Run };
                Err(failure(format!("arm {:?}: {message}", arm.name)))
            }
        }
    }

    /// A model's entry in the plan, and the runs that fill it. `seeds` has a count for each arm.
    pub fn plan<'m>(&self, model: &'m ModelEntry, known: Option<Known>, seeds: &[u16]) -> (PlannedModel, Vec<Job<'m>>) {
        let mut jobs: Vec<Job> = Vec::new();
        let mut add = |recipe: Recipe, joins_last: bool| {
            let file = recipe.file_name();
            match jobs.last_mut().filter(|_| joins_last) {
                Some(job) => job.recipes.push(recipe),
                None => jobs.push(Job { model, recipes: vec![recipe] }),
            }
            file
        };
        let (limit, reference_limit) = (self.setup.host_time_limit, self.arguments.reference_time_limit);

        let relaxation = add(self.recipe(model, "relaxation".into(), self.in_host("ab-relaxation"), limit), false);
        // Full solves bring their own solutions.
        let reference = (known.is_none() && !self.setup.full).then(|| {
            let arguments = [self.solve_arguments(reference_limit), vec![NO_SPLITCUT.into()]].concat();
            add(self.recipe(model, "reference".into(), arguments, reference_limit), false)
        });
        let mut runs = Vec::new();
        for seed in 0..seeds[0] {
            for (index, arm) in self.setup.arms.iter().enumerate().filter(|&(index, _)| seed < seeds[index]) {
                let file = add(self.run(model, arm, seed), self.setup.paired && index > 0);
                runs.push(PlannedRun { arm: arm.name.clone(), seed, file });
            }
        }
        let (name, sha256) = (model.name.clone(), model.sha256.clone());
        (PlannedModel { name, sha256, known, relaxation, reference, runs }, jobs)
    }

    pub fn run(&self, model: &ModelEntry, arm: &Arm, seed: u16) -> Recipe {
        let label = format!("{}-{seed}{}", arm.name, if self.setup.paired { "-paired" } else { "" });
        self.recipe(model, label, self.arm_arguments(arm, seed), self.setup.host_time_limit)
    }

    fn recipe(&self, model: &ModelEntry, label: String, mut arguments: Vec<String>, time_limit: f64) -> Recipe {
        arguments.extend(self.setup.capacity.map(|capacity| format!("--capacity={capacity}")));
        let is_host_alone = arguments.iter().any(|argument| argument == NO_SPLITCUT);
        Recipe {
            model: model.name.clone(),
            model_sha256: model.sha256.clone(),
            label,
            inputs_sha256: starts_in(&arguments).filter_map(|path| hash_file(path).ok()).collect(),
            arguments,
            kill_after: self.arguments.kill_after.unwrap_or(2.0 * time_limit + 60.0),
            host_version: self.setup.host_version.clone(),
            splitcut_version: self.setup.splitcut_version.clone(),
            splitcut_sha256: if is_host_alone { String::new() } else { self.program_sha256.clone() },
        }
    }

    /// Seed 0 is the host as it comes.
    fn arm_arguments(&self, arm: &Arm, seed: u16) -> Vec<String> {
        let mut arguments = self.solve_arguments(self.setup.host_time_limit);
        arguments.extend((!self.setup.full).then(|| "--root-only".into()));
        arguments.extend_from_slice(&arm.flags);
        arguments.extend(self.dialect.seeds.iter().filter(|_| seed > 0).map(|name| set(name, seed)));
        arguments
    }

    fn solve_arguments(&self, time_limit: f64) -> Vec<String> {
        [self.in_host("solve"), vec!["--json".into(), set(self.dialect.time_limit, time_limit)]].concat()
    }

    fn in_host(&self, command: &str) -> Vec<String> {
        let mut arguments = vec![command.into(), format!("--host={}", self.dialect.name)];
        arguments.extend(self.arguments.scip_lib.iter().map(|path| format!("--scip-lib={}", path.display())));
        arguments
    }
}

/// The time limit under which the first seeds take at most half of the budget. A resumed experiment keeps its own.
fn limit_within(budget: f64, arguments: &Arguments, arms: &[Arm], models: usize) -> f64 {
    let earlier = Plan::read(&arguments.out).ok().filter(|plan| plan.setup.full && plan.setup.arms == arms);
    let jobs = models * usize::from(arguments.seeds.get()) * if arguments.paired { 1 } else { arms.len() };
    let limit = budget / 2.0 / jobs.div_ceil(arguments.jobs.get()) as f64;
    earlier.map_or((10.0 * limit).ceil() / 10.0, |plan| plan.setup.host_time_limit)
}

/// The files that the arguments of `solve` give as the option `start`.
fn starts_in(arguments: &[String]) -> impl Iterator<Item = &Path> {
    let flags = ["--start=", "--set=separating/splitcut/start="];
    arguments
        .iter()
        .filter_map(move |argument| flags.iter().find_map(|flag| argument.strip_prefix(flag)))
        .map(Path::new)
}
