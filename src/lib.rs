//! Rank-1 split cuts, each with a proof, for mixed-integer solvers.
//!
//! ```
//! use splitcut::{Bounds, Column, Options, Problem, Sense};
//!
//! // Maximise x + y over integers with 2x + 2y ≤ 3.
//! let mut problem = Problem::new(Sense::Maximize, 0.0)?;
//! let column = Column { cost: 1.0, bounds: Bounds::at_least(0.0), integer: true };
//! let (x, y) = (problem.add_column(column)?, problem.add_column(column)?);
//! problem.add_row(Bounds::at_most(3.0), vec![(x, 2.0), (y, 2.0)])?;
//!
//! let outcome = splitcut::strengthen(&problem, &Options::default(), &mut ())?;
//! assert_eq!((outcome.lp_bound, outcome.bound), (Some(1.5), Some(1.0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`include_scip`] adds the separator to a SCIP.
//!
//! The items on this page are the Rust interface. The hidden modules serve the command line and the tests, and
//! may change with any release.

mod c_string;
#[allow(unsafe_code)]
mod capi;
#[doc(hidden)]
pub mod closure;
mod cut;
mod engine;
mod guard;
#[allow(unsafe_code)]
#[doc(hidden)]
pub mod host;
#[cfg(test)]
mod hunt;
mod lp;
#[allow(unsafe_code)]
mod memory;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod options;
mod presolve;
#[doc(hidden)]
pub mod proof;
mod separators;
mod session;
mod subsolvers;
mod work;

#[doc(inline)]
pub use {
    closure::{Error, FinderRecord, Observer, Outcome, RoundRecord, Stall, StartRecord, Status, separate, strengthen},
    cut::{Cut, Disjunction},
    host::{HostError, scip::include_scip},
    model::{Bounds, Col, Column, InvalidEntry, Problem, Row, Sense},
    options::{OptionError, Options},
};

// EXPERIMENT
#[doc(hidden)]
#[inline]
pub fn knob(name: &'static str, default: f64) -> f64 {
    static K: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let k = K.get_or_init(|| std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_string(), v.parse().ok()?))).collect());
    k.iter().find(|it| it.0 == name).map_or(default, |it| it.1)
}
#[doc(hidden)]
pub fn experiment() {
    let a: Vec<String> = std::env::args().collect();
    for spec in &a[1..] {
        let (path, cap) = spec.split_once('@').map_or((spec.as_str(), None), |(p, c)| (p, c.parse().ok()));
        let mut p = model::read(std::path::Path::new(path), &model::ReadOptions { capacity: cap, ..Default::default() }).unwrap().problem;
        if p.sense() == Sense::Maximize {
            let mut q = Problem::default();
            for c in p.columns() { q.add_column(Column { cost: -c.cost, ..*c }).unwrap(); }
            for (r, e) in p.matrix().iter() { q.add_row(p.sides()[r], e.to_vec()).unwrap(); }
            p = q;
        }
        let name = spec.rsplit('/').next().unwrap().replace(".mps.gz", "").replace(".txt.gz", "");
        let t = std::time::Instant::now();
        let tol = model::Tolerance { epsilon: 1e-6, measure: model::Measure::Relative };
        let Ok(mut tree) = subsolvers::lagrangian_tree::Solver::of(&std::sync::Arc::new(p), tol, 1e-9, knob("SEED", 0.0) as u64) else { println!("{name} no tree"); continue };
        let (stop, mut w, mut found) = (work::Stop::default(), 0.0, 0.0);
        let target = |b: f64| if b.is_finite() { b - knob("GAP", 1e-4) * b.abs() } else { b };
        let rayon_run = |tree: &mut subsolvers::lagrangian_tree::Solver, m: &mut work::Meter| tree.run(f64::NEG_INFINITY, target(tree.best_objective()), knob("T", 1.0) as usize, m).is_some();
        while w < knob("W", 3.0) && !tree.is_complete() && tree.bound() < target(tree.best_objective()) {
            let mut m = work::Meter::new(0.02, &stop);
            if rayon_run(&mut tree, &mut m) { found = w; if knob("V", 0.0) > 0.0 { eprintln!("  {w:.2} sol {} bound {}", tree.best_objective(), tree.bound()); } }
            w += m.span();
            if m.spent() == 0.0 { break; }
        }
        println!("{name:22} work {w:6.2} time {:6.2} found {found:5.2} best {:.2} bound {:.2} gap {:.3}%", t.elapsed().as_secs_f64(), tree.best_objective(), tree.bound(), 100.0 * (tree.best_objective() - tree.bound()) / tree.best_objective().abs());
    }
}
