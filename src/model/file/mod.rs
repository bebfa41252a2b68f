//! Reading and writing models: which format a file has, and the steps that all formats share.

mod atomic;
mod draft;
mod lp;
mod message;
mod mps;
mod names;
mod number;
mod output;
mod sides;
mod solution;
#[cfg(test)]
mod tests;
mod text;
mod warehouse;

use std::path::Path;

pub use atomic::is_same_file;
pub use message::{ReadError, WriteError};
pub use output::Output;
pub use solution::{check_solution_path, write_solution};
pub use text::read_text;

use super::Model;
use draft::{Draft, keyword};
use message::{Fault, Warnings, quoted};

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The value for which the word `capacity` stands in an OR-Library warehouse file.
    pub capacity: Option<f64>,
}

/// The formats that are both read and written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Mps,
    Lp,
}

impl Format {
    /// The format that the extension of `path` names, with or without `.gz` after it.
    fn named_by(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let (_, extension) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
        keyword(&[("mps", Self::Mps), ("lp", Self::Lp)], extension)
    }

    fn to_write(path: &Path) -> Result<Self, WriteError> {
        Self::named_by(path).ok_or_else(|| WriteError::new(path, "its name must end in .mps, .lp, .mps.gz or .lp.gz"))
    }
}

/// Reads an MPS, LP or OR-Library warehouse file, plain or compressed. Warnings go to the log.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Model, ReadError> {
    read_and_warn(path, options, |message| log::warn!("{message}"))
}

/// [`read`], with the warnings handed to `warn`.
pub(crate) fn read_and_warn(path: &Path, options: &ReadOptions, warn: impl FnMut(String)) -> Result<Model, ReadError> {
    let parsed = text::read_lines(path).and_then(|text| parse(&text, path, options));
    let (model, warnings) = parsed.map_err(|fault| fault.in_file(path))?;
    warnings.messages(path).for_each(warn);
    Ok(model)
}

/// The content tells the format. The extension only chooses the reader that explains a file that starts like none.
fn parse(text: &str, path: &Path, options: &ReadOptions) -> Result<(Model, Warnings), Fault> {
    let start = text.trim_start();
    let format = if mps::starts_file(start) {
        Some(Format::Mps)
    } else if start.starts_with('\\') || lp::starts_file(start) {
        Some(Format::Lp)
    } else {
        None
    };
    if format.is_none() && start.starts_with(|c: char| c.is_ascii_digit()) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        return warehouse::read(text, name.split('.').next().unwrap_or_default(), options.capacity);
    }
    let draft = if format.or(Format::named_by(path)) == Some(Format::Lp) { lp::read(text) } else { mps::read(text) };
    draft.and_then(Draft::finish)
}

/// Writes `model` atomically, in the format that the extension names: `.mps` or `.lp`, optionally with `.gz`.
pub fn write(model: &Model, path: &Path) -> Result<(), WriteError> {
    write_and_warn(model, path, |message| log::warn!("{message}"))
}

/// [`write`], with the warnings handed to `warn`.
pub(crate) fn write_and_warn(model: &Model, path: &Path, warn: impl FnMut(String)) -> Result<(), WriteError> {
    check_writable(model, path)?;
    let write = if Format::to_write(path)? == Format::Lp { lp::write } else { mps::write };
    let mut warnings = Warnings::default();
    Output::MODEL.write(path, |out| write(model, out, &mut warnings))?;
    warnings.messages(path).for_each(warn);
    Ok(())
}

/// Checks, ahead of a long run, that `path` names a format and that a file can be made there.
pub fn check_output_path(path: &Path) -> Result<(), WriteError> {
    Format::to_write(path)?;
    Output::MODEL.check(path)
}

/// Checks that writing `output` will not replace `other`, such as the input, under any spelling or through any link.
/// Neither needs to exist.
pub fn check_distinct(output: &Path, other: &Path) -> Result<(), WriteError> {
    if atomic::is_same_file(output, other) {
        return Err(WriteError::new(output, format_args!("it is the same file as {}", message::place(other, None))));
    }
    Ok(())
}

/// Checks, ahead of a long run, that the format of `path` can hold `model`.
pub fn check_writable(model: &Model, path: &Path) -> Result<(), WriteError> {
    let Model { problem, column_names, row_names, .. } = model;
    if column_names.len() != problem.columns().len() || row_names.len() != problem.sides().len() {
        return Err(WriteError::new(path, "the model does not have one name for each column and row"));
    }
    let crossed = problem.sides().iter().zip(row_names).find(|(sides, _)| sides.lower > sides.upper);
    match (Format::to_write(path)?, crossed) {
        (Format::Mps, Some((_, name))) => Err(WriteError::new(
            path,
            format_args!("the lower side of row {} is above its upper side, which MPS cannot express", quoted(name)),
        )),
        _ => Ok(()),
    }
}
