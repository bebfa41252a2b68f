//! Finds a [`Decomposition`] in the matrix.
//!
//! Rows with unequal entries become knapsacks, the shortest first, as long as most of their columns are in none yet. A block
//! may take one more row over its own items, and so may the switches. Any other row is a link.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::domains::domains;
use super::grid::Objective;
use super::item::{Item, Role};
use super::line::{Line, is_open};
use super::parts::{Decomposition, Link};
use super::{gates, total};
use crate::model::{Bounds, Col, Matrix, PerCol, Problem, Tolerance};

/// A model with more entries for each column is not worth a look, since each step of the multipliers passes over them.
const MOST_ENTRIES: usize = 16;

/// Why a model has no decomposition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// Only this share of the columns is in a knapsack and in a sum across the knapsacks, and most must be.
    FewAssigned(f64),
    /// The cost of this column has no lower bound that single rows imply.
    Unbounded(Col),
}

/// The problem minimises.
pub fn decompose(problem: &Arc<Problem>, tolerance: Tolerance) -> Result<Decomposition, Obstacle> {
    if problem.matrix().nonzeros() > MOST_ENTRIES * problem.columns().len() {
        return Err(Obstacle::FewAssigned(0.0));
    }
    let domains = domains(problem, tolerance);
    let lines = problem.sides().indices().map(|row| Line::of(problem, row, tolerance, &domains));
    let mut lines: Vec<Line> = lines.filter(|line| line.sides != Bounds::FREE).collect();
    let mut draft = Draft::new(problem, domains);
    draft.add_knapsacks(&mut lines);
    draft.add_lone_items();
    lines.iter().for_each(|line| draft.add_row(line));
    let assigned = draft.assigned_share();
    if assigned <= 0.5 {
        return Err(Obstacle::FewAssigned(assigned));
    }
    draft.finish(problem, tolerance)
}

/// A decomposition in the making.
struct Draft<'a> {
    problem: &'a Problem,
    domains: PerCol<Bounds>,
    items: Vec<Item>,
    firsts: PerCol<Option<u32>>,
    /// The further items of a column, by their block.
    copies: FxHashMap<(Col, Option<u32>), usize>,
    blocks: Vec<[Line; 2]>,
    among_switches: Line,
    links: Vec<Line>,
}

impl<'a> Draft<'a> {
    fn new(problem: &'a Problem, domains: PerCol<Bounds>) -> Self {
        let firsts = domains.iter().map(|_| None).collect();
        let (items, copies, blocks, links) = Default::default();
        Self { problem, domains, items, firsts, copies, blocks, among_switches: Line::FREE, links }
    }

    fn range(&self, col: usize) -> f64 {
        self.domains[col].upper - self.domains[col].lower
    }

    fn is_integer(&self, col: usize) -> bool {
        self.problem.columns()[col].integer
    }

    fn is_binary(&self, col: usize) -> bool {
        self.is_integer(col) && self.range(col) == 1.0
    }

    /// The binary column with the largest entry, if it makes room for the others, or leaves them none.
    fn switch_of(&self, line: &Line) -> Option<usize> {
        let binaries = line.entries.iter().filter(|entry| self.is_binary(entry.0));
        let &(col, a) = binaries.clone().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let is_alone = binaries.filter(|entry| entry.1 < 0.0).count() == 1;
        let fills = (line.sides.upper - a).abs() <= 1e-3 * a;
        (a < 0.0 && (is_alone || line.sides.upper.abs() <= -1e-3 * a) || fills).then_some(col)
    }

    /// Takes the knapsacks out of `lines`.
    fn add_knapsacks(&mut self, lines: &mut Vec<Line>) {
        let mut rows: Vec<Line> = lines.extract_if(.., |line| line.entries.len() > 2 && !line.is_uniform()).collect();
        rows.sort_by_key(|line| (line.sides.upper.is_infinite(), line.entries.len()));
        let mut is_switch = vec![false; self.domains.len()];
        rows.iter().filter_map(|line| self.switch_of(line)).for_each(|col| is_switch[col] = true);
        let (mut others, are_inner) = (Vec::new(), self.inner_rows(&rows));
        for (line, is_inner) in rows.into_iter().zip(are_inner) {
            let mut taken = line.entries.iter().filter(|entry| self.firsts[entry.0].is_some());
            let is_new = 2 * taken.clone().count() <= line.entries.len() && taken.all(|entry| self.is_integer(entry.0));
            if is_new && !is_inner && !line.entries.iter().all(|entry| is_switch[entry.0]) {
                self.add_block(&line);
            } else {
                others.push(line);
            }
        }
        // As a block's second row, a knapsack adds more than a sum does.
        lines.splice(..0, others);
    }

    /// Whether each row lies within a slightly longer one, which adds only its switch and columns of its own. Then the longer
    /// one should make the block, and this one can be its second row.
    fn inner_rows(&self, rows: &[Line]) -> Vec<bool> {
        let mut rows_of = vec![Vec::new(); self.domains.len()];
        rows.iter().for_each(|line| line.entries.iter().for_each(|entry| rows_of[entry.0].push(line)));
        let is_within = |inner: &Line, outer: &Line| {
            let (mut own, switch) = (inner.entries.iter().peekable(), self.switch_of(outer));
            let mut is_allowed =
                |col| own.next_if(|entry| entry.0 == col).is_some() || Some(col) == switch || rows_of[col].len() == 1;
            outer.entries.iter().all(|entry| is_allowed(entry.0)) && own.next().is_none()
        };
        let is_inner = |inner: &Line| {
            let (length, sharing) = (inner.entries.len(), rows_of[inner.entries[0].0].iter().take(MOST_ENTRIES));
            let mut outers =
                sharing.filter(|it| it.sides.upper.is_finite() && (length + 1..2 * length).contains(&it.entries.len()));
            outers.any(|outer| is_within(inner, outer))
        };
        rows.iter().map(is_inner).collect()
    }

    fn add_block(&mut self, line: &Line) {
        let (block, switch) = (Some(self.blocks.len() as u32), self.switch_of(line));
        let (first, others): (Vec<_>, Vec<_>) = line.entries.iter().partition(|entry| Some(entry.0) == switch);
        for (col, a) in first.into_iter().chain(others) {
            // A binary item takes room, and a switch makes room.
            let role = if Some(col) == switch { Role::Switch } else { Role::Plain };
            self.add_item(Col::new(col), block, role, self.is_binary(col) && (a < 0.0) == (role == Role::Plain));
        }
        self.blocks.push([self.over_items(line, block), Line::FREE]);
    }

    fn add_lone_items(&mut self) {
        for col in self.domains.indices() {
            if is_open(self.domains[col]) && self.firsts[col].is_none() {
                self.add_item(col, None, Role::Plain, false);
            }
        }
    }

    fn add_item(&mut self, col: Col, block: Option<u32>, role: Role, is_complement: bool) {
        let (at, is_integer, range) = (self.items.len(), self.is_integer(col.index()), self.range(col.index()));
        self.items.push(Item {
            col,
            is_complement,
            is_integer,
            range,
            cost: 0.0,
            block,
            role,
            weights: [0.0; 2],
            kind: 0,
        });
        let Some(first) = self.firsts[col].map(|first| first as usize) else {
            return self.firsts[col] = Some(at as u32);
        };
        self.copies.insert((col, block), at);
        let (sign, side) = if self.items[first].is_complement == is_complement { (-1.0, 0.0) } else { (1.0, 1.0) };
        self.links.push(Line { entries: vec![(first, 1.0), (at, sign)], sides: Bounds::exactly(side), source: None });
    }

    /// A line over columns as one over their items, which are those of `block` as far as it has them.
    fn over_items(&self, line: &Line, block: Option<u32>) -> Line {
        let mut sides = line.sides;
        let entries = line.entries.iter().filter_map(|&(col, a)| {
            let first = self.firsts[col]? as usize;
            let copy = (self.items[first].block != block).then(|| self.copies.get(&(Col::new(col), block))).flatten();
            let at = copy.copied().unwrap_or(first);
            if self.items[at].is_complement {
                sides = sides.plus(Bounds::exactly(-a));
            }
            Some((at, if self.items[at].is_complement { -a } else { a }))
        });
        Line { entries: entries.collect(), sides, source: line.source }
    }

    fn add_row(&mut self, line: &Line) {
        let block_of = |entry: &(usize, f64)| self.items[self.firsts[entry.0]? as usize].block;
        // Copies are few, so the latest block of a row's columns is its own if it has any.
        let block = line.entries.iter().map(block_of).max().flatten();
        let mut line = self.over_items(line, block.filter(|_| !self.copies.is_empty() && self.is_within(line, block)));
        line.normalise(|at| self.items[at].is_integer);
        line.drop_idle_sides(|at| self.items[at].range);
        let (items, is_long) = (line.entries.iter().map(|entry| &self.items[entry.0]), line.entries.len() > 2);
        let own = block.filter(|_| is_long && items.clone().all(|item| item.block == block));
        if line.sides == Bounds::FREE {
        } else if let Some(rows) = own.map(|block| &mut self.blocks[block as usize])
            && rows[1].entries.is_empty()
            && (items.clone().all(|item| item.is_integer) || is_parallel(&rows[0], &line, &self.items))
        {
            rows[1] = line;
        } else if is_long
            && items.clone().all(|item| item.role == Role::Switch)
            && (self.among_switches.entries.is_empty() || line.is_sum() && !self.among_switches.is_sum())
        {
            let earlier = std::mem::replace(&mut self.among_switches, line);
            self.links.extend((!earlier.entries.is_empty()).then_some(earlier));
        } else {
            self.links.push(line);
        }
    }

    /// Whether each column of a line has an item in the block.
    fn is_within(&self, line: &Line, block: Option<u32>) -> bool {
        self.over_items(line, block).entries.iter().all(|entry| self.items[entry.0].block == block)
    }

    /// The share of the open columns that are in a knapsack, and in a sum that reaches beyond it.
    fn assigned_share(&self) -> f64 {
        let mut is_assigned = vec![false; self.domains.len()];
        for link in self.links.iter().filter(|link| link.is_sum()) {
            let items = link.entries.iter().map(|entry| &self.items[entry.0]);
            if items.clone().any(|item| item.block != self.items[link.entries[0].0].block) {
                items.filter(|item| item.block.is_some()).for_each(|item| is_assigned[item.col.index()] = true);
            }
        }
        is_assigned.into_iter().filter(|&is| is).count() as f64 / self.firsts.iter().flatten().count().max(1) as f64
    }

    fn finish(self, problem: &Arc<Problem>, tolerance: Tolerance) -> Result<Decomposition, Obstacle> {
        let Self { domains, mut items, firsts, mut blocks, among_switches, mut links, .. } = self;
        let slivers = gates::find(&mut items, &mut links, &mut blocks);
        let of_switches = [total::capacity(&items, &links, &blocks), among_switches];
        let objective =
            Objective::price(problem, &domains, &firsts, &slivers, &mut items).map_err(Obstacle::Unbounded)?;
        for (row, line) in blocks.iter().flat_map(|rows| rows.iter().enumerate()) {
            line.entries.iter().for_each(|&(at, a)| items[at].weights[row] = a);
        }
        let (mut rows, mut sides) = (Matrix::<usize, usize>::default(), Vec::new());
        for line in links.iter().chain(blocks.iter().flatten()).chain(&of_switches) {
            rows.push(line.entries.iter().copied());
            sides.push(line.sides);
        }
        let usual_cost =
            median(items.iter().map(|item| item.cost.abs() * item.range).filter(|&cost| cost > 0.0)).unwrap_or(1.0);
        let mut rents = vec![0.0; blocks.len()];
        for (switch, block) in
            items.iter().filter(|item| item.role == Role::Switch).filter_map(|it| Some((it, it.block?)))
        {
            rents[block as usize] = (switch.cost / -switch.weights[0]).max(0.0);
        }
        let links = links.iter().map(|line| describe(line, &items, &rents, usual_cost)).collect();
        let (entries, problem) = (rows.transposed(items.len()), Arc::clone(problem));
        let mut decomposition =
            Decomposition { items, sides, entries, links, objective, usual_cost, problem, tolerance, domains };
        decomposition.find_kinds();
        Ok(decomposition)
    }
}

/// Whether two lines have the same entries, or their negatives, apart from the switch.
fn is_parallel(a: &Line, b: &Line, items: &[Item]) -> bool {
    let [a, b] = [a, b].map(|line| line.entries.iter().filter(|entry| items[entry.0].role != Role::Switch));
    [1.0, -1.0].into_iter().any(|sign| a.clone().copied().eq(b.clone().map(|&(at, entry)| (at, sign * entry))))
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// A block's *rent* is the cost of its switch for each unit of room.
fn describe(line: &Line, items: &[Item], rents: &[f64], usual_cost: f64) -> Link {
    let own = line.entries.iter().map(|entry| &items[entry.0]);
    let terms = line.entries.iter().map(|&(at, a)| a.abs() * items[at].range);
    let mut blocks: Vec<u32> = own.clone().filter_map(|item| item.block).collect();
    blocks.sort_unstable();
    let effect = median(terms.clone()).unwrap_or(1.0);
    let price = |item: &Item| item.cost + item.block.map_or(0.0, |block| rents[block as usize] * item.weights[0]);
    let cheapest = own.clone().map(price).fold(f64::INFINITY, f64::min);
    // A link's multiplier is of the size of its items' prices, so a heavy customer's must move in longer steps than a light one's.
    let prices = own.clone().map(|item| (price(item) * item.range).abs());
    let usual_price = median(prices.filter(|price| price.is_normal())).unwrap_or(usual_cost);
    let is_demand = line.is_sum() && line.sides.lower > 0.0 && cheapest.is_finite();
    Link {
        start: if is_demand { cheapest } else { 0.0 },
        source: line.source,
        scale: usual_price / effect.powi(2),
        size: terms.sum(),
        is_sum: line.is_sum(),
        is_exclusive: line.is_sum() && line.sides.upper < 2.0 && blocks.is_sorted_by(|a, b| a < b),
        is_count: line.is_sum() && own.clone().all(|item| item.is_integer && item.range == 1.0),
    }
}
