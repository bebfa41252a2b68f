//! Reading and writing model files. `tests/python/test_files.py` compares both with SCIP and HiGHS.

mod limits;
mod lp;
mod mps;
mod output;
mod properties;
mod saved;
mod warehouse;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use splitcut::model::{self, Bounds, Col, Column, Model, Problem, ReadError, ReadOptions, Sense};
use tempfile::tempdir;

const INF: f64 = f64::INFINITY;
const BAKERY_MPS: &str = include_str!("../../data/bakery.mps");
const BAKERY_LP: &str = include_str!("../../data/bakery.lp");
const DEPOTS: &str = include_str!("../../data/depots.txt");

/// The model of both bakery files, built without a reader.
fn bakery() -> Model {
    let problem = Problem::new(Sense::Maximize, 100.0).unwrap();
    let mut model = Model { name: "bakery".into(), objective_name: "profit".into(), problem, ..Model::default() };
    let mut column = |name: &str, cost, lower, upper, integer| {
        model.column_names.push(name.into());
        model.problem.add_column(Column { cost, bounds: Bounds::new(lower, upper), integer }).unwrap()
    };
    let loaves = column("loaves", 2.5, 1.0, 40.0, true);
    let ovens = column("ovens", -30.0, 0.0, 1.0, true);
    let cream = column("crème", 1.25, 0.0, 7.5, false);
    let stock = column("stock", 0.0, -INF, INF, false);
    model.add_row("flour", Bounds::at_most(90.5), vec![(loaves, 4.0), (cream, 1.5)]).unwrap();
    model.add_row("staff", Bounds::at_least(-3.0), vec![(loaves, -0.5), (ovens, 12.0)]).unwrap();
    model.add_row("balance", Bounds::exactly(2.0), vec![(cream, 1.0), (stock, -1.0)]).unwrap();
    model
}

fn read_with(name: &str, contents: impl AsRef<[u8]>, capacity: Option<f64>) -> Result<Model, ReadError> {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(name), contents).unwrap();
    model::read(&folder.path().join(name), &ReadOptions { capacity })
}

fn read(name: &str, contents: impl AsRef<[u8]>) -> Result<Model, ReadError> {
    read_with(name, contents, None)
}

/// The bytes that writing `model` under `name` gives.
fn written(model: &Model, name: &str) -> Vec<u8> {
    let folder = tempdir().unwrap();
    model::write(model, &folder.path().join(name)).unwrap();
    fs::read(folder.path().join(name)).unwrap()
}

/// `text` with its first `old` replaced, which must be there.
#[track_caller]
fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old:?} is not in the sample");
    text.replacen(old, new, 1)
}

#[track_caller]
fn assert_refused(result: Result<Model, ReadError>, expected: &str) -> ReadError {
    let error = result.expect_err(expected);
    assert!(error.to_string().contains(expected), "expected {expected:?} in {error}");
    error
}

fn column(model: &Model, name: &str) -> Column {
    model.problem.columns()[model.column_names.position(|known| known == name).unwrap()]
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The folder of benchmark instances, if there is one.
fn data() -> Option<PathBuf> {
    let folder = std::env::var_os("SPLITCUT_DATA").map(PathBuf::from);
    if folder.is_none() {
        // The test harness would swallow `eprintln`.
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        std::io::stderr().write_all(format!("SKIPPED {test}: SPLITCUT_DATA is not set\n").as_bytes()).unwrap();
    }
    folder
}

/// In a child that [`run_child`] started, the folder that it is to work in.
fn child_folder() -> Option<PathBuf> {
    std::env::var_os("SPLITCUT_TEST_CHILD").map(PathBuf::from)
}

/// Runs the calling test again in a process of its own, after the shell command `setup`.
fn run_child(setup: &str, folder: &Path) -> std::process::Output {
    let output = Command::new("sh")
        .args(["-c", &format!("{setup} && exec \"$0\" --exact \"$1\" --nocapture")])
        .arg(std::env::current_exe().unwrap())
        .arg(std::thread::current().name().unwrap())
        .env("SPLITCUT_TEST_CHILD", folder)
        // Each of glibc's arenas takes 64 MiB of address space, used or not.
        .env("MALLOC_ARENA_MAX", "1")
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("running 1 test"), "{output:?}");
    output
}
