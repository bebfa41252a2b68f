//! Faults injected into a real SCIP's solve. `tests/python/test_scip*.py` have all that needs no injection.

use std::io::Write;

use super::*;
use crate::c_string::c_string;
use crate::hunt::probe::{self, Fault};
use crate::hunt::{Oracle, kinds};
use crate::model::Model;

/// The test harness has no notion of a skip, and would swallow `eprintln`.
fn scip() -> Option<Library> {
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    Library::find(None).inspect_err(|error| writeln!(std::io::stderr(), "SKIPPED {test}: {error}").unwrap()).ok()
}

/// Solves a knapsack problem under the fault, checks the optimum against enumeration, and returns SCIP's log.
fn log_under(fault: Fault, finders: &str) -> Option<String> {
    let library = scip()?;
    let model = Model::numbered(kinds::knapsacks(&mut fastrand::Rng::with_seed(1)));
    let (owned, log) = (Owned::new(&library).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let Instance { api, raw } = owned.0;
    // SAFETY: a live SCIP made by this library, and a terminated string.
    let (status, objective) = unsafe {
        plugin::include(&library, raw).unwrap();
        (api.setMessagehdlrLogfile)(raw, c_string(log.path().to_str().unwrap()).as_ptr());
        (api.setMessagehdlrQuiet)(raw, 1);
        for name in ["presolving", "heuristics", "separating"] {
            parameters::set(owned.0, name, "off").unwrap();
        }
        for (name, value) in [("freq", "0"), ("goal", "bound"), ("work_limit", "0.2"), ("finders", finders)] {
            parameters::set(owned.0, &parameters::name_of(name), value).unwrap();
        }
        owned.build(&model).unwrap();
        assert_eq!(probe::observe(Some(fault), || (api.solve)(raw)).0.or_fail("solve"), Ok(()));
        (owned.0.status(), (api.getPrimalbound)(raw))
    };
    drop(owned);
    assert_eq!(status, "optimal");
    assert!((objective - Oracle::new(&model.problem, 0.0).optimum(false).unwrap()).abs() < 1e-6);
    Some(std::fs::read_to_string(log).unwrap())
}

#[track_caller]
fn assert_warns(fault: Fault, finders: &str, warning: &str) {
    let Some(log) = log_under(fault, finders) else { return };
    assert!(log.lines().any(|line| line.contains("splitcut: ") && line.contains(warning)), "{log}");
}

#[test]
fn scip_solves_on_with_a_warning_when_a_finder_panics() {
    for finder in ["tableau", "membership", "pmilp"] {
        let warning = format!("the {finder} finder is switched off after an internal error: an injected panic");
        assert_warns(Fault::Panic, finder, &warning);
    }
}

#[test]
fn scip_solves_on_with_a_warning_when_the_first_lp_fails() {
    assert_warns(Fault::EveryNthLp(1), "tableau", "goes on without further split cuts: HiGHS failed to solve an LP");
}

#[test]
fn scip_solves_on_with_a_warning_when_later_lps_fail() {
    for period in [3, 4, 7] {
        assert_warns(Fault::EveryNthLp(period), "tableau,membership,pmilp", "HiGHS failed to solve");
    }
}

#[test]
fn scip_solves_on_with_a_warning_when_the_milps_fail() {
    assert_warns(Fault::EveryNthLp(7), "pmilp", "the pmilp finder skipped a step: HiGHS failed to solve an LP");
}

#[test]
fn a_solve_without_scips_log_warns_in_our_own() {
    struct Lines(std::sync::Mutex<Vec<String>>);
    impl log::Log for Lines {
        fn enabled(&self, _: &log::Metadata) -> bool {
            true
        }
        fn log(&self, record: &log::Record) {
            self.0.lock().unwrap().push(record.args().to_string());
        }
        fn flush(&self) {}
    }
    static LINES: Lines = Lines(std::sync::Mutex::new(Vec::new()));
    log::set_logger(&LINES).map(|()| log::set_max_level(log::LevelFilter::Warn)).unwrap();

    let Some(library) = scip() else { return };
    let model = Model::numbered(kinds::knapsacks(&mut fastrand::Rng::with_seed(1)));
    let parameters = [("presolving", "off"), ("separating", "off"), ("separating/splitcut/freq", "0")];
    let request = Request {
        source: Source::Model(&model),
        root_only: true,
        with_splitcut: true,
        options: &[],
        parameters: &parameters.map(|(name, value)| (name.into(), value.into())),
        settings: None,
        with_log: false,
        with_statistics: false,
    };
    probe::observe(Some(Fault::EveryNthLp(1)), || solve(&library, &request)).0.unwrap();
    assert!(LINES.0.lock().unwrap().iter().any(|line| line.contains("goes on without further split cuts")));
}
