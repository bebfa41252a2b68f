//! A basis with its values and reduced costs: the rows and columns of its tableau, and the pivot.
//!
//! The variables are the columns, then the rows' activities. The tableau gives each basic variable in terms of the
//! non-basic ones. Only its part between the basic columns and the tight rows is stored, which is the kernel's inverse.

use super::cost::Cost;
use super::inverse::{Inverse, Operand, TINY};
use super::matrix::{Layout, Quad};
use crate::lp::BasisStatus;
use crate::lp::vector::{add, dot, vectorised};
use crate::model::Bounds;

/// The least dual steepest-edge weight, which updates could otherwise take below zero.
const LEAST_WEIGHT: f64 = 1e-4;

/// The inverse has gone bad if the pivots from its row and from its column differ by this share.
const PIVOT_ERROR: f64 = 1e-6;

/// All numbers are scaled.
#[derive(Clone, Debug)]
pub struct Variable {
    pub bounds: Bounds,
    pub value: f64,
    /// By how much the value may pass a bound.
    pub tolerance: f64,
    /// If it is basic, the squared length of its row of the basis's inverse; zero while that is unknown.
    pub weight: f64,
    pub status: BasisStatus,
    /// Its line or entry of the inverse, if it is a basic column or a tight row.
    pub place: Option<u32>,
    pub cost: f64,
    /// Its value in the caller's terms over that here.
    pub scale: f64,
}

impl Variable {
    pub fn is_basic(&self) -> bool {
        self.status == BasisStatus::Basic
    }

    /// How far the value is from its bounds, with the sign of the way back. Zero within the tolerance.
    #[inline]
    pub fn shortfall(&self) -> f64 {
        let (below, above) = (self.bounds.lower - self.value, self.value - self.bounds.upper);
        match (below > self.tolerance, above > self.tolerance) {
            (true, _) => below,
            (_, true) => -above,
            _ => 0.0,
        }
    }

    /// Puts it at the bound that `status` names or else the other one, and returns the sign of the moves that it has left.
    pub fn rest_at(&mut self, status: BasisStatus) -> f64 {
        let Bounds { lower, upper } = self.bounds;
        let direction;
        (self.status, self.value, direction) = match (lower.is_finite(), upper.is_finite()) {
            (false, false) => (BasisStatus::Zero, 0.0, 0.0),
            (true, has_upper) if !has_upper || status != BasisStatus::Upper => (BasisStatus::Lower, lower, 1.0),
            _ => (BasisStatus::Upper, upper, -1.0),
        };
        if lower == upper { 0.0 } else { direction }
    }
}

/// A change of basis, after [`Tableau::compute_row`] for the leaving variable.
pub struct Pivot<'a> {
    pub entering: usize,
    pub leaving: usize,
    /// The bound that the leaving variable ends at.
    pub side: BasisStatus,
    /// Non-basic variables that move to their other bounds.
    pub flips: &'a [usize],
}

#[derive(Debug, Default)]
pub struct Tableau {
    pub variables: Vec<Variable>,
    pub columns: usize,
    pub layout: Layout,
    pub inverse: Inverse,
    /// The variables of the inverse's lines and of its entries.
    pub basic_columns: Vec<usize>,
    pub tight_rows: Vec<usize>,
    /// For each variable: its reduced cost, perhaps of a perturbed cost; what [`Variable::rest_at`] gave, or zero if it
    /// is basic; and its entry in the pivot row, which counts only where it is non-basic.
    pub reduced_costs: Vec<f64>,
    pub directions: Vec<f64>,
    pub row: Vec<f64>,
    /// The right-hand sides of the pivot column, the pivot row's part in the inverse, and the flips.
    pub operands: [Operand; 3],
    /// What those do to the basic columns, to all columns that they move, and to the rows.
    pub products: Vec<Quad>,
    pub moves: Vec<(usize, Quad)>,
    pub activities: Vec<Quad>,
    pub cost: Cost,
}

impl Tableau {
    pub fn size(&self) -> usize {
        self.basic_columns.len()
    }

    /// Makes the second operand a basic variable's part of the tableau in the tight rows, and its weight exact. `entries`
    /// are those of the matrix if it is a row.
    pub fn compute_inverse_row(&mut self, basic: usize, entries: &[(usize, f64)]) {
        let rho = &mut self.operands[1];
        rho.reset(self.basic_columns.len());
        let place = |&(column, a): &(usize, f64)| Some((self.variables[column].place? as usize, a));
        let own = [(basic, 1.0)];
        let entries = if basic < self.columns { &own } else { entries };
        self.inverse.add_lines(entries.iter().filter_map(place), &mut rho.values, &mut self.cost);
        rho.values.iter_mut().for_each(|value| *value = if value.abs() < TINY { 0.0 } else { *value });
        self.variables[basic].weight = dot(&rho.values, &rho.values) + f64::from(basic >= self.columns);
        self.cost.sparse += 2 * (entries.len() + rho.values.len());
    }

    /// The whole row of a basic variable.
    pub fn compute_row(&mut self, basic: usize, entries: &[(usize, f64)]) {
        self.compute_inverse_row(basic, entries);
        self.row.fill(0.0);
        let rho = || self.tight_rows.iter().copied().zip(self.operands[1].values.iter().copied());
        let own = basic.checked_sub(self.columns).map(|row| (row, 1.0));
        let multiples = rho().map(|(row, value)| (row - self.columns, -value)).chain(own);
        self.layout.add_rows(multiples, &mut self.row[..self.columns], &mut self.cost);
        rho().for_each(|(row, value)| self.row[row] = value);
    }

    /// What a unit step of a non-basic variable does to each basic one.
    pub fn column(&mut self, entering: usize) -> impl Iterator<Item = (usize, f64)> {
        self.operands[1].reset(self.basic_columns.len());
        self.propagate(entering, &[], None);
        let columns = self.basic_columns.iter().copied().zip(&self.products);
        let rows = (self.columns..).zip(&self.activities).filter(|(row, _)| self.variables[*row].is_basic());
        columns.chain(rows).map(|(basic, product)| (basic, product[0])).filter(|entry| entry.1 != 0.0)
    }

    /// False if the inverse has lost its accuracy. The basis changes either way.
    pub fn pivot(&mut self, Pivot { entering, leaving, side, flips }: Pivot) -> bool {
        let (pivot, weight, before) =
            (self.row[entering], self.variables[leaving].weight, self.variables[leaving].value);
        let flips: Vec<_> = flips.iter().map(|&flipped| (flipped, self.flip(flipped))).collect();
        self.propagate(entering, &flips, Some(pivot));
        let [again, _, flipped, _] = match self.variables[leaving].place {
            Some(place) => self.products[place as usize],
            None => self.activities[leaving - self.columns],
        };
        self.directions[leaving] = self.variables[leaving].rest_at(side);
        let (step, reciprocal) = ((self.variables[leaving].value - before - flipped) / pivot, pivot.recip());
        let follow = |variable: &mut Variable, &[change, overlap, flipped, _]: &Quad| {
            if variable.is_basic() {
                let ratio = change * reciprocal;
                variable.value += step * change + flipped;
                variable.weight = (variable.weight + ratio * (ratio * weight - 2.0 * overlap)).max(LEAST_WEIGHT);
            }
        };
        self.basic_columns.iter().zip(&self.products).for_each(|(&at, change)| follow(&mut self.variables[at], change));
        self.variables[self.columns..].iter_mut().zip(&self.activities).for_each(|(row, change)| follow(row, change));

        let dual_step = self.reduced_costs[entering] / pivot;
        vectorised(
            #[inline(always)]
            || add(&mut self.reduced_costs, -dual_step, &self.row),
        );
        (self.reduced_costs[entering], self.reduced_costs[leaving]) = (0.0, dual_step);
        let variable = &mut self.variables[entering];
        (variable.status, self.directions[entering]) = (BasisStatus::Basic, 0.0);
        (variable.value, variable.weight) = (variable.value + step, (weight / (pivot * pivot)).max(LEAST_WEIGHT));
        self.exchange(entering, leaving, pivot);
        self.cost.sparse += 200 + 2 * self.columns + 6 * self.activities.len() + 10 * self.size();
        (again - pivot).abs() <= PIVOT_ERROR * pivot.abs()
    }

    /// Moves a non-basic variable to its other bound, and returns the change. The basic variables do not follow.
    pub fn flip(&mut self, at: usize) -> f64 {
        let (variable, before) = (&mut self.variables[at], self.directions[at]);
        self.directions[at] = variable.rest_at(if before > 0.0 { BasisStatus::Upper } else { BasisStatus::Lower });
        before * (variable.bounds.upper - variable.bounds.lower)
    }

    /// Finds what a unit step of `entering`, the second operand and the `flips` do to the basic variables.
    fn propagate(&mut self, entering: usize, flips: &[(usize, f64)], pivot: Option<f64>) {
        self.moves.clear();
        for (index, steps) in [(0, &[(entering, 1.0)][..]), (2, flips)] {
            let side = &mut self.operands[index];
            side.reset(self.basic_columns.len());
            for &(moved, step) in steps {
                if let Some(place) = self.variables[moved].place {
                    side.values[place as usize] += step;
                    continue;
                }
                for (row, a) in self.layout.column(moved) {
                    self.variables[self.columns + row].place.inspect(|&place| side.values[place as usize] -= step * a);
                    self.cost.sparse += 2;
                }
                self.moves.push((moved, std::array::from_fn(|at| if at == index { step } else { 0.0 })));
            }
        }
        self.inverse.multiply(&mut self.operands, pivot, &mut self.products, &mut self.cost);
        let basic = self.basic_columns.iter().copied().zip(self.products.iter().copied());
        self.moves.extend(basic.filter(|(_, product)| *product != [0.0; 4]));
        let is_slack = |row: usize| self.variables[self.columns + row].place.is_none();
        self.layout.combine_columns(&self.moves, is_slack, &mut self.activities, &mut self.cost);
    }

    /// Gives the inverse a line for an entering column and an entry for a leaving row, in the places that fall free.
    fn exchange(&mut self, entering: usize, leaving: usize, pivot: f64) {
        let size = self.size();
        let [entry, line] = [entering, leaving].map(|at| self.variables[at].place.take().map(|place| place as usize));
        if let (Some(line), Some(entry)) = (line, entry) {
            self.inverse.swap_remove(line, entry);
            for (members, place) in [(&mut self.basic_columns, line), (&mut self.tight_rows, entry)] {
                members.swap_remove(place);
                members.get(place).inspect(|&&moved| self.variables[moved].place = Some(place as u32));
            }
            return;
        }
        if line.is_none() && entry.is_none() {
            self.inverse.grow();
            self.basic_columns.push(entering);
            self.tight_rows.push(leaving);
        }
        let (line, entry) = (line.unwrap_or(size), entry.unwrap_or(size));
        if entering < self.columns {
            (self.basic_columns[line], self.variables[entering].place) = (entering, Some(line as u32));
            self.inverse
                .line_mut(line)
                .iter_mut()
                .zip(&*self.operands[1].values)
                .for_each(|(to, rho)| *to = -rho / pivot);
        }
        if leaving >= self.columns {
            (self.tight_rows[entry], self.variables[leaving].place) = (leaving, Some(entry as u32));
            let changes = self.products.iter().map(|product| product[0]).chain((entry == size).then_some(1.0));
            changes.enumerate().for_each(|(at, change)| self.inverse.line_mut(at)[entry] = change / pivot);
        }
    }
}
