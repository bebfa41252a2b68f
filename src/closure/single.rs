//! The separation of one given point, without a master LP.

use std::sync::Arc;

use super::scaled::Scaled;
use super::separator::Separator;
use super::setting::{DEFAULT_WORK_IN_HOST, Setting};
use super::trail::Trail;
use super::watch::Link;
use crate::cut::{Cut, MIN_VIOLATION};
use crate::model::{PerCol, Problem, dot};
use crate::options::Options;

/// The share of the work limit that the first search may use. Each that finds nothing doubles it.
const FIRST_SHARE: f64 = 0.05;

pub fn separate(problem: &Problem, x: &[f64], options: &Options, setting: &Setting, link: &Link) -> Vec<Arc<Cut>> {
    let scaled = Scaled::new(problem, setting);
    if let Some(hazard) = scaled.hazard {
        link.warn(format!("the cuts are withheld: {hazard}"));
        return Vec::new();
    }
    let (p, scaled_setting, point) = (scaled.polyhedron(), scaled.setting(setting), scaled.point(x));
    let (kernel, x): (_, PerCol<f64>) = (scaled_setting.kernel(&p, options, &point), x.iter().copied().collect());
    let mut unscaler = scaled.unscaler(setting, scaled.assumed_bound(options, kernel.assumed_bound));
    let mut separator = Separator::new(kernel, point, Trail::default(), options, setting.work_limit, link);

    // `Point` has moved onto P's bounds, so the test is against what the caller gave.
    let is_violated = |cut: &Arc<Cut>| cut.beta() - dot(cut.alpha(), &x) >= MIN_VIOLATION;
    let mut for_caller = |cut: Arc<Cut>| unscaler.unscale(&cut).filter(is_violated).filter(|cut| scaled.is_safe(cut));
    let rounded = kernel.certifier().round_bounds().into_iter().map(Arc::new);
    let mut cuts: Vec<_> = rounded.filter_map(&mut for_caller).collect();
    let mut budget = FIRST_SHARE * setting.work_limit.min(DEFAULT_WORK_IN_HOST);
    if !cuts.is_empty() || separator.point().fractional(&p).next().is_none() || separator.meter.is_out() {
        return cuts;
    }
    separator.separate_fast();
    loop {
        let could_search = separator.search(budget.min(separator.meter.left()));
        cuts.extend(separator.take_violated(usize::MAX).into_iter().filter_map(|entry| for_caller(entry.cut)));
        if !cuts.is_empty() || !could_search || separator.meter.is_out() {
            return cuts;
        }
        budget *= 2.0;
    }
}
