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

/// Adds proved split cuts, bounds and solutions to the MIP solvers SCIP and HiGHS.
#[derive(Parser)]
#[command(name = "splitcut", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Tighten a model's LP relaxation with rank-1 split cuts, and write the model with those cuts
    Strengthen(strengthen::Arguments),
    /// Check a certificate's cuts and bound in exact arithmetic
    Verify(verify::Arguments),
    /// Solve a model in SCIP or HiGHS with splitcut
    Solve(solve::Arguments),
    /// Run SCIP's interactive shell with splitcut included
    #[command(disable_help_flag = true)]
    Scip(solve::ShellArguments),
    /// Run a solver with and without splitcut on your models, and report whether splitcut helps
    Ab(Box<ab::Arguments>),
    /// Write a report from stored results of `ab` or `strengthen`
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
