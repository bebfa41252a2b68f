//! One line of an MPS file: its fields, and the section that it may open.

use std::ops::Range;

use crate::model::file::draft::keyword;
use crate::model::file::message::{Fault, refuse};

/// The character positions of the six fields of fixed format.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

/// One more than any line has, so that a surplus shows.
const MAX_FIELDS: usize = 6;

/// How a file's lines are divided into fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// By white space.
    Free,
    /// By position, so that names may hold blanks.
    Fixed,
}

/// A part of the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    End,
    /// One that holds the named features, which a [`crate::model::Problem`] cannot.
    Unsupported(&'static str),
}

const SECTIONS: &[(&str, Section)] = &[
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJSEN", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Rhs),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("ENDATA", Section::End),
    ("SOS", Section::Unsupported("SOS constraints")),
    ("SETS", Section::Unsupported("SOS constraints")),
    ("INDICATORS", Section::Unsupported("indicator constraints")),
    ("QUADOBJ", Section::Unsupported("quadratic terms")),
    ("QMATRIX", Section::Unsupported("quadratic terms")),
    ("QSECTION", Section::Unsupported("quadratic terms")),
    ("QCMATRIX", Section::Unsupported("quadratic terms")),
    ("CSECTION", Section::Unsupported("conic constraints")),
    ("LAZYCONS", Section::Unsupported("lazy constraints")),
    ("DELAYEDROWS", Section::Unsupported("lazy constraints")),
    ("USERCUTS", Section::Unsupported("user cuts")),
    ("MODELCUTS", Section::Unsupported("user cuts")),
    ("GENCONS", Section::Unsupported("general constraints")),
    ("PWLOBJ", Section::Unsupported("piecewise-linear functions")),
    ("PWLNAM", Section::Unsupported("piecewise-linear functions")),
    ("PWLCON", Section::Unsupported("piecewise-linear functions")),
    ("SCENARIOS", Section::Unsupported("multiple scenarios")),
];

/// The section that `line` opens, and the rest of the line.
///
/// Some files indent their headers and some do not indent their data, and a column may be called `name`. So a
/// keyword opens a section only where the line has too few fields to be data, or before any data can come.
pub fn header(line: &str, in_preamble: bool) -> Option<(Section, &str)> {
    let trimmed = line.trim();
    let (word, rest) = trimmed
        .split_once(|c: char| c.is_whitespace() || (in_preamble && matches!(c, ':' | '=')))
        .unwrap_or((trimmed, ""));
    let rest = rest.trim_start();
    let is_short = || !rest.contains(char::is_whitespace) || word.eq_ignore_ascii_case("CSECTION");
    let is_header = rest.is_empty() || in_preamble || (line.starts_with(word) && is_short());
    if is_header { Some((keyword(SECTIONS, word)?, rest)) } else { None }
}

/// Whether `text` starts as an MPS file does.
pub fn starts_file(text: &str) -> bool {
    text.starts_with('*') || text.lines().next().is_some_and(|line| header(line, true).is_some())
}

/// The fields of a data line that are not blank.
#[derive(Default)]
pub struct Fields<'a> {
    slots: [&'a str; MAX_FIELDS],
    count: usize,
}

impl<'a> Fields<'a> {
    /// Divides `line`. From the third field on, a `$` starts a comment unless it starts a known name.
    pub fn new(line: &'a str, layout: Layout, is_name: impl Fn(&str) -> bool) -> Result<Self, Fault> {
        let is_comment = |count: usize, field: &str| count >= 2 && field.starts_with('$') && !is_name(field);
        let mut fields = Self::default();
        if layout == Layout::Free {
            for field in line.split_whitespace().take(MAX_FIELDS) {
                if is_comment(fields.count, field) {
                    break;
                }
                fields.push(field);
            }
            return Ok(fields);
        }
        let offset = |position| line.char_indices().nth(position).map_or(line.len(), |(offset, _)| offset);
        let mut previous_end = 0;
        for positions in FIXED_FIELDS {
            let (start, end) = (offset(positions.start), offset(positions.end));
            check_gap(&line[previous_end..start])?;
            match line[start..end].trim() {
                "" => {}
                field if is_comment(fields.count, field) => return Ok(fields),
                field => fields.push(field),
            }
            previous_end = end;
        }
        // Punched cards carried a sequence number from position 72 on.
        check_gap(&line[previous_end..offset(72)])?;
        Ok(fields)
    }

    pub fn as_slice(&self) -> &[&'a str] {
        &self.slots[..self.count]
    }

    fn push(&mut self, field: &'a str) {
        self.slots[self.count] = field;
        self.count += 1;
    }
}

fn check_gap(gap: &str) -> Result<(), Fault> {
    if !gap.trim().is_empty() {
        refuse!("earlier lines fit only fixed format, but this one has text between the fixed fields");
    }
    Ok(())
}
