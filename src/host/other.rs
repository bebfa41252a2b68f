//! Any other solver, which hands over its root LP as one problem: the model's rows, then its own cuts.

use crate::closure::{self, Error, Observer, Outcome};
use crate::engine::Root;
use crate::lp::ExtraRow;
use crate::memory::{LpSize, Memory};
use crate::model::{InvalidEntry, Model, Names, Problem};
use crate::options::{Base, Options};

/// Optimises over the split closure of the first `model_rows` rows, within the others.
pub fn strengthen_root(
    model: &Model,
    model_rows: usize,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let (lp, rows) = (&model.problem, model.row_names.len());
    if model_rows > rows {
        return Err(Error::Input(format!("model_rows is {model_rows}, but there are {rows} rows")));
    }
    let memory = Memory::claim(LpSize::of(lp), options.threads.unwrap_or(1), f64::INFINITY)?;
    let base_rows = if options.base == Base::Lp { rows } else { model_rows };
    let base = first_rows(lp, base_rows).map_err(|error| Error::Internal(error.to_string()))?;
    let host_rows = lp
        .matrix()
        .iter()
        .skip(base_rows)
        .map(|(row, entries)| ExtraRow { sides: lp.sides()[row], entries: entries.into() });
    let names = Names { rows: &model.names().rows[..base_rows], ..model.names() };
    let root = Root { host_rows: host_rows.collect(), ..Root::of(base) };
    let outcome = memory.watch(observer, |observer| closure::strengthen_root(root, names, options, observer))?;
    if let Some(reason) = outcome.reason_to_withhold() {
        observer.warning(&format!("the cuts are withheld: {reason}"));
    }
    Ok(outcome)
}

fn first_rows(lp: &Problem, count: usize) -> Result<Problem, InvalidEntry> {
    let mut problem = Problem::new(lp.sense(), lp.constant())?;
    for &column in lp.columns() {
        problem.add_column(column)?;
    }
    for (row, entries) in lp.matrix().iter().take(count) {
        problem.add_row(lp.sides()[row], entries.to_vec())?;
    }
    Ok(problem)
}
