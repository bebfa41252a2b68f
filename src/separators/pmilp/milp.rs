//! MILP(θ), the separation problem (2.1) at a fixed θ = u0:
//!
//! ```text
//! min  uŝ − θ (πx̂ − π0)                      (M1)
//!      (u − v) Ã − π = 0
//!      −(u − v) b̃ + π0 = θ − 1
//!      u, v ≥ 0,   π and π0 integer,   π zero on continuous columns
//! ```
//!
//! By Proposition 2.1 the objective equals ((1 − θ) u + θ v) ŝ − θ (1 − θ). M2 raises ŝ to σ in that form.

use super::system::System;
use crate::lp::Program;
use crate::model::Bounds;

/// What shapes MILP(θ) beside the point.
#[derive(Clone, Debug)]
pub struct Shape {
    pub theta: f64,
    pub sigma: f64,
    /// For each integer column the largest |π_j|; zero for those that diversification leaves out.
    pub largest: Vec<f64>,
    pub support: Option<usize>,
    /// Whether to add the 1-lifting, an integer ζ = πx̄ − π0 = (u − v)(Ãx̄ − b̃) + (1 − θ).
    pub lifted: bool,
}

/// A feasible solution of MILP(θ).
#[derive(Clone, Debug)]
pub struct Split<'a> {
    pub u: &'a [f64],
    pub v: &'a [f64],
    pub pi: Vec<f64>,
}

impl<'a> Split<'a> {
    /// Reads the values of the columns of [`program`].
    pub fn read(system: &System, values: &'a [f64]) -> Self {
        let (u, rest) = values.split_at(system.inequalities.len());
        let (v, rest) = rest.split_at(u.len());
        let pi = rest[..system.integers.len()].iter().map(|p| p.round() + 0.0).collect();
        Self { u, v, pi }
    }
}

/// The columns are u, v, π, π0, and then whatever the shape adds.
pub fn program(system: &System, shape: &Shape) -> Program {
    let (theta, inequalities) = (shape.theta, &system.inequalities);
    let mut program = Program::default();
    let surcharge = |slack: f64| (shape.sigma - slack).max(0.0);
    for inequality in inequalities {
        program.add_column(inequality.slack + (1.0 - theta) * surcharge(inequality.slack), Bounds::at_least(0.0));
    }
    for inequality in inequalities {
        program.add_column(theta * surcharge(inequality.slack), Bounds::at_least(0.0));
    }
    let within = |largest: f64| Bounds::new(-largest, largest);
    let mut pi_of = vec![None; system.columns.lines()];
    for (&(j, x), &largest) in system.integers.iter().zip(&shape.largest) {
        pi_of[j] = Some(program.add_integer(-theta * x, within(largest)));
    }
    // A violated disjunction has π0 = ⌊πx̂⌋, and the shifted x̂ lies in the unit cube.
    let reach = within(shape.largest.iter().sum::<f64>() + 1.0);
    let pi0 = program.add_integer(theta, reach);

    for (j, column) in system.columns.iter() {
        program
            .rows
            .push(Bounds::exactly(0.0), system.u_minus_v(column.iter().copied()).chain(pi_of[j].map(|pi| (pi, -1.0))));
    }
    let minus_rhs = inequalities.iter().map(|inequality| -inequality.rhs).enumerate();
    program.rows.push(Bounds::exactly(theta - 1.0), system.u_minus_v(minus_rhs).chain([(pi0, 1.0)]));

    if shape.lifted {
        let zeta = program.add_integer(0.0, reach);
        let slacks = inequalities.iter().map(|inequality| inequality.rounded_slack).enumerate();
        program.rows.push(Bounds::exactly(theta - 1.0), system.u_minus_v(slacks).chain([(zeta, -1.0)]));
    }
    if let Some(support) = shape.support.filter(|&support| support < system.integers.len()) {
        let mut used = Vec::new();
        for (pi, &largest) in pi_of.iter().flatten().zip(&shape.largest).filter(|&(_, &largest)| largest > 0.0) {
            let switch = program.add_integer(0.0, Bounds::new(0.0, 1.0));
            program.rows.push(Bounds::at_least(0.0), [(switch, largest), (*pi, 1.0)]);
            program.rows.push(Bounds::at_least(0.0), [(switch, largest), (*pi, -1.0)]);
            used.push((switch, 1.0));
        }
        program.rows.push(Bounds::at_most(support as f64), used);
    }
    program
}
