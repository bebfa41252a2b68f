//! Our options as SCIP's parameters, `separating/splitcut/NAME`, and SCIP's parameters set from text.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::null_mut;

use super::api::{Code, Instance, ParamChanged};
use super::constants;
use crate::c_string::c_string;
use crate::host::HostError;
use crate::memory::MEGABYTE;
use crate::model::INFINITE;
use crate::options::{DEFINITIONS, Definition, Domain, OptionError, Options};

/// SCIP has no parameter without a value, so this one stands for a default that depends on the run.
const UNSET: i32 = -1;

const EMPHASES: [(&str, c_int); 4] = [
    ("default", constants::PARAMSETTING_DEFAULT),
    ("aggressive", constants::PARAMSETTING_AGGRESSIVE),
    ("fast", constants::PARAMSETTING_FAST),
    ("off", constants::PARAMSETTING_OFF),
];

/// SCIP's name for the option `name`: `time_limit` is `separating/splitcut/timelimit`.
pub fn name_of(option: &str) -> String {
    format!("separating/splitcut/{}", option.replace('_', ""))
}

/// Adds a parameter for each option. SCIP calls `changed` with each new value.
pub fn add_all(scip: Instance, changed: ParamChanged) -> Result<(), HostError> {
    for definition in &DEFINITIONS {
        let unset = if is_unset(definition, "-1") { "; -1 for the default" } else { "" };
        let (name, help) = (c_string(&name_of(definition.name)), c_string(&format!("{}{unset}", definition.help)));
        let (api, name, help) = (scip.api, name.as_ptr(), help.as_ptr());
        let default = definition.default.and_then(|text| text.parse().ok()).unwrap_or(f64::from(UNSET));
        // SAFETY: a live SCIP, which copies the strings and, given no place for a value, keeps it itself.
        let code = unsafe {
            match definition.domain {
                Domain::Real(min, max) => (api.addRealParam)(
                    scip.raw,
                    name,
                    help,
                    null_mut(),
                    0,
                    default,
                    min.min(default),
                    max.min(f64::MAX),
                    changed,
                    null_mut(),
                ),
                Domain::Integer(min, max) => (api.addIntParam)(
                    scip.raw,
                    name,
                    help,
                    null_mut(),
                    0,
                    default as i32,
                    min.min(default as i32),
                    max,
                    changed,
                    null_mut(),
                ),
                Domain::Text => {
                    let default = c_string(definition.default.unwrap_or_default());
                    (api.addStringParam)(scip.raw, name, help, null_mut(), 0, default.as_ptr(), changed, null_mut())
                }
            }
        };
        code.or_fail("add a parameter")?;
    }
    Ok(())
}

/// The options that the parameters hold now.
pub fn options(scip: Instance) -> Result<Options, OptionError> {
    let mut options = Options::default();
    for definition in &DEFINITIONS {
        let Some(param) = scip.param(&c_string(&name_of(definition.name))) else { continue };
        // SAFETY: `add_all` gave the parameter this type, and a string parameter is never null.
        let text = unsafe {
            match definition.domain {
                Domain::Real(..) => match (scip.api.paramGetReal)(param) {
                    INFINITE.. => "inf".into(),
                    value => value.to_string(),
                },
                Domain::Integer(..) => (scip.api.paramGetInt)(param).to_string(),
                Domain::Text => CStr::from_ptr((scip.api.paramGetString)(param)).to_string_lossy().into_owned(),
            }
        };
        if !is_unset(definition, &text) {
            options.assign(definition.name, text)?;
        }
    }
    Ok(options)
}

/// SCIP's own, in seconds.
pub fn time_limit(scip: Instance) -> f64 {
    real_limit(scip, c"limits/time").unwrap_or(f64::INFINITY)
}

/// The distance from a solution's `value` at which SCIP surely stops. It divides by the smaller of its two bounds, and wants
/// the gap to be below the limit by more than its epsilon.
pub fn allowed_gap(scip: Instance, value: f64) -> f64 {
    let limit = |name| real_limit(scip, name).map_or(0.0, |limit| (limit - 2.0 * scip.epsilon()).max(0.0));
    let [relative, absolute] = [c"limits/gap", c"limits/absgap"].map(limit);
    absolute.max(value.abs() * relative / (1.0 + relative))
}

/// The dual bound at which SCIP stops, in the user's terms. SCIP 9.0 has no such limit.
pub fn dual_limit(scip: Instance) -> Option<f64> {
    real_limit(scip, c"limits/dual").filter(|limit| limit.is_finite())
}

/// SCIP's own, in bytes.
pub fn memory_limit(scip: Instance) -> f64 {
    real_limit(scip, c"limits/memory").map_or(f64::INFINITY, |limit| limit * MEGABYTE)
}

fn real_limit(scip: Instance, name: &CStr) -> Option<f64> {
    // SAFETY: each limit on the time, the memory, the gap or a bound is a real.
    scip.param(name).map(|limit| scip.widen(unsafe { (scip.api.paramGetReal)(limit) }))
}

fn node_limit(scip: Instance, name: &CStr) -> i64 {
    // SAFETY: each limit on nodes is a long integer.
    let limit = scip.param(name).map(|limit| unsafe { (scip.api.paramGetLongint)(limit) });
    limit.filter(|&nodes| nodes >= 0).unwrap_or(i64::MAX)
}

/// SCIP's limits on the nodes since the last restart, and on all nodes.
fn node_limits(scip: Instance) -> [i64; 2] {
    [c"limits/nodes", c"limits/totalnodes"].map(|name| node_limit(scip, name))
}

pub fn is_root_only(scip: Instance) -> bool {
    node_limits(scip).contains(&1)
}

/// Whether there is a limit whose count of nodes begins anew at a restart.
pub fn limits_nodes_since_restart(scip: Instance) -> bool {
    [c"limits/nodes", c"limits/stallnodes"].into_iter().any(|name| node_limit(scip, name) < i64::MAX)
}

/// `SCIPisStopped` leaves these limits out.
pub fn is_at_node_limit(scip: Instance) -> bool {
    let [since_restart, total] = node_limits(scip);
    // SAFETY: a live SCIP that is solving.
    unsafe { (scip.api.getNNodes)(scip.raw) >= since_restart || (scip.api.getNTotalNodes)(scip.raw) >= total }
}

/// Whether SCIP has had `limits/stallnodes` nodes since its best solution or its restart. `SCIPisStopped` leaves that out too.
pub fn is_stalled(scip: Instance) -> bool {
    let Instance { api, raw } = scip;
    // SAFETY: a live SCIP that is solving, and its best solution.
    unsafe {
        let best = (api.getBestSol)(raw);
        let is_of_this_run = !best.is_null() && (api.solGetRunnum)(best) == (api.getNRuns)(raw);
        let found_at = if is_of_this_run { (api.solGetNodenum)(best) } else { 0 };
        (api.getNNodes)(raw) - found_at >= node_limit(scip, c"limits/stallnodes")
    }
}

/// The setting by which the user wants no cuts now, at the root or in the tree, if there is one.
pub fn ban_on_cuts(scip: Instance, is_at_root: bool) -> Option<&'static CStr> {
    // SAFETY: a live SCIP with a transformed problem, and each of these parameters is an integer.
    let (runs, value) = unsafe {
        ((scip.api.getNRuns)(scip.raw), |name: &CStr| scip.param(name).map(|param| (scip.api.paramGetInt)(param)))
    };
    let limits = [
        (c"separating/maxroundsroot", true),
        (c"separating/maxcutsroot", true),
        (c"separating/maxroundsrootsubrun", runs > 1),
        (c"separating/maxrounds", !is_at_root),
        (c"separating/maxcuts", !is_at_root),
    ];
    let is_past_last_run = value(c"separating/maxruns").is_some_and(|most| (0..runs).contains(&most));
    let zero = limits.into_iter().find(|&(name, applies)| applies && value(name) == Some(0));
    zero.map(|limit| limit.0).or(is_past_last_run.then_some(c"separating/maxruns"))
}

/// Whether SCIP solves in rational arithmetic, which version 9 cannot.
pub fn is_exact(scip: Instance) -> bool {
    // SAFETY: the parameter is a Boolean.
    scip.param(c"exact/enable").is_some_and(|param| unsafe { (scip.api.paramGetBool)(param) } != 0)
}

fn is_unset(definition: &Definition, text: &str) -> bool {
    definition.default.is_none() && !matches!(definition.domain, Domain::Text) && text.parse() == Ok(f64::from(UNSET))
}

/// Sets any of SCIP's parameters from text. `heuristics`, `presolving` and `separating` take one of SCIP's emphases.
pub fn set(scip: Instance, name: &str, value: &str) -> Result<(), HostError> {
    let (api, raw, key) = (scip.api, scip.raw, c_string(name));
    let emphasis = EMPHASES.iter().find(|entry| value.eq_ignore_ascii_case(entry.0)).map(|entry| entry.1);
    let truth = [["false", "0"], ["true", "1"]]
        .iter()
        .position(|words| words.iter().any(|word| value.eq_ignore_ascii_case(word)));
    // SCIP answers a value that our callback refuses by keeping the old one, and reports success.
    let ours = DEFINITIONS.iter().find(|definition| name_of(definition.name) == name);
    if let Some(definition) = ours.filter(|definition| !is_unset(definition, value)) {
        let refuse = |error| HostError::Input(format!("SCIP's parameter {name}: {error}"));
        Options::default().set(definition.name, value).map_err(refuse)?;
    }
    let unknown = || HostError::Input(format!("SCIP has no parameter {name:?}"));
    // SAFETY: a live SCIP and terminated strings; each setter is that of the parameter's type.
    let code = unsafe {
        match name {
            "heuristics" => emphasis.map(|setting| (api.setHeuristics)(raw, setting, 1)),
            "presolving" => emphasis.map(|setting| (api.setPresolving)(raw, setting, 1)),
            "separating" => emphasis.map(|setting| (api.setSeparating)(raw, setting, 1)),
            _ => match (api.paramGetType)(scip.param(&key).ok_or_else(unknown)?) {
                constants::PARAMTYPE_BOOL => truth.map(|value| (api.setBoolParam)(raw, key.as_ptr(), value as u32)),
                constants::PARAMTYPE_INT => value.parse().ok().map(|value| (api.setIntParam)(raw, key.as_ptr(), value)),
                constants::PARAMTYPE_LONGINT => {
                    value.parse().ok().map(|value| (api.setLongintParam)(raw, key.as_ptr(), value))
                }
                constants::PARAMTYPE_REAL => value
                    .parse()
                    .ok()
                    .filter(|value: &f64| !value.is_nan())
                    .map(|value| (api.setRealParam)(raw, key.as_ptr(), value)),
                constants::PARAMTYPE_CHAR => {
                    (value.len() == 1).then(|| (api.setCharParam)(raw, key.as_ptr(), value.as_bytes()[0] as c_char))
                }
                _ => Some((api.setStringParam)(raw, key.as_ptr(), c_string(value).as_ptr())),
            },
        }
    };
    if code == Some(Code::OKAY) {
        Ok(())
    } else {
        Err(HostError::Input(format!("SCIP's parameter {name} cannot be {value:?}")))
    }
}
