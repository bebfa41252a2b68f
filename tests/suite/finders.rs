//! Cuts that a finder must not miss.

use splitcut::{Bounds, Col, Column, Options, Problem, Sense, separate};

fn column(problem: &mut Problem, upper: f64, integer: bool) -> Col {
    problem.add_column(Column { cost: 0.0, bounds: Bounds::new(0.0, upper), integer }).unwrap()
}

/// Whether the finder alone returns each of the `wanted` cuts αx ≥ β, up to the feasibility tolerance.
fn finds(finder: &str, work: f64, problem: &Problem, point: &[f64], wanted: &[(Vec<(Col, f64)>, f64)]) -> bool {
    let mut options = Options::default();
    options.set("finders", finder).and_then(|()| options.set("work_limit", work)).unwrap();
    let cuts = separate(problem, point, &options, &mut ()).unwrap();
    let is_near = |a: f64, b: f64| (a - b).abs() < 1e-4;
    wanted.iter().all(|(alpha, beta)| {
        cuts.iter().any(|cut| {
            let scale = alpha[0].1 / cut.alpha()[0].1;
            let agrees =
                |(ours, theirs): (&(Col, f64), &(Col, f64))| ours.0 == theirs.0 && is_near(scale * ours.1, theirs.1);
            let is_parallel = cut.alpha().len() == alpha.len() && cut.alpha().iter().zip(alpha).all(agrees);
            scale > 0.0 && is_parallel && is_near(scale * cut.beta(), *beta)
        })
    })
}

#[test]
fn all_bounds_that_a_fixed_charge_implies_come_at_once_however_the_row_is_written() {
    for (sign, is_open_at_one) in [(1.0, true), (-1.0, true), (1.0, false), (-1.0, false)] {
        // Σ d x ≤ 100 o, where o is y or 1 − y.
        let (slope, offset) = if is_open_at_one { (1.0, 0.0) } else { (-1.0, 1.0) };
        let mut problem = Problem::new(Sense::Minimize, 0.0).unwrap();
        let y = column(&mut problem, 1.0, true);
        let flows: Vec<Col> = (0..5).map(|_| column(&mut problem, 1.0, false)).collect();
        let demands = flows.iter().zip([3.0, 4.0, 5.0, 6.0, 7.0]).map(|(&x, demand)| (x, sign * demand));
        let sides = if sign > 0.0 { Bounds::at_most(100.0 * offset) } else { Bounds::at_least(-100.0 * offset) };
        problem.add_row(sides, [(y, -100.0 * sign * slope)].into_iter().chain(demands).collect()).unwrap();

        let point = [offset + slope * 0.25, 1.0, 1.0, 1.0, 1.0, 1.0];
        let wanted: Vec<_> = flows.iter().map(|&x| (vec![(y, slope), (x, -1.0)], -offset)).collect();
        assert!(finds("aggregate", 1e-9, &problem, &point, &wanted), "sign {sign}, open at one: {is_open_at_one}");
    }
}

#[test]
fn a_big_m_row_counts_although_it_is_far_from_tight() {
    let mut problem = Problem::new(Sense::Minimize, 0.0).unwrap();
    let y = column(&mut problem, 1.0, true);
    let [x, z] = [100.0, 1.0].map(|upper| column(&mut problem, upper, false));
    problem.add_row(Bounds::at_most(0.0), vec![(y, -100.0), (x, 1.0)]).unwrap();
    problem.add_row(Bounds::at_least(1.0), vec![(x, 1.0), (z, 1.0)]).unwrap();
    assert!(finds("membership", 1.0, &problem, &[0.9, 1.0, 0.0], &[(vec![(y, 1.0), (z, 1.0)], 1.0)]));
}
