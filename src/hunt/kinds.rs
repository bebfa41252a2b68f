//! Small random problems, of the kinds that have broken other cut generators.

use fastrand::Rng;

use crate::model::{Bounds, Col, Column, Problem, Sense};

const BINARY: Bounds = Bounds::new(0.0, 1.0);

/// A problem to maximise, with dense rows, that is easy to vary.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub columns: Vec<Column>,
    pub rows: Vec<(Bounds, Vec<f64>)>,
}

impl Sketch {
    /// Columns with positive costs.
    pub fn new(random: &mut Rng, integers: &[Bounds], continuous: &[Bounds]) -> Self {
        let kinds =
            integers.iter().map(|&bounds| (bounds, true)).chain(continuous.iter().map(|&bounds| (bounds, false)));
        let columns = kinds.map(|(bounds, integer)| Column { cost: decimal(random, 1.0, 20.0), bounds, integer });
        Self { columns: columns.collect(), rows: Vec::new() }
    }

    /// Adds rows a·x ≤ b through about (`x`, …, `x`).
    pub fn packing(mut self, random: &mut Rng, count: usize, x: f64, mut entry: impl FnMut(&mut Rng) -> f64) -> Self {
        for _ in 0..count {
            let a: Vec<f64> = self.columns.iter().map(|_| entry(random)).collect();
            self.rows.push((Bounds::at_most(x * a.iter().sum::<f64>() + decimal(random, 0.1, 0.9)), a));
        }
        self
    }

    /// The problem with `constant`, or for `Sense::Minimize` its mirror image.
    pub fn posed(&self, sense: Sense, constant: f64) -> Problem {
        let mut problem = Problem::new(sense, -sense.sign() * constant).unwrap();
        for column in &self.columns {
            problem.add_column(Column { cost: -sense.sign() * column.cost, ..*column }).unwrap();
        }
        for (sides, a) in &self.rows {
            problem.add_row(*sides, a.iter().enumerate().map(|(j, &a)| (Col::new(j), a)).collect()).unwrap();
        }
        problem
    }

    pub fn problem(&self) -> Problem {
        self.posed(Sense::Maximize, 0.0)
    }
}

/// A number with two decimals, which as a rule no double is.
pub fn decimal(random: &mut Rng, from: f64, to: f64) -> f64 {
    (100.0 * (from + (to - from) * random.f64())).round() / 100.0
}

fn whole(random: &mut Rng) -> f64 {
    random.i32(1..30).into()
}

fn signed(random: &mut Rng) -> f64 {
    decimal(random, -6.0, 12.0)
}

pub fn knapsacks(random: &mut Rng) -> Problem {
    Sketch::new(random, &[BINARY; 10], &[]).packing(random, 3, 0.5, whole).problem()
}

/// General integers and continuous columns with negative bounds, and at times an equation.
pub fn mixed(random: &mut Rng) -> Sketch {
    let integers = [BINARY, Bounds::new(-2.0, 2.0), Bounds::new(0.0, 3.0)];
    let mut sketch = Sketch::new(random, &integers, &[Bounds::new(-1.5, 4.3), BINARY]).packing(random, 3, 0.5, signed);
    if random.bool() {
        sketch.rows[0].0.lower = sketch.rows[0].0.upper;
    }
    sketch
}

/// The problem of [`mixed`] as a modelling tool might write it: with bounds as rows, aliases, and columns that are forced to zero.
pub fn modelled(random: &mut Rng) -> Problem {
    let mut sketch = mixed(random);
    let (count, own_rows) = (sketch.columns.len(), sketch.rows.len());
    let add_row = |sketch: &mut Sketch, sides, entries: &[(usize, f64)]| {
        let mut row = vec![0.0; sketch.columns.len()];
        entries.iter().for_each(|&(at, a)| row[at] = a);
        sketch.rows.push((sides, row));
    };
    // An alias y = factor · x + offset takes over half of the cost and of each entry of x.
    for at in [0, 3, count + 1, 4] {
        let (Column { cost, integer, .. }, alias) = (sketch.columns[at], sketch.columns.len());
        let (factor, offset) =
            if integer { (-1.0, 0.0) } else { (decimal(random, 0.2, 3.0), decimal(random, -2.0, 2.0)) };
        let cost = if offset == 0.0 { cost / 2.0 } else { 0.0 };
        sketch.columns[at].cost -= cost;
        let bounds = if integer { Bounds::new(-2.0, 1.0) } else { Bounds::FREE };
        sketch.columns.push(Column { cost: cost / factor, bounds, integer });
        for (sides, row) in &mut sketch.rows[..own_rows] {
            row[at] /= 2.0;
            row.push(row[at] / factor);
            *sides = sides.plus(Bounds::exactly(row[alias] * offset));
        }
        add_row(&mut sketch, Bounds::exactly(offset), &[(alias, 1.0), (at, -factor)]);
    }
    let (bounds, scale) = (std::mem::replace(&mut sketch.columns[3].bounds, Bounds::FREE), decimal(random, -3.0, -1.0));
    add_row(&mut sketch, bounds.times(scale), &[(3, scale)]);

    let forced = sketch.columns.len();
    sketch.columns.extend([Column { cost: 9.0, bounds: Bounds::at_least(0.0), integer: false }; 2]);
    sketch.rows[..own_rows].iter_mut().for_each(|(_, row)| row.extend([signed(random), signed(random)]));
    add_row(&mut sketch, Bounds::at_most(0.0), &[(forced, 2.0), (forced + 1, 0.7)]);
    sketch.problem()
}

pub fn one_wide_row(random: &mut Rng) -> Problem {
    let continuous = &[Bounds::new(0.0, 0.1)][..random.usize(..2)];
    let entry = |random: &mut Rng| {
        let size = if random.bool() { 1e2 } else { 1e4 };
        decimal(random, size, 9.0 * size)
    };
    Sketch::new(random, &[BINARY; 7], continuous).packing(random, 1, 0.5, entry).problem()
}

/// The second row is nearly the first one's negative, and the first two columns nearly cancel in each.
pub fn cancelling(random: &mut Rng) -> Problem {
    let mut sketch = Sketch::new(random, &[Bounds::new(0.0, 3.0); 3], &[BINARY]).packing(random, 2, 1.3, whole);
    let (large, tiny) = (decimal(random, 1e3, 1e5), 0.1_f64.powi(random.i32(5..12)));
    let (sides, first) = &mut sketch.rows[0];
    (first[0], first[1]) = (first[0] + large, first[1] - large);
    let negative = first.iter().map(|a| -a * (1.0 + tiny * random.f64())).collect();
    let sides = Bounds::at_most(decimal(random, 1.0, 9.0) - sides.upper);
    sketch.rows.push((sides, negative));
    sketch.problem()
}

/// An odd cycle, whose LP optimum is ½ everywhere.
pub fn halves(random: &mut Rng) -> Problem {
    let length = 3 + 2 * random.usize(..3);
    let mut sketch = Sketch::new(random, &vec![BINARY; length], &[]);
    for at in 0..length {
        let scale = if random.bool() { 1.0 } else { decimal(random, 0.1, 900.0) };
        sketch.columns[at].cost = decimal(random, 10.0, 11.0);
        let entry = |j| if j == at || j == (at + 1) % length { scale } else { 0.0 };
        sketch.rows.push((Bounds::at_most(scale), (0..length).map(entry).collect()));
    }
    sketch.problem()
}

pub fn thin_range(random: &mut Rng) -> Problem {
    let mut sketch = Sketch::new(random, &[Bounds::new(-1.0, 3.0); 4], &[]).packing(random, 1, 1.0, whole);
    let width = 0.1_f64.powi(random.i32(2..8));
    let sides = if random.bool() { Bounds::new(1.0 - width, 1.0) } else { Bounds::new(1.0, 1.0 + width) };
    sketch.rows.push((sides, vec![2.0, -3.0, random.i32(-7..8).into(), random.i32(-7..8).into()]));
    sketch.problem()
}

pub fn fractional_bounds(random: &mut Rng) -> Problem {
    let bounds = [(); 3].map(|()| {
        let [below, above] = [(); 2].map(|()| random.choice([0.5, 0.3, 1e-4, -1e-4, 1e-9, -1e-9]).unwrap());
        Bounds::new(-1.0 - below, 2.0 + above)
    });
    Sketch::new(random, &bounds, &[BINARY]).packing(random, 2, 0.7, signed).problem()
}

/// Columns without an upper bound, for which `infinity` stands.
pub fn unbounded_above(random: &mut Rng, infinity: f64) -> Problem {
    let (open, entry) = (Bounds::new(0.0, infinity), |random: &mut Rng| decimal(random, 3.0, 9.0));
    let mut sketch = Sketch::new(random, &[open, open], &[open]).packing(random, 2, 1.5, entry);
    // The continuous column is a dear slack, so that no row implies a bound.
    sketch.columns[2].cost = -90.0;
    sketch.rows.iter_mut().for_each(|(sides, a)| (sides.lower, a[2]) = (-infinity, -a[2]));
    sketch.problem()
}

/// Two free columns that meet the rows only as f − 3g and cost nothing, so that one of them stays non-basic.
pub fn free_columns(random: &mut Rng) -> Problem {
    let integers = [Bounds::new(0.0, 3.0), Bounds::new(0.0, 3.0)];
    let mut sketch = Sketch::new(random, &integers, &[Bounds::FREE; 2]).packing(random, 3, 0.7, whole);
    for ((_, a), f) in sketch.rows.iter_mut().zip([7.0, -3.0, random.i32(-3..4).into()]) {
        (a[2], a[3]) = (f, -3.0 * f);
    }
    (sketch.columns[2].cost, sketch.columns[3].cost) = (0.0, 0.0);
    sketch.columns[3].integer = random.bool();
    sketch.problem()
}

/// Two fixed charges, x_k ≤ M y_k, which share a demand.
pub fn big_m(random: &mut Rng) -> Problem {
    let m = 10_f64.powi(random.i32(6..10));
    let demand = decimal(random, 1.0, 9.0) * random.choice([1.0, 1e3, m / 10.0]).unwrap();
    let flow = Bounds::new(0.0, random.choice([f64::INFINITY, 0.8 * demand, 2.0 * demand]).unwrap());
    let mut sketch = Sketch::new(random, &[BINARY; 4], &[flow; 2]);
    sketch.columns.iter_mut().for_each(|column| column.cost *= if column.integer { -demand } else { -1.0 });
    sketch.rows = vec![
        (Bounds::at_most(0.0), vec![-m, 0.0, 0.0, 0.0, 1.0, 0.0]),
        (Bounds::at_most(0.0), vec![0.0, -m, 0.0, 0.0, 0.0, 1.0]),
        (Bounds::at_least(demand), vec![0.0, 0.0, 0.3 * demand, 0.4 * demand, 1.0, 1.0]),
    ];
    sketch.problem()
}

/// Two flows behind one charge, in a row that is written either way round, and with the charge paid at 0 or at 1.
pub fn shared_charge(random: &mut Rng) -> Problem {
    let flows = [(); 2].map(|()| Bounds::new(0.0, decimal(random, 0.5, 3.0)));
    let mut sketch = Sketch::new(random, &[BINARY; 4], &flows).packing(random, 1, 0.6, whole);
    let (capacity, slope) = (decimal(random, 60.0, 200.0), if random.bool() { 1.0 } else { -1.0 });
    sketch.columns[0].cost *= -3.0 * slope;
    let a = vec![-slope * capacity, whole(random), 0.0, 0.0, decimal(random, 1.0, 9.0), decimal(random, 1.0, 9.0)];
    let side = f64::max(0.0, a[0]);
    let mirrored = (Bounds::at_least(-side), a.iter().map(|a| -a).collect());
    sketch.rows.push(if random.bool() { mirrored } else { (Bounds::at_most(side), a) });
    sketch.problem()
}

pub fn huge_objective(random: &mut Rng) -> Problem {
    let mut sketch = mixed(random);
    sketch.columns.iter_mut().for_each(|column| column.cost *= 3e11);
    sketch.problem()
}

/// Integers within ±`size`, of which the rows allow only a few.
pub fn wide_integers(random: &mut Rng, size: f64) -> Problem {
    let bounds = [Bounds::new(0.0, size), Bounds::new(-size, size), Bounds::new(-size, size)];
    let mut sketch = Sketch::new(random, &bounds, &[]).packing(random, 2, 1.5, |random| decimal(random, 3.0, 9.0));
    sketch.rows.push((Bounds::new(-2.7, 3.1), vec![0.1, 1.3, -0.7]));
    sketch.rows.push((Bounds::at_least(-1.9), vec![0.0, 0.9, 1.1]));
    sketch.problem()
}

/// Some columns are fixed, and one row comes three times: twice as it is and once scaled.
pub fn redundant(random: &mut Rng) -> Problem {
    let integers = [Bounds::exactly(2.0), BINARY, Bounds::new(0.0, 4.0), Bounds::new(0.0, 4.0)];
    let mut sketch = Sketch::new(random, &integers, &[Bounds::exactly(0.3), BINARY]).packing(random, 2, 1.4, whole);
    let (sides, a) = sketch.rows[0].clone();
    sketch.rows.push((Bounds::at_least(-0.1 * sides.upper), a.iter().map(|a| -0.1 * a).collect()));
    sketch.rows.extend([(sides, a), (Bounds::FREE, vec![1.0; 6]), (BINARY, vec![0.0; 6])]);
    sketch.problem()
}

/// `rows` rows without a non-zero, so that only the bounds can be cut.
pub fn empty(random: &mut Rng, rows: usize) -> Problem {
    let bounds = [Bounds::new(-0.5, decimal(random, 1.1, 1.9)), BINARY];
    Sketch::new(random, &bounds, &[BINARY]).packing(random, rows, 0.0, |_| 0.0).problem()
}

/// An equation whose coefficients share a factor that its side lacks.
pub fn integer_infeasible(random: &mut Rng) -> Problem {
    let bounds = random.choice([Bounds::new(0.0, 5.0), Bounds::at_least(0.0), Bounds::FREE]).unwrap();
    let mut sketch = Sketch::new(random, &[bounds, bounds, BINARY], &[]).packing(random, 1, 4.0, whole);
    let factor = f64::from(random.i32(2..8));
    sketch.rows.push((Bounds::exactly(1.0), vec![factor, -2.0 * factor, 3.0 * factor]));
    sketch.problem()
}

/// Rows of thirds, sevenths and ninths through a planted point, each scaled and then rounded to 6 to 12 significant digits
/// or decimals. The point meets them only within a tolerance, and the first ones are equations.
pub fn rounded(random: &mut Rng) -> Problem {
    let continuous = &[Bounds::new(0.0, 0.5); 2][..random.usize(..3)];
    let mut sketch = Sketch::new(random, &[Bounds::new(0.0, 4.0); 4], continuous);
    let value = |column: &Column| f64::from(random.i32(0..4)) / if column.integer { 1.0 } else { 6.0 };
    let point: Vec<f64> = sketch.columns.iter().map(value).collect();
    let (digits, is_significant, equations) = (random.usize(6..13), random.bool(), random.usize(1..4));
    let round = |value: f64| {
        let text = if is_significant { format!("{value:.0$e}", digits - 1) } else { format!("{value:.digits$}") };
        text.parse::<f64>().unwrap()
    };
    for row in 0..4 {
        let scale = 10_f64.powi(random.i32(-2..4));
        let a: Vec<f64> =
            point.iter().map(|_| scale * signed(random).round() / random.choice([3.0, 7.0, 9.0]).unwrap()).collect();
        let side = round(a.iter().zip(&point).map(|(a, x)| a * x).sum());
        let sides = if row < equations { Bounds::exactly(side) } else { Bounds::at_most(side) };
        sketch.rows.push((sides, a.into_iter().map(round).collect()));
    }
    sketch.problem()
}

/// Anything: each bound, side, entry and scale is drawn on its own.
pub fn wild(random: &mut Rng) -> Problem {
    let bounds = |random: &mut Rng| {
        let lower = random.choice([0.0, 0.0, 0.0, -2.0, -0.5, -1e9, f64::NEG_INFINITY]).unwrap();
        Bounds::new(lower, random.choice([1.0, 1.0, 3.0, 2.5, 1e4, f64::INFINITY]).unwrap())
    };
    let (integers, continuous) = ([bounds(random), bounds(random), BINARY], [bounds(random)]);
    let entry = |random: &mut Rng| random.choice([0.0, 1.0, -1.0, 1.0 / 3.0, 1e-3, 1e3]).unwrap() * whole(random);
    let mut sketch = Sketch::new(random, &integers, &continuous).packing(random, 4, 0.4, entry);
    for (sides, _) in &mut sketch.rows {
        sides.lower = sides.upper - random.choice([1.0, 30.0, 1e4, f64::INFINITY]).unwrap();
    }
    sketch.problem()
}
