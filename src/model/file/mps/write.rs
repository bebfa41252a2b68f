//! The MPS writer. It leaves nothing to a default on which readers disagree.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::model::file::message::Warnings;
use crate::model::file::names::{Names, Rules, unused};
use crate::model::file::number::Exact;
use crate::model::file::output::SIGNATURE;
use crate::model::file::sides::{Relation, Sides};
use crate::model::{Bounds, Column, Model, Problem, Sense};

const RULES: Rules = Rules { allows: |_| true, is_reserved_column: is_reserved, is_reserved_row: is_reserved };

/// The width of a name's field in fixed format.
const FIELD_BYTES: usize = 8;

/// SCIP takes a leading `$` for a comment, and HiGHS takes these words for headers wherever they stand.
fn is_reserved(name: &str) -> bool {
    let words = ["NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION", "'MARKER'"];
    name.starts_with('$') || words.iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// Writes `model`, none of whose rows may have crossed sides.
pub fn write(model: &Model, out: &mut dyn Write, warnings: &mut Warnings) -> io::Result<()> {
    let (problem, names) = (&model.problem, Names::new(model, &RULES, warnings));
    let rows: Vec<_> =
        names.rows.iter().zip(problem.sides()).map(|(name, &bounds)| (name, sides(name, bounds, warnings))).collect();
    // HiGHS takes a vector's name for a row's or a column's if one has it.
    let vector = |stem: &str, others: &[Cow<str>]| {
        unused(stem.into(), |name| name == names.objective || others.iter().any(|other| other == name))
    };

    writeln!(out, "{}", format!("NAME          {}", names.model).trim_end())?;
    writeln!(out, "* {SIGNATURE}")?;
    if problem.sense() == Sense::Maximize {
        writeln!(out, "OBJSENSE\n    MAX")?;
        let kind = "the model maximises, but Cbc 2.10 and PuLP would minimise: run `cbc FILE -max -solve`, or give \
                    PuLP's fromMPS `sense=LpMaximize`. They ignore the line";
        warnings.add(None, kind, "OBJSENSE MAX");
    }
    writeln!(out, "ROWS\n N  {}", names.objective)?;
    for (name, sides) in &rows {
        let kind = match sides.relation {
            Relation::AtMost => 'L',
            Relation::AtLeast => 'G',
            Relation::Equal => 'E',
        };
        writeln!(out, " {kind}  {name}")?;
    }
    write_columns(problem, &names, out)?;

    writeln!(out, "RHS")?;
    let rhs_name = vector("RHS", &names.rows.raw);
    let right_sides = rows.iter().map(|(name, sides)| (*name, sides.rhs.unwrap_or(0.0)));
    for (name, value) in [(&names.objective, -problem.constant())].into_iter().chain(right_sides) {
        if value != 0.0 {
            write_line(out, "", &rhs_name, name, Some(value))?;
        }
    }
    if rows.iter().any(|(_, sides)| sides.range.is_some()) {
        writeln!(out, "RANGES")?;
        let range_name = vector("RNG", &names.rows.raw);
        for (name, sides) in rows.iter().filter(|(_, sides)| sides.range.is_some()) {
            write_line(out, "", &range_name, name, sides.range)?;
        }
    }
    writeln!(out, "BOUNDS")?;
    let bound_name = vector("BND", &names.columns.raw);
    for (name, column) in names.columns.iter().zip(problem.columns()) {
        for (kind, value) in bounds(column).into_iter().flatten() {
            write_line(out, kind, &bound_name, name, value)?;
        }
    }
    writeln!(out, "ENDATA")
}

fn write_columns(problem: &Problem, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let marker = |out: &mut dyn Write, kind| writeln!(out, "    MARKER    'MARKER'                 '{kind}'");
    writeln!(out, "COLUMNS")?;
    let mut between_markers = false;
    for (col, entries) in problem.matrix().transposed(problem.columns().len()).iter() {
        let (name, column) = (&names.columns[col], problem.columns()[col]);
        if column.integer != between_markers {
            between_markers = column.integer;
            marker(out, if between_markers { "INTORG" } else { "INTEND" })?;
        }
        // Only a line here makes a column exist.
        if column.cost != 0.0 || entries.is_empty() {
            write_line(out, "", name, &names.objective, Some(column.cost))?;
        }
        for &(row, value) in entries {
            write_line(out, "", name, &names.rows[row], Some(value))?;
        }
    }
    if between_markers { marker(out, "INTEND") } else { Ok(()) }
}

/// Keeps to the positions of fixed format, counted in bytes, as far as the fields fit. SCIP guesses the format
/// from each line, and would join two short fields that shared one fixed field.
fn write_line(out: &mut dyn Write, kind: &str, first: &str, second: &str, value: Option<f64>) -> io::Result<()> {
    let gap = |name: &str| &"          "[name.len().min(FIELD_BYTES)..];
    write!(out, " {kind:2} {first}{}{second}", gap(first))?;
    match value {
        Some(value) => writeln!(out, "{}{}", gap(second), Exact(value)),
        None => writeln!(out),
    }
}

fn sides(name: &str, bounds: Bounds, warnings: &mut Warnings) -> Sides {
    let sides = Sides::new(bounds);
    if sides.bounds() != bounds {
        warnings.add(None, "no range gives both sides of a row exactly, so one is widened by a rounding error", name);
    }
    sides
}

/// The lower bound comes first, because SCIP 10 forgets an integer's upper bound of 1 when a lower one follows.
fn bounds(column: &Column) -> [Option<(&'static str, Option<f64>)>; 2] {
    let Bounds { lower, upper } = column.bounds;
    if column.bounds == Bounds::FREE {
        return [Some(("FR", None)), None];
    }
    if column.bounds.is_fixed() {
        return [Some(("FX", Some(lower))), None];
    }
    let lower_line = if lower.is_infinite() { ("MI", None) } else { ("LO", Some(lower)) };
    let upper_line = if upper.is_infinite() { ("PL", None) } else { ("UP", Some(upper)) };
    [(lower != 0.0 || upper < 0.0).then_some(lower_line), (upper.is_finite() || column.integer).then_some(upper_line)]
}
