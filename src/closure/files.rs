//! Writes the strengthened model and the certificate. A run that found no cuts does not replace a file that holds cuts
//! for the same model.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::outcome::Outcome;
use crate::engine::Status;
use crate::model::{self, Model, Output, ReadOptions, WriteError};
use crate::proof::{Certificate, Fingerprint};

/// Why a file was not written.
#[derive(Clone, Debug, thiserror::Error)]
pub enum NotWritten {
    /// The file holds an earlier run's cuts for the same model, which are worth more.
    #[error("{0}")]
    Kept(WriteError),
    /// It cannot be written.
    #[error(transparent)]
    Failed(#[from] WriteError),
}

impl Outcome {
    /// The cuts that show a model to be infeasible are of no use for the next one.
    pub(super) fn has_found_cuts(&self) -> bool {
        self.status != Status::Infeasible && self.proved_cuts().next().is_some()
    }

    /// Writes the proofs.
    #[doc(hidden)]
    pub fn write_certificate(&self, model: &Model, path: &Path) -> Result<(), NotWritten> {
        let old = if self.has_found_cuts() { None } else { Certificate::OUTPUT.old_text(path)? };
        let is_own = |old: &Certificate| old.model.as_ref().is_none_or(|named| *named == Fingerprint::of(model));
        let is_worth_more = |old: &Certificate| !old.cuts.is_empty() && is_own(old) && *old != self.certificate(model);
        if let Some(old) = old.and_then(|text| Certificate::from_json(&text).ok()).filter(is_worth_more) {
            return Err(NotWritten::Kept(self.refusal(path, &format!("the proofs of {} cuts", old.cuts.len()))));
        }
        Ok(Certificate::OUTPUT.write(path, |file| self.certificate(model).write_json(file))?)
    }

    /// Writes `model` with the cuts as further rows.
    #[doc(hidden)]
    pub fn write_model(&self, model: &Model, path: &Path, warn: impl FnMut(String)) -> Result<(), NotWritten> {
        if !self.has_found_cuts() && Output::MODEL.old_text(path)?.is_some() {
            let old = model::read_and_warn(path, &ReadOptions::default(), drop).unwrap_or_default();
            let own: FxHashSet<&String> = model.row_names.iter().collect();
            let cuts = old.row_names.iter().filter(|name| name.starts_with("split_") && !own.contains(name)).count();
            let is_own = |model: &Model| is_strengthened(&old, model, cuts);
            if cuts > 0 && (is_own(model) || as_read_back(model, path).is_some_and(|model| is_own(&model))) {
                return Err(NotWritten::Kept(self.refusal(path, &format!("this model with {cuts} cuts"))));
            }
        }
        let mut model = model.clone();
        self.add_cuts_to(&mut model).map_err(|error| WriteError::new(path, error))?;
        Ok(model::write_and_warn(&model, path, warn)?)
    }

    fn refusal(&self, path: &Path, contents: &str) -> WriteError {
        let status = self.status.name();
        WriteError::new(
            path,
            format_args!("it holds {contents}, and is kept because this run found no cuts (status {status})"),
        )
    }
}

/// The model as a file with the name of `path` would give it back. A format may split a range, or leave out a free row.
fn as_read_back(model: &Model, path: &Path) -> Option<Model> {
    let folder = tempfile::tempdir().ok()?;
    let copy = folder.path().join(path.file_name()?);
    model::write_and_warn(model, &copy, drop).ok()?;
    model::read_and_warn(&copy, &ReadOptions::default(), drop).ok()
}

/// Whether `old` is `model` with so many further rows.
fn is_strengthened(old: &Model, model: &Model, cuts: usize) -> bool {
    let (old, own) = (&old.problem, &model.problem);
    (old.sense(), old.constant(), old.columns()) == (own.sense(), own.constant(), own.columns())
        && old.sides().len() == own.sides().len() + cuts
        && own
            .matrix()
            .iter()
            .all(|(row, entries)| (old.sides()[row], &old.matrix()[row]) == (own.sides()[row], entries))
}
