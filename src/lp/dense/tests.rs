//! The dense method against HiGHS, on random LPs that are changed as a cut loop changes them.

use super::DenseLp;
use crate::lp::highs::SparseLp;
use crate::lp::program::{Lines, Program};
use crate::lp::{Basis, BasisStatus, LpStatus, Solution, Tuning};
use crate::model::Bounds;
use crate::work::{Meter, Stop};

const SEEDS: u64 = 150;

/// Small integers make an LP degenerate. Each row and column of some LPs has a scale of its own.
struct Draw {
    random: fastrand::Rng,
    is_scaled: bool,
}

impl Draw {
    fn number(&mut self) -> f64 {
        f64::from(self.random.i8(-4..=4))
    }

    /// Zero is within them, which keeps the LP feasible.
    fn bounds(&mut self) -> Bounds {
        let [lower, upper] = [-1.0, 1.0].map(|sign| sign * [0.0, 1.0, 2.5, 7.0, f64::INFINITY][self.random.usize(..5)]);
        Bounds::new(lower, upper)
    }

    fn lines(&mut self, count: usize, length: usize) -> Lines {
        let mut lines = Lines::default();
        for _ in 0..count {
            let (density, bounds) = (self.random.f64(), self.bounds());
            let scale = if self.is_scaled { 10f64.powi(self.random.i32(-2..=2)) } else { 1.0 };
            let entries =
                (0..length).map(|at| (at, if self.random.f64() < density { scale * self.number() } else { 0.0 }));
            lines.push(bounds, entries.filter(|entry| entry.1 != 0.0));
        }
        lines
    }

    fn costs(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.number()).collect()
    }

    fn statuses(&mut self, count: usize) -> Vec<BasisStatus> {
        (0..count)
            .map(|_| [BasisStatus::Lower, BasisStatus::Basic, BasisStatus::Upper][self.random.usize(..3)])
            .collect()
    }

    fn change(&mut self, lp: &mut DenseLp) {
        let (rows, columns) = (lp.rows.len(), lp.tableau.columns);
        let dropped = self.random.usize(..8);
        match self.random.u8(..7) {
            0 => lp.add_rows(&self.lines(5, columns)),
            1 => lp.add_columns(&self.costs(3), &self.lines(3, rows)),
            2 => lp.retain_rows(|row| row % 8 != dropped || row == 0),
            3 => lp.retain_columns(|column| column % 8 != dropped || column == 0),
            4 => lp.set_costs(&self.costs(columns)),
            5 => lp.set_bounds(&(0..columns + rows).map(|_| self.bounds()).collect::<Vec<_>>()),
            _ => lp.set_basis(&Basis { columns: self.statuses(columns), rows: self.statuses(rows) }),
        }
    }
}

fn highs_optimum(program: &Program, meter: &mut Meter) -> Option<f64> {
    let (mut lp, mut solution) = (SparseLp::new(program, Tuning::Verdict).unwrap(), Solution::default());
    (lp.solve(10.0, meter) == Ok(LpStatus::Optimal)).then(|| {
        lp.read_solution(&mut solution);
        program.cost.iter().zip(&solution.values).map(|(cost, value)| cost * value).sum()
    })
}

/// The duals must give the reduced costs, and each row of the inverse a unit vector on the basic columns.
fn assert_consistent(lp: &DenseLp, program: &Program, solution: &Solution, meter: &mut Meter) {
    let times_matrix = |multipliers: &[f64]| {
        let mut sum = vec![0.0; program.columns()];
        for ((_, entries), y) in program.rows.iter().zip(multipliers) {
            entries.for_each(|(column, a)| sum[column] += y * a);
        }
        sum
    };
    for ((cost, priced), reduced) in program.cost.iter().zip(times_matrix(&solution.duals)).zip(&solution.reduced_costs)
    {
        assert!((cost - priced - reduced).abs() < 1e-7);
    }
    let (basic, mut row) = (lp.basic_columns(), Vec::new());
    for &(column, position) in &basic {
        lp.inverse_row(position, &mut row, meter);
        let product = times_matrix(&row);
        assert!(basic.iter().all(|&(other, _)| (product[other] - f64::from(other == column)).abs() < 1e-5));
    }
}

#[test]
fn each_optimum_after_a_change_is_that_of_highs() {
    let (stop, mut solution) = (Stop::default(), Solution::default());
    let (mut meter, mut solved, mut given_up) = (Meter::new(f64::INFINITY, &stop), 0, 0);
    for seed in 0..SEEDS {
        let mut draw = Draw { random: fastrand::Rng::with_seed(seed), is_scaled: seed % 3 == 0 };
        let (mut program, size) = (Program::default(), draw.random.usize(1..50));
        (0..size).for_each(|_| _ = program.add_column(draw.number(), draw.bounds()));
        program.rows = draw.lines(1 + size, size);
        let mut lp = DenseLp::new(&program, Tuning::Master, 100);
        for step in 0..12 {
            let (status, program) = (lp.solve(10.0, &mut meter), lp.program());
            match (status, highs_optimum(&program, &mut meter)) {
                (Some(LpStatus::Optimal), Some(expected)) => {
                    lp.read_solution(&mut solution);
                    let objective = program.objective_at(&solution.values, 2e-7).expect("a feasible point");
                    assert!((objective - expected).abs() <= 1e-5 * expected.abs().max(1.0), "{seed}, {step}");
                    assert_consistent(&lp, &program, &solution, &mut meter);
                    solved += 1;
                }
                (None, expected) => given_up += usize::from(expected.is_some()),
                (status, expected) => panic!("seed {seed}, step {step}: {status:?} against {expected:?}"),
            }
            draw.change(&mut lp);
        }
    }
    assert!(solved > 1000 && given_up * 100 < solved, "{solved} solved, {given_up} given up");
}

#[test]
fn it_reports_infeasibility_and_gives_up_on_a_large_kernel() {
    let stop = Stop::default();
    let (mut meter, mut program) = (Meter::new(1.0, &stop), Program::default());
    for column in 0..3 {
        program.add_column(1.0, Bounds::new(0.0, 2.0));
        program.rows.push(Bounds::at_least(1.0), [(column, 1.0)]);
    }
    assert_eq!(DenseLp::new(&program, Tuning::Master, 2).solve(1.0, &mut meter), None);
    assert_eq!(DenseLp::new(&program, Tuning::Master, 3).solve(0.0, &mut meter), Some(LpStatus::Stopped));
    program.rows.push(Bounds::at_most(2.0), (0..3).map(|column| (column, 1.0)));
    assert_eq!(DenseLp::new(&program, Tuning::Master, 3).solve(1.0, &mut meter), Some(LpStatus::Infeasible));
}

#[test]
fn a_row_just_past_its_side_does_not_force_a_tiny_pivot() {
    let stop = Stop::default();
    let (mut meter, mut program) = (Meter::new(1.0, &stop), Program::default());
    program.add_column(-1.0, Bounds::at_least(0.0));
    program.add_column(0.0, Bounds::exactly(0.0));
    program.rows.push(Bounds::at_most(-5e-8), [(0, 1e-6), (1, 1.0)]);
    program.rows.push(Bounds::at_most(0.0), [(0, 1.0), (1, 1.0)]);
    let mut lp = DenseLp::new(&program, Tuning::Separator, 2);
    assert_eq!(lp.solve(1.0, &mut meter), Some(LpStatus::Optimal));
    assert_eq!(lp.basis().rows, [BasisStatus::Basic, BasisStatus::Upper]);
}
