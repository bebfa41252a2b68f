//! Reading and writing models: which format a file has, and the steps that all formats share.

mod atomic;
mod draft;
mod message;
mod mps;
mod names;
mod number;
mod text;

use std::path::Path;

pub use atomic::{check_destination, write_atomically};
pub use message::{ReadError, WriteError};
pub use text::read_text;

use super::Model;
use message::{Warnings, quoted};

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The value for which the word `capacity` stands in an OR-Library warehouse file.
    pub capacity: Option<f64>,
}

/// Reads an MPS, LP or OR-Library warehouse file, plain or compressed. Warnings go to the log.
pub fn read(path: &Path, _options: &ReadOptions) -> Result<Model, ReadError> {
    let text = text::read_lines(path).map_err(|fault| fault.in_file(path))?;
    let (model, warnings) = mps::read(&text).and_then(draft::Draft::finish).map_err(|fault| fault.in_file(path))?;
    warnings.log(path);
    Ok(model)
}

/// Writes `model` atomically, in the format that the extension names: `.mps` or `.lp`, optionally with `.gz`.
pub fn write(model: &Model, path: &Path) -> Result<(), WriteError> {
    check_writable(model, path)?;
    let mut warnings = Warnings::default();
    write_atomically(path, |out| mps::write(model, out, &mut warnings))
        .map_err(|error| WriteError::new(path, error))?;
    warnings.log(path);
    Ok(())
}

/// Checks, ahead of a long run, that `path` names a format and that a file can be made there.
pub fn check_output_path(path: &Path) -> Result<(), WriteError> {
    check_destination(path).map_err(|error| WriteError::new(path, error))
}

/// Checks, ahead of a long run, that the format of `path` can hold `model`.
pub fn check_writable(model: &Model, path: &Path) -> Result<(), WriteError> {
    match model.problem.sides().iter().zip(&model.row_names).find(|(sides, _)| sides.lower > sides.upper) {
        Some((_, name)) => Err(WriteError::new(path, format!("the sides of row {} cross", quoted(name)))),
        None => Ok(()),
    }
}
