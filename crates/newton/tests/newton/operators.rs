use crate::span;
use infimum_expr::{Expr, Graph};
use infimum_interval::{Interval, Number};
use infimum_newton::*;

const OPERATORS: [Operator; 3] = [Operator::Newton, Operator::Krawczyk, Operator::HansenSengupta];

fn equation(formula: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>) -> System {
    let mut graph = Graph::new();
    let f = graph.record(1, formula);
    System::new(&mut graph, 1, &[f])
}

#[test]
fn kearfotts_example() {
    let mut graph = Graph::new();
    let mut brown: Vec<_> =
        (0..4).map(|i| graph.record(5, |x| x[i] + x.iter().copied().sum::<Expr>() - 6.0)).collect();
    brown.push(graph.record(5, |x| x[0] * x[1] * x[2] * x[3] * x[4] - 1.0));
    let region = [span(0.0, 2.0), span(0.5, 1.1), span(0.8, 1.2), span(0.9, 1.5), span(-2.0, 2.0)];
    let model = System::new(&mut graph, 5, &brown).linearize(&region).unwrap();
    for (preconditioner, lo, hi, tolerance) in [
        (Preconditioner::WidthOptimal, 0.8, 1.2, 1e-9),
        (Preconditioner::LeftOptimal, 0.9, 1.5, 1e-9),
        (Preconditioner::RightOptimal, 0.5, 1.1, 1e-9),
        (Preconditioner::InverseMidpoint, -0.3542, 2.684, 5e-4),
    ] {
        let image = model.image_of(0, preconditioner, &region);
        let error = f64::max((image.lo() - lo).abs(), (image.hi() - hi).abs());
        assert!(error < tolerance, "{preconditioner:?}: {image:?}");
    }
}

#[test]
fn each_operator_gives_each_verdict() {
    let mut system = equation(|x| x[0].sqr() - 2.0);
    for operator in OPERATORS {
        let Verdict::Unique(root) = system.apply(operator, &[span(1.3, 1.5)]) else { panic!() };
        assert!(root[0].contains(2f64.sqrt()) && root[0].width() < 0.02);
        assert_eq!(system.apply(operator, &[span(2.0, 2.2)]), Verdict::NoRoot);
        // A singular midpoint, and unbounded boxes.
        for side in [span(-3.0, 3.0), Interval::ENTIRE, span(5.0, f64::INFINITY)] {
            assert_eq!(system.apply(operator, &[side]), Verdict::Undecided(vec![vec![side]]));
        }
    }
    assert_eq!(system.apply(Operator::HansenSengupta, &[span(-2.0, 3.0)]).into_boxes().len(), 2);
}

#[test]
fn uniqueness_needs_a_smooth_function_and_a_jacobian() {
    let region = [span(-0.9, 0.9)];
    let is_undecided = |verdict| matches!(verdict, Verdict::Undecided(_));
    for operator in OPERATORS {
        assert!(is_undecided(equation(|x| x[0] + x[0].floor() + 0.5).apply(operator, &region)));
        assert!(is_undecided(equation(|x| x[0] * 9.0 + x[0].abs()).apply(operator, &region)));
        let (zero, one) = (vec![Interval::ZERO], DMatrix::from_element(1, 1, Interval::ONE));
        let slopes = Linearization::with_slopes(zero.clone(), zero.clone(), one.clone());
        assert_eq!(slopes.apply(operator, &region).into_boxes().len(), 1);
        assert!(is_undecided(slopes.apply(operator, &region)));
        // The mean value theorem says nothing about a centre outside the box.
        let outside = Linearization::with_jacobian(zero.clone(), zero, one);
        assert!(is_undecided(outside.apply(operator, &[span(1.0, 2.0)])));
    }
}

#[test]
fn slopes_contract_more_than_the_jacobian() {
    let (mut system, region) = (equation(|x| x[0].powi(3) - 2.0), [span(1.0, 2.0)]);
    for operator in OPERATORS {
        let by_jacobian = system.apply(operator, &region).into_boxes()[0][0];
        let by_slopes = system.slopes(&region).unwrap().apply(operator, &region).into_boxes()[0][0];
        assert!(by_slopes.contains(2f64.cbrt()) && by_slopes.width() < by_jacobian.width());
    }
    assert!(equation(|x| x[0] + x[0].floor()).slopes(&region).is_none());
}

#[test]
fn inflation_verifies_a_guess() {
    let root = equation(|x| x[0].cos() - x[0]).verify_near(&[0.7]).unwrap();
    assert!(root.contains(&[0.739_085_133_215_160_6]) && root.width() < 1e-15);
    assert_eq!(equation(|x| x[0].sqr() + 1e-30).verify_near(&[1e-9]), None);
    assert_eq!(equation(|x| x[0].sqr()).verify_near(&[0.0]), None);
    assert_eq!(equation(|x| x[0] - 1.0).verify_near(&[f64::NAN]), None);
    let on_face = equation(|x| x[0].sqr() - 1.0).isolate(&[span(1.0, 1.001)]);
    assert_eq!(on_face, Verdict::Unique(vec![Interval::ONE]));
}
