use crate::span;
use infimum_interval::Interval;
use infimum_newton::*;
use num_rational::BigRational;

fn points(n: usize, entries: &[f64]) -> DMatrix<Interval> {
    DMatrix::from_row_slice(n, n, entries).map(Interval::point)
}

/// The Hilbert matrix, scaled so that its entries are whole.
fn hilbert(n: usize) -> DMatrix<Interval> {
    DMatrix::from_fn(n, n, |i, j| Interval::point(232_792_560.0 / (i + j + 1) as f64))
}

#[test]
fn float_products_enclose_the_exact_ones() {
    let mut random = fastrand::Rng::with_seed(1);
    let exact = |x: f64| BigRational::from_float(x).unwrap();
    for _ in 0..400 {
        let n = random.usize(1..9);
        let scales =
            [(); 2].map(|()| 2f64.powi(random.choice([0, 0, 30, -530, -1000, 400]).unwrap()));
        let y = DMatrix::from_fn(n, n, |_, _| (random.f64() - 0.5) * scales[0]);
        let a = DMatrix::from_fn(n, n, |_, _| (random.f64() - 0.5) * scales[1]);
        let width = random.choice([0.0, 1e-16, 1.0]).unwrap() * scales[1];
        let product = Interval::premultiply(&y, &a.map(|x| span(x, x + width)));
        let (i, j) = (random.usize(..n), random.usize(..n));
        let least = |k| a[(k, j)] + if y[(i, k)] < 0.0 { width } else { 0.0 };
        let sum: BigRational = (0..n).map(|k| exact(y[(i, k)]) * exact(least(k))).sum();
        assert!(Interval::from_rational(&sum).is_subset(product[(i, j)]));
    }
    let huge = Interval::premultiply(&DMatrix::from_element(1, 1, 1e300), &points(1, &[1e300]));
    assert_eq!(huge[0], span(f64::MAX, f64::INFINITY));
}

#[test]
fn solvers_keep_planted_solutions() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut solved = 0;
    for _ in 0..300 {
        let n = random.usize(1..7);
        let a = DMatrix::from_fn(n, n, |_, _| f64::from(random.i32(-4..5)));
        let x = DMatrix::from_fn(n, 1, |_, _| f64::from(random.i32(-9..10)));
        let b: Vec<Interval> = (&a * &x).iter().map(|&b| Interval::point(b)).collect();
        let blur = random.choice([0.0, 0.01, 1.0]).unwrap();
        let a = a.map(|entry| span(entry - blur * random.f64(), entry + blur * random.f64()));
        let holds = |sides: &Vec<Interval>| sides.iter().zip(&x).all(|(s, &x)| s.contains(x));
        for solution in [gaussian_elimination(&a, &b), solve_linear(&a, &b)].iter().flatten() {
            assert!(holds(solution));
            solved += 1;
        }
        assert!(gauss_seidel(&a, &b, &vec![span(-9.0, 9.0); n]).iter().any(holds));
    }
    assert!(solved > 300, "{solved}");
}

#[test]
fn an_ill_conditioned_system_is_solved_and_a_singular_one_is_not() {
    let a = hilbert(8);
    let b: Vec<Interval> = a.row_iter().map(|row| row.iter().copied().sum()).collect();
    assert!(solve_linear(&a, &b).unwrap().iter().all(|x| x.contains(1.0) && x.width() < 1e-3));
    assert_eq!(solve_linear(&points(2, &[1.0, 2.0, 2.0, 4.0]), &[Interval::ONE; 2]), None);
}

#[test]
fn gauss_seidel_divides_in_two_pieces() {
    let a = DMatrix::from_element(1, 1, span(-1.0, 2.0));
    let sweep = |b: f64, x: Interval| gauss_seidel(&a, &[Interval::point(b)], &[x]);
    assert_eq!(sweep(2.0, span(-4.0, 4.0)), [[span(-4.0, -2.0)], [span(1.0, 4.0)]]);
    assert_eq!(sweep(0.0, span(3.0, 4.0)), [[span(3.0, 4.0)]]);
    assert!(sweep(2.0, span(-1.0, 0.5)).is_empty());
}

#[test]
fn definiteness() {
    // Only the intersection with the transpose is dominant.
    let mut lopsided = points(2, &[2.0, 1.0, 1.0, 2.0]);
    lopsided[(0, 1)] = span(-9.0, 9.0);
    assert!(is_diagonally_dominant(&lopsided) && is_positive_definite(&lopsided));
    assert!(!is_diagonally_dominant(&hilbert(10)) && is_positive_definite(&hilbert(10)));
    for entries in [[1.0, 2.0, 2.0, 4.0], [-1.0, 0.0, 0.0, -1.0], [0.0, 1.0, 1.0, 0.0]] {
        let matrix = points(2, &entries);
        assert!(!is_positive_definite(&matrix) && !is_diagonally_dominant(&matrix));
    }
}

#[test]
fn no_indefinite_member_passes() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut passed = 0;
    for _ in 0..500 {
        let n = random.usize(1..6);
        let factor = DMatrix::from_fn(n, n, |_, _| random.f64() - 0.5);
        let member = &factor * factor.transpose() - DMatrix::identity(n, n) * 0.01;
        let shift = random.f64() * 0.02;
        let matrix = member.map_with_location(|i, j, x| span(x, x + shift * f64::from(i == j)));
        if is_positive_definite(&matrix) {
            assert!(member.symmetric_eigenvalues().min() > 0.0);
            passed += 1;
        }
    }
    assert!(passed > 50, "{passed}");
}
