//! The sections of a VIPR file that state the problem: its variables, its objective and its constraints.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::bounds::Source;
use super::text::{Exact, coefficients, word};
use crate::model::{Col, Model, Row};
use crate::proof::certificate::Side;
use crate::proof::relaxation::bound_on;

/// What a derivation can cite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constraint<'a> {
    Bound(Source),
    Row(Row, Side),
    /// VIPR's objective has no constant. This equation fixes a further column at 1, whose cost it is.
    Constant,
    Cut(&'a str),
}

/// Writes constraints, and knows their indices.
pub struct Lines<'a, 'w> {
    pub out: &'w mut dyn Write,
    count: usize,
    pub indices: FxHashMap<Constraint<'a>, usize>,
}

impl<'w> Lines<'_, 'w> {
    pub fn new(out: &'w mut dyn Write) -> Self {
        Self { out, count: 0, indices: FxHashMap::default() }
    }

    /// Returns the constraint's index.
    pub fn push(&mut self, line: std::fmt::Arguments) -> io::Result<usize> {
        writeln!(self.out, "{line}")?;
        self.count += 1;
        Ok(self.count - 1)
    }
}

pub fn sense(side: Side) -> char {
    if side == Side::Lower { 'G' } else { 'L' }
}

/// `assumed` are the bounds of the box that some proof needs, and `size` is its B.
pub fn write(model: &Model, assumed: &[(Col, Side)], size: f64, lines: &mut Lines) -> io::Result<()> {
    let (problem, has_constant) = (&model.problem, model.problem.constant() != 0.0);
    let columns = || problem.columns().iter_enumerated();
    writeln!(lines.out, "VAR {}", problem.columns().len() + usize::from(has_constant))?;
    let constant = has_constant.then(|| "objective:constant".to_owned());
    model
        .column_names
        .iter()
        .map(|name| word(name))
        .chain(constant)
        .try_for_each(|name| writeln!(lines.out, "{name}"))?;
    writeln!(lines.out, "INT {}", columns().filter(|(_, column)| column.integer).count())?;
    columns().filter(|(_, column)| column.integer).try_for_each(|(col, _)| writeln!(lines.out, "{}", col.index()))?;
    let costs =
        columns().map(|(col, column)| (col, column.cost)).chain([(problem.columns().next_idx(), problem.constant())]);
    let direction = if problem.sense().sign() > 0.0 { "min" } else { "max" };
    writeln!(lines.out, "OBJ {direction}\n{}", coefficients(&costs.collect::<Vec<_>>()))?;

    let finite =
        |bounds| [Side::Lower, Side::Upper].into_iter().filter(move |&side| bound_on(bounds, side).is_finite());
    let given: Vec<_> =
        columns().flat_map(|(col, column)| finite(column.bounds).map(move |side| (col, side))).collect();
    let bounds = given.len() + assumed.len() + usize::from(has_constant);
    let rows: usize =
        problem.sides().iter().map(|&sides| if sides.is_fixed() { 1 } else { finite(sides).count() }).sum();
    writeln!(lines.out, "CON {} {bounds}", bounds + rows)?;
    for (col, side) in given.into_iter().chain(assumed.iter().copied()) {
        let (source, prefix, value) = match bound_on(problem.columns()[col].bounds, side) {
            bound if bound.is_finite() => (Source::Given(col, side), "", bound),
            bound => (Source::Assumed(col, side), "assumed:", size.copysign(bound)),
        };
        let (name, value) = (word(&model.column_names[col]), Exact::from(value));
        let index = lines.push(format_args!("{prefix}{side}:{name} {} {value} 1 {} 1", sense(side), col.index()))?;
        lines.indices.insert(Constraint::Bound(source), index);
    }
    if has_constant {
        let index = lines.push(format_args!("objective:constant E 1 1 {} 1", problem.columns().len()))?;
        lines.indices.insert(Constraint::Constant, index);
    }
    for (row, entries) in problem.matrix().iter() {
        let (sides, name, entries) = (problem.sides()[row], word(&model.row_names[row]), coefficients(entries));
        if sides.is_fixed() {
            let index = lines.push(format_args!("{name} E {} {entries}", Exact::from(sides.lower)))?;
            lines.indices.extend(finite(sides).map(|side| (Constraint::Row(row, side), index)));
            continue;
        }
        for side in finite(sides) {
            let prefix = if finite(sides).count() == 2 { format!("range:{side}:") } else { String::new() };
            let value = Exact::from(bound_on(sides, side));
            let index = lines.push(format_args!("{prefix}{name} {} {value} {entries}", sense(side)))?;
            lines.indices.insert(Constraint::Row(row, side), index);
        }
    }
    Ok(())
}
