//! Sums of terms that link the variables in a chain or a tree.

mod random;

use fastrand::Rng;
use infimum_expr::{Problem, Tape};
use infimum_interval::Interval;
use infimum_optimize::steps::{Midpoint, Natural};
use infimum_optimize::{Algorithm, Limit, Solution, Solver, Status};
use random::{SHAPES, Shape, TERMS, linked, point_near, read, value_at};

fn solver() -> Solver {
    Solver::new().threads(1).max_boxes(2_000_000)
}

fn record(name: &str) -> Problem {
    let path = format!("{}/../../testdata/records/{name}.bch", env!("CARGO_MANIFEST_DIR"));
    read(&std::fs::read_to_string(path).unwrap())
}

fn covers(solution: &Solution, point: &[f64]) -> bool {
    solution.minimizers.iter().any(|one| one.region.contains(point))
}

/// Zero where the variables are all 1 or all -1, with many other local minima.
fn wells(count: usize, bounds: &str) -> Problem {
    read(&format!(
        "variables x[{count}] in [{bounds}]; minimize sum(i=1:{}, (x(i)^2 - 1)^2/10 - x(i)*x(i+1) + x(i)^2/2 + x(i+1)^2/2 + 1 - cos(5*(x(i) - x(i+1))));",
        count - 1
    ))
}

#[test]
fn the_published_minima_are_enclosed_and_their_minimizers_proved_unique() {
    // Vanaret, Gotteland, Durand and Alliot (2014), to seven decimals.
    for (name, published) in [("egg-holder-10", -8_291.240_067_5), ("rana-7", -3_070.247_521_0)] {
        let solution = solver().solve(&record(name)).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{name}");
        assert!(solution.minimum.overlaps(Interval::new(published - 1e-6, published + 1e-6)));
        assert!(matches!(&solution.minimizers[..], [one] if one.unique), "{name}");
    }
}

#[test]
fn the_boxes_of_a_link_hardly_grow_with_the_length() {
    let [short, long] = [30, 240].map(|count| {
        let term = "(x(i) - sin(i))^2/4 + cos(3*x(i) - 2*x(i+1) + i)";
        let text =
            format!("variables x[{count}] in [-5, 5]; minimize sum(i=1:{}, {term});", count - 1);
        let solution = solver().solve(&read(&text)).unwrap();
        assert!(
            solution.status == Status::Optimal && solution.minimizers.iter().all(|one| one.unique)
        );
        solution.counts.boxes as f64 / f64::from(count)
    });
    assert!(long < 1.3 * short, "{long} {short}");
}

#[test]
fn cusps_in_a_link_of_three_variables_are_resolved() {
    let rana = |a: &str, b: &str, factor: &str| {
        let [sum, difference] = ["+", "-"].map(|sign| format!("sqrt(abs({b} {sign} {a} + 1))"));
        format!("({b} + 1)*sin({sum})*cos({difference}) + {factor}*cos({sum})*sin({difference})")
    };
    let (pairs, triple) = (rana("x(i)", "x(i+1)", "x(i)"), rana("x(4)", "x(5)", "x(3)"));
    let text = format!("variables x[5] in [-512, 512]; minimize sum(i=1:3, {pairs}) + {triple};");
    let problem = read(&text);
    let solution = solver().solve(&problem).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    let tape = Tape::new(problem.graph(), 5, &[problem.objective().unwrap()]);
    // The corner is a good point, a little above the minimum.
    assert!(solution.minimum.hi() <= value_at(&tape, &[-512.0; 5]).unwrap() + 1e-9);
}

#[test]
fn no_sample_beats_the_answer_to_a_random_problem() {
    for seed in 0..36 {
        let mut rng = Rng::with_seed(seed);
        let text = linked(&mut rng, SHAPES[seed as usize % 6], 9, &TERMS);
        let problem = read(&text);
        let solution = solver().max_boxes(500 << (seed / 6)).solve(&problem).unwrap();
        let tape = Tape::new(problem.graph(), 9, &[problem.objective().unwrap()]);
        let mut best = (f64::INFINITY, solution.best_point.clone().unwrap_or(vec![0.0; 9]));
        for _ in 0..500 {
            let point = point_near(&mut rng, &problem, &best.1);
            if let Some(value) = value_at(&tape, &point).filter(|&value| value < best.0) {
                assert!(solution.minimum.lo() <= value, "{text}");
                best = (value, point);
            }
        }
    }
}

#[test]
fn a_plain_search_agrees_on_the_minimum_and_the_minimizers() {
    let plain = Algorithm::new().batched().step(|_| Natural).step(|_| Midpoint);
    for seed in 0..18 {
        let text = linked(&mut Rng::with_seed(seed), SHAPES[seed as usize % 6], 5, &TERMS);
        let problem = read(&text);
        // With no tolerance the search cannot finish before the chain has started.
        let ours = solver().abs_tol(0.0).rel_tol(0.0).max_boxes(30_000).solve(&problem).unwrap();
        let theirs = solver()
            .algorithm(plain.clone())
            .polish(false)
            .max_boxes(30_000)
            .solve(&problem)
            .unwrap();
        assert!(ours.minimum.overlaps(theirs.minimum), "{text}");
        let is_shared = |one: &infimum_optimize::Minimizer| {
            theirs.minimizers.iter().any(|other| other.region.overlaps(&one.region))
        };
        assert!(ours.minimizers.iter().any(is_shared), "{text}");
    }
}

#[test]
fn every_thin_shape_is_solved_at_a_size_beyond_plain_search() {
    for shape in [Shape::Chain, Shape::Tree, Shape::Star, Shape::Cycle, Shape::Band(3)] {
        let problem = read(&linked(&mut Rng::with_seed(1), shape, 30, &TERMS[..6]));
        let solution = solver().solve(&problem).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{shape:?}");
        assert!(solution.minimizers.iter().all(|one| one.region.width() < 1e-3), "{shape:?}");
    }
}

#[test]
fn separate_minimizers_get_separate_boxes() {
    for bounds in ["-3.3, 2.1", "-1, 1"] {
        let solution = solver().x_tol(1e-5).solve(&wells(20, bounds)).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        assert!(solution.minimum.contains(0.0));
        assert_eq!(solution.minimizers.len(), 2);
        assert!(covers(&solution, &[1.0; 20]) && covers(&solution, &[-1.0; 20]));
        assert!(solution.minimizers.iter().all(|one| one.region.width() <= 1e-5));
    }
}

#[test]
fn the_answer_holds_at_every_limit() {
    let problem = wells(20, "-3.3, 2.1");
    let by_boxes = [300, 2000, 10_000].map(|boxes| (solver().max_boxes(boxes), boxes));
    let by_memory = (solver().memory_limit(100_000).max_boxes(20_000), 20_000);
    for (solver, boxes) in by_boxes.into_iter().chain([by_memory]) {
        let mut run = solver.start(&problem).unwrap();
        while run.advance().is_none() {}
        let solution = run.finish();
        assert!(matches!(solution.status, Status::Limit(Limit::Boxes | Limit::Memory)), "{boxes}");
        assert!(solution.counts.boxes <= boxes + 8);
        assert!(solution.minimum.contains(0.0));
        assert!(covers(&solution, &[1.0; 20]) && covers(&solution, &[-1.0; 20]));
    }
}

#[test]
fn unbounded_variables_and_threads_give_the_same_minimizers() {
    let problem = read(
        "variables x[12] in [-oo, oo];
         minimize sum(i=1:11, (x(i)^2 - 1)^2 + (x(i) - x(i+1))^2 - cos(5*(x(i) - x(i+1))));",
    );
    for threads in [1, 2] {
        let solution = solver().threads(threads).solve(&problem).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        assert!(solution.minimum.contains(-11.0));
        assert!(covers(&solution, &[1.0; 12]) && covers(&solution, &[-1.0; 12]));
    }
}
