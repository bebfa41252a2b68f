//! Cuts that reach the bundled HiGHS in its tree. They are scripted, since no finder makes these on demand.

use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;

use super::arrays::{Rows, with_model};
use super::shim::{self, shim_guest, shim_host, shim_option, shim_root, shim_rows};
use crate::model::{Bounds, Col, Column, Problem, Sense};

const ITEMS: usize = 24;

/// The cuts for each dive, the last first, and those that were last lent out.
struct Script(Vec<Rows>, Rows);

extern "C" fn no(_: *mut c_void) -> bool {
    false
}

extern "C" fn yes(_: *mut c_void) -> bool {
    true
}

extern "C" fn leave_root(_: *mut c_void) {}

extern "C" fn wants_root(_: *mut c_void, _: *const shim_host) -> bool {
    false
}

extern "C" fn bound(_: *mut c_void, _: bool) -> f64 {
    f64::NEG_INFINITY
}

extern "C" fn summary(_: *mut c_void, _: *const c_char) -> *const c_char {
    std::ptr::null()
}

unsafe extern "C" fn poll(data: *mut c_void) -> shim_rows {
    // SAFETY: `solve` lends the script.
    let script = unsafe { &mut *data.cast::<Script>() };
    script.1 = script.0.pop().unwrap_or_default();
    script.1.view()
}

extern "C" fn separate_root(_: *mut c_void, _: *const shim_root) -> shim_rows {
    unreachable!("the guest wants no root")
}

/// Solves a knapsack problem, which gets one cut `a` Σ x ≤ `side` before each of its first dives. Returns the nodes, and
/// the cuts that HiGHS took.
fn solve(cuts: &[(f64, f64)]) -> (i64, i64) {
    let (mut problem, mut random) = (Problem::new(Sense::Maximize, 0.0).unwrap(), fastrand::Rng::with_seed(1));
    let weights = [(); 5].map(|()| Vec::from_iter((0..ITEMS).map(|_| f64::from(random.u8(1..100)))));
    for item in 0..ITEMS {
        let cost = weights.iter().map(|row| row[item]).sum::<f64>() + 100.0;
        problem.add_column(Column { cost, bounds: Bounds::new(0.0, 1.0), integer: true }).unwrap();
    }
    for row in weights {
        problem
            .add_row(Bounds::at_most(row.iter().sum::<f64>() / 2.0), (0..).map(Col::new).zip(row).collect())
            .unwrap();
    }
    let as_rows = |&(a, side): &(f64, f64)| {
        let mut rows = Rows::default();
        rows.push(Bounds::at_most(side), (0..ITEMS).map(|item| (Col::new(item), a)).filter(|_| a != 0.0)).unwrap();
        rows
    };
    let mut script = Script(cuts.iter().rev().map(as_rows).collect(), Rows::default());
    let guest = shim_guest {
        data: std::ptr::from_mut(&mut script).cast(),
        is_interrupted: Some(no),
        leave_root: Some(leave_root),
        wants_root: Some(wants_root),
        separate_root: Some(separate_root),
        keeps_root: Some(yes),
        poll: Some(poll),
        bound: Some(bound),
        summary: Some(summary),
    };
    let options = [(c"presolve", c"off"), (c"threads", c"1"), (c"mip_rel_gap", c"0")];
    let options = options.map(|(name, value)| shim_option { name: name.as_ptr(), value: value.as_ptr() });
    // SAFETY: all arrays have the lengths given, and the shim fills the result, whose status is static.
    with_model(&problem, |model| unsafe {
        let (mut values, mut result) = ([0.0; ITEMS], MaybeUninit::uninit());
        shim::splitcut_shim_solve(
            model,
            options.as_ptr(),
            3,
            std::ptr::null(),
            &guest,
            values.as_mut_ptr(),
            result.as_mut_ptr(),
        );
        let result = result.assume_init();
        assert_eq!((CStr::from_ptr(result.status), result.dual_bound), (c"optimal", result.objective));
        (result.nodes, result.cuts_applied)
    })
    .unwrap()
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
