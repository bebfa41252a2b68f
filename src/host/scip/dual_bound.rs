//! Gives our dual bound to SCIP, whose own dual bound is the lowest bound of its open nodes.
//!
//! SCIP lets no call change a leaf, which is a node in its queue. So where there are leaves, our bound can end the solve, but
//! it cannot stand in for SCIP's at another limit.

use std::ptr::null;

use super::api::{Instance, Node, array};
use super::restart;
use crate::host::HostError;
use crate::session::{DueBound, Effect};

/// The least bound at which no node is worth searching.
pub fn closing_bound(scip: Instance) -> f64 {
    let Instance { api, raw } = scip;
    // SAFETY: a live SCIP that is solving.
    let (best, cutoff) = unsafe { (scip.widen((api.getUpperbound)(raw)), (api.getCutoffbound)(raw)) };
    // Under an integral objective the cutoff lies just above the next better value, or right on it if that is large.
    if cutoff < best && best.is_finite() { cutoff.next_up() } else { best - scip.epsilon() }
}

pub fn has_leaves(Instance { api, raw }: Instance) -> bool {
    // SAFETY: a live SCIP that is solving.
    unsafe { (api.getNLeaves)(raw) > 0 }
}

/// Gives it to all the nodes that may take it. Unless SCIP `is_stopping` anyway, a bound that ends the solve makes it stop.
pub fn take(scip: Instance, bound: DueBound, is_stopping: bool) -> Result<(), HostError> {
    let (Instance { api, raw }, mut nodes) = (scip, nodes_at_hand(scip)?);
    // SAFETY: a live SCIP that is solving, and its nodes, none of which is a leaf. No call frees one.
    unsafe {
        if let Effect::Closes { .. } = bound.effect {
            // SCIP drops each leaf below a root that is cut off, without solving or counting it.
            nodes.extend(Some((api.getRootNode)(raw)).filter(|root| !nodes.is_empty() && !root.is_null()));
            return nodes.into_iter().try_for_each(|node| (api.cutoffNode)(raw, node).or_fail("cut off a node"));
        }
        // SCIP would cut off a node whose bound comes this near to the cutoff.
        let value = bound.value.min(((api.getCutoffbound)(raw) - 2.0 * scip.epsilon()).next_down());
        nodes.into_iter().try_for_each(|node| (api.updateNodeLowerbound)(raw, node, value).or_fail("take a bound"))?;
    }
    // A new root takes the bound for the whole tree. Without a restart, each leaf gets it when its turn comes.
    if bound.ends_solve() && has_leaves(scip) && !is_stopping {
        restart::request_to_end(scip);
    }
    Ok(())
}

/// The focus node, its children and its siblings.
fn nodes_at_hand(Instance { api, raw }: Instance) -> Result<Vec<*mut Node>, HostError> {
    let ([mut leaves, mut children, mut siblings], mut counts) = ([null(); 3], [0; 3]);
    let [a, b, c] = &mut counts;
    // SAFETY: a live SCIP that is solving, whose lists are copied at once.
    unsafe {
        (api.getOpenNodesData)(raw, &mut leaves, &mut children, &mut siblings, a, b, c).or_fail("list its nodes")?;
        let others = array(children, *b).iter().chain(array(siblings, *c)).copied();
        Ok(others.chain([(api.getFocusNode)(raw)]).filter(|node| !node.is_null()).collect())
    }
}
