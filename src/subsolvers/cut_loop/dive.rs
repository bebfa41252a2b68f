//! A dive from the master LP's optimum to a solution. It also tells how much of the gap the cuts have left.

use std::sync::Arc;

use crate::engine::{Engine, Master, Solution, solution_near};
use crate::lp::{ExtraRow, LpStatus, Optimum, Relaxation};
use crate::model::{Bounds, Col, Problem};
use crate::work::Meter;

/// A value this close to an integer is one.
const INTEGRALITY: f64 = 1e-5;

/// A step rounds up every value with this fraction, and this share of the others if they are nearer to that end.
const NEARLY_ONE: f64 = 0.9;
const STEP_SHARE: f64 = 0.15;

/// Once all fractions are below this, they are rounded down.
const NEARLY_ZERO: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Rounding {
    col: Col,
    value: f64,
    is_up: bool,
}

impl Rounding {
    fn fraction(self) -> f64 {
        self.value - self.value.floor()
    }

    fn as_row(self) -> ExtraRow {
        let sides = if self.is_up { Bounds::at_least(self.value.ceil()) } else { Bounds::at_most(self.value.floor()) };
        ExtraRow { sides, entries: Arc::new([(self.col, 1.0)]) }
    }
}

/// The solution that a dive from the engine's last optimum reaches, if it does.
pub fn dive(engine: &Engine, meter: &mut Meter) -> Option<Solution> {
    let p = &engine.scaled.p;
    let lp = Master::at(p, engine.best()?, meter).ok()?.into_lp();
    solution_near(p, &descend(p.problem(), lp, meter)?.x.raw, None, meter)
}

/// An integer point of `lp`, if the dive reaches one within the meter's allowance.
fn descend(problem: &Problem, mut lp: Relaxation, meter: &mut Meter) -> Option<Optimum> {
    let mut optimum = lp.solve(meter).ok()?.ok()?;
    loop {
        let step = next_step(problem, &optimum);
        let Some(&first) = step.first() else { return Some(optimum) };
        let fallbacks = [(step.len() > 1).then_some(first), Some(Rounding { is_up: !first.is_up, ..first })];
        let mut attempts = [step].into_iter().chain(fallbacks.into_iter().flatten().map(|rounding| vec![rounding]));
        let kept = optimum.duals.len() - problem.sides().len();
        optimum = loop {
            let attempt = attempts.next().filter(|_| !meter.is_out())?;
            lp.add_rows(attempt.iter().map(|rounding| rounding.as_row()).collect(), meter).ok()?;
            match lp.solve(meter).ok()? {
                Ok(optimum) => break optimum,
                Err(LpStatus::Infeasible) => {
                    lp.retain_extra(&(0..kept + attempt.len()).map(|at| at < kept).collect::<Vec<_>>()).ok()?;
                }
                Err(_) => return None,
            }
        };
    }
}

/// The largest fractions first, since opening an arc or choosing a set settles more than the opposite does.
fn next_step(problem: &Problem, optimum: &Optimum) -> Vec<Rounding> {
    let mut step: Vec<Rounding> = (optimum.x.iter_enumerated())
        .filter(|&(col, x)| problem.columns()[col].integer && (x - x.round()).abs() > INTEGRALITY)
        .map(|(col, &value)| Rounding { col, value, is_up: true })
        .collect();
    step.sort_by(|a, b| b.fraction().total_cmp(&a.fraction()));
    if step.iter().all(|rounding| rounding.fraction() < NEARLY_ZERO) {
        return step.into_iter().map(|rounding| Rounding { is_up: false, ..rounding }).collect();
    }
    let from = |least: f64| step.partition_point(|rounding| rounding.fraction() >= least);
    let count = from(0.5).min((STEP_SHARE * step.len() as f64) as usize).max(from(NEARLY_ONE)).max(1);
    step.truncate(count);
    step
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::Tuning;
    use crate::model::Column;
    use crate::work::Stop;

    /// Over binary columns with these costs, and rows that are given in full.
    fn dived(costs: &[f64], rows: &[(Bounds, &[f64])], work: f64) -> Option<f64> {
        let mut problem = Problem::default();
        for &cost in costs {
            problem.add_column(Column { cost, bounds: Bounds::new(0.0, 1.0), integer: true }).unwrap();
        }
        for &(sides, row) in rows {
            let entries = (0..).map(Col::new).zip(row.iter().copied()).filter(|entry| entry.1 != 0.0);
            problem.add_row(sides, entries.collect()).unwrap();
        }
        let (stop, columns) = (Stop::default(), Arc::new(problem.matrix().transposed(costs.len())));
        let problem = Arc::new(problem);
        let mut meter = Meter::new(work, &stop);
        let lp = Relaxation::new(&problem, &columns, Vec::new(), None, Tuning::Master, &mut meter).unwrap();
        descend(&problem, lp, &mut meter).map(|optimum| optimum.objective.round())
    }

    #[test]
    fn it_covers_a_triangle_unless_it_has_no_work_for_that() {
        let edges = [&[1.0, 1.0, 0.0][..], &[0.0, 1.0, 1.0], &[1.0, 0.0, 1.0]].map(|row| (Bounds::at_least(1.0), row));
        assert_eq!([1.0, 0.0].map(|work| dived(&[10.0; 3], &edges, work)), [Some(20.0), None]);
    }

    #[test]
    fn it_rounds_down_where_rounding_up_is_infeasible() {
        assert_eq!(dived(&[-10.0, -3.0], &[(Bounds::at_most(4.0), &[5.0, 2.0])], 1.0), Some(-3.0));
    }

    #[test]
    fn it_gives_up_where_both_are() {
        assert_eq!(dived(&[1.0, 2.0], &[(Bounds::exactly(1.0), &[2.0, 2.0])], 1.0), None);
    }
}
