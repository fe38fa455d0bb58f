use crate::{counts, enclosure, holds, points, problems, read, solve, testdata};
use infimum_roots::{Limit, RootFinder, RootsError};
use std::sync::{Arc, atomic::AtomicBool};
use std::time::Duration;

#[test]
fn every_file_gives_its_answer() {
    for (name, problem, expected) in problems("roots") {
        for threads in [1, 3] {
            let answer = RootFinder::new().threads(threads).solve(&problem).unwrap();
            let (unique, undecided) = counts(&answer);
            let known = points(&expected["roots"]);
            assert_eq!(unique, expected["proved"], "{name}");
            assert_eq!(undecided, usize::from(known.len() > unique), "{name}");
            for point in known {
                let point = enclosure(&point);
                assert!(answer.roots.iter().any(|root| point.is_subset(&root.region)), "{name}");
            }
            assert!(answer.roots.iter().all(|root| !root.unique || root.region.width() < 1e-12));
        }
    }
}

#[test]
fn roots_on_faces() {
    assert_eq!(counts(&solve("x in [0, 1]", "x^2 = x")), (2, 0));
    assert_eq!(counts(&solve("x in [0.1, 1]; y in [0, 9]", "10*x = 1; y^2 = 1 + x")), (1, 0));
    let species = solve("x in [0, oo]; y in [0, oo]", "x*(3 - x^2 - y) = 0; y*(2 - y^2 - x) = 0");
    assert_eq!(counts(&species), (4, 0));
    // The root is below the bound by less than binary64 can see, so it must not be claimed.
    assert_eq!(counts(&solve("x in [0.1, 1]", "x = 0.1 - 1e-30")).0, 0);
    assert_eq!(counts(&solve("x in [0.1, 1]; y", "x*y = 0.2 - 1e-30; y = 2")).0, 0);
    assert_eq!(counts(&solve("x in [0, 1]", "x^2 + x = -1e-12")), (0, 0));
}

#[test]
fn inequalities_are_side_conditions() {
    let circle =
        |condition: &str| counts(&solve("x; y", &format!("x^2 + y^2 = 2; x = y; {condition}")));
    assert_eq!(circle("x + y <= 5"), (2, 0));
    assert_eq!(circle("x >= 0"), (1, 0));
    assert_eq!(circle("x >= 1.5"), (0, 0));
    assert_eq!(circle("sqrt(x) <= 2"), (1, 0));
    // These hold with equality, fail by very little, and are undefined by very little.
    assert_eq!(circle("x*y <= 1"), (2, 0));
    assert_eq!(circle("x*y <= 1 - 1e-30").0, 0);
    assert_eq!(circle("sqrt(x - (1 + 1e-30)) <= 1").0, 0);
    assert_eq!(counts(&solve("x in [0, 2]", "x^2 = 2; x <= sqrt(2)")), (1, 0));
    assert_eq!(counts(&solve("x in [0, 2]", "x^2 = 2; x < sqrt(2)")), (0, 0));
}

#[test]
fn fixed_variables_are_parameters() {
    assert_eq!(counts(&solve("a in [0.3, 0.3]; x", "x^2 = a")), (2, 0));
    assert_eq!(counts(&solve("a in [0.3, 0.3]; x", "x^2 = a; 10*a = 3")), (2, 0));
    assert_eq!(counts(&solve("a in [0.3, 0.3]; x", "x^2 = a; a = 1")), (0, 0));
    assert_eq!(counts(&solve("a in [0.3, 0.3]", "exp(ln(a)) = 0.3")), (1, 0));
    assert_eq!(counts(&solve("a in [0.3, 0.3]", "sinh(asinh(a)) = 0.3")), (0, 1));
}

#[test]
fn continua_and_multiple_roots_are_a_few_clusters() {
    let ring = solve("x in [-2, 2]; y in [-2, 2]", "x*(x^2 + y^2 - 1) = 0; y*(x^2 + y^2 - 1) = 0");
    assert!(counts(&ring).0 == 1 && ring.roots.len() <= 3, "{ring:?}");
    assert!(holds(&ring, &[0.0, -1.0]) && holds(&ring, &[1.0, 0.0]) && holds(&ring, &[0.0, 0.0]));
    for (variables, constraints, point) in [
        ("x[3] in [-2, 2]", "x(1)^2 + x(2)^2 + x(3)^2 = 1", &[0.0, 1.0, 0.0][..]),
        ("x; y", "x = y", &[1e200, 1e200]),
        ("x in [0, 3]; y in [0, 3]", "x = 1", &[1.0, 2.5]),
        ("x in [-3, 3]", "x^3 - 3*x^2 + 3*x = 1", &[1.0]),
        ("x in [-3, 3]", "floor(x) = 1", &[1.999]),
        ("x in [-3, 3]; y in [-3, 3]", "y = x^2; y = 0", &[0.0, 0.0]),
    ] {
        let answer = solve(variables, constraints);
        assert!(
            matches!(counts(&answer), (0, 1..=3)) && holds(&answer, point),
            "{constraints}: {answer:?}"
        );
    }
}

#[test]
fn a_cluster_stays_where_rounding_hides_the_sign() {
    let answer = solve("x in [-3, 3]", "x^5 - 5*x^4 + 10*x^3 - 10*x^2 + 5*x = 1");
    assert!(matches!(counts(&answer), (0, 1..=3)) && holds(&answer, &[1.0]), "{answer:?}");
    assert!(answer.roots.iter().all(|root| (root.region[0] - 1.0).mag() < 0.01), "{answer:?}");
}

#[test]
fn a_polynomial_has_no_root_at_infinity() {
    assert_eq!(counts(&solve("x", "x^3 - 2*x^2 - x + 2 = 0")), (3, 0));
    assert_eq!(counts(&solve("x", "x^6 - 5*x^4 + 4*x^2 = -0.5")), (4, 0));
}

#[test]
fn close_roots_are_told_apart() {
    assert_eq!(counts(&solve("x in [-1, 1]", "x^2 = 1e-20")), (2, 0));
    assert_eq!(counts(&solve("x in [0, 2]", "(x - 1)*(x - 1.0000001) = 0")), (2, 0));
    assert_eq!(counts(&solve("x in [-1, 1000]", "sin(x) = 0")), (319, 0));
    assert_eq!(counts(&solve("x in [-3, 3]", "abs(x) = 1")), (2, 0));
}

#[test]
fn sums_are_combined_and_factored() {
    // Brown's system has two real roots in even dimensions, and Bratu's problem has two solutions.
    let sums: String = (1..10).map(|i| format!("x({i}) + sum(j=1:10, x(j)) = 11;")).collect();
    let product: Vec<String> = (1..=10).map(|i| format!("x({i})")).collect();
    let brown = solve("x[10] in [-1e6, 1e6]", &format!("{sums} {} = 1", product.join("*")));
    let at = |i: usize| if i.is_multiple_of(31) { "0".into() } else { format!("u({i})") };
    let row = |i: usize| format!("{} - 2*u({i}) + {} + exp(u({i}))/961 = 0", at(i - 1), at(i + 1));
    let bratu = solve("u[30] in [-100, 20]", &(1..=30).map(row).collect::<Vec<_>>().join(";"));
    for answer in [brown, bratu] {
        assert!(counts(&answer) == (2, 0) && answer.boxes < 100, "{answer:?}");
    }
}

#[test]
fn independent_blocks_multiply() {
    let squares = |n: usize| (1..=n).map(|i| format!("x({i})^2 = 1")).collect::<Vec<_>>().join(";");
    let few = solve("x[8]", &squares(8));
    assert!(counts(&few) == (256, 0) && few.boxes < 100);
    let many = solve("x[400]", &squares(400));
    assert_eq!(many.limit, Some(Limit::Roots));
    assert!(holds(&many, &[1.0; 400]) && many.roots.iter().all(|root| !root.unique));
}

#[test]
fn limits_lose_no_root() {
    let problem = read(&testdata("roots/brown-5.bch"));
    let all = RootFinder::new().solve(&problem).unwrap();
    assert_eq!(RootFinder::new().solve(&problem).unwrap(), all);
    for (finder, limit) in [
        (RootFinder::new().max_boxes(2), Limit::Boxes),
        (RootFinder::new().time_limit(Duration::ZERO).threads(2), Limit::Time),
        (RootFinder::new().cancel_on(Arc::new(AtomicBool::new(true))), Limit::Interrupted),
    ] {
        let answer = finder.solve(&problem).unwrap();
        assert_eq!(answer.limit, Some(limit));
        assert!(all.roots.iter().all(|root| holds(&answer, &root.region.mid())));
    }
}

#[test]
fn a_stop_during_set_up_gives_the_whole_domain() {
    let problem =
        read("variables x[20000] in [-2, 2]; constraints for i=1:20000; x(i)^2 = 1; end end");
    let answer = RootFinder::new().cancel_on(Arc::new(true.into())).solve(&problem).unwrap();
    assert_eq!((answer.limit, answer.boxes, answer.roots.len()), (Some(Limit::Interrupted), 0, 1));
    assert!(!answer.roots[0].unique && answer.roots[0].region == problem.outer_box());
}

#[test]
fn the_memory_limit_bounds_the_boxes() {
    let problem = read("variables x in [0.5, 3000]; constraints sin(pi*x) = 0; end");
    let answer = RootFinder::new().memory_limit(10_000).solve(&problem).unwrap();
    assert!(answer.limit == Some(Limit::Memory) && answer.roots.len() < 100, "{:?}", answer.limit);
    assert!((1..=3000).all(|root| holds(&answer, &[f64::from(root)])));
}

#[test]
fn a_problem_with_no_equation_is_refused() {
    let refusal = RootFinder::new().solve(&read("variables x; minimize x;")).unwrap_err();
    assert_eq!(refusal, RootsError::NoEquation);
}
