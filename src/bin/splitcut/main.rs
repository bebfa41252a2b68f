//! The `splitcut` command. Results go to standard output; progress and warnings go to standard error.

mod ab;
mod arguments;
mod console;
mod failure;
mod progress;
mod report;
mod signals;
mod solve;
mod strengthen;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;

/// Rank-1 split cuts, each with a proof, for mixed-integer solvers.
#[derive(Parser)]
#[command(name = "splitcut", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Optimise over the split closure, and write the model with the cuts that bind
    Strengthen(strengthen::Arguments),
    /// Check a certificate's cuts and bound in exact arithmetic
    Verify(verify::Arguments),
    /// Solve a model in a host solver with the separator
    Solve(solve::Arguments),
    /// Run SCIP's own shell with the separator included
    #[command(disable_help_flag = true)]
    Scip(solve::ShellArguments),
    /// Run a host with and without splitcut on many models, and report the difference
    Ab(Box<ab::Arguments>),
    /// Write the report for folders of `ab` or for the JSON of `strengthen`
    Report(report::Arguments),
    #[command(hide = true)]
    AbRelaxation(ab::relaxation::Arguments),
}

fn main() -> ExitCode {
    console::log_warnings();
    let result = Cli::try_parse().map_err(Failure::from).and_then(|cli| match cli.command {
        Command::Strengthen(arguments) => strengthen::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Scip(arguments) => solve::shell(&arguments),
        Command::Ab(arguments) => ab::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::AbRelaxation(arguments) => ab::relaxation::run(&arguments),
    });
    let (status, message) = match result {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (2, message),
        Err(Failure::Run(message)) => (1, message),
    };
    console::note(format_args!("error: {message}"));
    ExitCode::from(status)
}
