//! Optimising over the closure, and reading and writing the result.

use std::ffi::{CString, c_char, c_int};
use std::rc::Rc;
use std::sync::Arc;

use super::cuts::Cuts;
use super::failure::{Failure, call};
use super::header::splitcut_summary;
use super::options::OptionsHandle;
use super::pointer;
use super::problem::ProblemHandle;
use crate::c_string::c_string;
use crate::closure::{self, Observer, Outcome};
use crate::model::{self, Model};
use crate::proof::Certificate;

pub struct ResultHandle {
    model: Arc<Model>,
    outcome: Outcome,
    /// Whether the bound rests on nothing but the model's rows and our cuts.
    is_provable: bool,
    summary: splitcut_summary,
    /// What the summary points to, on the heap so that it stays where it is.
    _parts: Rc<(Cuts, CString, CString)>,
}

impl ResultHandle {
    fn new(model: Arc<Model>, outcome: Outcome, is_provable: bool) -> Self {
        let json = outcome.to_json(None, None).to_string();
        let parts = Rc::new((Cuts::new(&outcome.cuts), c_string(outcome.status.name()), c_string(&json)));
        let (cuts, status, json) = &*parts;
        let summary = splitcut_summary {
            status: status.as_ptr(),
            lp_bound: outcome.lp_bound.unwrap_or(f64::NAN),
            bound: outcome.bound.unwrap_or(f64::NAN),
            seconds: outcome.seconds,
            cuts,
            json: json.as_ptr(),
        };
        Self { model, outcome, is_provable, summary, _parts: parts }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_strengthen(
    problem: *const ProblemHandle,
    options: *const OptionsHandle,
    result: *mut *mut ResultHandle,
) -> c_int {
    // SAFETY: the header asks for null or else live handles and room for a handle.
    unsafe {
        pointer::make(result, "result", || {
            let model = Arc::clone(&pointer::shared(problem, "problem")?.model);
            let OptionsHandle { options, mut callbacks } = OptionsHandle::or_default(options);
            let outcome = closure::strengthen_model(&model, &options, &mut callbacks)?;
            Ok(ResultHandle::new(model, outcome, true))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_strengthen_root(
    problem: *const ProblemHandle,
    model_rows: c_int,
    options: *const OptionsHandle,
    result: *mut *mut ResultHandle,
) -> c_int {
    // SAFETY: the header asks for null or else live handles and room for a handle.
    unsafe {
        pointer::make(result, "result", || {
            let model = Arc::clone(&pointer::shared(problem, "problem")?.model);
            let model_rows = pointer::count(model_rows, "model_rows")?;
            let OptionsHandle { options, mut callbacks } = OptionsHandle::or_default(options);
            let outcome = crate::host::strengthen_root(&model, model_rows, &options, &mut callbacks)?;
            Ok(ResultHandle::new(model, outcome, false))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_result_free(result: *mut ResultHandle) {
    // SAFETY: the header asks for null or a live handle.
    unsafe { pointer::free(result) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_result_summary(
    result: *const ResultHandle,
    summary: *mut *const splitcut_summary,
) -> c_int {
    // SAFETY: the header asks for null or else a live handle and room for a pointer.
    unsafe { pointer::lend(summary, "summary", || Ok(&pointer::shared(result, "result")?.summary)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_result_gap_closed(result: *const ResultHandle, optimum: f64) -> f64 {
    // SAFETY: the header asks for null or a live handle.
    unsafe { result.as_ref() }.and_then(|result| result.outcome.gap_closed(optimum)).unwrap_or(f64::NAN)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_result_write_model(
    result: *const ResultHandle,
    path: *const c_char,
    options: *const OptionsHandle,
) -> c_int {
    call(|| {
        // SAFETY: the header asks for null or else live handles and a terminated string.
        let (result, path, OptionsHandle { mut callbacks, .. }) = unsafe {
            (pointer::shared(result, "result")?, pointer::path(path, "path")?, OptionsHandle::or_default(options))
        };
        Ok(result.outcome.write_model(&result.model, path, |text| callbacks.warning(&text))?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_result_write_certificate(result: *const ResultHandle, path: *const c_char) -> c_int {
    call(|| {
        // SAFETY: the header asks for null or else a live handle and a terminated string.
        let (result, path) = unsafe { (pointer::shared(result, "result")?, pointer::path(path, "path")?) };
        if !result.is_provable {
            return Err(Failure::input("the result of splitcut_strengthen_root has no certificate"));
        }
        Ok(result.outcome.write_certificate(&result.model, path)?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_check_outputs(model: *const c_char, certificate: *const c_char) -> c_int {
    call(|| {
        // SAFETY: the header asks for null or a terminated string.
        let given = |path: *const c_char| (!path.is_null()).then(|| unsafe { pointer::path(path, "path") }).transpose();
        given(model)?.map_or(Ok(()), model::check_output_path).map_err(Failure::file)?;
        given(certificate)?.map_or(Ok(()), |path| Certificate::OUTPUT.check(path)).map_err(Failure::file)
    })
}
