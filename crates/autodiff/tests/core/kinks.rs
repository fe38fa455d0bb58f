//! Generalized gradients.

use crate::second_order;
use infimum_autodiff::{Derivatives, Dual, Slope, Taylor};
use infimum_expr::{Evaluator, Graph};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use infimum_testkit::{Formula, Operations, Oracle, Rng, moderate_box, sample_in};

#[test]
fn a_kink_on_a_face_gives_the_slopes_of_both_sides() {
    let (unit, share) = (Interval::new(-1.0, 1.0), Interval::new(0.0, 1.0));
    assert_eq!(second_order(1, |x| x[0].abs()).tape().eval(&[share])[1], unit);
    assert_eq!(Dual::variable(0, Interval::ZERO).abs().partial(0), unit);
    let (least, greatest) =
        (second_order(2, |x| x[0].min(&x[1])), second_order(2, |x| x[0].max(&x[1])));
    assert_eq!(least.tape().eval(&[share, share + 1.0])[1..3], [share, share]);
    assert_eq!(least.tape().eval(&[share, share + 2.0])[1..3], [Interval::ONE, Interval::ZERO]);
    assert_eq!(greatest.tape().eval(&[share, share + 2.0])[1..3], [Interval::ZERO, Interval::ONE]);
}

/// Lebourg's theorem: `f(b) - f(a)` lies in the generalized gradient's range times `b - a`.
#[test]
fn the_mean_value_theorem_holds_across_kinks() {
    let kinked = Operations {
        unary: &[Unary::Abs, Unary::Abs, Unary::Neg, Unary::Sqr, Unary::Sin, Unary::Floor],
        binary: &[Binary::Min, Binary::Max],
    };
    let (mut rng, mut across_kinks) = (Rng::with_seed(3), 0);
    for round in 0..6000 {
        let formula = Formula::random_from(&mut rng, 2, 1 + round % 8, kinked);
        let (mut graph, domain) = (Graph::new(), moderate_box(&mut rng, 2));
        let root = formula.record(&mut graph);
        let mut evaluator = Evaluator::new(Derivatives::first_order(&mut graph, 2, root).tape());
        evaluator.run(&domain);
        let level = evaluator.regularity(1).lane(0);
        let [a, b] = [(); 2].map(|()| [0, 1].map(|axis| sample_in(&mut rng, domain[axis])));
        if let (true, Oracle::Value(from), Oracle::Value(to)) =
            (level >= Regularity::Lipschitz, formula.oracle(&a), formula.oracle(&b))
        {
            let step = |i: usize| *evaluator.output(1 + i) * (Interval::point(b[i]) - a[i]);
            let change = step(0) + step(1) + Interval::new(-1e-50, 1e-50);
            assert!(Oracle::Value(to - from).is_in(change), "{formula} from {a:?} to {b:?}");
            across_kinks += usize::from(level == Regularity::Lipschitz);
        }
    }
    assert!(across_kinks > 1000, "{across_kinks}");
}

#[test]
fn a_conditional_has_the_derivatives_of_the_branch_that_is_taken() {
    fn guarded<N: Number>(x: N, y: N) -> N {
        x.chi(&(y.clone() * 3.0), &(x.ln() * y.sqr()))
    }
    // At x = -1 the logarithm and its derivative have no value.
    for (x, gradient, curvature) in [(-1.0, [0.0, 3.0], 0.0), (1.0, [4.0, 0.0], -2.0)] {
        let ([x, y], gradient) = ([x, 2.0].map(Interval::point), gradient.map(Interval::point));
        let dual = guarded(Dual::variable(0, x), Dual::variable(1, y));
        let slope = guarded(Slope::variable(0, x, x), Slope::variable(1, y, y));
        let series = guarded(Taylor::variable(0, x, 2), Taylor::variable(1, y, 2));
        let recorded = second_order(2, |x| guarded(x[0], x[1])).tape().eval(&[x, y]);
        assert_eq!([0, 1].map(|i| dual.partial(i)), gradient);
        assert_eq!([0, 1].map(|i| slope.slope(i)), gradient);
        assert_eq!([0, 1].map(|i| series.coefficient(&[(i, 1)])), gradient);
        assert_eq!(series.coefficient(&[(0, 2)]), Interval::point(curvature));
        assert_eq!(recorded[1..3], gradient);
    }
}
