//! The file that one run leaves: everything that its result depends on, and how it ended.

use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::models::hex;
use crate::report::stored::Format;

/// The records' folder, inside the output folder.
pub const RUNS: &str = "runs";
const FORMAT: Format = Format { name: "splitcut-run", version: 1 };

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub recipe: Recipe,
    pub wall_seconds: f64,
    #[serde(flatten)]
    pub ending: Ending,
}

/// A result is reused only for an equal recipe.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub model: String,
    pub model_sha256: Option<String>,
    /// The run's place in the experiment, such as `splitcut-0` for that arm's first seed.
    pub label: String,
    /// The arguments of `splitcut`, without the model's path.
    pub arguments: Vec<String>,
    /// Of the file of the option `start`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inputs_sha256: Vec<String>,
    pub kill_after: f64,
    pub host_version: String,
    pub splitcut_version: String,
    /// Two builds of one version may differ. It is empty for the host alone, whose search does not depend on them.
    pub splitcut_sha256: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    /// The JSON that the command printed, and its `warnings`.
    Result(serde_json::Value),
    Failure {
        kind: Mishap,
        message: String,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mishap {
    /// The command refused the model or a setting.
    BadInput,
    /// It ran past `kill_after`.
    TimedOut,
    /// It failed, or was ended by a signal.
    Crashed,
}

impl Mishap {
    pub fn name(self) -> &'static str {
        match self {
            Self::BadInput => "bad_input",
            Self::TimedOut => "timed_out",
            Self::Crashed => "crashed",
        }
    }
}

impl Recipe {
    /// A name that is safe on any file system. Its hash keeps the runs of different settings apart.
    pub fn file_name(&self) -> String {
        let plain = |text: &str| -> String {
            text.chars().take(48).map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }).collect()
        };
        let hash = Sha256::digest(serde_json::json!(self).to_string());
        format!("{}.{}.{}.json", plain(&self.model), plain(&self.label), hex(&hash[..8]))
    }

    /// Whether `folder` holds this run. A crash is tried again, since its cause may have been the machine's.
    pub fn is_done(&self, folder: &Path) -> bool {
        Record::read(folder, &self.file_name()).is_ok_and(|record| {
            record.recipe == *self && !matches!(record.ending, Ending::Failure { kind: Mishap::Crashed, .. })
        })
    }
}

impl Record {
    pub fn read(folder: &Path, file: &str) -> Result<Self, String> {
        FORMAT.read(&folder.join(RUNS).join(file))
    }

    /// A failure does not replace a result, which a run has if it is repeated for its pair's sake.
    pub fn write(&self, folder: &Path) -> Result<(), String> {
        let (file, is_result) = (self.recipe.file_name(), |record: &Self| matches!(record.ending, Ending::Result(_)));
        if !is_result(self) && Self::read(folder, &file).is_ok_and(|old| is_result(&old)) {
            return Ok(());
        }
        let path = folder.join(RUNS).join(file);
        // The name holds the recipe's hash, so whatever has it is a record, however damaged.
        if path.exists() && !FORMAT.is_format_of(&path) {
            std::fs::remove_file(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        }
        FORMAT.write(&path, self)
    }
}
