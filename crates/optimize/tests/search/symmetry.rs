//! Every global minimizer of a symmetric problem is reported, at every exit.

use super::problem;
use infimum_expr::Problem;
use infimum_optimize::team::{Helper, Lead};
use infimum_optimize::{Algorithm, Checkpoint, Run, Solution, Solver, Status};
use std::time::Duration;

fn solver() -> Solver {
    Solver::new().threads(1)
}

/// Zero exactly where `x` is some order of `values`, whose first five power sums it matches.
fn moments(values: [f64; 5]) -> String {
    let miss = |k: i32| {
        let sum: f64 = values.iter().map(|x| x.powi(k)).sum();
        format!("(sum(i=1:5, x(i)^{k}) - ({sum}))")
    };
    // The products keep it positive definite, and hide the lower bound 0.
    let term = |k: i32| format!("{0}^2 + {0}*{1}/2", miss(k), miss(k % 5 + 1));
    (1..=5).map(term).collect::<Vec<String>>().join(" + ")
}

const APART: [f64; 5] = [-1.0, -0.5, 0.0, 0.5, 1.25];

fn apart() -> Problem {
    problem("x[5] in [-1.5, 1.5]", &moments(APART))
}

fn orders(values: [f64; 5]) -> Vec<[f64; 5]> {
    let places = (0..5usize.pow(5)).map(|n| [1, 5, 25, 125, 625].map(|unit| n / unit % 5));
    let orders = places.filter(|places| (0..5).all(|at| places.contains(&at)));
    orders.map(|places| places.map(|at| values[at])).collect()
}

fn assert_covers(solution: &Solution, values: [f64; 5]) {
    assert!(solution.minimum.contains(0.0), "{}", solution.minimum);
    let domain = solution.problem().outer_box();
    for point in orders(values).into_iter().filter(|point| domain.contains(point)) {
        assert!(solution.minimizers.iter().any(|one| one.region.contains(&point)), "{point:?}");
    }
}

fn assert_isolates(solution: &Solution, values: [f64; 5], count: usize) {
    assert_covers(solution, values);
    assert_eq!(solution.status, Status::Optimal);
    assert_eq!((solution.minimizers.len(), solution.merged), (count, false));
    assert!(solution.minimizers.iter().all(|one| one.unique));
}

fn ended(mut run: Run) -> Run {
    while run.advance().is_none() {}
    run
}

fn saved(run: &Run) -> Checkpoint {
    Checkpoint::from_bytes(&run.checkpoint().to_bytes()).unwrap()
}

#[test]
fn one_order_is_searched_and_all_are_reported() {
    let solution = solver().solve(&apart()).unwrap();
    assert_isolates(&solution, APART, 120);
    let plain = solver().algorithm(Algorithm::standard(None)).max_boxes(5 * solution.counts.boxes);
    assert_ne!(plain.solve(&apart()).unwrap().status, Status::Optimal);
    assert_isolates(&solver().threads(3).x_tol(1e-9).solve(&apart()).unwrap(), APART, 120);
}

#[test]
fn only_the_images_within_uneven_bounds_are_reported() {
    let formula = moments(APART).replace("sum(i=1:5, x(i)^", "sum(i=1:3, x(i)^");
    let formula = (1..=5).fold(formula, |text, k| {
        text.replace(&format!("x(i)^{k})"), &format!("x(i)^{k}) + u^{k} + v^{k}"))
    });
    let uneven = problem("x[3] in [-1.5, 1.5]; u in [-0.7, 0.7]; v in [-1.2, 0.2]", &formula);
    // `u` and `v` have seven pairs of values.
    assert_isolates(&solver().solve(&uneven).unwrap(), APART, 7 * 6);
}

#[test]
fn a_minimizer_with_equal_coordinates_is_proved_unique() {
    let (well, total) = ("(x(i)^2 - 1)", "sum(j=1:5, x(j))");
    let each = format!("{well}^2 + {well}*({total} - 1)/2 + sin(3*{well}*{total})^2");
    let tied = problem("x[5] in [-2, 3]", &format!("sum(i=1:5, {each}) + ({total} - 1)^2"));
    let run = ended(solver().max_boxes(1500).start(&tied).unwrap());
    assert_eq!(run.checkpoint().to_bytes()[8], 3);
    assert_isolates(&solver().solve(&tied).unwrap(), [1.0, 1.0, 1.0, -1.0, -1.0], 10);
}

#[test]
fn limits_and_checkpoints_lose_no_image() {
    let (problem, mut folded) = (apart(), 0);
    let mut run = ended(solver().max_boxes(1500).start(&problem).unwrap());
    for _ in 0..200 {
        let checkpoint = saved(&run);
        if checkpoint.to_bytes()[8] == 3 {
            // Other settings go on with the same maps.
            let plain = solver().algorithm(Algorithm::standard(None)).max_boxes(500);
            assert_covers(&ended(plain.resume(&problem, &checkpoint).unwrap()).finish(), APART);
        }
        folded += usize::from(checkpoint.to_bytes()[8] == 3);
        let solution = run.finish();
        assert_covers(&solution, APART);
        run = ended(solver().max_boxes(1500).resume(&problem, &checkpoint).unwrap());
        if solution.status == Status::Optimal {
            break;
        }
    }
    assert!(folded > 1);
    assert_eq!(run.advance(), Some(Status::Optimal));
    assert_isolates(&ended(solver().resume(&problem, &saved(&run)).unwrap()).finish(), APART, 120);
}

#[test]
fn a_checkpoint_of_other_blocks_is_not_believed_without_its_images() {
    let problem = problem("x[5] in [-1.5, 1.5]; y in [0, 0]", &format!("{} + y", moments(APART)));
    let checkpoint = saved(&ended(solver().max_boxes(3000).start(&problem).unwrap()));
    assert_eq!(checkpoint.to_bytes()[8], 3);
    let whole = solver().algorithm(Algorithm::standard(None)).max_boxes(100);
    let solution = ended(whole.resume(&problem, &checkpoint).unwrap()).finish();
    for [a, b, c, d, e] in orders(APART) {
        assert!(solution.minimizers.iter().any(|one| one.region.contains(&[a, b, c, d, e, 0.0])));
    }
}

#[test]
fn the_images_are_reported_under_constraints() {
    let (formula, bound) = (moments(APART), "sum(i=1:5, exp(x(i))) <= 9");
    let text =
        format!("variables x[5] in [-1.5, 1.5]; minimize {formula}; constraints {bound}; end");
    let constrained = infimum_model::read_minibex(text.as_bytes()).unwrap();
    let run = ended(solver().max_boxes(3000).start(&constrained).unwrap());
    assert_eq!(run.checkpoint().to_bytes()[8], 3);
    assert_covers(&run.finish(), APART);
}

#[test]
fn a_team_reports_every_image() {
    let problem = apart();
    let mut lead = Lead::new(solver().start(&problem).unwrap(), 1);
    let mut helper = Helper::new(solver().start(&problem).unwrap());
    let slice = Duration::from_millis(1);
    while lead.status().is_none() {
        helper.follow(&lead.plan()).unwrap();
        helper.holding().take(&lead.holding().give(16)).unwrap();
        lead.work(slice);
        if lead.merge(&[helper.work(slice)]).unwrap() {
            lead.recall(&[helper.give_back()]).unwrap();
        }
    }
    assert_covers(&lead.finish().unwrap(), APART);
}
