//! Tests that the faster methods for large LPs give the same optimum as a plain solve.

use super::first_order::estimate;
use super::highs::SparseLp;
use super::program::{Lines, Program};
use super::{LpStatus, Relaxation, Solution, Tuning};
use crate::model::{Bounds, Col, Column, Problem};
use crate::work::{Meter, Stop};

/// Random rows of so many columns each, which must be covered at the least cost.
fn set_cover(rows: usize, columns: usize, length: usize) -> (Problem, Program) {
    let (mut random, mut problem, mut program) = (fastrand::Rng::with_seed(1), Problem::default(), Program::default());
    for _ in 0..columns {
        let (cost, bounds) = (f64::from(random.u8(1..100)), Bounds::new(0.0, 1.0));
        problem.add_column(Column { cost, bounds, integer: true }).unwrap();
        program.add_column(cost, bounds);
    }
    for _ in 0..rows {
        let chosen = random.choose_multiple(0..columns, length);
        problem.add_row(Bounds::at_least(1.0), chosen.iter().map(|&at| (Col::new(at), 1.0)).collect()).unwrap();
        program.rows.push(Bounds::at_least(1.0), chosen.iter().map(|&at| (at, 1.0)));
    }
    (problem, program)
}

/// The optimum, and the work that it took.
fn solve(lp: &mut SparseLp, program: &Program) -> (f64, f64) {
    let (stop, mut solution) = (Stop::default(), Solution::default());
    let mut meter = Meter::new(f64::INFINITY, &stop);
    assert_eq!(lp.solve(100.0, &mut meter), Ok(LpStatus::Optimal));
    lp.read_solution(&mut solution);
    (program.objective_at(&solution.values, 1e-6).unwrap(), meter.spent())
}

fn solve_plainly(program: &Program) -> (f64, f64) {
    solve(&mut SparseLp::new(program, Tuning::Verdict).unwrap(), program)
}

#[test]
fn a_working_set_from_estimated_reduced_costs() {
    let ((problem, program), stop) = (set_cover(260, 4000, 70), Stop::default());
    let (columns, meter) = (problem.matrix().transposed(4000), &mut Meter::new(f64::INFINITY, &stop));
    let mut lp =
        Relaxation::new(&problem.clone().into(), &columns.clone().into(), Vec::new(), None, Tuning::Master, meter)
            .unwrap();
    assert!(estimate::pays(&problem));
    assert!((lp.solve(meter).unwrap().unwrap().objective - solve_plainly(&program).0).abs() < 1e-6);
}

#[test]
fn a_basis_from_the_interior_point_method() {
    let ((_, program), stop) = (set_cover(1000, 800, 8), Stop::default());
    let mut lp = SparseLp::new(&program, Tuning::Master).unwrap();
    lp.crash_by_barrier(&mut Meter::new(1.0, &stop)).unwrap();
    let (crashed, plain) = (solve(&mut lp, &program), solve_plainly(&program));
    assert!((crashed.0 - plain.0).abs() < 1e-6 && crashed.1 < plain.1 / 2.0, "{crashed:?} against {plain:?}");
}

#[test]
fn edge_weights_that_outlast_new_rows_and_deleted_ones() {
    let (_, whole) = set_cover(400, 500, 10);
    let rows = |range: std::ops::Range<usize>| {
        let mut lines = Lines::default();
        whole.rows.iter().take(range.end).skip(range.start).for_each(|(sides, entries)| _ = lines.push(sides, entries));
        lines
    };
    let part = |range| Program { rows: rows(range), ..whole.clone() };
    let mut lp = SparseLp::new(&part(0..300), Tuning::Master).unwrap();
    for step in 0..5 {
        let program = part(10 * step..300 + 20 * step);
        assert!((solve(&mut lp, &program).0 - solve_plainly(&program).0).abs() < 1e-6);
        lp.retain_rows(|row| row >= 10).unwrap();
        lp.add_rows(&rows(300 + 20 * step..320 + 20 * step)).unwrap();
    }
}
