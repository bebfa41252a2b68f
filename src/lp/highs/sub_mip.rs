//! A short search by HiGHS's MIP solver, as it runs one for its own RINS.

use super::handle::{Handle, shim};
use crate::lp::program::to_highs;
use crate::lp::{LpError, Program};
use crate::work::Meter;

/// The work of its presolve for each non-zero given.
const PRESOLVE_WORK: f64 = 1e-6;

/// That of HiGHS's MIP solver for each simplex iteration: a constant, and a part for each non-zero that presolve has left.
pub const MIP_ITERATION_WORK: [f64; 2] = [8e-5, 1.2e-8];

/// Even a tiny search takes so many, in its heuristics.
const LEAST_ITERATIONS: f64 = 2000.0;

pub struct SubMip {
    /// The best point below the cutoff that it has found.
    pub x: Option<Vec<f64>>,
    /// Whether there is no better one.
    pub is_complete: bool,
    /// Those that presolve has left.
    pub nonzeros: f64,
}

impl SubMip {
    /// The usual work of a short search of a problem of this size. It takes about an iteration for each non-zero.
    pub fn usual_work(&self) -> f64 {
        (LEAST_ITERATIONS + self.nonzeros) * iteration_work(self.nonzeros)
    }
}

fn iteration_work(nonzeros: f64) -> f64 {
    MIP_ITERATION_WORK[0] + MIP_ITERATION_WORK[1] * nonzeros
}

/// With no nodes it only presolves. HiGHS cannot limit its work, so this may pass the meter's allowance. Nor do its LPs heed
/// the meter's stop, so they need the `seconds` that are left.
pub fn search_sub_mip(
    program: &Program,
    cutoff: f64,
    nodes: i32,
    seconds: f64,
    meter: &mut Meter,
) -> Result<SubMip, LpError> {
    let (handle, mut x) = (Handle::new(program)?, vec![0.0; program.columns()]);
    let integers: Vec<i32> = program.integers.iter().copied().map(to_highs).collect();
    let limits = shim::lp_limits { cutoff, nodes, seconds: seconds.max(0.0), stop: meter.stop().as_ptr() };
    // SAFETY: a live instance with these columns, room for a value for each, and a flag that outlives the call.
    let found =
        unsafe { shim::splitcut_lp_search(handle.raw(), integers.as_ptr(), integers.len(), limits, x.as_mut_ptr()) };
    meter.charge(PRESOLVE_WORK * program.rows.nonzeros() as f64 + iteration_work(found.nonzeros) * found.iterations);
    Ok(SubMip { x: found.has_solution.then_some(x), is_complete: found.is_complete, nonzeros: found.nonzeros })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Bounds;
    use crate::work::Stop;

    #[test]
    fn a_search_ends_at_its_time_limit() {
        let (mut program, mut random) = (Program::default(), fastrand::Rng::with_seed(0));
        (0..12).for_each(|_| _ = program.add_integer(-f64::from(random.u8(10..99)), Bounds::new(0.0, 1.0)));
        for _ in 0..3 {
            program.rows.push(Bounds::at_most(300.0), (0..12).map(|col| (col, f64::from(random.u8(10..99)))));
        }
        let stop = Stop::default();
        let search = |seconds| search_sub_mip(&program, 0.0, 9999, seconds, &mut Meter::new(9.0, &stop)).unwrap();
        assert_eq!([f64::INFINITY, 0.0].map(|seconds| search(seconds).is_complete), [true, false]);
    }
}
