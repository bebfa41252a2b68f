//! Whole solves against enumeration, on small models in all the forms that users and presolve give them.

use std::sync::Arc;

use fastrand::Rng;

use super::blocks::tests::{numbers, seeds};
use super::decomposition::Obstacle;
use super::solver::Solver;
use super::trial;
use crate::engine::Solution;
use crate::model::{Bounds, Col, Column, Measure, PerCol, Problem, Rounded, Sense, SparseVec, Tolerance, dot};
use crate::session::{RootLp, Shared, State};
use crate::work::{Meter, Stop};

const TOLERANCE: Tolerance = Tolerance { epsilon: 1e-6, measure: Measure::Relative };
const EXACT: Tolerance = Tolerance { epsilon: 0.0, ..TOLERANCE };
const PRECISION: f64 = 1e-9;

/// Jobs for agents, with any of the changes that users make.
#[derive(Default)]
struct Assignment {
    problem: Problem,
    /// The columns that stand for 1 less their variable.
    complements: PerCol<bool>,
    /// Some optimal point takes one option of each group, and has each slack as low as its rows allow.
    groups: Vec<Vec<SparseVec<Col>>>,
    slacks: Vec<Col>,
}

impl Assignment {
    fn random(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let mut model =
            Self { problem: Problem::new(Sense::Minimize, 100.0 * random.f64()).unwrap(), ..Self::default() };
        let [are_twins, has_counts, is_split, has_makespan] = [4, 5, 5, 8].map(|odds| random.u8(..odds) == 0);
        let (agents, jobs, has_switches) = (random.usize(2..4), random.usize(3..6), is_split || random.bool());
        let [cost, weight] = [(); 2].map(|()| numbers(random));
        // A split job is a flow of whole units, for which some optimum is whole too.
        let demands: Vec<u8> = (0..jobs).map(|job| if (has_counts || is_split) && job < 2 { 2 } else { 1 }).collect();
        let makespan = (has_makespan && !is_split).then(|| model.slack(cost(random), f64::INFINITY, false));
        let (mut columns, mut switches, twin_seed) = (Vec::new(), Vec::new(), random.u64(..));
        for _ in 0..agents {
            let random = &mut Rng::with_seed(if are_twins { twin_seed } else { random.u64(..) });
            let own: Vec<Col> =
                demands.iter().map(|&demand| model.column(random, &cost, demand.into(), !is_split)).collect();
            let switch = has_switches.then(|| model.column(random, &cost, 1.0, true));
            model.groups.extend(switch.map(|switch| vec![vec![], vec![(switch, 1.0)]]));
            let unit = weight(random);
            let load: SparseVec<Col> =
                own.iter().map(|&col| (col, if is_split { unit } else { weight(random) })).collect();
            model.add_agent(random, load, switch, is_split, &cost);
            if let Some(makespan) = makespan {
                let times =
                    own.iter().map(|&col| (col, f64::from(random.u8(1..9)))).chain([(makespan, -1.0)]).collect();
                model.row(random, Bounds::at_most(0.0), times);
            }
            switches.extend(switch);
            columns.push(own);
        }
        for (job, &demand) in demands.iter().enumerate() {
            let mut own: Vec<Col> = columns.iter().map(|columns| columns[job]).collect();
            if random.u8(..8) == 0 {
                own.push(model.column(random, &cost, f64::INFINITY, false));
            }
            let is_optional = random.u8(..8) == 0;
            let once = || own.iter().map(|&col| vec![(col, 1.0)]).chain(is_optional.then(Vec::new));
            let twice = once().flat_map(|first| once().map(move |second| [first.clone(), second].concat()));
            model.groups.push(if demand == 1 { once().collect() } else { twice.collect() });
            let sides = Bounds::new(if is_optional { f64::NEG_INFINITY } else { demand.into() }, demand.into());
            model.row(random, sides, own.iter().map(|&col| (col, 1.0)).collect());
        }
        // A row among the switches, or one across the agents.
        let among = if has_switches && (is_split || random.bool()) {
            switches
        } else {
            columns.iter().map(|own| own[random.usize(..jobs)]).collect()
        };
        let entries = among.into_iter().map(|col| (col, f64::from(random.u8(1..4)))).collect();
        let sides =
            [Bounds::at_most(3.0), Bounds::at_least(2.0), Bounds::new(1.0, 3.0), Bounds::FREE][random.usize(..4)];
        model.row(random, sides, entries);
        model
    }

    /// Its capacity, which some packing fills exactly, and perhaps overtime, a least load, a second resource and bounds x ≤ y.
    fn add_agent(
        &mut self,
        random: &mut Rng,
        load: SparseVec<Col>,
        switch: Option<Col>,
        is_split: bool,
        cost: &impl Fn(&mut Rng) -> f64,
    ) {
        let filled = |random: &mut Rng, load: &[(Col, f64)]| {
            load[0].1 + load[1..].iter().filter(|_| random.u8(..3) > 0).map(|it| it.1).sum::<f64>()
        };
        let limit =
            |model: &mut Self, random: &mut Rng, mut entries: SparseVec<Col>, amount: f64, sides: fn(f64) -> Bounds| {
                entries.extend(switch.map(|switch| (switch, -amount)));
                model.row(random, sides(if switch.is_some() { 0.0 } else { amount }), entries);
            };
        let (capacity, mut entries) = (filled(random, &load), load.clone());
        if !is_split && random.u8(..3) == 0 {
            let most = [2.0, 1e4, f64::INFINITY][random.usize(..3)];
            let overtime = self.slack(cost(random), most, random.bool());
            entries.push((overtime, -load[0].1 / 2.0));
            if let Some(switch) = switch.filter(|_| random.bool()) {
                self.row(random, Bounds::at_most(0.0), vec![(overtime, 1.0), (switch, -3.0)]);
            }
        }
        limit(self, random, entries, capacity, Bounds::at_most);
        match random.u8(..6) {
            0 => limit(self, random, load.clone(), load[0].1, Bounds::at_least),
            1 if !is_split => {
                let second: SparseVec<Col> = load.iter().map(|entry| (entry.0, f64::from(random.u8(1..9)))).collect();
                let capacity = filled(random, &second);
                limit(self, random, second, capacity, Bounds::at_most);
            }
            _ => {}
        }
        for (switch, entry) in
            switch.filter(|_| random.bool()).into_iter().flat_map(|switch| load.iter().map(move |it| (switch, it)))
        {
            self.row(
                random,
                Bounds::at_most(0.0),
                vec![(entry.0, 1.0), (switch, -self.problem.columns()[entry.0].bounds.upper)],
            );
        }
    }

    fn column(&mut self, random: &mut Rng, cost: &impl Fn(&mut Rng) -> f64, upper: f64, integer: bool) -> Col {
        let is_complement = integer && upper == 1.0 && random.u8(..8) == 0;
        let sign = if is_complement != (upper.is_finite() && random.u8(..8) == 0) { -1.0 } else { 1.0 };
        self.complements.push(is_complement);
        self.problem.add_column(Column { cost: sign * cost(random), bounds: Bounds::new(0.0, upper), integer }).unwrap()
    }

    fn slack(&mut self, cost: f64, upper: f64, integer: bool) -> Col {
        self.slacks.push(self.complements.push(false));
        self.problem.add_column(Column { cost, bounds: Bounds::new(0.0, upper), integer }).unwrap()
    }

    /// Adds a multiple of the row.
    fn row(&mut self, random: &mut Rng, sides: Bounds, entries: SparseVec<Col>) {
        let factor = [1.0, 1.0, -1.0, 0.25, 3.0][random.usize(..5)];
        let shift: f64 = entries.iter().filter(|entry| self.complements[entry.0]).map(|entry| entry.1).sum();
        let entries = entries.iter().map(|&(col, a)| (col, factor * if self.complements[col] { -a } else { a }));
        self.problem.add_row(sides.plus(Bounds::exactly(-shift)).times(factor), entries.collect()).unwrap();
    }

    /// The least objective of the enumerated points that meet the rows within a tolerance.
    fn optimum(&self, tolerance: Tolerance) -> f64 {
        let (problem, mut least) = (&self.problem, f64::INFINITY);
        let sides: Vec<Bounds> = problem.sides().indices().map(|row| tolerance.sides(problem, row)).collect();
        for mut number in 0..self.groups.iter().map(Vec::len).product() {
            let mut x: PerCol<f64> = self.complements.iter().map(|&is_complement| f64::from(is_complement)).collect();
            for options in &self.groups {
                options[number % options.len()]
                    .iter()
                    .for_each(|&(col, by)| x[col] += if self.complements[col] { -by } else { by });
                number /= options.len();
            }
            for ((_, entries), sides) in problem.matrix().iter().zip(&sides) {
                for &(col, a) in entries.iter().filter(|entry| self.slacks.contains(&entry.0)) {
                    let rise = ((if a > 0.0 { sides.lower } else { sides.upper } - dot(entries, &x)) / a).max(0.0);
                    x[col] += if problem.columns()[col].integer { rise.ceil() } else { rise * (1.0 + 1e-12) };
                }
            }
            let is_within = problem.columns().iter().zip(&x).all(|(column, &x)| column.bounds.distance(x) == 0.0);
            if is_within
                && problem.matrix().iter().zip(&sides).all(|(row, sides)| sides.distance(dot(row.1, &x)) == 0.0)
            {
                least = least.min(problem.objective(&x.raw));
            }
        }
        least
    }

    fn solver(&self, seed: u64) -> Option<Solver> {
        Solver::of(&Arc::new(self.problem.clone()), TOLERANCE, PRECISION, seed).ok()
    }

    /// What the slacks cost that the rows' tolerance can replace. Blocks that differ by no more count as twins.
    fn slack_in_tolerance(&self) -> f64 {
        let of_row = |entries: &[(Col, f64)]| {
            let room = TOLERANCE.epsilon * entries.iter().map(|entry| entry.1.abs()).sum::<f64>();
            let slacks = entries.iter().filter(|entry| self.slacks.contains(&entry.0));
            slacks.map(|&(col, a)| self.problem.columns()[col].cost * room / a.abs()).sum::<f64>()
        };
        self.problem.matrix().iter().map(|row| of_row(row.1)).sum()
    }

    /// The enumeration's own sums are rounded.
    fn noise(&self) -> f64 {
        PRECISION
            + 32.0 * f64::EPSILON * (100.0 + self.problem.columns().iter().map(|column| column.cost.abs()).sum::<f64>())
    }
}

/// One task at a time, on so many threads. No bound on the way may pass `most`. False if it takes too many tasks.
fn complete(solver: &mut Solver, threads: usize, most: f64, seed: u64) -> bool {
    (0..10_000).any(|_| {
        solver.run(f64::NEG_INFINITY, f64::INFINITY, threads, &mut Meter::new(1e-9, &Stop::default()));
        assert!(solver.bound() <= most, "seed {seed}: {} > {most}", solver.bound());
        solver.is_complete()
    })
}

#[test]
fn no_bound_on_the_way_passes_a_tolerated_point_and_the_last_solution_is_optimal() {
    let seeds = seeds();
    // The models with an optimum, by whether they have continuous columns, and those without.
    let (mut solved, mut infeasible, mut unfinished) = ([0; 2], 0, 0);
    // In the last, a closed agent has room only by a sliver of its overtime.
    for seed in (0..seeds).chain([8636]) {
        let model = Assignment::random(seed);
        let Some(mut solver) = model.solver(seed) else { continue };
        let ([tolerated, exact], noise) = ([TOLERANCE, EXACT].map(|it| model.optimum(it)), model.noise());
        if !complete(&mut solver, 1, tolerated + noise, seed) {
            unfinished += 1;
            continue;
        }
        let is_mixed = model.problem.columns().iter().any(|column| !column.integer);
        if let Some(Solution { objective, x, .. }) = solver.optimum() {
            let most =
                if is_mixed { exact + 1e-7 * exact.abs() + 1e-6 + model.slack_in_tolerance() } else { tolerated };
            assert!(objective <= most + noise, "seed {seed}: {objective} is not {most}");
            assert!(Solution::at(Rounded::new(&model.problem, x), TOLERANCE).is_some(), "seed {seed}");
            assert!(is_mixed || solver.bound() == objective, "seed {seed}");
            solved[usize::from(is_mixed)] += 1;
        } else {
            assert!(is_mixed || tolerated.is_infinite(), "seed {seed}: no optimum, not {tolerated}");
            infeasible += u64::from(tolerated.is_infinite());
        }
    }
    assert!(unfinished <= seeds / 500, "{unfinished}");
    assert!(solved.iter().all(|&count| count > seeds / 8) && infeasible > seeds / 100, "{solved:?} and {infeasible}");
}

/// Three agents of equal capacity share the jobs, each of which is cheap where it is heavy. Returns the optimum too, by
/// dynamic programming over the subsets of the jobs.
fn tight_assignment(seed: u64) -> (Arc<Problem>, f64) {
    const JOBS: usize = 12;
    const CAPACITY: f64 = 160.0;
    let (random, mut problem) = (&mut fastrand::Rng::with_seed(seed), Problem::default());
    let mut least: Vec<f64> = (0..1 << JOBS).map(|jobs| if jobs == 0 { 0.0 } else { f64::INFINITY }).collect();
    for _ in 0..3 {
        let weights = [(); JOBS].map(|()| f64::from(random.u8(1..100)));
        let costs = weights.map(|weight| 111.0 - weight + (20.0 * random.f64()).floor());
        let cols = costs.map(|cost| problem.add_column(Column { cost, bounds: Bounds::new(0.0, 1.0), integer: true }));
        problem
            .add_row(Bounds::at_most(CAPACITY), cols.map(Result::unwrap).into_iter().zip(weights).collect())
            .unwrap();
        let sum = |of: [f64; JOBS], set: usize| (0..JOBS).filter(|job| set >> job & 1 == 1).map(|job| of[job]).sum();
        let loads: Vec<(usize, f64)> =
            (0..1 << JOBS).filter(|&set| CAPACITY >= sum(weights, set)).map(|set| (set, sum(costs, set))).collect();
        let with_agent = |jobs: usize| {
            let within = loads.iter().filter(|load| load.0 & !jobs == 0);
            within.map(|&(set, cost)| least[jobs ^ set] + cost).fold(f64::INFINITY, f64::min)
        };
        least = (0..1 << JOBS).map(with_agent).collect();
    }
    for job in 0..JOBS {
        let entries = (0..3).map(|agent| (Col::new(agent * JOBS + job), 1.0)).collect();
        problem.add_row(Bounds::exactly(1.0), entries).unwrap();
    }
    (Arc::new(problem), least[(1 << JOBS) - 1])
}

#[test]
fn the_same_holds_where_the_tree_branches_on_several_threads_or_depth_first() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for seed in 0..seeds() / 20 {
        let (problem, optimum) = tight_assignment(seed);
        for (threads, max_queue_bytes) in [(1, 0), (3, 1 << 20)] {
            let mut solver = Solver::of(&problem, TOLERANCE, PRECISION, seed).unwrap();
            solver.tree().max_queue_bytes = max_queue_bytes;
            assert!(pool.install(|| complete(&mut solver, threads, optimum, seed)), "seed {seed}");
            assert_eq!(solver.best_objective(), optimum, "seed {seed}");
        }
    }
}

#[test]
fn a_target_ends_the_search_and_a_later_one_resumes_it() {
    let (stop, mut resumed) = (Stop::default(), 0);
    for seed in 0..40 {
        let (problem, optimum) = tight_assignment(seed);
        let mut solver = Solver::of(&problem, TOLERANCE, PRECISION, seed).unwrap();
        for target in [optimum - 3.0, optimum - 0.01].into_iter().filter(|target| target.is_finite()) {
            resumed += usize::from(target > solver.bound() && solver.bound() > target - 3.0);
            while solver.bound() < target {
                solver.run(target - 9.0, target, 1, &mut Meter::new(f64::INFINITY, &stop));
            }
            assert!(solver.bound() <= optimum, "seed {seed}");
        }
    }
    assert!(resumed > 5, "{resumed}");
}

#[test]
fn later_fixings_give_the_optimum_of_the_model_that_has_them() {
    let stop = Stop::default();
    for seed in 0..40 {
        let problem = tight_assignment(seed).0;
        let fixed = problem.with_bounds(
            |col, it| if col.index() % 13 == 0 { Bounds::exactly(f64::from(col.index() == 0)) } else { it.bounds },
            |_, it| it,
        );
        let [mut later, mut at_once] =
            [problem, Arc::new(fixed.clone())].map(|it| Solver::of(&it, TOLERANCE, PRECISION, seed).unwrap());
        later.restrict(&fixed.columns().iter().map(|column| column.bounds).collect(), &mut Meter::new(1.0, &stop));
        [&mut later, &mut at_once].into_iter().for_each(|solver| assert!(complete(solver, 1, f64::INFINITY, seed)));
        assert!(
            later.bound() <= at_once.best_objective() && later.best_objective() <= at_once.best_objective(),
            "seed {seed}"
        );
    }
}

#[test]
fn the_prices_of_one_search_start_another_near_its_bound() {
    let (problem, stop) = (tight_assignment(1).0, Stop::default());
    let [mut first, mut cold, mut warm] = [0; 3].map(|seed| Solver::of(&problem, TOLERANCE, PRECISION, seed).unwrap());
    first.run(f64::NEG_INFINITY, f64::INFINITY, 1, &mut Meter::new(f64::INFINITY, &stop));
    warm.start_from(&first.prices());
    for solver in [&mut cold, &mut warm] {
        solver.run(f64::NEG_INFINITY, f64::INFINITY, 1, &mut Meter::new(1e-9, &stop));
    }
    assert!(cold.bound() < first.bound() && first.bound() <= warm.bound());
}

/// Items of a third of a bin, and a little more, so that one bin holds two. The sum of the weights needs a third fewer bins.
#[test]
fn identical_bins_are_not_permuted() {
    const ITEMS: usize = 24;
    let mut model = Assignment::default();
    let random = &mut Rng::with_seed(0);
    let mut binary =
        |cost| model.problem.add_column(Column { cost, bounds: Bounds::new(0.0, 1.0), integer: true }).unwrap();
    let bins: Vec<Vec<Col>> =
        (0..ITEMS).map(|_| (0..=ITEMS).map(|item| binary(f64::from(item == ITEMS))).collect()).collect();
    let weights: Vec<f64> = (0..ITEMS).map(|_| f64::from(random.u8(34..50))).chain([-100.0]).collect();
    for (item, bin) in bins.iter().enumerate() {
        model.problem.add_row(Bounds::at_most(0.0), bin.iter().copied().zip(weights.clone()).collect()).unwrap();
        model.problem.add_row(Bounds::exactly(1.0), bins.iter().map(|bin| (bin[item], 1.0)).collect()).unwrap();
    }
    let (mut solver, stop) = (model.solver(0).unwrap(), Stop::default());
    let mut meter = Meter::new(0.2, &stop);
    while !solver.is_complete() && !meter.is_out() {
        solver.run(f64::NEG_INFINITY, f64::INFINITY, 1, &mut meter);
    }
    assert_eq!(solver.optimum().map(|optimum| optimum.objective), Some(12.0));
}

#[test]
fn a_model_needs_knapsacks_and_sums_across_them_and_a_bound_on_its_cost() {
    const BINARY: Column = Column { cost: 1.0, bounds: Bounds { lower: 0.0, upper: 1.0 }, integer: true };
    let obstacle = |last: Column, rows: &[(Bounds, [f64; 7])]| {
        let mut problem = Problem::default();
        [BINARY; 6].into_iter().chain([last]).for_each(|column| assert!(problem.add_column(column).is_ok()));
        for (sides, row) in rows {
            problem.add_row(*sides, (0..).map(Col::new).zip(*row).collect()).unwrap();
        }
        Solver::of(&Arc::new(problem), TOLERANCE, PRECISION, 0).err()
    };
    let knapsacks = [[2.0, 3.0, 4.0, 0.0, 0.0, 0.0, -1.0], [0.0, 0.0, 0.0, 3.0, 2.0, 4.0, 0.0]]
        .map(|row| (Bounds::at_most(5.0), row));
    let sums =
        [0, 1, 2].map(|job| (Bounds::exactly(1.0), std::array::from_fn(|col| f64::from(col < 6 && col % 3 == job))));
    let both = [&knapsacks[..], &sums].concat();
    let free = Column { bounds: Bounds::FREE, integer: false, ..BINARY };
    assert_eq!([BINARY, free].map(|last| obstacle(last, &both)), [None; 2]);
    assert_eq!([&knapsacks[..], &sums].map(|rows| obstacle(BINARY, rows)), [Some(Obstacle::FewAssigned(0.0)); 2]);
    let mut apart = both;
    apart[0].1[6] = 0.0;
    assert_eq!(obstacle(Column { cost: -1.0, ..free }, &apart), Some(Obstacle::Unbounded(Col::new(6))));
}

/// A site's second resource has no entry for its switch, so its row is the shorter one.
#[test]
fn a_shorter_row_over_the_same_items_is_the_second_row_of_their_block() {
    let (mut model, random) = (Assignment::default(), &mut Rng::with_seed(0));
    let mut binary =
        || model.problem.add_column(Column { cost: 1.0, bounds: Bounds::new(0.0, 1.0), integer: true }).unwrap();
    let sites = [(); 3].map(|()| [(); 7].map(|()| binary()));
    for site in sites {
        let mut load = || site[1..].iter().map(|&col| (col, f64::from(random.u8(5..20)))).collect::<SparseVec<Col>>();
        model.problem.add_row(Bounds::at_most(29.0), load()).unwrap();
        model.problem.add_row(Bounds::at_most(0.0), [vec![(site[0], -40.0)], load()].concat()).unwrap();
    }
    for job in 1..7 {
        model.problem.add_row(Bounds::exactly(1.0), sites.iter().map(|site| (site[job], 1.0)).collect()).unwrap();
    }
    let decomposition = model.solver(0).unwrap().model;
    assert_eq!((decomposition.blocks(), decomposition.links.len()), (3, 6));
}

#[test]
fn the_trial_goes_by_the_hosts_bound_and_names_the_row_that_is_only_priced() {
    let mut problem = Problem::clone(&tight_assignment(1).0);
    // The cheap half of the columns has a budget.
    let cheap =
        problem.columns().iter_enumerated().filter(|it| it.1.cost < 80.0).map(|(col, it)| (col, 200.0 - it.cost));
    let budget = problem.add_row(Bounds::at_most(600.0), cheap.collect()).unwrap();
    let mut solver = Solver::of(&Arc::new(problem), TOLERANCE, PRECISION, 0).unwrap();
    solver.run(f64::NEG_INFINITY, f64::INFINITY, 1, &mut Meter::new(f64::INFINITY, &Stop::default()));
    let row_names =
        (0..=budget.index()).map(|row| if row == budget.index() { "budget" } else { "other" }.into()).collect();
    let first_root = Arc::new(RootLp { row_names, ..RootLp::default() });
    let verdict = |lead: f64, work: f64| {
        let host = State { dual_bound: solver.bound() - lead, scale: 1.0, ..State::default() };
        let shared = Shared { host, first_root: Arc::clone(&first_root), ..Shared::default() };
        (trial::is_promising(&solver, &shared), trial::failure(&solver, work, &shared))
    };
    assert_eq!([verdict(20.0, 1.0), verdict(0.0, 0.0)], [(true, None), (false, None)]);
    for (lead, work, reason) in
        [(-20.0, 0.0, "is below the host's"), (0.0, 1.0, "took long to find, and is no better than")]
    {
        let line = verdict(lead, work).1.unwrap();
        assert!(
            line.contains(reason) && line.ends_with("the row budget fits into no block, so it is only priced"),
            "{line}"
        );
    }
}
