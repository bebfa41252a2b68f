//! Solutions in the `.sol` format of MIPLIB, which SCIP reads too: `=obj=` and the objective, then each non-zero by name.

use std::path::Path;

use super::message::{WriteError, quoted};
use super::number::Exact;
use super::output::Output;

const SOLUTION: Output =
    Output { name: "a solution", extensions: &[".sol", ".sol.gz"], is_ours: |text| text.starts_with("=obj=") };

/// Checks, ahead of a long run, that a solution over columns of these names can be written to `path`.
pub fn check_solution_path(path: &Path, names: &[String]) -> Result<(), WriteError> {
    if let Some(name) = names.iter().find(|name| name.contains(|c: char| c.is_ascii_whitespace())) {
        return Err(WriteError::new(
            path,
            format_args!("a solution file cannot hold the name {}, which has a space", quoted(name)),
        ));
    }
    SOLUTION.check(path)
}

/// Writes a solution atomically, so that each number reads back as the same double.
pub fn write_solution(path: &Path, objective: f64, names: &[String], values: &[f64]) -> Result<(), WriteError> {
    check_solution_path(path, names)?;
    SOLUTION.write(path, |file| {
        writeln!(file, "=obj= {}", Exact(objective))?;
        let mut nonzeros = names.iter().zip(values).filter(|&(_, &value)| value != 0.0);
        nonzeros.try_for_each(|(name, &value)| writeln!(file, "{name} {}", Exact(value)))
    })
}
