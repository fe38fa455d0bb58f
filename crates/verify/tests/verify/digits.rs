use crate::{enclosure, points, problems, read, span, testdata};
use infimum_interval::{Decimal, Interval, IntervalBox};
use infimum_verify::{Accuracy, Digits, Minimizers, RefinedMinimum, Refiner, RootFinder};
use num_rational::BigRational;

fn exact(text: &str) -> BigRational {
    text.parse::<Decimal>().unwrap().to_rational().unwrap()
}

/// The answer files are rounded to 30 digits, and hold tiny numbers in place of 0.
#[track_caller]
fn assert_agrees(found: &Digits, expected: &str, name: &str) {
    let value = match &found.accuracy {
        Accuracy::Digits(digits) => exact(digits),
        Accuracy::NearZero(_) => exact("0"),
        Accuracy::Partial => panic!("{name}: {found} for {expected}"),
    };
    let (error, size) = ((value - exact(expected)).pow(2), exact(expected).pow(2));
    assert!(error <= size * exact("1e-58") + exact("1e-80"), "{name}: {found} for {expected}");
}

fn around(point: &[&str], radius: f64) -> IntervalBox {
    enclosure(point).iter().map(|&x| x + span(-radius, 0.6 * radius)).collect()
}

fn minimum(text: &str, boxes: &[Interval], digits: u32) -> RefinedMinimum {
    let boxes: Vec<IntervalBox> = boxes.iter().map(|&side| vec![side].into()).collect();
    Refiner::new(digits).minimum(&read(text), Interval::ENTIRE, &boxes).unwrap()
}

#[test]
fn the_papers_minimizers_are_certified_and_refined() {
    let mut singular = Vec::new();
    for (name, problem, answer) in problems("papers") {
        let known = points(&answer["minimizers"]);
        let mut minimizers = Minimizers::new(&problem);
        let mut is_certified = |point: &Vec<&str>, radius: f64| {
            minimizers
                .certify(&around(point, radius))
                .is_some_and(|found| found.overlaps(&around(point, 1e-40)) && found.width() < 1e-9)
        };
        let (known, rest): (Vec<_>, Vec<_>) = known
            .into_iter()
            .partition(|point| [0.0, 1e-13, 1e-7].iter().all(|&r| is_certified(point, r)));
        singular.extend(rest.iter().map(|_| name.clone()));
        if known.is_empty() {
            continue;
        }
        let boxes: Vec<IntervalBox> = known.iter().map(|point| around(point, 1e-9)).collect();
        let refined = Refiner::new(30).minimum(&problem, Interval::ENTIRE, &boxes).unwrap();
        assert_agrees(&refined.value, answer["minimum"].as_str().unwrap(), &name);
        for (found, point) in refined.minimizers.iter().zip(&known) {
            let found = &found.as_ref().unwrap().coordinates;
            found.iter().zip(point).for_each(|(x, expected)| assert_agrees(x, expected, &name));
        }
    }
    // Each of these has one minimizer with a singular Hessian.
    assert_eq!(singular, ["holzman-quartic-4", "kearfott-9", "powell", "price"]);
}

#[test]
fn roots_agree_with_the_answers() {
    for (name, problem, answer) in problems("roots").into_iter().filter(|x| x.2["proved"] != 0) {
        let roots = RootFinder::new().solve(&problem).unwrap().roots;
        let digits = Refiner::new(30).roots(&problem, &roots);
        for point in points(&answer["roots"]) {
            let index = roots.iter().position(|root| root.region.overlaps(&enclosure(&point)));
            digits[index.unwrap()].iter().zip(point).for_each(|(x, y)| assert_agrees(x, y, &name));
        }
    }
}

#[test]
fn roots_at_edges_and_integers_have_digits() {
    let (pi, root) = ("3.14159265358979323846264338328", "1.41421356237309504880168872421");
    for (text, expected) in [
        ("x in [3, pi]; constraints sin(x) = 0", &[pi][..]),
        ("x in [3, 4]; constraints sqrt(sin(x)) = 0", &[pi]),
        ("x in [0, 2]; constraints sqrt(2 - x^2) = 0", &[root]),
        ("x; y in [0, 2]; constraints (x - 0.1)^0.3 = 0; y^2 = 20*x", &["0.1", root]),
        ("x in [0, 2]; constraints x^2 = 2; x^4 = 4", &[root]),
        ("x in [1, 4]; k; constraints x = k*pi; integer(k)", &[pi, "1"]),
        ("k; x in [0, 2]; constraints k^3 = 8; sqrt(k - x^2) = 0; integer(k)", &["2", root]),
        ("k; constraints 0.1*k = 0.7; integer(k)", &["7"]),
    ] {
        let problem = read(&format!("variables {text}; end"));
        let roots = RootFinder::new().solve(&problem).unwrap().roots;
        let [digits] = &Refiner::new(30).roots(&problem, &roots)[..] else { panic!("{text}") };
        digits.iter().zip(expected).for_each(|(x, y)| assert_agrees(x, y, text));
    }
}

#[test]
fn a_root_that_moves_with_a_constant_has_only_an_enclosure() {
    let problem = read("constants g in [1, 4]; variables x in [0, 9]; constraints x^2 = g; end");
    let digits = Refiner::new(5).roots(&problem, &RootFinder::new().solve(&problem).unwrap().roots);
    let Digits { lower, upper, accuracy, .. } = &digits[0][0];
    assert!(
        *accuracy == Accuracy::Partial && exact(lower) <= exact("1") && exact("2") <= exact(upper)
    );
}

#[test]
fn a_thousand_digits_of_a_root() {
    let problem = read("variables a in [0.1, 0.1]; x in [0, 9]; constraints x^2 = 20*a; end");
    let digits =
        Refiner::new(1000).roots(&problem, &RootFinder::new().solve(&problem).unwrap().roots);
    let [a, x] = &digits[0][..] else { panic!() };
    assert_eq!(a.to_string(), format!("0.1{}", "0".repeat(999)));
    assert!(exact(&x.lower).pow(2) < exact("2") && exact("2") < exact(&x.upper).pow(2));
    assert_eq!((exact(&x.upper) - exact(&x.lower), x.to_string().len()), (exact("1e-999"), 1001));
}

#[test]
fn cancellation_is_settled() {
    let problem = read(&testdata("traps/cancellation.bch"));
    let refined = Refiner::new(20).minimum(&problem, Interval::ENTIRE, [&problem.outer_box()]);
    // Rump's value is -54767/66192.
    assert_eq!(refined.unwrap().value.to_string(), "-0.82739605994682136814");
}

#[test]
fn faces_are_read_again() {
    let sloped = minimum("variables x in [0.1, 1]; maximize 1/(3*x);", &[span(0.0, 0.11)], 25);
    assert_eq!(sloped.value.to_string(), "3.333333333333333333333333");
    let flat = minimum("variables x in [pi, 4]; minimize cos(x);", &[span(3.0, 3.15)], 25);
    assert_eq!(flat.value.to_string(), "-1.000000000000000000000000");
    let place = &flat.minimizers[0].as_ref().unwrap().coordinates[0];
    assert_eq!(place.to_string(), "3.141592653589793238462643");
}

#[test]
fn ties_are_broken_only_by_proof() {
    let wells = [span(-1.001, -0.999), span(0.999, 1.001)];
    let tilted = minimum("variables x; minimize (x^2 - 1)^2 + 1e-25*x;", &wells, 10);
    assert_eq!(tilted.value.to_string(), "-1.000000000e-25");
    assert!(matches!(tilted.minimizers[..], [Some(_), None]));
    // The kink is not certified, and it may be lower than the smooth well.
    let text = "variables x; minimize min((x + 1)^2 + 1, abs(x^2 - 2) + 1 - 1e-25);";
    let mixed = minimum(text, &[wells[0], span(1.414, 1.415)], 40);
    assert_eq!(mixed.value.accuracy, Accuracy::Partial);
    assert!(exact(&mixed.value.lower) <= exact("1") - exact("1e-25"));
    assert!(
        mixed.minimizers[0].as_ref().unwrap().unique
            && !mixed.minimizers[1].as_ref().unwrap().unique
    );
    let singular = minimum("variables x; minimize (x - 1)^4 + 0.3;", &wells[1..], 20);
    assert_eq!(singular.value.to_string(), "0.30000000000000000000");
}

#[test]
fn roots_on_bounds_at_edges_and_beside_integers_get_their_digits() {
    const ROOT_OF_TWO: &str = "1.41421356237309504880168872420970";
    for (variables, constraints, expected) in [
        ("x in [3, pi]", "sin(x) = 0", "3.14159265358979323846264338327950"),
        ("x in [0, 9]", "sqrt(2 - x^2) = 0", ROOT_OF_TWO),
        ("x in [0, 9]", "x^2 = 2; x^4 = 4", ROOT_OF_TWO),
        ("x in [0, 9]; k in [1.5, 2.5]", "x^2 = k; integer(k)", ROOT_OF_TWO),
        ("x", "abs(x - 0.1) + 2*x = 0.2", "0.1"),
        ("x", "acos(x + 1e-12 - 1) = pi", "-1e-12"),
        ("x", "acosh(1 + (x - 1e-22)) = 0", "1e-22"),
        ("x; y", "x^2 - y^2 = 1; x - y = 1e-9", "500000000.0000000005"),
    ] {
        let problem = read(&format!("variables {variables}; constraints {constraints}; end"));
        let roots = RootFinder::new().solve(&problem).unwrap().roots;
        assert!(roots.len() == 1 && roots[0].unique, "{constraints}");
        assert_agrees(&Refiner::new(30).roots(&problem, &roots)[0][0], expected, constraints);
    }
}
