use fastrand::Rng;

use super::{LEAST_COLUMNS, disjoint};
use crate::closure::strengthen;
use crate::cut::Polyhedron;
use crate::lp::{Relaxation, Tuning};
use crate::model::{Bounds, Col, Column, Model, Problem, Sense, Tolerance};
use crate::options::Options;
use crate::proof::verify;
use crate::separators::implied_bounds::FixedCharge;
use crate::work::{Meter, Stop};

const SITES: usize = 25;
const CUSTOMERS: usize = 420;

/// Ways to write one facility location problem.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Textbook,
    /// To maximise, with the capacity rows times −1.
    Negated,
    /// Each binary is 1 where the site is closed.
    Complemented,
    /// The flows are in units of demand, and only the demand rows bound them.
    UnboundedFlows,
    /// A customer may get more than its demand, and may buy from outside.
    Covering,
    /// Each capacity row is an equation, with a column for the spare capacity.
    Equations,
    /// With every bound x ≤ y as a row.
    Strong,
}

fn facility_location(form: Form) -> Problem {
    let mut random = Rng::with_seed(1);
    let sense = if form == Form::Negated { Sense::Maximize } else { Sense::Minimize };
    let (sign, (slope, offset)) = (sense.sign(), if form == Form::Complemented { (-1.0, 1.0) } else { (1.0, 0.0) });
    let (charge, capacity) = (400.0, 600.0);
    let mut problem = Problem::new(sense, offset * charge * SITES as f64).unwrap();
    let column = |problem: &mut Problem, cost: f64, upper, integer| {
        problem.add_column(Column { cost: sign * cost, bounds: Bounds::new(0.0, upper), integer }).unwrap()
    };
    let sites: Vec<(f64, f64)> = (0..SITES).map(|_| (random.f64(), random.f64())).collect();
    let switches: Vec<Col> = sites.iter().map(|_| column(&mut problem, slope * charge, 1.0, true)).collect();
    let mut loads: Vec<_> = switches.iter().map(|&y| vec![(y, -sign * slope * capacity)]).collect();
    for _ in 0..CUSTOMERS {
        let (east, north, demand) = (random.f64(), random.f64(), f64::from(random.u8(1..10)));
        let (unit, upper) = if form == Form::UnboundedFlows { (1.0, f64::INFINITY) } else { (demand, 1.0) };
        let mut supply = Vec::new();
        for ((site, load), &y) in sites.iter().zip(&mut loads).zip(&switches) {
            let x = column(&mut problem, 5.0 * unit * (site.0 - east).hypot(site.1 - north), upper, false);
            load.push((x, sign * unit));
            supply.push((x, 1.0));
            if form == Form::Strong {
                problem.add_row(Bounds::at_most(0.0), vec![(y, -1.0), (x, 1.0)]).unwrap();
            }
        }
        let mut sides = Bounds::exactly(demand / unit);
        if form == Form::Covering {
            supply.push((column(&mut problem, 20.0 * demand, f64::INFINITY, false), 1.0));
            sides.upper = f64::INFINITY;
        }
        problem.add_row(sides, supply).unwrap();
    }
    let sides = if sign > 0.0 { Bounds::at_most(offset * capacity) } else { Bounds::at_least(0.0) };
    for mut load in loads {
        load.extend((form == Form::Equations).then(|| (column(&mut problem, 0.0, f64::INFINITY, false), 1.0)));
        problem.add_row(if form == Form::Equations { Bounds::exactly(0.0) } else { sides }, load).unwrap();
    }
    problem
}

fn lp_bound(problem: &Problem) -> f64 {
    let (stop, columns) = (Stop::default(), problem.matrix().transposed(problem.columns().len()));
    let mut meter = Meter::new(1e3, &stop);
    let mut lp =
        Relaxation::new(&problem.clone().into(), &columns.clone().into(), Vec::new(), None, Tuning::Master, &mut meter)
            .unwrap();
    lp.solve(&mut meter).unwrap().unwrap().objective
}

#[test]
fn one_cut_for_each_site_gives_the_bound_of_the_strong_formulation_however_the_model_is_written() {
    let [weak, strong] = [Form::Textbook, Form::Strong].map(|form| lp_bound(&facility_location(form)));
    assert!(strong > 1.2 * weak);
    let mut options = Options::default();
    options.set("finders", "aggregate").and_then(|()| options.set("work_limit", 0.5)).unwrap();
    for form in
        [Form::Textbook, Form::Negated, Form::Complemented, Form::UnboundedFlows, Form::Covering, Form::Equations]
    {
        let model = Model::numbered(facility_location(form));
        let outcome = strengthen(&model.problem, &options, &mut ()).unwrap();
        let first = outcome.trace[0];
        let share = (model.problem.sense().sign() * first.bound - weak) / (strong - weak);
        assert!(first.cuts <= SITES && (0.99..=1.0).contains(&share), "{form:?}: {share} by {} cuts", first.cuts);
        assert!(verify(&model, &outcome.certificate(&model)).unwrap().valid, "{form:?}");
    }
}

#[test]
fn a_long_row_is_a_fixed_charge_only_if_one_binary_outweighs_the_others() {
    for (first, is_fixed_charge) in [(1.0, false), (5.0, true)] {
        let mut problem = Problem::new(Sense::Minimize, 0.0).unwrap();
        let binary = Column { cost: 1.0, bounds: Bounds::new(0.0, 1.0), integer: true };
        let entry = |at| (problem.add_column(binary).unwrap(), if at == 0 { first } else { 1.0 });
        let entries = (0..LEAST_COLUMNS).map(entry).collect();
        problem.add_row(Bounds::at_most(first), entries).unwrap();
        let p = Polyhedron::new(&problem, Tolerance::default());
        assert_eq!(disjoint(&p, &FixedCharge::all(&p)).is_some(), is_fixed_charge);
    }
}
