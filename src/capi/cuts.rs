//! The C functions that separate one point, and the list of cuts that they return.

use std::ffi::c_int;
use std::sync::Arc;

use super::failure::Failure;
use super::header::{splitcut_cut, splitcut_vector};
use super::options::OptionsHandle;
use super::pointer;
use super::problem::ProblemHandle;
use crate::closure;
use crate::cut::Cut;
use crate::model::Col;

pub struct Cuts {
    views: Vec<splitcut_cut>,
    /// What the views point into. Moving a vector leaves its values where they are.
    _arrays: Vec<(Vec<c_int>, Vec<f64>)>,
}

impl Cuts {
    pub fn new(cuts: &[Arc<Cut>]) -> Self {
        let mut arrays = Vec::new();
        let mut keep = |entries: &[(Col, f64)]| {
            let (indices, values): (Vec<_>, Vec<_>) =
                entries.iter().map(|&(col, value)| (col.index() as c_int, value)).unzip();
            let view =
                splitcut_vector { length: entries.len() as c_int, indices: indices.as_ptr(), values: values.as_ptr() };
            arrays.push((indices, values));
            view
        };
        let view = |cut: &Arc<Cut>| splitcut_cut {
            alpha: keep(cut.alpha()),
            beta: cut.beta(),
            pi: keep(&cut.disjunction().pi),
            pi0: cut.disjunction().pi0,
            assumes_bound: cut.assumes_bound().into(),
        };
        Self { views: cuts.iter().map(view).collect(), _arrays: arrays }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_separate(
    problem: *const ProblemHandle,
    columns: c_int,
    point: *const f64,
    options: *const OptionsHandle,
    cuts: *mut *mut Cuts,
) -> c_int {
    // SAFETY: the header asks for null or else live handles, a value for each column and room for a handle.
    unsafe {
        pointer::make(cuts, "cuts", || {
            let model = &pointer::shared(problem, "problem")?.model;
            let point = pointer::array(point, pointer::count(columns, "columns")?, "point")?;
            let OptionsHandle { options, mut callbacks } = OptionsHandle::or_default(options);
            Ok(Cuts::new(&closure::separate_named(&model.problem, model.names(), point, &options, &mut callbacks)?))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_cuts_free(cuts: *mut Cuts) {
    // SAFETY: the header asks for null or a live handle.
    unsafe { pointer::free(cuts) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_cuts_count(cuts: *const Cuts) -> c_int {
    // SAFETY: the header asks for null or a live handle.
    unsafe { cuts.as_ref() }.map_or(0, |cuts| cuts.views.len() as c_int)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_cuts_get(cuts: *const Cuts, index: c_int, cut: *mut *const splitcut_cut) -> c_int {
    // SAFETY: the header asks for null or else a live handle and room for a pointer.
    unsafe {
        pointer::lend(cut, "cut", || {
            let views = &pointer::shared(cuts, "cuts")?.views;
            let beyond = || Failure::input(format!("index is {index}, but there are {} cuts", views.len()));
            Ok(views.get(pointer::count(index, "index")?).ok_or_else(beyond)?)
        })
    }
}
