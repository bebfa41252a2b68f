//! The separation of one given point, without a master LP.

use std::sync::Arc;

use super::budget;
use super::pool::Pool;
use super::root::Root;
use super::scaled::Scaled;
use super::scheduler::Slot;
use super::search::{Context, Search};
use super::stabiliser::Stabiliser;
use super::workers::Link;
use crate::cut::{Cut, MIN_VIOLATION, Point};
use crate::model::{PerCol, dot};
use crate::options::Options;
use crate::separators::{CutRules, Round, StoredProof, Timing};
use crate::work::Meter;

/// The share of the work that the first batch may use. Each that finds nothing doubles it.
const FIRST_SHARE: f64 = 0.05;

/// The cuts of the first batch that has any for `x`, the deepest first.
pub fn separate_point(
    root: &Root,
    x: &[f64],
    proofs: Vec<StoredProof>,
    options: &Options,
    work: f64,
    link: &Link,
) -> Vec<Arc<Cut>> {
    let scaled = Scaled::new(root, options);
    if let Some(hazard) = scaled.oddities.hazard {
        link.warn(format!("the cuts are withheld: {hazard}"));
        return Vec::new();
    }
    let (p, point) = (&scaled.p, scaled.point(x));
    let (rules, point) = (root.rules(options, &point, None), Arc::new(Point::new(p, point)));
    let context = Context {
        p: Arc::clone(p),
        rules,
        proofs: scaled.proofs(proofs),
        oddities: Arc::clone(&scaled.oddities),
        ceiling: work / 2.0,
    };

    // `Point` has moved onto P's bounds, so the test is against what the caller gave.
    let (x, mut unscaler): (PerCol<f64>, _) = (
        x.iter().copied().collect(),
        scaled.unscaler(CutRules { assumed_bound: scaled.assumed_bound(options, point.x()), ..rules }),
    );
    let is_wanted = |cut: &Arc<Cut>| cut.beta() - dot(cut.alpha(), &x) >= MIN_VIOLATION;
    let mut for_caller = |cut: Arc<Cut>| unscaler.unscale(&cut).filter(is_wanted);
    let mut cuts: Vec<_> =
        rules.certifier(p).round_bounds().into_iter().map(Arc::new).filter_map(&mut for_caller).collect();
    let (mut meter, mut pool) = (Meter::new(work, link.stop), Pool::default());
    if !cuts.is_empty() || point.fractional(p).next().is_none() || meter.is_out() {
        return cuts;
    }
    // These are one pass over the model, and are of use only all together.
    let round =
        Round { ceiling: f64::INFINITY, ..context.round(&point, &mut fastrand::Rng::with_seed(options.seed), link) };
    for mut slot in Slot::all(options, !context.proofs.is_empty(), false, &[Timing::EachOptimum]) {
        let found = slot.run(&round, f64::INFINITY, link);
        meter.charge(found.work);
        pool.extend(found.cuts);
    }
    let mut search = Search::new(Arc::clone(&point), Stabiliser::default(), false, options);
    let mut budget = (FIRST_SHARE * work).min(budget::LARGEST / 4.0);
    loop {
        let can_search = !meter.is_out() && search.widen(&pool);
        if can_search {
            search.pay(&mut [], budget.min(meter.left()));
            let found = search.batch(&context, budget / link.threads as f64, link);
            meter.charge(found.work);
            pool.extend(found.cuts);
        }
        let violated = pool.take_violated(&point, rules.limits, usize::MAX, &mut meter);
        cuts.extend(violated.into_iter().filter_map(|entry| for_caller(entry.cut)));
        if !cuts.is_empty() || !can_search {
            return cuts;
        }
        budget *= 2.0;
    }
}
