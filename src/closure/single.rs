//! The separation of one given point, without a master LP.

use std::sync::Arc;

use super::Setting;
use super::pool::Pool;
use super::team::Team;
use super::watch::Link;
use crate::cut::{Cut, MIN_VIOLATION, Point, Polyhedron};
use crate::find::Round;
use crate::model::{PerCol, Problem, dot};
use crate::options::Options;
use crate::work::Meter;

/// The share of the work limit that the first search may use. Each that finds nothing doubles it.
const FIRST_SHARE: f64 = 0.05;

pub fn separate(problem: &Problem, x: &[f64], options: &Options, setting: &Setting, link: &Link) -> Vec<Arc<Cut>> {
    let (p, x): (_, PerCol<f64>) = (Polyhedron::new(problem), x.iter().copied().collect());
    let (kernel, point) = (setting.kernel(&p, options, &x), Point::new(&p, x.clone()));
    let round = Round {
        kernel,
        point: &point,
        blend: None,
        point_number: 1,
        recycled: &[],
        prices: None,
        seed: options.seed,
        stop: link.stop,
    };
    let (mut team, mut pool, mut meter) =
        (Team::new(options), Pool::default(), Meter::new(setting.work_limit, link.stop));

    // `Point` has moved onto P's bounds, so the test is against what the caller gave.
    let is_violated = |cut: &Arc<Cut>| cut.beta() - dot(cut.alpha(), &x) >= MIN_VIOLATION;
    let mut cuts: Vec<_> = kernel.certifier().round_bounds().into_iter().map(Arc::new).filter(is_violated).collect();
    let mut budget = FIRST_SHARE * setting.work_limit.min(super::DEFAULT_WORK_IN_HOST);
    while cuts.is_empty()
        && point.fractional(&p).next().is_some()
        && !meter.is_out()
        && team.search(&round, budget.min(meter.left()), &mut pool, &mut meter, link)
    {
        cuts.extend(
            pool.take_violated(&point, kernel.limits, usize::MAX, &mut meter)
                .into_iter()
                .map(|entry| entry.cut)
                .filter(is_violated),
        );
        budget *= 2.0;
    }
    cuts
}
