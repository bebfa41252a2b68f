//! The arguments that several commands share: the model, and splitcut's options.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use splitcut::Options;
use splitcut::model::{self, Model, ReadError, ReadOptions, WriteError};
use splitcut::options::DEFINITIONS;

#[derive(Args)]
pub struct ModelFile {
    /// An MPS, LP or OR-Library warehouse file, plain or compressed
    #[arg(value_name = "MODEL")]
    pub path: PathBuf,
    /// The value of the placeholder "capacity" in an OR-Library warehouse file
    #[arg(long, value_name = "C", value_parser = finite)]
    capacity: Option<f64>,
}

impl ModelFile {
    pub fn read(&self) -> Result<Model, ReadError> {
        model::read(&self.path, &ReadOptions { capacity: self.capacity })
    }
}

pub fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or("expected a finite number")
}

/// A relative gap, as a fraction. A bare 1 may well be meant as 1 %, and would end a solve at its first solution.
pub fn gap(text: &str) -> Result<f64, &'static str> {
    let fraction = match text.trim().strip_suffix('%') {
        Some(percent) => finite(percent.trim()).map(|percent| percent / 100.0).ok(),
        None => finite(text.trim()).ok(),
    };
    fraction
        .filter(|gap| (0.0..1.0).contains(gap))
        .ok_or("expected a fraction below 1, such as 0.005, or a percentage, such as 0.5%")
}

pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.trim().into(), value.trim().into())).ok_or("expected NAME=VALUE")
}

/// A flag for each of the library's options.
#[derive(Default)]
pub struct OptionFlags {
    pub options: Options,
    /// The options that were given, by name.
    pub given: Vec<(String, String)>,
}

impl OptionFlags {
    /// The value of an option that names a file, if it was given.
    pub fn path(&self, option: &str) -> Option<&Path> {
        self.given.iter().find(|(name, value)| name == option && !value.is_empty()).map(|(_, value)| Path::new(value))
    }

    /// Refuses to save over one of the command's `others` files.
    pub fn check_save<'a>(&self, mut others: impl Iterator<Item = &'a PathBuf>) -> Result<(), WriteError> {
        self.path("save").map_or(Ok(()), |save| others.try_for_each(|other| model::check_distinct(save, other)))
    }
}

impl Args for OptionFlags {
    fn augment_args(command: Command) -> Command {
        command.args(DEFINITIONS.iter().map(|definition| {
            let default = definition.default.map(|value| format!(" (default: {value})")).unwrap_or_default();
            Arg::new(definition.name)
                .long(definition.name.replace('_', "-"))
                .value_name("VALUE")
                .allow_negative_numbers(true)
                .help(format!("{}{default}", definition.help))
                .help_heading("Splitcut's options (the host is the solver that splitcut runs in)")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OptionFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for name in DEFINITIONS.iter().map(|definition| definition.name) {
            let Some(value) = matches.get_one::<String>(name) else { continue };
            self.options
                .set(name, value)
                .map_err(|error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error))?;
            self.given.push((name.into(), value.trim().into()));
        }
        Ok(())
    }
}
