//! Knapsacks whose switches are undecided, with the rows that hold among those switches.
//!
//! Each knapsack is solved with its switch off and on. The difference is the switch's cost in one more knapsack, which has
//! those rows, such as that for the total capacity (Görtz and Klose, 2012).

use super::block::{Block, Penalty, Point};
use super::knapsack::Knapsack;
use super::twins::Twins;
use super::workspace::Workspace;

/// A knapsack with its switch off and on. The switch has the place 0, and is a member of neither.
pub struct Switched {
    cases: [Knapsack; 2],
    /// The least cost of each case, with that of the switch, and a point that has it.
    costs: [f64; 2],
    points: [Point; 2],
}

impl Switched {
    pub fn new(cases: [Knapsack; 2]) -> Self {
        Self { cases, costs: [0.0; 2], points: Default::default() }
    }

    fn solve(&mut self, costs: &[f64], workspace: &mut Workspace) {
        for (case, knapsack) in self.cases.iter_mut().enumerate() {
            self.points[case].clear();
            let cost = knapsack.minimise(costs, &mut self.points[case], workspace);
            // Any number is a bound for a case that has no point, and the switches' knapsack needs a finite one.
            self.costs[case] = if cost.is_finite() { cost } else { knapsack.size(costs) + costs[0].abs() };
        }
        self.costs[1] += costs[0];
        self.points[1].push((0, 1.0));
    }
}

pub struct Switches {
    knapsacks: Vec<Twins<Switched>>,
    /// Its places are the switches of all copies, in their order.
    master: Knapsack,
    differences: Vec<f64>,
}

impl Switches {
    pub fn new(knapsacks: Vec<Twins<Switched>>, master: Knapsack) -> Self {
        Self { knapsacks, master, differences: Vec::new() }
    }
}

impl Block for Switches {
    fn minimise(&mut self, costs: &[f64], point: &mut Point, workspace: &mut Workspace) -> f64 {
        let mut all_off = 0.0;
        self.differences.clear();
        for Twins { block, starts, .. } in &mut self.knapsacks {
            block.solve(&costs[starts[0]..], workspace);
            let [off, on] = block.costs;
            all_off += off * starts.len() as f64;
            self.differences.extend(starts.iter().map(|_| on - off));
        }
        let (mut chosen, mut values) = (Point::new(), vec![0.0; self.differences.len()]);
        let cost = all_off + self.master.minimise(&self.differences, &mut chosen, workspace);
        chosen.into_iter().for_each(|(switch, value)| values[switch] += value);
        let copies = self.knapsacks.iter().flat_map(|twins| twins.starts.iter().map(|&start| (&twins.block, start)));
        for ((block, start), on) in copies.zip(values) {
            for (case, share) in block.points.iter().zip([1.0 - on, on]).filter(|case| case.1 > 0.0) {
                point.extend(case.iter().map(|&(place, value)| (start + place, share * value)));
            }
        }
        cost
    }

    fn penalise(&mut self, costs: &[f64], enough: f64, penalties: &mut [Penalty], workspace: &mut Workspace) {
        let mut of_switches = vec![[0.0; 2]; self.differences.len()];
        self.master.penalise(&self.differences, enough, &mut of_switches, workspace);
        let mut of_switches = of_switches.as_slice();
        for Twins { block, starts, length } in &mut self.knapsacks {
            let of_copies;
            (of_copies, of_switches) = of_switches.split_at(starts.len());
            let within = [0, 1].map(|case| {
                // An item that is no member of a case is 0 in it.
                let mut within = vec![[0.0, f64::INFINITY]; *length];
                let left = enough - of_copies.iter().map(|switch| switch[case]).fold(enough, f64::min);
                block.cases[case].penalise(&costs[starts[0]..], left, &mut within, workspace);
                within
            });
            for (&start, &[off, on]) in starts.iter().zip(of_copies) {
                for (place, penalty) in penalties[start..][..*length].iter_mut().enumerate() {
                    *penalty = [0, 1].map(|value| (off + within[0][place][value]).min(on + within[1][place][value]));
                }
                penalties[start] = [off, on];
            }
        }
    }
}
