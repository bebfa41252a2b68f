//! JSON files that begin with their format's name and version.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use splitcut::model::{self, Output};

pub struct Format {
    pub name: &'static str,
    pub version: u32,
}

/// A file of any of these formats. Each has a name of its own in a folder, so one cannot replace another.
pub const JSON: Output = Output {
    name: "a file of an experiment",
    extensions: &[],
    is_ours: |text| {
        let formats = ["splitcut-plan", "splitcut-run", "splitcut-results"];
        serde_json::from_str::<Header>(text).is_ok_and(|header| formats.contains(&header.format.as_str()))
    },
};

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize)]
struct Document<'a, T> {
    #[serde(flatten)]
    header: Header,
    #[serde(flatten)]
    body: &'a T,
}

impl Format {
    pub fn read<T: DeserializeOwned>(&self, path: &Path) -> Result<T, String> {
        let text = model::read_text(path).map_err(|error| error.to_string())?;
        let refuse = |cause: String| format!("{}: {cause}", path.display());
        let Self { name, version } = *self;
        let header: Header =
            serde_json::from_str(&text).map_err(|error| refuse(format!("not a {name} file: {error}")))?;
        if header.format != name {
            return Err(refuse(format!("not a {name} file but {:?}", header.format)));
        } else if header.version != version {
            return Err(refuse(format!("it has version {}, and this splitcut reads {version}", header.version)));
        }
        serde_json::from_str(&text).map_err(|error| refuse(error.to_string()))
    }

    /// Whether the file is of this format, in any version.
    pub fn is_format_of(&self, path: &Path) -> bool {
        let header = model::read_text(path).ok().and_then(|text| serde_json::from_str::<Header>(&text).ok());
        header.is_some_and(|header| header.format == self.name)
    }

    pub fn write(&self, path: &Path, body: &impl Serialize) -> Result<(), String> {
        let document = Document { header: Header { format: self.name.into(), version: self.version }, body };
        let written = JSON.write(path, |file| {
            serde_json::to_writer_pretty(&mut *file, &document)?;
            writeln!(file)
        });
        written.map_err(|error| error.to_string())
    }
}
