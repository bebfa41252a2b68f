//! Stands in for the `scip` program, for tools that take its path and no arguments: this runs `splitcut scip`.

use std::env;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let splitcut = env::current_exe().map_or_else(|_| "splitcut".into(), |this| this.with_file_name("splitcut"));
    let error = Command::new(&splitcut).arg("scip").args(env::args_os().skip(1)).exec();
    eprintln!("error: cannot run {}: {error}", splitcut.display());
    ExitCode::FAILURE
}
