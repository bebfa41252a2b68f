//! The arms of an experiment, each as the flags that it gives to `splitcut solve`.

use clap::Parser;
use indexmap::IndexMap;

use super::Arguments;
use super::plan::Arm;
use crate::arguments::{OptionFlags, assignment};
use crate::failure::Failure;

/// An arm of the user's own. Its settings go on top of those that all arms share.
#[derive(Clone, Default)]
pub struct ExtraArm {
    name: String,
    no_splitcut: bool,
    parameters: Vec<(String, String)>,
    options: Vec<(String, String)>,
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

    fn on_top_of(&self, shared: &Arguments) -> Arm {
        let parameters = shared.set.iter().chain(&self.parameters);
        let mut flags: Vec<_> = parameters.map(|(name, value)| set(name, value)).collect();
        if self.no_splitcut {
            flags.push("--no-splitcut".into());
        } else {
            let options: IndexMap<_, _> = shared.flags.given.iter().chain(&self.options).cloned().collect();
            flags.extend(options.iter().map(|(name, value)| format!("--{}={value}", name.replace('_', "-"))));
        }
        Arm { name: self.name.clone(), flags }
    }
}

/// The host alone, the host with splitcut, and then the user's own arms.
pub fn all(arguments: &Arguments, host: &str) -> Result<Vec<Arm>, Failure> {
    let standard = [
        ExtraArm { name: host.into(), no_splitcut: true, ..ExtraArm::default() },
        ExtraArm { name: "splitcut".into(), ..ExtraArm::default() },
    ];
    let mut arms: Vec<Arm> = Vec::new();
    for arm in standard.iter().chain(&arguments.arms) {
        if arms.iter().any(|other| other.name == arm.name) {
            return Err(Failure::input(format_args!("there are two arms named {:?}", arm.name)));
        }
        if arguments.flags.given.iter().chain(&arm.options).any(|(name, _)| name == "save") {
            return Err(Failure::input("--save cannot be part of an experiment, whose runs would all write one file"));
        }
        arms.push(arm.on_top_of(arguments));
    }
    Ok(arms)
}

/// The threads that an arm keeps busy, if its host has one.
pub fn threads(arm: &Arm) -> usize {
    arm.flags.iter().find_map(|flag| flag.strip_prefix("--threads=")?.parse().ok()).unwrap_or(1)
}

/// The flag that passes a parameter to the host.
pub fn set(name: &str, value: impl std::fmt::Display) -> String {
    format!("--set={name}={value}")
}
