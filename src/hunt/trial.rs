//! Tests one random problem: with each finder alone and with all together, in `strengthen` and on single points.

use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;

use super::Oracle;
use super::probe::{self, Fault};
use crate::closure::{Observer, Outcome, Status, separate, strengthen};
use crate::cut::Cut;
use crate::engine::{Engine, Root, Workers};
use crate::lp::{Lp, LpStatus, Program, Solution, Tuning};
use crate::model::{DEFAULT_FEASIBILITY_TOLERANCE, Model, Problem};
use crate::options::{FinderKind, Options};
use crate::proof::{Certificate, verify};
use crate::work::{Meter, Stop};

/// Enough for many rounds on problems this small.
const WORK: f64 = 0.02;

/// An integral bound lies this close to the optimum, relative to its size, even under the loosest tolerance tried.
const INTEGRAL_GAP: f64 = 1e-2;

/// What the trials of one kind of problem have seen.
#[derive(Debug, Default)]
pub struct Findings {
    /// The cuts checked, by the finder that ran alone.
    pub cuts: [usize; FinderKind::ALL.len()],
    pub cuts_assuming_bound: usize,
    /// Cuts that cut off a feasible point.
    pub invalid: Vec<String>,
    /// Certificates that the verifier rejects.
    pub unproved: Vec<String>,
    /// Errors, panics, and wrong bounds or statuses.
    pub wrong: Vec<String>,
}

impl Findings {
    fn faults(&self) -> usize {
        self.invalid.len() + self.unproved.len() + self.wrong.len()
    }
}

/// A failed LP is a fact of life on such problems. A panic is not.
impl Observer for Findings {
    fn warning(&mut self, message: &str) {
        self.wrong.extend(message.contains("internal error").then(|| message.to_owned()));
    }
}

struct Trial<'a> {
    model: &'a Model,
    oracle: Oracle<'a>,
    label: String,
    findings: &'a mut Findings,
}

/// Mostly the default, and at times the exact reading or a loose one.
fn tolerance(seed: u64) -> f64 {
    match seed % 7 {
        2 | 5 => 0.0,
        6 => 1e-4,
        _ => DEFAULT_FEASIBILITY_TOLERANCE,
    }
}

/// Adds what it sees to `findings`, and returns the outcome of all finders together.
pub fn run(problem: Problem, seed: u64, fault: Option<Fault>, findings: &mut Findings) -> Option<Outcome> {
    let (model, mut random) = (Model::numbered(problem), Rng::with_seed(seed));
    let problem = &model.problem;
    let (epsilon, faults_before) = (tolerance(seed), findings.faults());
    let mut trial = Trial { model: &model, oracle: Oracle::new(problem, epsilon), label: String::new(), findings };
    let (points, mut last) = (points(problem, &mut random), None);
    for finder in FinderKind::ALL.map(Some).into_iter().chain([None]) {
        let mut options = Options { work_limit: Some(WORK), threads: Some(1), seed, ..Options::default() };
        options.finders.retain(|&kind| finder.is_none_or(|only| only == kind));
        options.assumed_bound = (seed % 4 == 3).then_some(f64::INFINITY);
        options.feasibility_tolerance = Some(epsilon);
        trial.label = format!("seed {seed}, {}", finder.map_or("all finders", FinderKind::name));

        let (result, mut cuts) = probe::observe(fault, || strengthen(problem, &options, trial.findings));
        let Ok(outcome) = result.inspect_err(|error| trial.report(error)) else { continue };
        trial.check_outcome(&outcome);
        // The PMILP costs as much as all the others together, so its points take turns from seed to seed.
        let points = match finder {
            Some(FinderKind::Pmilp) => std::slice::from_ref(&points[seed as usize % points.len()]),
            Some(_) => &points[..],
            None => &[],
        };
        for point in points {
            let (result, more) = probe::observe(fault, || separate(problem, point, &options, trial.findings));
            result.inspect_err(|error| trial.report(error)).ok();
            cuts.extend(more);
        }
        finder.inspect(|&finder| trial.findings.cuts[finder as usize] += cuts.len());
        cuts.chunk_by(|a, b| a.1 == b.1).for_each(|batch| trial.check_cuts(batch, &outcome));
        last = Some(outcome);
    }
    if fault.is_none() && findings.faults() > faults_before {
        keep(&model, seed);
    }
    last
}

/// Runs with ever longer cuts, each going on from the last, as under the goal `time`. Returns the cuts that bind.
pub fn run_with_short_cuts(problem: Problem, seed: u64, findings: &mut Findings) -> usize {
    let (model, epsilon, label) = (Model::numbered(problem), tolerance(seed), format!("seed {seed}, short cuts"));
    let mut trial = Trial { model: &model, oracle: Oracle::new(&model.problem, epsilon), label, findings };
    let mut options = Options { work_limit: Some(WORK), threads: Some(1), seed, ..Options::default() };
    options.feasibility_tolerance = Some(epsilon);
    let (workers, mut binding) = (Workers { threads: 1, seconds: f64::INFINITY }, 0);
    for length in 2..5 {
        let mut engine = Engine::new(Root::of(model.problem.clone()), Vec::new(), &options);
        engine.limit_length(Some(length));
        let (result, cuts) = probe::observe(None, || {
            workers.run(trial.findings, |link| {
                engine
                    .advance(options.work_limit_or(0.0), link)
                    .map(|status| Outcome::proved(&mut engine, status, link))
            })?
        });
        let Ok(outcome) = result.inspect_err(|error| trial.report(error)) else { continue };
        trial.check_outcome(&outcome);
        cuts.chunk_by(|a, b| a.1 == b.1).for_each(|batch| trial.check_cuts(batch, &outcome));
        if outcome.cuts.iter().any(|cut| cut.alpha().len() > length) {
            trial.report(format!("a cut has over {length} non-zeros"));
        }
        binding += outcome.cuts.len();
    }
    binding
}

/// Writes a model that has failed, under the name of its test.
fn keep(model: &Model, seed: u64) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/hunt");
    let name = format!("{}-{seed}.mps", std::thread::current().name().unwrap_or_default().replace("::", "-"));
    std::fs::create_dir_all(&folder).unwrap();
    crate::model::write(model, &folder.join(name)).unwrap();
}

impl Trial<'_> {
    fn report(&mut self, fault: impl std::fmt::Display) {
        self.findings.wrong.push(format!("{}: {fault}", self.label));
    }

    /// The verifier's bound, and how many cuts rest on the assumed one, if it accepts the certificate.
    fn verify(&mut self, certificate: &Certificate) -> Option<(Option<f64>, usize)> {
        let mut text = Vec::new();
        certificate.write_json(&mut text).unwrap();
        let verdict = verify(self.model, &Certificate::from_json(str::from_utf8(&text).unwrap()).unwrap()).unwrap();
        self.findings.unproved.extend(verdict.failures.first().map(|failure| format!("{}: {failure}", self.label)));
        verdict.valid.then_some((verdict.bound, verdict.cuts_assuming_bound))
    }

    fn check_outcome(&mut self, outcome: &Outcome) {
        let certificate = outcome.certificate(self.model);
        let Some((proved, _)) = self.verify(&certificate) else { return };
        let is_as_given = certificate.objective.as_ref().is_some_and(|objective| objective.as_given);
        let (sign, optimum) = (self.model.problem.sense().sign(), self.oracle.optimum(is_as_given));
        if outcome.status == Status::Infeasible && optimum.is_some() {
            self.report("a feasible problem is called infeasible");
        }
        let Some(bound) = outcome.bound else { return };
        let tolerance = 1e-6 * bound.abs().max(1.0);
        if optimum.is_some_and(|optimum| sign * (bound - optimum) > tolerance) {
            self.report(format!("the bound {bound} passes the optimum {optimum:?}"));
        }
        // Without a tolerance, a solution is still judged in floating point, and the oracle may not know it.
        let is_checkable = self.oracle.is_complete() && certificate.feasibility_tolerance > 0.0;
        let is_attained = optimum.is_some_and(|optimum| (optimum - bound).abs() <= INTEGRAL_GAP * bound.abs().max(1.0));
        if outcome.status == Status::Integral && is_checkable && !is_attained {
            self.report(format!("the bound {bound} is called integral, but the optimum is {optimum:?}"));
        }
        // Without an assumed bound, a free column's rounding error can leave the objective with no proof.
        if certificate.assumed_bound.is_some() && !proved.is_some_and(|proved| (proved - bound).abs() <= tolerance) {
            self.report(format!("the bound is {bound}, but {proved:?} is proved"));
        }
    }

    /// Checks cuts that share an assumed bound. `outcome` only lends its way of writing a certificate.
    fn check_cuts(&mut self, batch: &[(Cut, f64)], outcome: &Outcome) {
        for (cut, _) in batch {
            let victim = self.oracle.victim_of(cut);
            self.findings.invalid.extend(victim.map(|point| format!("{}: {cut:?} cuts off {point:?}", self.label)));
        }
        let mut outcome = outcome.clone();
        (outcome.withheld, outcome.cuts) = (Vec::new(), batch.iter().map(|(cut, _)| Arc::new(cut.clone())).collect());
        let assumed_bound = Some(batch[0].1).filter(|bound| bound.is_finite());
        let admitted = batch.iter().filter(|(cut, _)| cut.assumes_bound()).count();
        let verdict = self.verify(&Certificate { assumed_bound, objective: None, ..outcome.certificate(self.model) });
        if verdict.is_some_and(|(_, assuming)| assuming > admitted) {
            self.report("a cut rests on the assumed bound without saying so");
        }
        self.findings.cuts_assuming_bound += admitted;
    }
}

/// Two vertices of the relaxation, the point between them, all halves, and a point that satisfies nothing.
fn points(problem: &Problem, random: &mut Rng) -> Vec<Vec<f64>> {
    let mut points: Vec<_> = (0..2).filter_map(|_| vertex(problem, random)).collect();
    if let [one, other] = &points[..] {
        points.push(one.iter().zip(other).map(|(a, b)| 0.9 * a + 0.1 * b).collect());
    }
    points.push(vec![0.5; problem.columns().len()]);
    points.push(problem.columns().iter().map(|_| 6.0 * random.f64() - 2.0).collect());
    points
}

fn vertex(problem: &Problem, random: &mut Rng) -> Option<Vec<f64>> {
    let mut program = Program::default();
    for column in problem.columns() {
        program
            .add_column(problem.sense().sign() * column.cost.clamp(-99.0, 99.0) * (random.f64() - 0.1), column.bounds);
    }
    for (row, entries) in problem.matrix().iter() {
        program.rows.push(problem.sides()[row], entries.iter().map(|&(col, a)| (col.index(), a)));
    }
    let (mut lp, mut solution) = (Lp::new(&program, Tuning::Verdict).ok()?, Solution::default());
    let status = lp.solve(1.0, &mut Meter::new(1.0, &Stop::default())).ok()?;
    lp.read_solution(&mut solution);
    (status == LpStatus::Optimal).then_some(solution.values)
}
