//! The rule for every file that splitcut writes: it may only replace an earlier output of the same kind.
//!
//! The kind is recognised from the file's content. So the rule also protects input files that the writer does not know
//! about, such as the model that a host has read.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::atomic::{check_destination, is_stream, write_atomically};
use super::message::WriteError;
use super::text::read_text;

/// The comment in each model that splitcut writes.
pub(super) const SIGNATURE: &str = "Written by splitcut";

/// A kind of file that splitcut writes.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    /// With its article, for messages.
    pub name: &'static str,
    /// If the user names the file: the extensions that show it to be meant for this.
    pub extensions: &'static [&'static str],
    /// Whether a text is such a file, of this release or an earlier one.
    pub is_ours: fn(&str) -> bool,
}

impl Output {
    /// An MPS or LP file.
    pub const MODEL: Self = Self {
        name: "a model",
        extensions: &[".mps", ".lp", ".mps.gz", ".lp.gz"],
        is_ours: |text| {
            text.lines().take(2).any(|line| line.ends_with(SIGNATURE))
                || text.lines().any(|line| line == " G  split_1" || line.starts_with(" split_1:"))
        },
    };

    /// Checks, ahead of a long run, that the file can be made and will replace nothing of another kind.
    pub fn check(self, path: &Path) -> Result<(), WriteError> {
        self.old_text(path).map(drop)
    }

    /// The same, and the text of the earlier output that would be replaced.
    pub fn old_text(self, path: &Path) -> Result<Option<String>, WriteError> {
        check_destination(path).map_err(|error| WriteError::new(path, error))?;
        // `/dev/stdout` may lead to a regular file, to which it appends.
        let is_replaced = |file: fs::Metadata| file.is_file() && file.len() > 0;
        if !fs::metadata(path).is_ok_and(is_replaced) || is_stream(path) {
            return Ok(None);
        }
        match read_text(path) {
            Ok(text) if (self.is_ours)(&text) => Ok(Some(text)),
            Ok(text) if self.is_placeholder(path, &text) => Ok(None),
            _ => Err(WriteError::new(
                path,
                format_args!(
                    "it exists, and is not {} that splitcut wrote; move it, or choose another name",
                    self.name
                ),
            )),
        }
    }

    /// Writes atomically, under the rule.
    pub fn write(self, path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), WriteError> {
        self.check(path)?;
        write_atomically(path, contents).map_err(|error| WriteError::new(path, error))
    }

    /// A line of plain words under this kind's extension only reserves the name.
    fn is_placeholder(self, path: &Path, text: &str) -> bool {
        let name = path.to_string_lossy().to_ascii_lowercase();
        let is_plain = text.trim_end().chars().all(|c| c.is_alphabetic() || " -_.,'!".contains(c));
        is_plain && self.extensions.iter().any(|extension| name.ends_with(extension))
    }
}
