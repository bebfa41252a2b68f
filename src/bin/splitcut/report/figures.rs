//! The data of the page's plots. [`chart`](super::chart) lays them out.

use super::chart::{Chart, Mark, Point, Scale, Style};
use super::row::{Cell, Row};
use super::run::{Round, Run};
use super::statistics::mean;
use super::summary::Summary;
use super::timing::{charged_seconds, timed};
use crate::ab::plan::{Arm, Setup};

/// The sizes of plots that stand two and three abreast.
const HALF: Point = (500.0, 330.0);
const THIRD: Point = (360.0, 260.0);
/// Shorter times are the clock's noise, and a logarithmic axis has no zero.
const LEAST_SECONDS: f64 = 0.01;
/// The smallest final gap that the table tells from zero.
const LEAST_PERCENT: f64 = 0.01;

/// The plots over all models. The first is the main one, and the page folds the others away.
pub fn overview(summary: &Summary) -> Vec<Chart> {
    let Some(setup) = &summary.setup else { return Vec::from_iter(gap_against_time(summary)) };
    let closed = versus(summary, setup, ("Gap closed at the root", "%", Scale::FromZero), |cell| cell.gap_closed);
    let title = if setup.full { "Solve time" } else { "Time" };
    let time = versus(summary, setup, (title, "s", Scale::Logarithmic), |cell| {
        let seconds = cell.runs.iter().map(|run| if setup.full { charged_seconds(run, setup) } else { run.seconds });
        mean(seconds).map(|seconds| seconds.max(LEAST_SECONDS))
    });
    if !setup.full {
        return [closed, time].into_iter().flatten().collect();
    }
    // Runs that end at the time limit all take the same time, and differ only in their gaps.
    let first = if summary.models.iter().flat_map(Row::runs).any(Run::is_solved) {
        time
    } else {
        let percent = |cell: &Cell| cell.gap.map(|gap| (100.0 * gap).max(LEAST_PERCENT));
        versus(summary, setup, ("Final gap", "%", Scale::Logarithmic), percent).or(time)
    };
    [first, profile(summary, setup), closed].into_iter().flatten().collect()
}

/// Each other arm against the host alone, with a dot for each model.
fn versus(
    summary: &Summary,
    setup: &Setup,
    (title, unit, scale): (&str, &str, Scale),
    value: impl Fn(&Cell) -> Option<f64>,
) -> Option<Chart> {
    let dots = dots(summary, 1, |row, cell| {
        row.runs().find(|run| run.error.is_none())?;
        let (x, y) = (value(row.arms.get(&setup.host)?)?, value(cell)?);
        Some(((x, y), format!("{x:.2} {unit} alone, {y:.2} {unit}")))
    });
    // The diagonal spans both coordinates, which gives the two axes one range.
    let values = || dots.iter().flat_map(|dot| [dot.points[0].0, dot.points[0].1]);
    let (low, high) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
    let ends = match scale {
        Scale::Logarithmic => [low.log10().floor(), high.log10().floor() + 1.0].map(|power| 10_f64.powf(power)),
        _ => [0.0, high.max(100.0)],
    };
    let diagonal = Mark::new(Style::Dashed, None, "no difference", ends.map(|end| (end, end)).into());
    let has_splitcut = setup.arms.iter().skip(1).all(Arm::has_splitcut);
    let other = if has_splitcut { "with splitcut" } else { "other settings" };
    let (x, y) = (format!("{} alone, {unit}", setup.host_title()), format!("{other}, {unit}"));
    Chart::new(title, HALF, (&x, scale), (&y, scale), [diagonal].into_iter().chain(dots).collect())
}

fn gap_against_time(summary: &Summary) -> Option<Chart> {
    let dots = dots(summary, 0, |_, cell| {
        let (seconds, gap) = (cell.seconds, cell.gap_closed?);
        Some(((seconds.max(LEAST_SECONDS), gap), format!("{gap:.2} % in {seconds:.2} s")))
    });
    Chart::new("Gap closed and time", HALF, ("seconds", Scale::Logarithmic), ("gap closed, %", Scale::FromZero), dots)
}

/// A dot for each model in each arm from `first_arm` on. `place` gives its point and the words for it.
fn dots(summary: &Summary, first_arm: usize, place: impl Fn(&Row, &Cell) -> Option<(Point, String)>) -> Vec<Mark> {
    let mut dots = Vec::new();
    for (index, arm) in summary.arms.iter().enumerate().skip(first_arm) {
        for (model, row) in summary.models.iter().enumerate() {
            if let Some((point, words)) = row.arms.get(&arm.name).and_then(|cell| place(row, cell)) {
                let title = format!("{}: {words} with {}", row.name, arm.label);
                dots.push(Mark { model: Some(model), ..Mark::new(Style::Dot, Some(index), &title, vec![point]) });
            }
        }
    }
    dots
}

/// The performance profile of Dolan and Moré: the share of runs solved within a factor of the fastest arm's time.
fn profile(summary: &Summary, setup: &Setup) -> Option<Chart> {
    let (mut ratios, mut total) = (vec![Vec::new(); setup.arms.len()], 0.0);
    for row in timed(&summary.models).filter(|row| row.arms.contains_key(&setup.host)) {
        let common_seeds = setup.arms.iter().filter_map(|arm| Some(row.arms.get(&arm.name)?.runs.len())).min();
        for seed in 0..common_seeds.unwrap_or_default() {
            let time = |name: &String| {
                let run = row.arms.get(name)?.runs.get(seed)?;
                run.is_solved().then(|| run.seconds.max(LEAST_SECONDS))
            };
            let fastest = setup.arms.iter().filter_map(|arm| time(&arm.name)).fold(f64::INFINITY, f64::min);
            for (arm, ratios) in setup.arms.iter().zip(&mut ratios) {
                ratios.extend(time(&arm.name).map(|seconds| seconds / fastest));
            }
            total += 1.0;
        }
    }
    let widest = ratios.iter().flatten().copied().reduce(f64::max)?;
    let end = 10_f64.powf(widest.log10().floor() + 1.0);
    let mut marks = vec![Mark::new(Style::Level, None, "all runs", vec![(1.0, 100.0)])];
    for (index, (arm, mut ratios)) in summary.arms.iter().zip(ratios).enumerate() {
        ratios.sort_by(f64::total_cmp);
        let (starts, ends) = ([1.0].into_iter().chain(ratios.clone()), ratios.into_iter().chain([end]));
        let steps = starts.zip(ends).enumerate().filter(|(_, (start, end))| start < end);
        let points = steps.flat_map(|(solved, (start, end))| [start, end].map(|x| (x, 100.0 * solved as f64 / total)));
        marks.push(Mark::new(Style::Line, Some(index), &arm.label.to_string(), points.collect()));
    }
    let x = ("time as a multiple of the fastest setting's", Scale::Logarithmic);
    Chart::new("Performance profile", HALF, x, ("runs solved, %", Scale::FromZero), marks)
}

/// One model's first seed: the bound over time, and the disjunctions of each round as in the paper's Figures 2 to 23.
pub fn of_model(summary: &Summary, row: &Row) -> Vec<Chart> {
    let arms = summary.arms.iter().enumerate();
    let runs: Vec<(usize, String, &Run)> = arms
        .filter_map(|(index, arm)| Some((index, arm.label.to_string(), row.arms.get(&arm.name)?.runs.first()?)))
        .collect();

    let level = |arm, title: &str, value: Option<f64>| {
        Mark::new(Style::Level, arm, title, Vec::from_iter(value.map(|value| (0.0, value))))
    };
    let target = if row.has_unproved_optimum() { "best solution" } else { "optimum" };
    let mut bounds = vec![level(None, "LP bound", row.lp_bound), level(None, target, row.optimum)];
    for &(index, ref name, run) in &runs {
        let trace = run.trace.iter().filter_map(|round| Some((round.seconds, round.bound?)));
        bounds.push(Mark::new(Style::Line, Some(index), name, trace.collect()));
        let title = format!("root bound of {name}");
        bounds.push(if summary.is_full() {
            level(Some(index), &title, run.root_bound)
        } else {
            Mark::new(Style::Dot, Some(index), &title, Vec::from_iter(run.root_bound.map(|bound| (run.seconds, bound))))
        });
    }
    let by_round = |title, label, value: fn(&Round) -> f64| {
        let lines = runs.iter().map(|&(index, ref name, run)| {
            let rounds = (1..).zip(&run.trace).filter(|(_, round)| round.cuts > 0);
            let points: Vec<Point> = rounds.map(|(number, round)| (f64::from(number), value(round))).collect();
            Mark::new(if points.len() == 1 { Style::Dot } else { Style::Line }, Some(index), name, points)
        });
        Chart::new(title, THIRD, ("round", Scale::FromZero), (label, Scale::FromZero), lines.collect())
    };
    let charts = [
        Chart::new("Bound over time", THIRD, ("seconds", Scale::FromZero), ("bound", Scale::Linear), bounds),
        by_round("Support of the disjunctions", "mean non-zeros", |round| round.mean_support),
        by_round("Size of their coefficients", "mean magnitude", |round| round.mean_coefficient),
    ];
    charts.into_iter().flatten().collect()
}
