//! Cuts that reach the bundled HiGHS in its tree. They are scripted, since no finder makes these on demand.

use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;

use super::arrays::{Rows, with_model};
use super::shim::{self, shim_bound, shim_guest, shim_host, shim_option, shim_root, shim_rows, shim_search};
use crate::model::{Bounds, Col, Column, Problem, Sense};

const ITEMS: usize = 24;

/// The cuts for each dive, the last first, those that were last lent out, and whether HiGHS's own cut loop is over.
struct Script(Vec<Rows>, Rows, bool);

extern "C" fn no(_: *mut c_void) -> bool {
    false
}

extern "C" fn yes(_: *mut c_void) -> bool {
    true
}

extern "C" fn leave_root(_: *mut c_void, _: bool) {}

unsafe extern "C" fn wants_root(data: *mut c_void, _: *const shim_host, _: usize, _: usize) -> bool {
    // SAFETY: `solve` lends the script.
    unsafe { (*data.cast::<Script>()).2 = true };
    false
}

extern "C" fn bound(_: *mut c_void, _: bool) -> shim_bound {
    shim_bound { value: f64::NEG_INFINITY, ends_solve: false }
}

extern "C" fn summary(_: *mut c_void, _: *const c_char) -> *const c_char {
    std::ptr::null()
}

unsafe extern "C" fn poll(data: *mut c_void) -> shim_rows {
    // SAFETY: `solve` lends the script.
    let script = unsafe { &mut *data.cast::<Script>() };
    script.1 = script.0.pop_if(|_| script.2).unwrap_or_default();
    script.1.view()
}

extern "C" fn separate_root(_: *mut c_void, _: *const shim_root) -> shim_rows {
    unreachable!("the guest wants no root")
}

fn knapsacks(items: usize) -> Problem {
    let (mut problem, mut random) = (Problem::new(Sense::Maximize, 0.0).unwrap(), fastrand::Rng::with_seed(1));
    let weights = [(); 5].map(|()| Vec::from_iter((0..items).map(|_| f64::from(random.u8(1..100)))));
    for item in 0..items {
        let cost = weights.iter().map(|row| row[item]).sum::<f64>() + 100.0;
        problem.add_column(Column { cost, bounds: Bounds::new(0.0, 1.0), integer: true }).unwrap();
    }
    for row in weights {
        problem
            .add_row(Bounds::at_most(row.iter().sum::<f64>() / 2.0), (0..).map(Col::new).zip(row).collect())
            .unwrap();
    }
    problem
}

/// A guest that wants no root, and polls a [`Script`].
fn scripted<T>(data: &mut T) -> shim_guest {
    shim_guest {
        data: std::ptr::from_mut(data).cast(),
        is_interrupted: Some(no),
        leave_root: Some(leave_root),
        wants_root: Some(wants_root),
        separate_root: Some(separate_root),
        keeps_root: Some(yes),
        poll: Some(poll),
        bound: Some(bound),
        summary: Some(summary),
    }
}

fn run(problem: &Problem, guest: &shim_guest, options: &[(&CStr, &CStr)]) -> shim::shim_result {
    let option = |(name, value): &(&CStr, &CStr)| shim_option { name: name.as_ptr(), value: value.as_ptr() };
    let (options, mut values) = (Vec::from_iter(options.iter().map(option)), vec![0.0; problem.columns().len()]);
    // SAFETY: all arrays have the lengths given, and the shim fills the result.
    with_model(problem, |model| unsafe {
        let (first, count, mut result) = (options.as_ptr(), options.len(), MaybeUninit::uninit());
        shim::splitcut_shim_solve(
            model,
            first,
            count,
            std::ptr::null(),
            guest,
            values.as_mut_ptr(),
            result.as_mut_ptr(),
        );
        result.assume_init()
    })
    .unwrap()
}

/// Solves a knapsack problem, which gets one cut `a` Σ x ≤ `side` before each of its first dives. Returns the nodes, and
/// the cuts that HiGHS took.
fn solve(cuts: &[(f64, f64)]) -> (i64, i64) {
    let as_rows = |&(a, side): &(f64, f64)| {
        let mut rows = Rows::default();
        rows.push(Bounds::at_most(side), (0..ITEMS).map(|item| (Col::new(item), a)).filter(|_| a != 0.0)).unwrap();
        rows
    };
    let mut script = Script(cuts.iter().rev().map(as_rows).collect(), Rows::default(), false);
    let options = [(c"presolve", c"off"), (c"threads", c"1"), (c"mip_rel_gap", c"0")];
    let result = run(&knapsacks(ITEMS), &scripted(&mut script), &options);
    // SAFETY: the status is a static string.
    assert_eq!((unsafe { CStr::from_ptr(result.status) }, result.dual_bound), (c"optimal", result.objective));
    (result.nodes, result.cuts_applied)
}

#[test]
fn an_empty_cut_ends_the_search() {
    let ((alone, _), (nodes, applied)) = (solve(&[]), solve(&[(0.0, -1.0)]));
    assert!(applied == 1 && 10 * nodes < alone, "{nodes} nodes against {alone}");
}

#[test]
fn a_tighter_twin_of_a_pooled_cut_counts() {
    let ((loose, _), (nodes, applied)) = (solve(&[(1.0, 20.0)]), solve(&[(1.0, 20.0), (1.0, 2.0)]));
    assert!(applied == 2 && 2 * nodes < loose, "{nodes} nodes against {loose}");
}

/// The host's table, and its restarts, nodes and workers at each root and dive.
#[derive(Default)]
struct Sightings {
    host: Option<shim_host>,
    roots: Vec<shim_search>,
    dives: Vec<shim_search>,
}

#[test]
fn the_workers_of_a_restarted_tree_do_not_count_at_the_new_root() {
    unsafe extern "C" fn wants_root(data: *mut c_void, host: *const shim_host, _: usize, _: usize) -> bool {
        // SAFETY: the test lends its sightings, and the shim its table.
        unsafe {
            let (seen, host) = (&mut *data.cast::<Sightings>(), *host);
            seen.host = Some(host);
            seen.roots.push(host.state.unwrap()(host.data));
        }
        false
    }
    unsafe extern "C" fn poll(data: *mut c_void) -> shim_rows {
        // SAFETY: the test lends its sightings, and the shim's table lasts for the solve.
        unsafe {
            let seen = &mut *data.cast::<Sightings>();
            seen.dives.extend(seen.host.map(|host| host.state.unwrap()(host.data)));
        }
        // No array of an empty set is read.
        Rows::default().view()
    }
    let mut seen = Sightings::default();
    let guest = shim_guest { wants_root: Some(wants_root), poll: Some(poll), ..scripted(&mut seen) };
    // With poor solutions the tree looks endless, and HiGHS restarts it.
    let options = [
        (c"threads", c"4"),
        (c"mip_max_nodes", c"5000"),
        (c"mip_pscost_minreliable", c"0"),
        (c"mip_heuristic_run_rens", c"false"),
        (c"mip_heuristic_run_rins", c"false"),
        (c"mip_heuristic_run_root_reduced_cost", c"false"),
    ];
    run(&knapsacks(100), &guest, &options);
    let had_workers =
        |root: &&shim_search| seen.dives.iter().any(|dive| dive.restarts < root.restarts && dive.workers > 1);
    let later_roots: Vec<_> = seen.roots.iter().filter(had_workers).map(|root| root.workers).collect();
    assert!(!later_roots.is_empty() && later_roots.iter().all(|&workers| workers == 1), "{later_roots:?}");
}
