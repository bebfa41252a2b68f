//! The tree against enumeration, on small models in all the forms that users and presolve give them.

use super::knapsack::{Candidate, Knapsack};
use super::*;
use crate::model::{Bounds, Col, Column, Measure, Rounded, Sense};
use crate::work::Stop;

const TOLERANCE: Tolerance = Tolerance { epsilon: 1e-6, measure: Measure::Relative };

const PRECISION: f64 = 1e-9;

/// Column `job * agents + agent` gives a job to an agent, and the switches come last. Some columns stand for their complement.
struct Assignment {
    problem: Arc<Problem>,
    jobs: usize,
    agents: usize,
    complements: Vec<bool>,
}

impl Assignment {
    fn random(seed: u64) -> Self {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (agents, jobs, has_switches) = (random.usize(2..4), random.usize(4..7), random.bool());
        let count = agents * (jobs + usize::from(has_switches));
        // Whole numbers, decimals, numbers with no common divisor, and some that are too large for a table.
        // Costs may also have a large penalty beside small ones.
        let [cost, weight] = [6, 4].map(|kinds| random.usize(..kinds)).map(|kind| {
            move |random: &mut fastrand::Rng| match kind {
                0 => f64::from(random.u8(1..20)),
                1 => f64::from(random.u8(1..200)) / 10.0,
                2 => 20.0 * random.f64(),
                3 => f64::from(random.u32(1..20_000_000)),
                4 => f64::from(random.u8(1..20)) + 1e12 * f64::from(random.bool()),
                _ => 20.0 * random.f64() + 1e10 * f64::from(random.bool()),
            }
        });
        let complements: Vec<bool> = (0..count).map(|_| random.u8(..5) == 0).collect();
        let mut problem = Problem::new(Sense::Minimize, 100.0 * random.f64()).unwrap();
        for &is_complement in &complements {
            let cost = cost(random) * if is_complement { -1.0 } else { 1.0 };
            let bounds =
                if random.u8(..30) == 0 { Bounds::exactly(is_complement.into()) } else { Bounds::new(0.0, 1.0) };
            problem.add_column(Column { cost, bounds, integer: true }).unwrap();
        }
        let mut add = |sides: Bounds, entries: Vec<(usize, f64)>, factor: f64| {
            let shift: f64 = entries.iter().filter(|entry| complements[entry.0]).map(|entry| entry.1).sum();
            let [a, b] = [sides.lower, sides.upper].map(|side| factor * (side - shift));
            let entry = |&(at, a): &(usize, f64)| (Col::new(at), factor * if complements[at] { -a } else { a });
            problem.add_row(Bounds::new(a.min(b), a.max(b)), entries.iter().map(entry).collect()).unwrap();
        };
        let factor = |random: &mut fastrand::Rng| [1.0, 1.0, -1.0, 0.25, 3.0][random.usize(..5)];
        for job in 0..jobs {
            let sides = match random.u8(..if job == 0 { 3 } else { 8 }) {
                0 => Bounds::at_most(1.0),
                1 if job == 0 => Bounds::at_least(1.0),
                _ => Bounds::exactly(1.0),
            };
            add(sides, (0..agents).map(|agent| (job * agents + agent, 1.0)).collect(), factor(random));
        }
        for agent in 0..agents {
            let mut entries: Vec<_> = (0..jobs).map(|job| (job * agents + agent, weight(random))).collect();
            // Some packing fills it exactly.
            let capacity =
                entries[0].1 + entries[1..].iter().filter(|_| random.bool()).map(|entry| entry.1).sum::<f64>();
            entries.extend(has_switches.then_some((jobs * agents + agent, -capacity)));
            add(Bounds::at_most(if has_switches { 0.0 } else { capacity }), entries, factor(random));
            if has_switches && random.bool() {
                add(Bounds::at_most(0.0), vec![(agent, 1.0), (jobs * agents + agent, -1.0)], 1.0);
            }
        }
        // A further knapsack or link.
        let first = random.usize(..count - 2);
        let entries: Vec<_> = (first..first + 3).map(|at| (at, f64::from(random.u8(1..4)))).collect();
        add(
            [Bounds::at_most(3.0), Bounds::at_least(2.0), Bounds::new(1.0, 3.0)][random.usize(..3)],
            entries,
            factor(random),
        );
        Self { problem: Arc::new(problem), jobs, agents, complements }
    }

    /// The first job may have any agents, and each other job one at most.
    fn optimum(&self) -> f64 {
        let Self { problem, jobs, agents, complements } = self;
        let (assignments, switches) = ((agents + 1).pow(*jobs as u32 - 1), complements.len() - jobs * agents);
        let value = |(assignment, bits): (usize, usize)| {
            let is_set = |at: usize| match at / agents {
                0 => bits >> at & 1 == 1,
                job if job == *jobs => bits >> (agents + at % agents) & 1 == 1,
                job => assignment / (agents + 1).pow(job as u32 - 1) % (agents + 1) == at % agents,
            };
            let x: Vec<f64> = (0..complements.len()).map(|at| f64::from(is_set(at) != complements[at])).collect();
            let is_within = problem.columns().iter().zip(&x).all(|(column, &x)| column.bounds.distance(x) == 0.0);
            is_within.then(|| Solution::at(Rounded::new(problem, x), TOLERANCE)).flatten().map(|it| it.objective)
        };
        let points =
            (0..assignments).flat_map(|assignment| (0..1 << (agents + switches)).map(move |bits| (assignment, bits)));
        points.filter_map(value).fold(f64::INFINITY, f64::min)
    }
}

#[test]
fn no_bound_on_the_way_passes_the_optimum_and_the_last_one_meets_it() {
    let (stop, mut solved, mut infeasible) = (Stop::default(), 0, 0);
    for seed in 0..1500 {
        let model = Assignment::random(seed);
        let Some(mut tree) = KnapsackTree::of(&model.problem, TOLERANCE, PRECISION, seed) else { continue };
        let (optimum, mut best) = (model.optimum(), f64::INFINITY);
        // The enumeration's own sums are rounded.
        let size = model.problem.columns().iter().map(|column| column.cost.abs()).sum::<f64>();
        let noise = PRECISION + 2.0 * f64::EPSILON * size;
        while !tree.is_complete() {
            let found = tree.run(f64::NEG_INFINITY, f64::INFINITY, &mut Meter::new(1e-9, &stop));
            best = found.map_or(best, |solution| solution.objective);
            assert!(tree.bound() <= optimum + noise, "seed {seed}: {} > {optimum}", tree.bound());
        }
        if optimum.is_finite() {
            assert!(
                best <= optimum + noise && tree.bound() == best,
                "seed {seed}: {} to {best}, not {optimum}",
                tree.bound()
            );
            solved += 1;
        } else {
            assert_eq!(best, optimum, "seed {seed}");
            infeasible += 1;
        }
    }
    assert!(solved > 700 && infeasible > 20, "{solved} and {infeasible}");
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
fn the_same_holds_where_a_full_queue_makes_the_search_go_depth_first() {
    let (stop, mut branched) = (Stop::default(), 0);
    for seed in 0..200 {
        let (problem, optimum) = tight_assignment(seed);
        // The queue has room for no node, or for one.
        for max_queue_bytes in [0, 1] {
            let mut search = KnapsackTree::of(&problem, TOLERANCE, PRECISION, seed).unwrap();
            // Without completions, the tree itself must find the optimum.
            (search.tree.max_queue_bytes, search.credit) = (max_queue_bytes, f64::NEG_INFINITY);
            while !search.is_complete() {
                search.run(f64::NEG_INFINITY, f64::INFINITY, &mut Meter::new(1e-9, &stop));
                assert!(search.bound() <= optimum, "seed {seed}");
                branched += usize::from(max_queue_bytes == 0 && search.tree.plunging().is_some());
            }
            assert_eq!(search.relaxation.best_objective(), optimum, "seed {seed}");
        }
    }
    assert!(branched > 100, "{branched}");
}

#[test]
fn a_target_ends_the_search_and_a_later_one_resumes_it() {
    let (stop, mut resumed) = (Stop::default(), 0);
    for seed in 0..300 {
        let model = Assignment::random(seed);
        let Some(mut tree) = KnapsackTree::of(&model.problem, TOLERANCE, PRECISION, seed) else { continue };
        let optimum = Some(model.optimum()).filter(|optimum| optimum.is_finite());
        for target in optimum.into_iter().flat_map(|optimum| [optimum - 3.0, optimum - 0.01]) {
            resumed += usize::from(target > tree.bound() && tree.bound() > target - 3.0);
            tree.run(target - 9.0, target, &mut Meter::new(f64::INFINITY, &stop));
            assert!((target..=optimum.unwrap() + 1e-3).contains(&tree.bound()), "seed {seed}");
        }
    }
    assert!(resumed > 20, "{resumed}");
}

#[test]
fn other_kinds_of_models_get_no_tree() {
    let has_tree = |last: Column, rows: &[(Bounds, [f64; 4])]| {
        let mut problem = Problem::default();
        for column in [BINARY, BINARY, BINARY, last] {
            problem.add_column(column).unwrap();
        }
        for (sides, row) in rows {
            problem.add_row(*sides, (0..).map(Col::new).zip(*row).filter(|entry| entry.1 != 0.0).collect()).unwrap();
        }
        KnapsackTree::of(&Arc::new(problem), TOLERANCE, PRECISION, 0).is_some()
    };
    const BINARY: Column = Column { cost: 1.0, bounds: Bounds { lower: 0.0, upper: 1.0 }, integer: true };
    let knapsacks = [[2.0, 3.0, 0.0, 0.0], [0.0, 0.0, 3.0, 2.0]].map(|row| (Bounds::at_most(4.0), row));
    let choices = [[1.0, 0.0, 1.0, 0.0], [0.0, 1.0, 0.0, 1.0]].map(|row| (Bounds::exactly(1.0), row));
    let both = [knapsacks, choices].concat();
    assert!(has_tree(BINARY, &both));
    assert!(!has_tree(BINARY, &knapsacks) && !has_tree(BINARY, &choices));
    assert!(!has_tree(Column { integer: false, ..BINARY }, &both));
    assert!(!has_tree(Column { bounds: Bounds::new(0.0, 2.0), ..BINARY }, &both));
}

#[test]
fn a_knapsack_has_the_profits_and_the_losses_that_enumeration_gives() {
    for seed in 0..3000 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (count, capacity) = (random.usize(1..9), random.usize(1..20));
        // Tenths tie often, and their sums are rounded.
        let candidate = |place| Candidate::new(f64::from(random.u8(1..30)) / 10.0, random.usize(1..=capacity), place);
        let all: Vec<_> = (0..count).map(candidate).collect();
        let profit = |set: usize| {
            let chosen = all.iter().filter(|each| set >> each.place & 1 == 1);
            let fits = chosen.clone().map(|each| each.weight).sum::<usize>() <= capacity;
            if fits { chosen.map(|each| each.profit).sum() } else { f64::NEG_INFINITY }
        };
        let best =
            |is_allowed: &dyn Fn(&usize) -> bool| (0..1 << count).filter(is_allowed).map(profit).fold(0.0, f64::max);
        let (most, mut knapsack, mut packed) = (best(&|_| true), Knapsack::default(), Vec::new());
        knapsack.candidates = all.clone();
        let mut errors = vec![knapsack.pack(capacity, &mut packed) - most];
        errors.push(profit(packed.iter().map(|place| 1 << place).sum()) - most);
        knapsack.candidates = all.clone();
        knapsack.sensitivity(capacity, |place, losses| {
            errors.extend([0, 1].map(|value| most - losses[value] - best(&|set| set >> place & 1 == value)));
        });
        assert!(errors.len() == 2 + 2 * count && errors.iter().all(|error| error.abs() < 1e-12), "seed {seed}");
    }
}
