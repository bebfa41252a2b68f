//! The arguments of `splitcut ab`.

use std::num::{NonZeroU16, NonZeroUsize};
use std::path::PathBuf;

use clap::Parser;

use crate::arguments::{OptionFlags, assignment, finite, gap};
use crate::solve::Host;

#[derive(clap::Args)]
pub struct Arguments {
    /// Model files, or folders of them
    #[arg(value_name = "MODEL", required = true)]
    pub models: Vec<PathBuf>,
    /// The folder for the runs and the report; repeating the command resumes the comparison
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Compare full solves under a few settings of splitcut for about this long, and recommend one setting.
    /// Without --budget or --full, only root bounds are compared
    #[arg(long, value_name = "SECONDS", value_parser = seconds, conflicts_with = "shard")]
    pub budget: Option<f64>,
    /// The solver to run
    #[arg(long, value_enum, default_value = "scip")]
    pub host: Host,
    /// Compare full solves, with a fixed number of seeds instead of a budget
    #[arg(long)]
    pub full: bool,
    /// End each solve at this relative gap: 0.005 or 0.5%
    #[arg(long, value_name = "GAP", value_parser = gap)]
    pub gap: Option<f64>,
    /// The models' optimal values, in MIPLIB's .solu format
    #[arg(long, value_name = "FILE")]
    pub solu: Option<PathBuf>,
    /// Repeat each run under this many of the solver's random seeds
    #[arg(long, value_name = "N", default_value = "1")]
    pub seeds: NonZeroU16,
    /// The number of runs at a time
    #[arg(long, value_name = "N", default_value = "1")]
    pub jobs: NonZeroUsize,
    /// Start all settings for a model and seed together, so that changes in the machine's speed affect them alike;
    /// they count as one job
    #[arg(long)]
    pub paired: bool,
    /// Run only every N-th model, from the I-th on; I is from 1 to N
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = Shard::parse)]
    pub shard: Shard,
    /// Add a setting to compare (an arm), given as flags of `solve`: 'paper=--finders pmilp'
    #[arg(long = "arm", value_name = "NAME=FLAGS", value_parser = ExtraArm::parse)]
    pub arms: Vec<ExtraArm>,
    /// Set one of the solver's parameters in every run; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// The solver's time limit for one run, splitcut's time included (default: 600, or what the budget allows)
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub host_time_limit: Option<f64>,
    /// The time limit of the extra solve that finds a model's optimum if --solu does not give it
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    pub reference_time_limit: f64,
    /// Kill a run that takes longer (default: twice the solver's time limit plus 60)
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub kill_after: Option<f64>,
    /// The value of the placeholder "capacity" in an OR-Library warehouse file
    #[arg(long, value_name = "C", value_parser = finite)]
    pub capacity: Option<f64>,
    /// The path of SCIP's shared library
    #[arg(long, value_name = "FILE")]
    pub scip_lib: Option<PathBuf>,
    #[command(flatten)]
    pub flags: OptionFlags,
}

/// An arm of the user's own. Its settings go on top of those that all arms share.
#[derive(Clone, Default)]
pub struct ExtraArm {
    pub name: String,
    pub no_splitcut: bool,
    pub parameters: Vec<(String, String)>,
    pub options: Vec<(String, String)>,
}

/// The flags of `solve` in which arms may differ.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct ArmFlags {
    #[arg(long)]
    no_splitcut: bool,
    #[arg(long, value_parser = assignment)]
    set: Vec<(String, String)>,
    #[command(flatten)]
    flags: OptionFlags,
}

impl ExtraArm {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, flags) = text.split_once('=').unwrap_or_default();
        if name.is_empty() || name.starts_with('-') {
            return Err("expected NAME=FLAGS, such as 'paper=--finders pmilp'".into());
        }
        let ArmFlags { no_splitcut, set, flags } =
            ArmFlags::try_parse_from(flags.split_whitespace()).map_err(|error| {
                error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
            })?;
        Ok(Self { name: name.into(), no_splitcut, parameters: set, options: flags.given })
    }
}

#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let parts = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = parts.map(|(number, count)| Self { number, count });
        shard.filter(|shard| (1..=shard.count).contains(&shard.number)).ok_or("expected I/N, with I from 1 to N")
    }

    pub fn holds(self, index: usize) -> bool {
        index % self.count + 1 == self.number
    }
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&seconds| seconds > 0.0).ok_or("expected a positive number of seconds")
}
