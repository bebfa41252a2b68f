//! `splitcut report`: from the runs of an experiment to the answer "does it help on my models?".
//!
//! An *arm* is one setting under test, such as the host alone. [`study`] reads the runs, [`row`] evaluates each model,
//! [`arm`] compares the arms, and [`contest`] picks the best arm. [`advice`], [`prose`] and [`notes`] put the results into
//! words, and [`summary`] holds them all. [`page`], [`terminal`] and [`spreadsheet`] show the summary.

mod advice;
mod arm;
mod chart;
mod contest;
mod difficulty;
mod evidence;
mod figures;
mod label;
mod notes;
mod page;
mod paste;
mod prose;
mod row;
mod run;
mod spreadsheet;
mod statistics;
pub mod stored;
mod study;
mod summary;
mod table;
mod terminal;
mod timing;

use std::path::{Path, PathBuf};

use splitcut::model::Output;

use crate::ab::solu::Solu;
use crate::console;
use crate::failure::Failure;
use contest::Contest;
pub use contest::Question;
use stored::Format;
use study::Study;
use summary::Summary;
pub use terminal::printable;

const RESULTS: Format = Format { name: "splitcut-results", version: 1 };

const FILES: [(&str, Output); 3] =
    [("results.json", stored::JSON), ("results.csv", spreadsheet::CSV), ("report.html", page::PAGE)];

#[derive(clap::Args)]
pub struct Arguments {
    /// Output folders of `ab`, JSON files from `strengthen --json`, or folders of such files
    #[arg(value_name = "DIR", required = true)]
    sources: Vec<PathBuf>,
    /// The folder for the report (default: the first DIR, or the folder that holds it if it is a file)
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Optimal values in MIPLIB's .solu format; they replace the values that `ab` was given
    #[arg(long, value_name = "FILE")]
    solu: Option<PathBuf>,
}

pub fn run(Arguments { sources, out, solu }: &Arguments) -> Result<(), Failure> {
    let first = sources[0].as_path();
    let beside_first = first.parent().filter(|_| !first.is_dir()).unwrap_or(first);
    publish(sources, &Solu::read(solu.as_deref())?, out.as_deref().unwrap_or(beside_first))
}

/// Refuses a folder, ahead of any run, in which a report would replace someone else's file.
pub fn check_folder(out: &Path) -> Result<(), Failure> {
    Ok(FILES.iter().filter(|_| out.is_dir()).try_for_each(|(name, output)| output.check(&out.join(name)))?)
}

/// What further seeds could still decide in the experiment in `folder`.
pub fn open_questions(folder: &Path) -> Result<Vec<Question>, Failure> {
    let summary = Summary::of(Study::read(&[folder.to_owned()], &Solu::default())?);
    let setup = summary.setup.as_ref().filter(|_| summary.contradictions.is_empty());
    Ok(setup.map(|setup| Contest::of(&summary.models, setup).questions()).unwrap_or_default())
}

/// Whether an earlier report has a run that did not fail.
fn has_results(path: &Path) -> bool {
    let results: serde_json::Value = RESULTS.read(path).unwrap_or_default();
    let arms = results["arms"].as_array();
    arms.is_some_and(|arms| arms.iter().any(|arm| arm["seconds"].is_number()))
}

/// Writes the report's files and prints its table. Results that contradict each other are a failure.
pub fn publish(sources: &[PathBuf], solu: &Solu, out: &Path) -> Result<(), Failure> {
    let summary = Summary::of(Study::read(sources, solu)?);
    std::fs::create_dir_all(out)
        .map_err(|error| Failure::input(format_args!("cannot create {}: {error}", out.display())))?;
    check_folder(out)?;
    let [json, csv, page_path] = FILES.map(|(name, _)| out.join(name));
    if summary.models.iter().all(|model| model.runs().all(|run| run.error.is_some())) && has_results(&json) {
        console::print(terminal::render(&summary))?;
        return Err(Failure::run(format_args!("every run failed, so the earlier report in {} is kept", out.display())));
    }
    RESULTS.write(&json, &summary).map_err(Failure::Run)?;
    spreadsheet::CSV.write(&csv, |file| spreadsheet::write_csv(&summary, file)).map_err(Failure::run)?;
    let page = page::render(&summary).map_err(Failure::run)?;
    page::PAGE.write(&page_path, |file| file.write_all(page.as_bytes())).map_err(Failure::run)?;

    console::print(terminal::render(&summary))?;
    console::print(format_args!("\nReport: {}", page_path.display()))?;

    let mut runs = summary.models.iter().flat_map(|model| model.runs()).peekable();
    if let Some(first) = summary.contradictions.first() {
        Err(Failure::run(format_args!("the results contradict each other: {}", printable(first))))
    } else if runs.peek().is_some() && runs.all(|run| run.error.is_some()) {
        Err(Failure::run("every run failed"))
    } else {
        Ok(())
    }
}
