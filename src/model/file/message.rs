//! What readers and writers tell the user: errors of one line, and a bounded number of warnings.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// How many characters of a name or a number a message repeats: enough to find it, few enough for one line.
const QUOTED_CHARACTERS: usize = 60;

/// Why a file could not be read, as one line that names the file, the line if there is one, and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{place}: {}", fault.cause)]
pub struct ReadError {
    place: String,
    fault: Fault,
}

impl ReadError {
    /// Whether the file uses something beyond a mixed-integer linear program, such as SOS or quadratic terms.
    pub fn is_unsupported_feature(&self) -> bool {
        self.fault.is_unsupported_feature
    }
}

/// Why a model could not be written, as one line that names the file and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot write {place}: {cause}")]
pub struct WriteError {
    place: String,
    cause: String,
}

impl WriteError {
    /// For any file that is written, not only a model.
    pub fn new(path: &Path, cause: impl Display) -> Self {
        Self { place: place(path, None), cause: cause.to_string() }
    }
}

/// A [`ReadError`] that does not know its file yet.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub line: Option<usize>,
    cause: String,
    is_unsupported_feature: bool,
}

impl Fault {
    pub fn new(cause: impl Display) -> Self {
        Self { line: None, cause: cause.to_string(), is_unsupported_feature: false }
    }

    pub fn unsupported(features: impl Display) -> Self {
        let cause = format!("{features} are not supported: splitcut reads mixed-integer linear models only");
        Self { is_unsupported_feature: true, ..Self::new(cause) }
    }

    /// Places the fault on `line`, unless it has a place already.
    pub fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub fn with_hint(self, hint: &str) -> Self {
        Self { cause: format!("{} ({hint})", self.cause), ..self }
    }

    pub fn is_unsupported_feature(&self) -> bool {
        self.is_unsupported_feature
    }

    /// An unsupported feature in a file that no other reader should get either.
    pub fn for_every_reader(self, reason: &str) -> Self {
        Self { is_unsupported_feature: false, ..self.with_hint(reason) }
    }

    pub fn in_file(self, path: &Path) -> ReadError {
        ReadError { place: place(path, self.line), fault: self }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::new(error)
    }
}

/// Returns a [`Fault`] whose cause is formatted from the arguments.
macro_rules! refuse {
    ($($argument:tt)*) => {
        return Err($crate::model::file::message::Fault::new(format_args!($($argument)*)))
    };
}
pub(super) use refuse;

/// The warnings about one file. Each kind is told once, with its first example and a count, so that
/// their number does not grow with the file.
#[derive(Debug, Default)]
pub(super) struct Warnings(Vec<Warning>);

#[derive(Debug)]
struct Warning {
    kind: &'static str,
    line: Option<usize>,
    example: String,
    others: usize,
}

impl Warnings {
    /// Notes that `kind` applies to `example`, a name or other text of the file.
    pub fn add(&mut self, line: impl Into<Option<usize>>, kind: &'static str, example: &str) {
        match self.0.iter_mut().find(|warning| warning.kind == kind) {
            Some(warning) => warning.others += 1,
            None => self.0.push(Warning { kind, line: line.into(), example: quoted(example).to_string(), others: 0 }),
        }
    }

    pub fn messages(&self, path: &Path) -> impl Iterator<Item = String> {
        self.0.iter().map(move |Warning { kind, line, example, others }| {
            let others = if *others == 0 { String::new() } else { format!(" and {others} more") };
            format!("{}: {kind}: {example}{others}", place(path, *line))
        })
    }
}

/// Text from a file, made fit for a message: in quotes, short, and free of control characters.
pub(super) fn quoted(text: &str) -> impl Display {
    let end = text.char_indices().nth(QUOTED_CHARACTERS).map_or(text.len(), |(offset, _)| offset);
    format!("'{}{}'", Escaped(&text[..end]), if end < text.len() { "..." } else { "" })
}

/// A file and a line in it, made fit for a message.
pub(super) fn place(path: &Path, line: Option<usize>) -> String {
    let line = line.map(|line| format!(", line {line}")).unwrap_or_default();
    format!("{}{line}", Escaped(&path.to_string_lossy()))
}

struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| if "'\"\\".contains(c) { c.fmt(f) } else { c.escape_debug().fmt(f) })
    }
}
