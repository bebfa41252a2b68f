//! The fixed-charge network that a model's rows hold, however they are scaled or presolved.
//!
//! A node is a row, scaled so that the columns that it shares with its neighbours cancel in their sum. An arc is such a
//! column. Any other entry of a node's row, its slack included, is an arc to or from the outside.

use index_vec::IndexVec;

use crate::cut::{Polyhedron, Side, Var};
use crate::model::{Col, PerCol, PerRow, Row};

/// Two scaled coefficients cancel if their sum is below this share of either.
const CANCELLED: f64 = 1e-9;

index_vec::define_index_type! {
    pub struct Node = u32;
}

index_vec::define_index_type! {
    pub struct ArcId = u32;
}

pub type PerNode<T> = IndexVec<Node, T>;
pub type PerArc<T> = IndexVec<ArcId, T>;

/// All that is no row. It has no demand, and is in no cut-set.
pub const OUTSIDE: Node = Node::from_raw_unchecked(0);

/// The scaled row says: inflow − outflow = demand.
#[derive(Clone, Debug, Default)]
pub struct Balance {
    pub row: Option<(Row, f64)>,
    pub demand: f64,
    /// Those that begin or end here.
    pub arcs: Vec<ArcId>,
}

/// The flow is `unit` times the distance of `var` from its bound on `side`.
#[derive(Clone, Debug)]
pub struct Arc {
    pub var: Var,
    pub side: Side,
    pub unit: f64,
    pub tail: Node,
    pub head: Node,
    pub bounds: Vec<VariableBound>,
}

/// A column's distance from its bound is at most `capacity` times that of the integer `switch` from its bound on `off`.
#[derive(Clone, Copy, Debug)]
pub struct VariableBound {
    /// With the column's coefficient. There is none where the column is its own switch.
    pub row: Option<(Row, f64)>,
    pub switch: Col,
    pub off: Side,
    pub capacity: f64,
}

#[derive(Debug)]
pub struct Network {
    pub nodes: PerNode<Balance>,
    pub arcs: PerArc<Arc>,
}

impl Network {
    /// It has no arcs unless some flow has a fixed charge.
    pub fn find(p: &Polyhedron) -> Self {
        let mut network = Self { nodes: PerNode::from_vec(vec![Balance::default()]), arcs: PerArc::new() };
        let links: PerCol<_> = p.columns().iter().map(|(col, _)| link(p, col)).collect();
        let mut placed: PerRow<Option<(Node, f64)>> = p.rows().iter().map(|_| None).collect();
        for (col, entries) in p.columns().iter() {
            if !is_binary(p, col) && SIDES.iter().any(|&side| !variable_bounds(p, col, side).is_empty()) {
                for &(row, _) in entries.iter().filter(|entry| is_balance(p, entry.0)) {
                    network.add_component(p, row, &links, &mut placed);
                }
            }
        }
        for (col, entries) in p.columns().iter() {
            let scaled = |&(row, a): &(Row, f64)| placed[row].map(|(node, scale)| (node, scale * a));
            let ends = links[col].and_then(|[first, second]| scaled(&first).zip(scaled(&second)));
            let ends = ends.filter(|((_, a), (_, b))| (a + b).abs() <= CANCELLED * a.abs());
            for (node, a) in entries.iter().filter_map(scaled) {
                match ends {
                    Some(((first, _), (second, _))) if node == first => {
                        network.add_arc(p, Var::Col(col), node, a, second)
                    }
                    Some((_, (second, _))) if node == second => {}
                    _ => network.add_arc(p, Var::Col(col), node, a, OUTSIDE),
                }
            }
        }
        for (row, &place) in placed.iter_enumerated() {
            place.inspect(|&(node, scale)| network.add_arc(p, Var::Row(row), node, -scale, OUTSIDE));
        }
        network
    }

    /// Makes nodes of the rows that links lead to from `start`.
    fn add_component(
        &mut self,
        p: &Polyhedron,
        start: Row,
        links: &PerCol<Option<[(Row, f64); 2]>>,
        placed: &mut PerRow<Option<(Node, f64)>>,
    ) {
        let mut queue = std::collections::VecDeque::from([(start, 1.0)]);
        while let Some((row, scale)) = queue.pop_front() {
            if placed[row].is_some() {
                continue;
            }
            placed[row] = Some((self.nodes.push(Balance { row: Some((row, scale)), ..Balance::default() }), scale));
            for &(col, a) in &p.rows()[row] {
                let ends = links[col].filter(|ends| ends.iter().any(|end| end.0 == row));
                let others = ends.into_iter().flatten().filter(|end| placed[end.0].is_none());
                queue.extend(others.map(|(other, b)| (other, -scale * a / b)));
            }
        }
    }

    /// Adds the arc of a variable that has the scaled coefficient `a` at `node`, and −`a` at `other`.
    fn add_arc(&mut self, p: &Polyhedron, var: Var, node: Node, a: f64, other: Node) {
        let range = p.bounds(var);
        let measured = SIDES.into_iter().filter(|side| side.of(range).is_finite()).map(|side| match var {
            Var::Col(col) => (side, variable_bounds(p, col, side)),
            Var::Row(_) => (side, Vec::new()),
        });
        let Some((side, bounds)) = measured.min_by_key(|(_, bounds)| bounds.is_empty()) else { return };
        self.nodes[node].demand -= a * side.of(range);
        self.nodes[other].demand += a * side.of(range);
        self.nodes[OUTSIDE].demand = 0.0;
        if !range.is_fixed() {
            let (tail, head) = if side.sign() * a > 0.0 { (other, node) } else { (node, other) };
            let arc = self.arcs.push(Arc { var, side, unit: a.abs(), tail, head, bounds });
            [tail, head].into_iter().for_each(|end| self.nodes[end].arcs.push(arc));
        }
    }
}

const SIDES: [Side; 2] = [Side::Lower, Side::Upper];

fn is_binary(p: &Polyhedron, col: Col) -> bool {
    let bounds = p.bounds(Var::Col(col));
    p.is_integer(Var::Col(col)) && bounds.upper - bounds.lower <= 1.0
}

/// Whether the row may be a node, which a variable bound may not.
fn is_balance(p: &Polyhedron, row: Row) -> bool {
    let entries = &p.rows()[row];
    entries.len() > 2 || p.bounds(Var::Row(row)).is_fixed() || !entries.iter().any(|entry| is_binary(p, entry.0))
}

/// The two rows between which the column flows. Equations go first, since an inequality may be a shared capacity.
fn link(p: &Polyhedron, col: Col) -> Option<[(Row, f64); 2]> {
    let balances = p.columns()[col].iter().copied().filter(|entry| is_balance(p, entry.0));
    let equations = balances.clone().filter(|entry| p.bounds(Var::Row(entry.0)).is_fixed());
    pair(equations).or_else(|| pair(balances))
}

fn pair<T>(mut items: impl Iterator<Item = T>) -> Option<[T; 2]> {
    let pair = [items.next()?, items.next()?];
    items.next().is_none().then_some(pair)
}

/// The variable bounds that hold a column to its own bound on `side`.
fn variable_bounds(p: &Polyhedron, col: Col, side: Side) -> Vec<VariableBound> {
    if is_binary(p, col) {
        return vec![VariableBound { row: None, switch: col, off: side, capacity: 1.0 }];
    }
    let origin = side.of(p.bounds(Var::Col(col)));
    let in_row = |&(row, a): &(Row, f64)| {
        let &[first, second] = &p.rows()[row] else { return None };
        let (switch, b) = if first.0 == col { second } else { first };
        let (limit, off) = (Side::of_multiplier(-side.sign() * a), Side::of_multiplier(-side.sign() * a * b));
        let room = limit.of(p.bounds(Var::Row(row))) - a * origin - b * off.of(p.bounds(Var::Col(switch)));
        let is_closed = p.is_integer(Var::Col(switch)) && room.abs() <= CANCELLED * b.abs();
        is_closed.then_some(VariableBound { row: Some((row, a)), switch, off, capacity: (b / a).abs() })
    };
    p.columns()[col].iter().filter_map(in_row).collect()
}
