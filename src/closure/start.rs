//! The start of a run: the first LP, and the result if that has no optimum to separate.

use super::error::Error;
use super::master::{Duals, Master};
use super::outcome::{Outcome, Status};
use super::result::Conclusion;
use super::scaled::Scaled;
use super::setting::Setting;
use super::watch::Link;
use super::{run, tolerated};
use crate::cut::Polyhedron;
use crate::lp::LpStatus;
use crate::model::{PerCol, Problem};
use crate::options::Options;
use crate::work::Meter;

pub fn run(problem: &Problem, options: &Options, setting: &Setting, link: &Link) -> Result<Outcome, Error> {
    let scaled = Scaled::new(problem, setting);
    if scaled.hazard.is_some() && !setting.proves_result {
        return Ok(Outcome { hazard: scaled.hazard, seconds: link.seconds(), ..Outcome::bare(Status::Stalled) });
    }
    let p = scaled.polyhedron();
    let outcome = run_scaled(&p, options, &scaled.setting(setting), link)?;
    let outcome = Conclusion { scaled: &scaled, p: &p, setting, link }.of(outcome, options);
    Ok(Outcome { seconds: link.seconds(), sense: problem.sense(), tolerance: setting.tolerance, ..outcome })
}

fn run_scaled(p: &Polyhedron, options: &Options, setting: &Setting, link: &Link) -> Result<Outcome, Error> {
    // Without the first LP there is no result at all, so only a host's run counts it against the work limit.
    let mut first = Meter::new(if setting.is_guest { setting.work_limit } else { f64::INFINITY }, link.stop);
    let mut master = Master::new(p, setting, &mut first)?;
    let mut outcome = match master.solve(&mut first)? {
        Ok(optimum) => run::rounds(p, options, setting, link, master, optimum),
        Err(LpStatus::Infeasible) if setting.tolerance.epsilon > 0.0 => {
            without_exact_point(p, options, setting, link, &mut first)?
        }
        Err(status) => without_optimum(status, link),
    };
    if outcome.lp_bound.is_none() {
        outcome.assumed_bound = setting.kernel(p, options, &PerCol::new()).assumed_bound;
    }
    Ok(Outcome { work: outcome.work + first.spent(), ..outcome })
}

/// The result for a relaxation that is infeasible as it is written.
fn without_exact_point(
    p: &Polyhedron,
    options: &Options,
    setting: &Setting,
    link: &Link,
    meter: &mut Meter,
) -> Result<Outcome, Error> {
    Ok(match tolerated::solve_widened(p, &setting.host_rows, [], meter)? {
        Ok(optimum) => {
            let bound = Some(tolerated::bound(p, optimum.objective, 0.0));
            let assumed_bound = setting.kernel(p, options, &optimum.x).assumed_bound;
            let duals = Some(Duals {
                objective: optimum.objective,
                sensitivity: 0.0,
                values: optimum.duals,
                basis: optimum.basis,
                host_rows: (0..setting.host_rows.len()).collect(),
            });
            Outcome {
                lp_bound: bound,
                bound,
                assumed_bound,
                duals,
                needs_tolerance: true,
                ..Outcome::bare(Status::Stalled)
            }
        }
        Err(status) => without_optimum(status, link),
    })
}

fn without_optimum(status: LpStatus, link: &Link) -> Outcome {
    Outcome::bare(match status {
        LpStatus::Infeasible => Status::Infeasible,
        LpStatus::Unbounded => Status::Unbounded,
        _ => link.stopped().unwrap_or(Status::WorkLimit),
    })
}
