//! The errors of a command. Each is one line, with exit status 2 for bad input and 1 for a failed run.

use std::fmt::Display;

use clap::error::ErrorKind;
use splitcut::host::HostError;
use splitcut::model::{ReadError, WriteError};

pub enum Failure {
    /// Bad arguments or input: status 2.
    Input(String),
    /// A verification or a run that failed: status 1.
    Run(String),
}

impl Failure {
    pub fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    pub fn run(cause: impl Display) -> Self {
        Self::Run(cause.to_string())
    }
}

impl From<clap::Error> for Failure {
    /// Keeps clap's cause and its tip, without the usage. A request for help is no failure, and exits here.
    fn from(error: clap::Error) -> Self {
        if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
            error.exit();
        }
        let text = error.to_string();
        let lines =
            text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
        Self::input(lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ").trim_start_matches("error: "))
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::input(error)
    }
}

/// A write is checked before the run, so this is bad input; one that fails afterwards is a [`Failure::Run`].
impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::input(error)
    }
}

impl From<HostError> for Failure {
    fn from(error: HostError) -> Self {
        if matches!(error, HostError::Failed(_)) { Self::run(error) } else { Self::input(error) }
    }
}

impl From<splitcut::Error> for Failure {
    fn from(error: splitcut::Error) -> Self {
        if matches!(error, splitcut::Error::Input(_)) { Self::input(error) } else { Self::run(error) }
    }
}
