//! Adding a linear constraint to SCIP.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::api::{Bool, Instance, Var};
use crate::c_string::c_string;
use crate::host::HostError;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// With the flags that SCIP's own readers set.
    ModelRow,
    /// With those that SCIP gives its own cuts at a restart: solutions are not checked against it.
    Cut,
}

/// # Safety
/// `vars` are live variables of `scip`, one for each of the values.
pub unsafe fn add_linear(
    Instance { api, raw }: Instance,
    role: Role,
    name: &str,
    vars: &[*mut Var],
    values: &[f64],
    (lhs, rhs): (f64, f64),
) -> Result<(), HostError> {
    let (mut cons, name, count) = (null_mut(), c_string(name), vars.len() as c_int);
    let (initial, separate, propagate, local, modifiable, sticking) = (1, 1, 1, 0, 0, 0);
    let [enforce, check, dynamic] = [Bool::from(role == Role::ModelRow); 3];
    let removable = Bool::from(role == Role::Cut);
    // SAFETY: as the caller promises. The constraint is released on every path.
    unsafe {
        (api.createConsLinear)(
            raw,
            &mut cons,
            name.as_ptr(),
            count,
            vars.as_ptr(),
            values.as_ptr(),
            lhs,
            rhs,
            initial,
            separate,
            enforce,
            check,
            propagate,
            local,
            modifiable,
            dynamic,
            removable,
            sticking,
        )
        .or_fail("make a constraint")?;
        let added = (api.addCons)(raw, cons).or_fail("add a constraint");
        (api.releaseCons)(raw, &mut cons).or_fail("release a constraint").and(added)
    }
}
