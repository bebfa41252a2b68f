//! Adds multiples of the model's equations to a cut, to give it fewer non-zeros.
//!
//! The part of the row multipliers λ that lies on equations may be added to α with any factor. Two factors cancel that
//! part from the proof of one side of the disjunction, and also cancel the continuous columns of one sign. They turn
//! the Gomory cut into a mixed-integer rounding cut, which on a network has only the arcs that enter a set of nodes.
//! The result is a draft, which `certify` must still prove.

use super::certify::Draft;
use super::polyhedron::{Polyhedron, Var};
use super::{NOISE, fractionality};
use crate::model::{Accumulator, Col, Row};

/// A sum that is below this share of its summands has cancelled.
const CANCELLED: f64 = 1e-12;

/// Whether multiples of this equation may enter a cut. With rounded data they lead hosts to lose tolerated points more often.
pub fn is_exact(entries: &[(Col, f64)]) -> bool {
    entries.iter().all(|&(_, a)| fractionality(a) == 0.0) || entries.iter().all(|&(_, a)| a.abs() == entries[0].1.abs())
}

/// `alpha` holds the draft's α, and `equations` the sum of the equations under λ.
pub fn shorten(
    p: &Polyhedron,
    draft: &mut Draft,
    alpha: &mut Accumulator<Col, f64>,
    equations: &Accumulator<Col, f64>,
) {
    let Draft { down, up, .. } = draft;
    let cancels = |a: f64, change: f64| (a + change).abs() <= CANCELLED * change.abs();
    let saving = |factor: f64| {
        let saved = |(col, g)| match alpha.get(col) {
            a if a.abs() <= NOISE * up.split => -1,
            a => isize::from(cancels(a, factor * g)),
        };
        equations.iter().filter(|entry| entry.1.abs() > NOISE).map(saved).sum::<isize>()
    };
    let forms = [down.split, -up.split].map(|factor| (saving(factor), factor));
    let Some((1.., factor)) = forms.into_iter().max_by_key(|form| form.0) else { return };

    let is_equation = |row: Row| p.bounds(Var::Row(row)).is_fixed();
    let (freed, other) = if factor > 0.0 { (down, up) } else { (up, down) };
    freed.rows.retain(|entry| !is_equation(entry.0));
    other.rows.iter_mut().filter(|entry| is_equation(entry.0)).for_each(|entry| entry.1 /= other.split);
    for (col, g) in equations.iter() {
        let a = alpha.at(col);
        *a = if cancels(*a, factor * g) { 0.0 } else { *a + factor * g };
    }
    alpha.sort();
    draft.alpha.clear();
    draft.alpha.extend(alpha.nonzeros());
}
