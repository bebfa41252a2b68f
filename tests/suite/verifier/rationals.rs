//! Random proofs, whose strength is worked out in the rationals of a library that the verifier does not use.
//! The verifier must accept the strongest double that each one proves, and refuse the next.

use fastrand::Rng;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use splitcut::model::{Problem, Row, Sense};
use splitcut::proof::{ImpliedBound, ObjectiveProof, Side};

use super::*;

const SEEDS: u64 = 200;
const COLUMNS: usize = 5;
const ROWS: usize = 3;

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

/// The greatest double that is not above `value`.
fn round_down(value: &BigRational) -> f64 {
    let nearest = value.to_f64().unwrap();
    if exact(nearest) > *value { nearest.next_down() } else { nearest }
}

/// A number that is not zero: a small integer, a decimal, or one of any magnitude that a model may hold.
fn number(random: &mut Rng) -> f64 {
    let magnitude = match random.u8(..4) {
        0 => f64::from(random.u8(1..5)),
        1 => f64::from(random.u16(1..)) / 100.0,
        2 => 1.0 + random.f64(),
        _ => (1.0 + random.f64()) * 2f64.powi(random.i32(-120..50)),
    };
    if random.bool() { magnitude } else { -magnitude }
}

fn numbers(random: &mut Rng, prefix: &str, count: usize) -> Map {
    (0..count).map(|k| (format!("{prefix}{k}"), number(random))).collect()
}

/// A dense model with finite bounds, which may cross. The columns of even index are integer.
fn random_model(random: &mut Rng) -> Model {
    let sense = if random.bool() { Sense::Minimize } else { Sense::Maximize };
    let mut model = Model { problem: Problem::new(sense, number(random)).unwrap(), ..Model::default() };
    for j in 0..COLUMNS {
        let bounds = Bounds::new(number(random), number(random));
        model.problem.add_column(Column { cost: number(random), bounds, integer: j % 2 == 0 }).unwrap();
        model.column_names.push(format!("x{j}"));
    }
    for i in 0..ROWS {
        let entries = (0..COLUMNS).map(|j| (Col::new(j), number(random))).collect();
        model.add_row(format!("r{i}"), Bounds::new(number(random), number(random)), entries).unwrap();
    }
    model
}

/// The b of the inequality target·x ≥ b that the row multipliers and the columns' bounds give.
fn proved(model: &Model, mut target: Vec<BigRational>, multipliers: &Map) -> BigRational {
    let mut total = BigRational::zero();
    for (name, &y) in multipliers {
        let row: Row = model.row_names.position(|other| other == name).unwrap();
        let sides = model.problem.sides()[row];
        total += exact(y) * exact(if y > 0.0 { sides.lower } else { sides.upper });
        for &(col, a) in &model.problem.matrix()[row] {
            target[col.index()] -= exact(y) * exact(a);
        }
    }
    for (d, column) in target.iter().zip(model.problem.columns()) {
        let (lower, upper) = (exact(column.bounds.lower), exact(column.bounds.upper));
        let (lower, upper) = if column.integer { (lower.ceil(), upper.floor()) } else { (lower, upper) };
        total += d * if d.is_positive() { lower } else { upper };
    }
    total
}

/// Multipliers, and an α that is their combination as doubles give it, so that the residuals nearly cancel.
fn random_cut(random: &mut Rng, model: &Model) -> CutProof {
    let [down, up] = [(); 2].map(|()| SideProof { split: number(random).abs(), rows: numbers(random, "r", ROWS) });
    let pi: Map =
        (0..COLUMNS).map(|j| (format!("x{j}"), if j % 2 == 0 { number(random).round() } else { 0.0 })).collect();
    let mut alpha: Map = pi.iter().map(|(name, p)| (name.clone(), up.split * p)).collect();
    for (row, entries) in model.problem.matrix().iter() {
        entries.iter().for_each(|&(col, a)| alpha[col.index()] += up.rows[row.index()] * a);
    }
    CutProof { name: "c".into(), alpha, beta: 0.0, pi, pi0: number(random).round(), down, up }
}

/// The strongest β that the cut's multipliers prove.
fn strongest_beta(model: &Model, cut: &CutProof) -> BigRational {
    let side = |proof: &SideProof, sign: f64, right: BigRational| {
        let s = exact(sign * proof.split);
        let target = cut.alpha.values().zip(cut.pi.values()).map(|(&a, &p)| exact(a) - &s * exact(p)).collect();
        proved(model, target, &proof.rows) + s * right
    };
    side(&cut.down, -1.0, exact(cut.pi0)).min(side(&cut.up, 1.0, exact(cut.pi0) + exact(1.0)))
}

#[test]
fn a_cut_is_accepted_up_to_the_last_double_that_its_multipliers_prove() {
    for seed in 0..SEEDS {
        let random = &mut Rng::with_seed(seed);
        let model = random_model(random);
        let cut = random_cut(random, &model);
        let strongest = strongest_beta(&model, &cut);
        let beta = round_down(&strongest);
        assert!(verify_cut(&model, CutProof { beta, ..cut.clone() }, None).valid, "seed {seed}");
        let verdict = verify_cut(&model, CutProof { beta: beta.next_up(), ..cut }, None);
        let shortfall = round_down(&(exact(beta.next_up()) - strongest));
        assert_eq!(verdict.failures[0].shortfall, Some(shortfall), "seed {seed}");
    }
}

#[test]
fn an_objective_bound_is_accepted_up_to_the_last_double_that_its_multipliers_prove() {
    for seed in 0..SEEDS {
        let random = &mut Rng::with_seed(seed);
        let model = random_model(random);
        let mut cut = random_cut(random, &model);
        cut.beta = round_down(&strongest_beta(&model, &cut));
        let (sign, mu, rows) = (model.problem.sense().sign(), number(random).abs(), numbers(random, "r", ROWS));
        let pairs = model.problem.columns().iter().zip(cut.alpha.values());
        let target = pairs.map(|(column, &a)| exact(sign * column.cost) - exact(mu) * exact(a)).collect();
        let rest = exact(mu) * exact(cut.beta) + exact(sign * model.problem.constant());
        let best = round_down(&(proved(&model, target, &rows) + rest));
        for (bound, is_valid) in [(best, true), (best.next_up(), false)] {
            let objective = Some(ObjectiveProof {
                bound: sign * bound,
                as_given: false,
                rows: rows.clone(),
                cuts: map(&[("c", mu)]),
            });
            let certificate = Certificate { cuts: vec![cut.clone()], objective, ..Certificate::default() };
            assert_eq!(verify(&model, &certificate).unwrap().valid, is_valid, "seed {seed}");
        }
    }
}

#[test]
fn an_implied_bound_is_accepted_up_to_the_last_double_that_its_row_proves() {
    for seed in 0..SEEDS {
        let random = &mut Rng::with_seed(seed);
        let model = random_model(random);
        let (j, (side, sign)) = (random.usize(..COLUMNS), [(Side::Lower, 1.0), (Side::Upper, -1.0)][random.usize(..2)]);
        let a = model.problem.matrix()[Row::new(0)][j].1;
        let target = (0..COLUMNS).map(|k| exact(if k == j { sign * a.abs() } else { 0.0 })).collect();
        let best = round_down(&(proved(&model, target, &map(&[("r0", sign * a.signum())])) / exact(a.abs())));
        for (value, is_valid) in [(best, true), (best.next_up(), false)] {
            let implied = ImpliedBound { column: format!("x{j}"), side, value: sign * value, row: "r0".into() };
            let certificate = Certificate { implied_bounds: vec![implied], ..Certificate::default() };
            assert_eq!(verify(&model, &certificate).unwrap().valid, is_valid, "seed {seed}");
        }
    }
}
