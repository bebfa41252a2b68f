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

/// Two chains of arcs lead from a source to a sink with a demand of 1. Only their first arcs have a fixed charge, with a
/// capacity of 100. Returns the two switches, and a point that sends half along each chain.
fn two_chains(length: usize, scale_of_row: impl Fn(usize) -> f64) -> (Problem, [Col; 2], Vec<f64>) {
    let mut problem = Problem::new(Sense::Minimize, 0.0).unwrap();
    let switches = [(); 2].map(|()| column(&mut problem, 1.0, true));
    let chains = [(); 2].map(|()| Vec::from_iter((0..length).map(|_| column(&mut problem, f64::INFINITY, false))));
    for (chain, y) in chains.iter().zip(switches) {
        problem.add_row(Bounds::at_most(0.0), vec![(y, -100.0), (chain[0], 1.0)]).unwrap();
        for (node, arcs) in chain.windows(2).enumerate() {
            let scale = scale_of_row(node);
            problem.add_row(Bounds::exactly(0.0), vec![(arcs[0], scale), (arcs[1], -scale)]).unwrap();
        }
    }
    problem.add_row(Bounds::exactly(1.0), chains.iter().map(|chain| (chain[length - 1], 1.0)).collect()).unwrap();
    (problem, switches, [vec![0.005; 2], vec![0.5; 2 * length]].concat())
}

#[test]
fn the_dicut_of_a_large_set_of_nodes_comes_at_once_however_its_rows_are_scaled() {
    let scales: [fn(usize) -> f64; 2] = [|_| 1.0, |node| [-4.0, 0.5, 2.0][node % 3]];
    for scale_of_row in scales {
        let (problem, switches, point) = two_chains(20, scale_of_row);
        assert!(finds("aggregate", 1e-9, &problem, &point, &[(switches.map(|y| (y, 1.0)).to_vec(), 1.0)]));
    }
}

#[test]
fn a_cut_set_inequality_leaves_out_the_arcs_that_leave_the_set() {
    let mut problem = Problem::new(Sense::Minimize, 0.0).unwrap();
    let y = column(&mut problem, 1.0, true);
    let [x, spare, out @ ..] = [(); 5].map(|()| column(&mut problem, f64::INFINITY, false));
    problem.add_row(Bounds::at_most(0.0), vec![(y, -100.0), (x, 1.0)]).unwrap();
    let balance = [(x, 1.0), (spare, 1.0)].into_iter().chain(out.map(|arc| (arc, -1.0)));
    problem.add_row(Bounds::exactly(3.0), balance.collect()).unwrap();
    assert!(finds(
        "aggregate",
        1e-9,
        &problem,
        &[0.03, 3.0, 0.0, 0.0, 0.0, 0.0],
        &[(vec![(y, 3.0), (spare, 1.0)], 3.0)]
    ));
}
