//! Each kind of block against enumeration, with costs and weights from 10⁻⁶ to 10¹².

use fastrand::Rng;

use super::*;
use crate::model::Bounds;

/// `SPLITCUT_HUNT` can ask for more than the usual seeds.
pub fn seeds() -> u64 {
    std::env::var("SPLITCUT_HUNT").map_or(0, |seeds| seeds.parse().unwrap()).max(1000)
}

/// Draws numbers of one kind: whole, tenths, real, tiny, huge, or of any magnitude.
pub fn numbers(random: &mut Rng) -> impl Fn(&mut Rng) -> f64 + use<> {
    let kind = random.u8(..7);
    move |random| match kind {
        0 => f64::from(random.u8(1..20)),
        1 => f64::from(random.u8(1..200)) / 10.0,
        2 => 0.1 + 20.0 * random.f64(),
        3 => 1e-6 * f64::from(random.u8(1..20)),
        4 => (1e12 * random.f64()).ceil(),
        5 => f64::from(random.u8(1..20)) + 1e12 * f64::from(random.u8(..4) == 0),
        _ => 10f64.powf(18.0 * random.f64() - 6.0),
    }
}

/// Items, and rows over them whose sides some point meets exactly.
#[derive(Clone)]
struct Program {
    members: Vec<Member>,
    costs: Vec<f64>,
    rows: Vec<(Vec<f64>, Bounds)>,
}

impl Program {
    /// A knapsack of up to so many items. Continuous ones come last.
    fn random(random: &mut Rng, most: usize) -> Self {
        let ([cost, weight, second], count) = ([(); 3].map(|()| numbers(random)), random.usize(1..=most));
        let (integers, second_row) = (count.saturating_sub(random.usize(..5).saturating_sub(2)), random.u8(..4));
        let sign = |random: &mut Rng| [1.0, 1.0, 1.0, 1.0, 1.0, -1.0, 0.0][random.usize(..7)];
        let member = |place| {
            let (is_integer, first) = (place < integers, sign(random) * weight(random));
            let range = if is_integer {
                [1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 4.0][random.usize(..7)]
            } else {
                0.1 + 3.0 * random.f64()
            };
            let second =
                [0.0, 0.0, -first, f64::from(is_integer) * sign(random) * second(random)][usize::from(second_row)];
            Member { place, range, is_integer, weights: [first, second] }
        };
        let members: Vec<Member> = (0..count).map(member).collect();
        let costs = members.iter().map(|_| -sign(random) * cost(random)).collect();
        let planted: Vec<f64> = members.iter().map(|member| member.range * f64::from(random.bool())).collect();
        let mut row = |row: usize| {
            let entries: Vec<f64> = members.iter().map(|member| member.weights[row]).collect();
            let (activity, width) = (dot(&entries, &planted), entries[0].abs() * f64::from(random.u8(..3)));
            let sides = match random.u8(..5) {
                _ if row == 1 && second_row < 2 => Bounds::FREE,
                0 => Bounds::at_least(activity),
                1 => Bounds::new(activity - width, activity),
                2 => Bounds::at_most(activity - width),
                _ => Bounds::at_most(activity),
            };
            (entries, sides)
        };
        let rows = vec![row(0), row(1)];
        Self { members, costs, rows }
    }

    /// A row's sides, widened by so many times the rounding errors of its sums.
    fn sides(&self, row: usize, times: f64) -> Bounds {
        let (entries, sides) = &self.rows[row];
        let size: f64 = entries.iter().zip(&self.members).map(|(a, member)| a.abs() * member.range).sum();
        let slack = times * 8.0 * (entries.len() + 2) as f64 * f64::EPSILON * size;
        Bounds::new(sides.lower - slack, sides.upper + slack)
    }

    fn knapsack(&self) -> Knapsack {
        Knapsack::new(self.members.iter().copied(), [0, 1].map(|row| self.sides(row, 1.0)))
    }

    /// The integer points and the vertices between them, within sides widened by so many times the errors.
    fn points(&self, times: f64) -> Vec<Vec<f64>> {
        let mut points = vec![Vec::new()];
        for member in &self.members {
            let values = if member.is_integer {
                (0..=member.range as u8).map(f64::from).collect()
            } else {
                vec![0.0, member.range]
            };
            points = points
                .iter()
                .flat_map(|point| values.iter().map(move |&value| [point, &[value][..]].concat()))
                .collect();
        }
        let sides: Vec<Bounds> = (0..self.rows.len()).map(|row| self.sides(row, times)).collect();
        for point in points.clone() {
            for (row, Member { place, range, .. }) in (0..sides.len())
                .flat_map(|row| self.members.iter().filter(|it| !it.is_integer).map(move |&it| (row, it)))
            {
                let (entries, inner) = (&self.rows[row].0, self.sides(row, 0.5 * times));
                let values = [inner.lower, inner.upper]
                    .map(|side| point[place] + (side - dot(entries, &point)) / entries[place]);
                for value in values.into_iter().filter(|value| (0.0..=range).contains(value)) {
                    points.push([&point[..place], &[value], &point[place + 1..]].concat());
                }
            }
        }
        points
            .retain(|point| self.rows.iter().zip(&sides).all(|(row, sides)| sides.distance(dot(&row.0, point)) == 0.0));
        points
    }

    /// Checks the bound, the point and the penalties. Returns the number of penalties that are as large as they can be.
    fn check(&self, block: &mut impl Block, is_exact: bool, seed: u64) -> usize {
        let size: f64 = self.costs.iter().zip(&self.members).map(|(cost, member)| cost.abs() * member.range).sum();
        let (error, points) = (64.0 * f64::EPSILON * size, self.points(0.25));
        let least = |points: &mut dyn Iterator<Item = &Vec<f64>>| {
            points.map(|point| dot(&self.costs, point)).fold(f64::INFINITY, f64::min)
        };
        let (mut workspace, mut point) = (Workspace::default(), Point::new());
        let bound = block.minimise(&self.costs, &mut point, &mut workspace);
        assert!(bound <= least(&mut points.iter()) + error, "seed {seed}: the bound {bound} is too high");
        // Some rows are subset sums, on which the search may be given up.
        let is_exact = is_exact && workspace.descent.steps < knapsack::MAX_STEPS;
        if is_exact {
            let loosest = least(&mut self.points(8.0).iter());
            assert!(bound >= loosest - 1e-9 * size, "seed {seed}: the bound {bound} is below {loosest}");
        }
        if !bound.is_finite() {
            return 0;
        }
        let mut values = vec![0.0; self.members.len()];
        point.into_iter().for_each(|(place, value)| values[place] += value);
        let is_within =
            (0..self.rows.len()).all(|row| self.sides(row, 2.0).distance(dot(&self.rows[row].0, &values)) == 0.0);
        assert!(
            !is_exact || is_within && (dot(&self.costs, &values) - bound).abs() <= 1e-9 * size,
            "seed {seed}: {values:?}"
        );

        let (enough, mut penalties, mut tight) = (size / (1 + seed % 8) as f64, vec![[0.0; 2]; values.len()], 0);
        block.penalise(&self.costs, enough, &mut penalties, &mut workspace);
        for Member { place, .. } in self.members.iter().filter(|member| member.is_integer && member.range == 1.0) {
            for (value, penalty) in [0.0, 1.0].into_iter().zip(penalties[*place]) {
                let gain = least(&mut points.iter().filter(|point| point[*place] == value)) - bound;
                assert!(
                    penalty <= gain + 2.0 * error + 1e-12 * penalty,
                    "seed {seed}: the penalty {penalty} is over {gain}"
                );
                tight += usize::from(gain > error && penalty >= 0.99 * gain.min(enough));
            }
        }
        tight
    }

    /// With the items of another after its own, and the rows of both.
    fn beside(mut self, other: &Self) -> Self {
        let (own, others) = (self.members.len(), other.members.len());
        self.members.extend(other.members.iter().map(|member| Member { place: own + member.place, ..*member }));
        self.costs.extend(&other.costs);
        self.rows.iter_mut().for_each(|row| row.0.resize(own + others, 0.0));
        self.rows.extend(other.rows.iter().map(|(entries, sides)| ([&vec![0.0; own], &entries[..]].concat(), *sides)));
        self
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[test]
fn a_knapsack_has_the_optimum_that_enumeration_gives_and_no_penalty_is_too_large() {
    let check = |seed| {
        let program = Program::random(&mut Rng::with_seed(seed), 9);
        program.check(&mut program.knapsack(), true, seed)
    };
    let tight: usize = (0..4 * seeds()).map(check).sum();
    assert!(tight > 6000, "{tight}");
}

/// Profits that nearly follow the weights make large cores, whose first tables are too coarse.
#[test]
fn so_has_one_with_many_nearly_optimal_packings() {
    for seed in 0..seeds() / 100 {
        let random = &mut Rng::with_seed(seed);
        let unit = [1e-6, 1.0, 1e12][seed as usize % 3];
        let mut member = |place| Member {
            place,
            range: 1.0,
            is_integer: true,
            weights: [(); 2].map(|()| unit * (0.2 + random.f64())),
        };
        let members: Vec<Member> = (0..14).map(&mut member).collect();
        let costs = members.iter().map(|member| -member.weights[0] / unit - 0.003 * random.f64()).collect();
        let first = if seed % 4 == 1 { Bounds::new(4.99, 5.0) } else { Bounds::at_most(5.0) };
        let sides = [first, if seed % 2 == 0 { Bounds::at_most(4.5) } else { Bounds::FREE }].map(|it| it.times(unit));
        let rows = [0, 1].map(|row| (members.iter().map(|member| member.weights[row]).collect(), sides[row])).into();
        let program = Program { members, costs, rows };
        program.check(&mut program.knapsack(), true, seed);
    }
}

#[test]
fn twins_have_the_optimum_of_all_their_copies() {
    for seed in 0..300 {
        let one = Program::random(&mut Rng::with_seed(seed), 4);
        let (length, has_one_vertex) = (one.members.len(), one.members.iter().all(|member| member.is_integer));
        let mut twins = Twins { block: one.knapsack(), starts: vec![0, length], length };
        one.clone().beside(&one).check(&mut twins, has_one_vertex, seed);
    }
}

#[test]
fn lone_items_go_to_their_cheaper_ends() {
    for seed in 0..300 {
        let program = Program { rows: Vec::new(), ..Program::random(&mut Rng::with_seed(seed), 6) };
        program.check(
            &mut Lone { start: 0, ranges: program.members.iter().map(|member| member.range).collect() },
            true,
            seed,
        );
    }
}

#[test]
fn knapsacks_with_switches_and_a_row_among_those_have_the_optimum_that_enumeration_gives() {
    let mut tight = 0;
    for seed in 0..seeds() / 2 {
        let random = &mut Rng::with_seed(seed);
        let (cost, weight, count) = (numbers(random), numbers(random), 3);
        let (mut all, mut knapsacks) =
            (Program { members: Vec::new(), costs: Vec::new(), rows: Vec::new() }, Vec::new());
        for start in [0, count, 2 * count] {
            let mut entries: Vec<f64> = (0..count).map(|_| weight(random)).collect();
            entries[0] = -entries[1 + random.usize(..2)] - entries[0] * f64::from(random.bool());
            let members =
                (0..count).map(|place| Member { place, range: 1.0, is_integer: true, weights: [entries[place], 0.0] });
            let costs = (0..count).map(|place| cost(random) * if place == 0 { 1.0 } else { -1.0 }).collect();
            let one =
                Program { members: members.collect(), costs, rows: vec![(entries.clone(), Bounds::at_most(0.0))] };
            let case = |by: f64| {
                Knapsack::new(
                    one.members[1..].iter().copied(),
                    [one.sides(0, 1.0).plus(Bounds::exactly(by)), Bounds::FREE],
                )
            };
            knapsacks.push(Twins {
                block: Switched::new([0.0, -entries[0]].map(case)),
                starts: vec![start],
                length: count,
            });
            all = all.beside(&one);
        }
        let sides = [Bounds::at_least(2.0), Bounds::at_most(1.0), Bounds::exactly(2.0)][random.usize(..3)];
        all.rows.push(((0..3 * count).map(|place| f64::from(place % count == 0)).collect(), sides));
        let switches = (0..3).map(|place| Member { place, range: 1.0, is_integer: true, weights: [1.0, 0.0] });
        tight += all.check(&mut Switches::new(knapsacks, Knapsack::new(switches, [sides, Bounds::FREE])), true, seed);
    }
    assert!(tight > 1000, "{tight}");
}

#[test]
fn a_knapsack_with_too_many_good_packings_gets_the_bound_of_its_relaxation() {
    let random = &mut Rng::with_seed(0);
    let weights: Vec<f64> = (0..60).map(|_| 1.0 + random.f64()).collect();
    let members = weights.iter().enumerate().map(|(place, &weight)| Member {
        place,
        range: 1.0,
        is_integer: true,
        weights: [weight, 0.0],
    });
    let (costs, capacity): (Vec<f64>, f64) =
        (weights.iter().map(|weight| -weight).collect(), weights.iter().step_by(2).sum());
    let mut knapsack = Knapsack::new(members, [Bounds::at_most(capacity + 1e-12), Bounds::FREE]);
    let bound = knapsack.minimise(&costs, &mut Point::new(), &mut Workspace::default());
    assert!((-capacity - 1e-9..=-capacity).contains(&bound), "{bound}");
}
