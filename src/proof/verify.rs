//! What a certificate must show: its implied bounds, each cut on both sides of its disjunction, and the objective bound.

use rayon::prelude::*;

use super::certificate::{Certificate, CutProof, ObjectiveProof, SideProof};
use super::combination::{AssumedBox, Combination};
use super::fingerprint::Fingerprint;
use super::relaxation::{Names, Relaxation};
use super::verdict::{Claim, Failure, Fault, Verdict, WrongModel, require};
use super::widening::Widening;
use crate::model::{Col, Model, SparseVec};

/// The b of the inequality 0 ≥ b that shows a model to be infeasible: 2⁻¹⁰⁰.
pub(super) const ABSURDITY: f64 = 1.0 / (1_u128 << 100) as f64;

/// Checks each claim of `certificate` about `model` in exact arithmetic, on all available cores.
///
/// A claim that is not proved is a failure in the verdict. Only a certificate that names another model is an error.
pub fn verify(model: &Model, certificate: &Certificate) -> Result<Verdict, WrongModel> {
    if let Some(named) = &certificate.model {
        let actual = Fingerprint::of(model);
        if *named != actual {
            return Err(WrongModel { certificate: named.clone(), model: actual });
        }
    }

    let mut failures = Vec::new();
    let mut assumed_bound = certificate.assumed_bound.filter(|&size| size != f64::INFINITY);
    if let Some(size) = assumed_bound.take_if(|size| size.is_nan() || *size <= 0.0) {
        failures.push(Fault::Rule(format!("{size:?} is not a positive number")).of(Claim::AssumedBound));
    }

    let mut feasibility_tolerance = certificate.feasibility_tolerance;
    if !(0.0..1.0).contains(&feasibility_tolerance) {
        let reason = format!("{:?} is not at least 0 and below 1", std::mem::take(&mut feasibility_tolerance));
        failures.push(Fault::Rule(reason).of(Claim::FeasibilityTolerance));
    }

    let mut relaxation = Relaxation::new(model, Widening(feasibility_tolerance));
    failures.extend(relaxation.tighten(&certificate.implied_bounds));

    let cut_names = Names::new("cut of the certificate", certificate.cuts.iter().map(|cut| &cut.name));
    let mut checker = Checker { relaxation, cut_names, assumed_bound };
    let cuts = checker.cuts(&certificate.cuts);
    failures.extend(cuts.iter().filter_map(|cut| cut.as_ref().err().cloned()));

    let objective = certificate.objective.as_ref();
    let infeasibility = objective.and_then(|proof| checker.infeasibility(proof, &cuts).ok());
    let is_as_given = objective.is_some_and(|proof| proof.as_given);
    if is_as_given {
        checker.relaxation.drop_widening();
    }
    let mut objective_needs_box = false;
    match objective.map(|proof| checker.objective(proof, &cuts)) {
        Some(Ok(needs_box)) => objective_needs_box = needs_box,
        Some(Err(fault)) => failures.push(fault.of(Claim::Objective)),
        None => {}
    }

    let valid = failures.is_empty();
    let (objective, infeasibility) = (objective.filter(|_| valid), infeasibility.filter(|_| valid));
    Ok(Verdict {
        valid,
        cuts: cuts.len(),
        cuts_assuming_bound: cuts.iter().flatten().filter(|cut| cut.needs_box).count(),
        bound: objective.filter(|_| infeasibility.is_none()).map(|proof| proof.bound),
        bound_as_given: valid && is_as_given && infeasibility.is_none(),
        infeasible: infeasibility.is_some(),
        bound_assumes_box: valid && infeasibility.unwrap_or(objective_needs_box),
        assumed_bound,
        feasibility_tolerance,
        failures,
    })
}

index_vec::define_index_type! {
    /// A cut's place in the certificate.
    pub(super) struct CutIndex = usize;
}

/// A cut αx ≥ β that holds on both sides of a split.
struct ProvedCut {
    alpha: SparseVec<Col>,
    beta: f64,
    needs_box: bool,
}

struct Checker<'a> {
    relaxation: Relaxation<'a>,
    cut_names: Names<'a, CutIndex>,
    assumed_bound: Option<f64>,
}

impl Checker<'_> {
    fn cuts(&self, cuts: &[CutProof]) -> Vec<Result<ProvedCut, Failure>> {
        let workspace = || Combination::new(&self.relaxation);
        // A pool of our own leaves no threads behind in the caller's process.
        let Ok(pool) = rayon::ThreadPoolBuilder::new().build() else {
            let mut combination = workspace();
            return cuts.iter().enumerate().map(|(index, cut)| self.cut(index, cut, &mut combination)).collect();
        };
        // A workspace is as large as the model, so each must serve many cuts.
        let share = cuts.len().div_ceil(2 * pool.current_num_threads());
        let tasks = cuts.par_iter().enumerate().with_min_len(share);
        pool.install(|| {
            tasks.map_init(workspace, |combination, (index, cut)| self.cut(index, cut, combination)).collect()
        })
    }

    fn cut(&self, index: usize, cut: &CutProof, combination: &mut Combination) -> Result<ProvedCut, Failure> {
        let blame = |side| move |fault: Fault| fault.of(Claim::Cut { name: cut.name.clone(), side });
        let (alpha, pi) = self.statement(index, cut).map_err(blame(None))?;
        // An empty α gets no box: its proof could be scaled down until any residual looked like a rounding error.
        let largest = alpha.iter().map(|(_, value)| value.abs()).fold(0.0, f64::max);
        let assumed = self.assumed_bound.map(|size| AssumedBox { size, cut_scale: Some(largest) });

        // The side's inequality is sign · πx ≥ sign · (π0 + step).
        let mut prove = |proof: &SideProof, sign: f64, step: f64| {
            let split = proof.split;
            require!(
                split.is_finite() && split >= 0.0,
                "the split multiplier is {split:?}, not a finite number of at least 0"
            );
            combination.claim(&alpha, &[cut.beta]);
            combination.add(sign * split, &pi, &[cut.pi0, step]);
            combination.add_rows(&proof.rows)?;
            combination.conclude(assumed)
        };
        let down_needs_box = prove(&cut.down, -1.0, 0.0).map_err(blame(Some("down")))?;
        let up_needs_box = prove(&cut.up, 1.0, 1.0).map_err(blame(Some("up")))?;
        Ok(ProvedCut { alpha, beta: cut.beta, needs_box: down_needs_box || up_needs_box })
    }

    /// Checks that the cut is well stated and that its disjunction is a split. Returns α and π.
    fn statement(&self, index: usize, cut: &CutProof) -> Result<(SparseVec<Col>, SparseVec<Col>), Fault> {
        let Relaxation { model, columns, .. } = &self.relaxation;
        require!(self.cut_names.find(&cut.name)? == index, "an earlier cut has the same name");
        require!(cut.beta.is_finite(), "beta is {}", cut.beta);
        require!(cut.pi0.fract() == 0.0, "pi0 is {:?}, not an integer", cut.pi0);
        let pi = columns.resolve(&cut.pi)?;
        for &(col, value) in &pi {
            let name = &model.column_names[col];
            require!(model.problem.columns()[col].integer, "pi is not zero on the continuous column {name:?}");
            require!(value.fract() == 0.0, "pi is {value:?} on {name:?}, not an integer");
        }
        Ok((columns.resolve(&cut.alpha)?, pi))
    }

    /// Checks s·c·x ≥ s·(bound − constant), where s is the sense's sign. Returns whether that needs the box.
    fn objective(&self, proof: &ObjectiveProof, cuts: &[Result<ProvedCut, Failure>]) -> Result<bool, Fault> {
        require!(proof.bound.is_finite(), "the bound is {}", proof.bound);
        let problem = &self.relaxation.model.problem;
        let sign = problem.sense().sign();
        let costs: Vec<_> =
            problem.columns().iter_enumerated().map(|(col, column)| (col, sign * column.cost)).collect();
        self.follows(&costs, &[sign * proof.bound, -sign * problem.constant()], proof, cuts)
    }

    /// Checks 0 ≥ a positive number, from the same multipliers. Returns whether that needs the box.
    fn infeasibility(&self, proof: &ObjectiveProof, cuts: &[Result<ProvedCut, Failure>]) -> Result<bool, Fault> {
        self.follows(&[], &[ABSURDITY], proof, cuts)
    }

    /// Checks target·x ≥ Σ `side`.
    fn follows(
        &self,
        target: &[(Col, f64)],
        side: &[f64],
        proof: &ObjectiveProof,
        cuts: &[Result<ProvedCut, Failure>],
    ) -> Result<bool, Fault> {
        let mut combination = Combination::new(&self.relaxation);
        combination.claim(target, side);
        combination.add_rows(&proof.rows)?;

        let mut cuts_need_box = false;
        for (name, &multiplier) in &proof.cuts {
            let cut = &cuts[self.cut_names.find(name)?.index()];
            let is_allowed = multiplier.is_finite() && multiplier >= 0.0;
            require!(is_allowed, "the multiplier of cut {name:?} is {multiplier:?}, not a finite number of at least 0");
            if multiplier > 0.0 {
                let cut =
                    cut.as_ref().map_err(|_| Fault::Rule(format!("it uses cut {name:?}, which is not proved")))?;
                combination.add(multiplier, &cut.alpha, &[cut.beta]);
                cuts_need_box |= cut.needs_box;
            }
        }
        let assumed = self.assumed_bound.map(|size| AssumedBox { size, cut_scale: None });
        Ok(combination.conclude(assumed)? || cuts_need_box)
    }
}
