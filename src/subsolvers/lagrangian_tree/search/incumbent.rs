//! The best solution, and the way from the items' values to a solution of the model.

use std::sync::{Mutex, MutexGuard};

use super::super::decomposition::{Decomposition, Role};
use crate::engine::Solution;
use crate::guard::locked;
use crate::lp::{self, Lp, LpStatus, Program, Tuning};
use crate::model::{Bounds, PerCol, PerRow, Rounded};
use crate::work::Meter;

/// The most work for the LP of one solution.
const LP_WORK: f64 = 2.0;

pub struct Incumbent {
    /// The host takes objective values this close for the same.
    pub precision: f64,
    best: Mutex<Best>,
}

pub struct Best {
    /// No point with so many steps beats the solution by more than the precision. Without one, no point has so many.
    pub steps: f64,
    pub solution: Option<Solution>,
}

/// What the model's rows make of values for the integer items.
pub struct Trial {
    /// Whether these values leave just the point that has been tried. A gated continuous item may still keep a sliver.
    pub is_only_point: bool,
    /// Whether the incumbent is now as good as any solution with these values.
    pub is_settled: bool,
    /// The multipliers of the links in the LP for the other columns, if there are any and it has an optimum.
    pub duals: Option<Vec<f64>>,
}

impl Incumbent {
    pub fn new(model: &Decomposition, precision: f64) -> Self {
        let most: f64 =
            model.items.iter().map(|item| (item.cost.max(0.0) * item.range).ceil() + f64::from(!item.is_integer)).sum();
        Self { precision, best: Mutex::new(Best { steps: most + 1.0, solution: None }) }
    }

    pub fn best(&self) -> MutexGuard<'_, Best> {
        locked(&self.best)
    }

    pub fn steps(&self) -> f64 {
        self.best().steps
    }

    /// Keeps the point if it is tolerated and the best so far. False if it is not tolerated.
    pub fn offer(&self, x: impl IntoIterator<Item = f64>, model: &Decomposition, meter: &mut Meter) -> bool {
        meter.charge_entries(4 * model.problem.matrix().nonzeros());
        let Some(solution) = Solution::at(Rounded::new(&model.problem, x), model.tolerance) else { return false };
        // The objective is a rounded sum, and the costs are rounded down, so either count of its steps may be too low.
        let own: f64 = model.items.iter().map(|item| item.cost * model.item_value(item, solution.x[item.col])).sum();
        let steps = own.floor().max(model.objective.steps_to(solution.objective - self.precision));
        let mut best = self.best();
        if best.solution.as_ref().is_none_or(|best| solution.objective < best.objective) {
            *best = Best { steps: steps.min(best.steps), solution: Some(solution) };
        }
        true
    }

    /// Offers the best point in which the integer items have these `values`. An LP gives its other columns.
    pub fn complete(&self, values: &[f64], model: &Decomposition, meter: &mut Meter) -> Trial {
        let mut x: PerCol<Option<f64>> = model.domains.iter().map(|it| it.is_fixed().then_some(it.lower)).collect();
        let mut is_on = false;
        for (item, value) in model.items.iter().zip(values.iter().map(|value| value.round())) {
            is_on = if item.role == Role::Switch { value == 1.0 } else { is_on };
            if item.is_integer || item.role == Role::Gated && !is_on {
                x[item.col] = Some(model.column_value(item, if item.is_integer { value } else { 0.0 }));
            }
        }
        if x.iter().all(Option::is_some) {
            self.offer(x.into_iter().flatten(), model, meter);
            return Trial {
                is_only_point: model.items.iter().all(|item| item.is_integer),
                is_settled: true,
                duals: None,
            };
        }
        // An unbounded column may be an integer, and its rows may tell apart the blocks that the search takes for twins.
        let is_all = model.unbounded_column().is_none();
        let Some(duals) = solve_rest(&mut x, model, meter) else {
            return Trial { is_only_point: false, is_settled: false, duals: None };
        };
        Trial {
            is_only_point: false,
            is_settled: self.offer(x.into_iter().flatten(), model, meter) && is_all,
            duals: Some(model.link_duals(&duals)),
        }
    }
}

/// Gives the columns without a value their optimal ones, and returns the duals of the rows.
fn solve_rest(x: &mut PerCol<Option<f64>>, model: &Decomposition, meter: &mut Meter) -> Option<PerRow<f64>> {
    let (problem, mut program) = (&model.problem, Program::default());
    let columns = problem.columns().iter().zip(&*x);
    let places: PerCol<Option<usize>> =
        columns.map(|(it, x)| x.is_none().then(|| program.add_column(it.cost, it.bounds))).collect();
    let mut rows = Vec::new();
    for (row, entries) in problem.matrix().iter().filter(|it| it.1.iter().any(|entry| x[entry.0].is_none())) {
        let fixed: f64 = entries.iter().filter_map(|&(col, a)| Some(a * x[col]?)).sum();
        let rest = entries.iter().filter_map(|&(col, a)| Some((places[col]?, a)));
        program.rows.push(problem.sides()[row].plus(Bounds::exactly(-fixed)), rest);
        rows.push(row);
    }
    meter.charge_entries(2 * problem.matrix().nonzeros());
    program.charge_setup(meter);
    let (mut lp, mut solution) = (Lp::new(&program, Tuning::Master).ok()?, lp::Solution::default());
    (lp.solve_cold(LP_WORK, meter).ok()? == LpStatus::Optimal && !meter.stop().is_raised()).then_some(())?;
    lp.read_solution(&mut solution);
    x.iter_mut().zip(places).for_each(|(x, place)| *x = x.or(place.map(|place| solution.values[place])));
    let mut duals: PerRow<f64> = problem.sides().iter().map(|_| 0.0).collect();
    rows.into_iter().zip(solution.duals).for_each(|(row, dual)| duals[row] = dual);
    Some(duals)
}
