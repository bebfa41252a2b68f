//! The verifier, on certificates made by hand and on random ones whose exact strength is known.

mod assumed_box;
mod cuts;
mod format;
mod implied_bounds;
mod objective;
mod rationals;
mod tolerance;

use std::path::Path;

use splitcut::model::{self, Bounds, Col, Column, Model, ReadOptions};
use splitcut::proof::{Certificate, CutProof, Map, SideProof, Verdict, verify};

const STORED: &str = include_str!("../../data/certificate-v1/certificate.json");
const NOT_FINITE: [f64; 3] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];

/// The model of the stored certificate, which `docs/certificate.md` spells out.
fn stored_model() -> Model {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/certificate-v1/model.mps");
    model::read(&path, &ReadOptions::default()).unwrap()
}

fn stored() -> Certificate {
    Certificate::from_json(STORED).unwrap()
}

/// The verdict on the stored certificate after a change.
fn after(change: impl FnOnce(&mut Certificate)) -> Verdict {
    let mut certificate = stored();
    change(&mut certificate);
    verify(&stored_model(), &certificate).unwrap()
}

/// Asserts that the verdict is invalid, and that its first failure starts with `expected`.
#[track_caller]
fn assert_fails(verdict: &Verdict, expected: &str) {
    assert!(!verdict.valid && verdict.bound.is_none(), "{verdict:?}");
    let first = verdict.failures[0].to_string();
    assert!(first.starts_with(expected), "{first}");
}

#[track_caller]
fn assert_valid(verdict: &Verdict) {
    assert_eq!((verdict.valid, &verdict.failures[..]), (true, &[][..]));
}

type Entries<'a> = &'a [(&'a str, f64)];

fn map(entries: Entries) -> Map {
    entries.iter().map(|&(name, value)| (name.to_owned(), value)).collect()
}

fn integer(lower: f64, upper: f64) -> Column {
    Column { cost: 0.0, bounds: Bounds::new(lower, upper), integer: true }
}

fn continuous(bounds: Bounds) -> Column {
    Column { cost: 0.0, bounds, integer: false }
}

fn model_of(columns: &[(&str, Column)], rows: &[(&str, Bounds, Entries)]) -> Model {
    let mut model = Model::default();
    for &(name, column) in columns {
        model.column_names.push(name.into());
        model.problem.add_column(column).unwrap();
    }
    let col = |name| Col::new(columns.iter().position(|column| column.0 == name).unwrap());
    for &(name, sides, entries) in rows {
        model.add_row(name, sides, entries.iter().map(|&(name, value)| (col(name), value)).collect()).unwrap();
    }
    model
}

/// A cut named `c` with no disjunction, which both sides prove by the same rows.
fn plain_cut(alpha: Entries, beta: f64, rows: Entries) -> CutProof {
    let side = SideProof { split: 0.0, rows: map(rows) };
    CutProof { name: "c".into(), alpha: map(alpha), beta, down: side.clone(), up: side, ..CutProof::default() }
}

fn verify_cut(model: &Model, cut: CutProof, assumed_bound: Option<f64>) -> Verdict {
    verify(model, &Certificate { cuts: vec![cut], assumed_bound, ..Certificate::default() }).unwrap()
}
