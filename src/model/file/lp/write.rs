//! The LP writer. It keeps to what SCIP and HiGHS both read, which has no row with two sides.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::section::is_keyword;
use super::token::is_operator;
use crate::model::file::message::Warnings;
use crate::model::file::names::{Names, Rules, unused};
use crate::model::file::number::Exact;
use crate::model::file::output::SIGNATURE;
use crate::model::{Bounds, Col, Column, Model, Problem, Sense};

const RULES: Rules = Rules {
    allows: |c| !is_operator(c),
    is_reserved_column: |name| starts_like_number(name) || is_keyword(name) || name.eq_ignore_ascii_case("free"),
    // The colon after a row's name lets every reader take a whole number for it.
    is_reserved_row: |name| is_keyword(name) || (starts_like_number(name) && !name.bytes().all(|c| c.is_ascii_digit())),
};

/// A line is broken before the term that would take it past this many bytes.
const LINE_BYTES: usize = 100;

/// Covers all that SCIP's reader or `strtod` takes for a number.
fn starts_like_number(name: &str) -> bool {
    matches!(name.as_bytes(), [b'0'..=b'9' | b'/', ..] | [b'.'] | [b'.', b'0'..=b'9' | b'e' | b'E', ..])
        || name.split('(').next().is_some_and(|stem| stem.parse::<f64>().is_ok())
}

/// Writes `model`. A row with two different sides becomes two rows.
pub fn write(model: &Model, out: &mut dyn Write, warnings: &mut Warnings) -> io::Result<()> {
    let (problem, names) = (&model.problem, Names::new(model, &RULES, warnings));
    if !names.model.is_empty() {
        writeln!(out, "\\ Problem name: {}", names.model)?;
    }
    writeln!(out, "\\ {SIGNATURE}")?;
    writeln!(out, "{}", if problem.sense() == Sense::Maximize { "Maximize" } else { "Minimize" })?;
    // Readers number the columns as they meet them, so the objective lists all, even those without a cost.
    let costs = problem.columns().iter_enumerated().map(|(col, column)| (col, column.cost));
    let mut objective = Paragraph::sum(out, &names.objective, costs, &names)?;
    if problem.constant() != 0.0 {
        objective.push(format_args!("{}", Signed(problem.constant())))?;
    }
    objective.end()?;

    write_rows(problem, &names, out, warnings)?;

    let is_binary = |column: &Column| column.integer && column.bounds == Bounds::new(0.0, 1.0);
    let columns = || names.columns.iter().zip(problem.columns());
    writeln!(out, "Bounds")?;
    for (name, column) in columns().filter(|(_, column)| !is_binary(column)) {
        write_bounds(name, column.bounds, out)?;
    }
    for (header, binary) in [("Binaries", true), ("Generals", false)] {
        let mut members = columns().filter(|(_, column)| column.integer && is_binary(column) == binary).peekable();
        if members.peek().is_some() {
            writeln!(out, "{header}")?;
            let mut list = Paragraph::new(out);
            members.try_for_each(|(name, _)| list.push(format_args!("{name}")))?;
            list.end()?;
        }
    }
    writeln!(out, "End")
}

fn write_rows(problem: &Problem, names: &Names, out: &mut dyn Write, warnings: &mut Warnings) -> io::Result<()> {
    let taken: FxHashSet<&str> = names.rows.iter().chain([&names.objective]).map(AsRef::as_ref).collect();
    writeln!(out, "Subject To")?;
    for (row, entries) in problem.matrix().iter() {
        let (name, Bounds { lower, upper }) = (&names.rows[row], problem.sides()[row]);
        let mut write = |name: &str, relation: &str, side: f64| {
            let mut sum = Paragraph::sum(out, name, entries.iter().copied(), names)?;
            sum.push(format_args!("{relation} {}", Exact(side)))?;
            sum.end()
        };
        if lower == upper {
            write(name, "=", lower)?;
        } else if lower.is_infinite() {
            write(name, "<=", upper)?;
        } else {
            write(name, ">=", lower)?;
            if upper.is_finite() {
                let kind = "LP files have no ranged rows, so the upper side becomes a row of its own, upper_NAME";
                warnings.add(None, kind, name);
                write(&upper_name(name, row.index(), &taken), "<=", upper)?;
            }
        }
    }
    Ok(())
}

/// `upper_NAME`, or if that is taken a name made from the row's number, which no other row can arrive at.
fn upper_name(name: &str, index: usize, taken: &FxHashSet<&str>) -> String {
    let plain = format!("upper_{name}");
    if RULES.accepts_row(&plain) && !taken.contains(plain.as_str()) {
        return plain;
    }
    unused(format!("upper{}", index + 1), |name| taken.contains(name))
}

fn write_bounds(name: &str, bounds: Bounds, out: &mut dyn Write) -> io::Result<()> {
    let (lower, upper) = (Exact(bounds.lower), Exact(bounds.upper));
    match (bounds.lower.is_finite(), bounds.upper.is_finite()) {
        _ if bounds == Bounds::at_least(0.0) => Ok(()),
        _ if bounds.is_fixed() => writeln!(out, " {name} = {lower}"),
        (true, true) => writeln!(out, " {lower} <= {name} <= {upper}"),
        (true, false) => writeln!(out, " {name} >= {lower}"),
        (false, true) => writeln!(out, " -inf <= {name} <= {upper}"),
        (false, false) => writeln!(out, " {name} free"),
    }
}

/// Items that are separated by blanks and wrapped into indented lines.
struct Paragraph<'a> {
    out: &'a mut dyn Write,
    line: String,
}

impl<'a> Paragraph<'a> {
    fn new(out: &'a mut dyn Write) -> Self {
        Self { out, line: String::with_capacity(2 * LINE_BYTES) }
    }

    fn sum(
        out: &'a mut dyn Write,
        label: &str,
        mut terms: impl Iterator<Item = (Col, f64)>,
        names: &Names,
    ) -> io::Result<Self> {
        let mut sum = Self::new(out);
        sum.push(format_args!("{label}:"))?;
        terms.try_for_each(|(col, value)| sum.push(format_args!("{} {}", Signed(value), names.columns[col])))?;
        Ok(sum)
    }

    fn push(&mut self, item: fmt::Arguments) -> io::Result<()> {
        let before = self.line.len();
        write!(self.line, " {item}").map_err(io::Error::other)?;
        if before > 0 && self.line.len() > LINE_BYTES {
            writeln!(self.out, "{}", self.line.drain(..before).as_str())?;
        }
        Ok(())
    }

    fn end(self) -> io::Result<()> {
        writeln!(self.out, "{}", self.line)
    }
}

/// Displays a number with its sign, even a plus.
struct Signed(f64);

impl fmt::Display for Signed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.0 < 0.0 { '-' } else { '+' }, Exact(self.0.abs()))
    }
}
