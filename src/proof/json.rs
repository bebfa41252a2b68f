//! Certificates as JSON. Reading is strict, so that no two readers can see different proofs in one file.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::ser::Formatter;

use super::certificate::{Certificate, CutProof, ImpliedBound, ObjectiveProof};
use super::fingerprint::Fingerprint;
use crate::model::{self, Output};

const FORMAT: &str = "splitcut-certificate";

/// Version 2 adds `feasibility_tolerance`, and version 3 the objective's `as_given`.
const VERSION: u64 = 3;

/// Why a text is not a certificate that this release can read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The text is JSON, but of something else.
    #[error("not a certificate: \"format\" is not \"{FORMAT}\"")]
    OtherFormat,
    /// The certificate is of this later version.
    #[error("the certificate has format version {0}, but this splitcut reads only up to {VERSION}: upgrade splitcut")]
    LaterVersion(u64),
    /// The text is not JSON, or breaks the format as described.
    #[error("malformed certificate: {0}")]
    Malformed(String),
}

/// The file's outermost object.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<'a> {
    format: Value,
    version: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<Fingerprint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assumed_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    feasibility_tolerance: Option<f64>,
    #[serde(default)]
    implied_bounds: Cow<'a, [ImpliedBound]>,
    cuts: Cow<'a, [CutProof]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<Cow<'a, ObjectiveProof>>,
}

impl Document<'_> {
    /// A file has the first version that can hold it, which the most releases read.
    fn least_version(&self) -> u64 {
        match &self.objective {
            Some(objective) if objective.as_given => 3,
            _ if self.feasibility_tolerance.is_some() => 2,
            _ => 1,
        }
    }
}

/// The two fields that every version has.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "a JSON object")]
struct Header {
    format: Value,
    version: Value,
}

impl Header {
    fn check(&self) -> Result<u64, FormatError> {
        match self.version.as_u64() {
            _ if self.format != FORMAT => Err(FormatError::OtherFormat),
            Some(version @ 1..=VERSION) => Ok(version),
            Some(version) if version > VERSION => Err(FormatError::LaterVersion(version)),
            _ => Err(FormatError::Malformed("\"version\" is not a positive integer".into())),
        }
    }
}

impl Certificate {
    /// Its files, those of the option `save` too.
    pub const OUTPUT: Output = Output {
        name: "a certificate",
        extensions: &[".json", ".json.gz"],
        is_ours: |text| serde_json::from_str::<Header>(text).is_ok_and(|header| header.format == FORMAT),
    };

    /// Reads a file, plain or compressed. The error is a message that names it.
    pub fn read(path: &Path) -> Result<Self, String> {
        let text = model::read_text(path).map_err(|error| error.to_string())?;
        Self::from_json(&text).map_err(|error| format!("{}: {error}", path.display()))
    }

    /// Reads a certificate. Whether its proofs hold is for [`verify`](super::verify()) to say.
    pub fn from_json(text: &str) -> Result<Self, FormatError> {
        // serde quotes an unknown field as it is, line breaks included.
        let malformed =
            |error: serde_json::Error| FormatError::Malformed(error.to_string().replace(char::is_control, " "));
        let document: Document = match serde_json::from_str(text) {
            Ok(document) => document,
            Err(error) => {
                // A foreign header explains any other fault. Looking for it only now spares good files a second pass.
                serde_json::from_str::<Header>(text).map_err(malformed)?.check()?;
                return Err(malformed(error));
            }
        };
        let least = document.least_version();
        if (Header { format: document.format, version: document.version }).check()? != least {
            let rule = "the version must be 3 with \"as_given\", else 2 with \"feasibility_tolerance\", else 1";
            return Err(FormatError::Malformed(rule.into()));
        }
        Ok(Self {
            model: document.model,
            assumed_bound: document.assumed_bound,
            feasibility_tolerance: document.feasibility_tolerance.unwrap_or(0.0),
            implied_bounds: document.implied_bounds.into_owned(),
            cuts: document.cuts.into_owned(),
            objective: document.objective.map(Cow::into_owned),
        })
    }

    /// Writes the certificate, one cut a line, so that each number reads back as the same double.
    ///
    /// An `assumed_bound` of +∞ assumes nothing and is left out. Any other number that is not finite is an error.
    pub fn write_json(&self, writer: &mut dyn Write) -> io::Result<()> {
        let feasibility_tolerance = Some(self.feasibility_tolerance).filter(|&epsilon| epsilon != 0.0);
        let mut document = Document {
            format: FORMAT.into(),
            version: Value::Null,
            model: self.model.clone(),
            assumed_bound: self.assumed_bound.filter(|&bound| bound != f64::INFINITY),
            feasibility_tolerance,
            implied_bounds: Cow::Borrowed(&self.implied_bounds),
            cuts: Cow::Borrowed(&self.cuts),
            objective: self.objective.as_ref().map(Cow::Borrowed),
        };
        document.version = document.least_version().into();
        let mut writer = BufWriter::new(writer);
        document.serialize(&mut serde_json::Serializer::with_formatter(&mut writer, OneItemALine))?;
        writer.write_all(b"\n")?;
        writer.flush()
    }
}

/// Compact JSON in which each item of an array has its own line.
struct OneItemALine;

impl Formatter for OneItemALine {
    fn begin_array_value<W: ?Sized + Write>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        writer.write_all(if first { b"\n" } else { b",\n" })
    }

    fn end_array<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b"\n]")
    }

    /// Absent fields are skipped, so a null can only be serde_json's stand-in for NaN or infinity.
    fn write_null<W: ?Sized + Write>(&mut self, _: &mut W) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::InvalidData, "the certificate holds a number that is not finite"))
    }
}
