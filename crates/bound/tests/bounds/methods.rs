//! Every inclusion function: its name, its soundness, its own results and its fallbacks.

use crate::cases::CASES;
use infimum_bound::{Conventions, Expansion, Gradient, Inclusion, Method};
use infimum_expr::{Expr, Graph};
use infimum_interval::{Batch, Interval, Mask, Number};

fn prepare(method: &str, n: usize, f: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>) -> Inclusion {
    let mut graph = Graph::new();
    let root = graph.record(n, f);
    Inclusion::new(&graph, n, root, method.parse().unwrap())
}

#[track_caller]
fn assert_close(range: Interval, [lo, hi]: [f64; 2]) {
    assert!(range.lo() <= lo && lo - range.lo() < 1e-11, "{range:?} is not [{lo}, {hi}]");
    assert!(range.hi() >= hi && range.hi() - hi < 1e-11, "{range:?} is not [{lo}, {hi}]");
}

fn other_conventions() -> Conventions {
    Conventions::default().forward_mode(true).multiply_powers(true)
}

#[test]
fn every_method_contains_the_true_values() {
    let affected = ["af", "af1", "af2", "hybrid", "generalized", "baumann", "mean-value-af2"];
    let others = affected.map(|name| (name.parse().unwrap(), other_conventions()));
    for (method, conventions) in
        Method::catalogue().map(|method| (method, Conventions::default())).chain(others)
    {
        // These share all but one part with another method.
        let step = if matches!(method, Method::Centered(..) | Method::Taylor(4)) { 3 } else { 1 };
        for case in CASES.iter().step_by(step) {
            let mut bound = Inclusion::with_conventions(
                &case.graph,
                case.formula.variables,
                case.root,
                method,
                conventions,
            );
            let batch = bound.enclose_batch(&case.batch(), Mask::MAX);
            for (lane, region) in case.regions.iter().enumerate() {
                for range in [bound.enclose(&region.sides), batch.lane(lane)] {
                    for (point, truth) in &region.samples {
                        let (formula, sides) = (&case.formula, &region.sides);
                        assert!(
                            truth.is_in(range),
                            "{method}: {formula} on {sides:?} at {point:?}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn gradients_explain_every_difference() {
    let mut checked = 0;
    let usual = [Method::Natural, Method::Af, Method::Qf, Method::Hybrid, Method::Generalized];
    let others = [Method::Natural, Method::Af].map(|method| (method, other_conventions()));
    for (method, conventions) in
        usual.map(|method| (method, Conventions::default())).into_iter().chain(others)
    {
        for case in CASES.iter().step_by(2) {
            let n = case.formula.variables;
            let mut bound =
                Inclusion::with_conventions(&case.graph, n, case.root, method, conventions);
            let mut gradient = vec![Interval::EMPTY; n];
            for region in &case.regions {
                let [(from, _), rest @ ..] = &region.samples[..] else { continue };
                if !bound.enclose_gradient(&region.sides, &mut gradient) {
                    continue;
                }
                let from: Vec<Interval> = from.iter().copied().map(Interval::point).collect();
                let start = case.formula.eval(&from);
                for (to, truth) in rest {
                    let change: Interval = (0..n).map(|i| gradient[i] * (to[i] - from[i])).sum();
                    assert!(truth.is_in(start + change), "{method}: {} to {to:?}", case.formula);
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 20_000);
}

#[test]
fn names_read_back_and_errors_list_them() {
    for method in Method::catalogue().chain([Method::Taylor(9)]) {
        assert_eq!(method.to_string().parse(), Ok(method));
    }
    assert_eq!("baumann-qf".parse(), Ok(Method::Centered(Expansion::Baumann, Gradient::Qf)));
    assert_eq!("taylor1".parse(), Ok(Method::MeanValue));
    for name in ["", "AF", "taylor", "taylor256", "taylor-1", "slope-af"] {
        let message = name.parse::<Method>().unwrap_err().to_string();
        assert!(message.contains(&format!("`{name}`")) && message.contains("natural, mean-value"));
    }
}

#[test]
fn the_papers_parabola() {
    for (method, expected) in [
        ("natural", [16.0, 36.0]),
        ("af", [24.0, 26.0]),
        ("af1", [24.0, 26.0]),
        ("af2", [24.0, 25.0]),
        ("qf", [24.0, 25.0]),
        ("hybrid", [24.0, 26.0]),
        ("generalized", [24.0, 25.0]),
        ("mean-value", [23.0, 27.0]),
        ("lipschitz", [23.0, 27.0]),
        ("simplex", [22.0, 26.0]),
        ("slope", [24.0, 26.0]),
        ("taylor2", [24.0, 25.0]),
        ("taylor3", [24.0, 25.0]),
        ("bernstein", [24.0, 26.0]),
    ] {
        let mut bound = prepare(method, 1, |x| x[0] * (10.0 - x[0]));
        assert_close(bound.enclose(&[Interval::new(4.0, 6.0)]), expected);
        assert_eq!(bound.method_used().to_string(), method);
    }
}

#[test]
fn multiplied_powers_are_messines_and_contain_every_sample() {
    let enclose = |method, exponent, x: Interval| {
        let mut graph = Graph::new();
        let power = graph.record(1, |x| x[0].powi(exponent));
        Inclusion::with_conventions(&graph, 1, power, method, other_conventions()).enclose(&[x])
    };
    // His sections 2.5 and 3.2.
    for (method, lower) in [(Method::Af, -4.0), (Method::Af1, -4.0), (Method::Af2, 0.0)] {
        assert_close(enclose(method, 2, Interval::new(-2.0, 2.0)), [lower, 4.0]);
        for exponent in (-3..=17).chain([100, 2001, i32::MAX]) {
            for (lo, hi) in [(-2.0, 2.0), (-1.5, -0.25), (0.999, 1.0), (1.1, 1.1), (-0.3, 1e-200)] {
                let range = enclose(method, exponent, Interval::new(lo, hi));
                let samples = (0..=8).map(|i| (lo + (hi - lo) * f64::from(i) / 8.0).clamp(lo, hi));
                for value in samples.map(|x| Interval::point(x).powi(exponent)) {
                    assert!(
                        value.is_empty() || value.overlaps(range),
                        "{method}: [{lo}, {hi}]^{exponent}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_forward_formula_encloses_the_gradient_as_dual_numbers_do() {
    let mut graph = Graph::new();
    let f = graph.record(2, |x| (x[0].sqr() - x[0] * x[1]) * (x[0] * x[1]).exp());
    let gradient =
        |method: &str, conventions| {
            let mut bound =
                Inclusion::with_conventions(&graph, 2, f, method.parse().unwrap(), conventions);
            let mut gradient = [Interval::EMPTY; 2];
            assert!(bound.enclose_gradient(
                &[Interval::new(1.0, 1.5), Interval::new(0.5, 2.0)],
                &mut gradient
            ));
            gradient[0]
        };
    let dual = gradient("mean-value-ad", Conventions::default());
    assert!((gradient("natural", other_conventions()).width() - dual.width()).abs() < 1e-9);
    assert!((gradient("natural", Conventions::default()).width() - dual.width()).abs() > 1.0);
}

/// With derivatives in [-2, 6] × [-4, 4], worked out by hand.
#[test]
fn better_centres_and_planes_raise_the_lower_bound() {
    let x = [Interval::new(-1.0, 3.0), Interval::new(-2.0, 2.0)];
    let lower = |method| prepare(method, 2, |x| x[0].sqr() + x[1].sqr()).enclose(&x).lo();
    assert_eq!(lower("mean-value"), 1.0 - 12.0 - 8.0);
    assert_eq!(lower("baumann"), 0.0 - 6.0 - 8.0);
    assert_eq!(lower("simplex"), (3.0 - 6.0) + (4.0 - 8.0));
}

/// The gradient vanishes at (1/3, 4/3), where the value is -7/3.
#[test]
fn a_convex_quadratic_has_its_exact_minimum_on_a_wide_box() {
    let mut bound = prepare("convex-quadratic", 2, |x| {
        x[0].sqr() + x[0] * x[1] + x[1].sqr() - x[0] * 2.0 - x[1] * 3.0
    });
    let lower = bound.enclose(&[Interval::new(-10.0, 7.0); 2]).lo();
    assert!(lower * 3.0 < -7.0 && lower * 3.0 > -7.000_000_001, "{lower}");
}

#[test]
fn affine_gradients_are_the_forms_own() {
    let (x, mut gradient) = ([Interval::new(1.0, 2.0)], [Interval::EMPTY]);
    // The derivative is 3x² - 6x.
    for (method, expected) in [("mean-value-ad", [-9.0, 6.0]), ("af", [-3.75, 0.0])] {
        let mut bound = prepare(method, 1, |x| x[0].powi(3) - x[0].sqr() * 3.0);
        assert!(bound.enclose_gradient(&x, &mut gradient));
        assert_close(gradient[0], expected);
    }
    assert!(!prepare("af", 1, |x| x[0].floor()).enclose_gradient(&x, &mut gradient));
}

#[test]
fn methods_fall_back_where_they_do_not_apply() {
    let x = [Interval::new(-1.0, 2.0)];
    for method in Method::catalogue().map(|method| method.to_string()) {
        // No derivative sees the jump.
        let steps = prepare(&method, 1, |x| x[0].floor()).enclose(&x);
        assert!(x[0].is_subset(steps) && steps.is_bounded(), "{method}");
        let mut square = prepare(&method, 1, |x| x[0].sqr());
        assert_eq!(square.enclose(&[Interval::ENTIRE]), Interval::NONNEGATIVE, "{method}");
        assert_eq!(square.enclose_batch(&[Batch::ENTIRE], 4).lane(2), Interval::NONNEGATIVE);
        assert!(square.enclose(&[Interval::EMPTY]).is_empty(), "{method}");
        assert!(prepare(&method, 1, |x| (x[0] - 3.0).ln()).enclose(&x).is_empty(), "{method}");
        assert_close(prepare(&method, 0, |_| Number::exact(2.0)).enclose(&[]), [2.0, 2.0]);
    }
    for method in ["taylor2", "taylor5", "bernstein"] {
        let mut kinked = prepare(method, 1, |x| x[0].abs());
        assert_eq!(kinked.enclose(&x), Interval::new(-1.0, 2.0));
        assert_eq!(kinked.method_used(), Method::MeanValue);
    }
    for (method, used) in [
        ("taylor6", Method::Taylor2),
        ("bernstein", Method::MeanValue),
        ("convex-quadratic", Method::MeanValue),
    ] {
        let mut large = prepare(method, 50, |x| x.iter().map(Number::sqr).sum());
        assert!(large.enclose(&[x[0]; 50]).contains(200.0));
        assert_eq!(large.method_used(), used);
    }
    for method in ["af1", "slope", "mean-value-ad"] {
        let mut huge = prepare(method, 2500, |x| x.iter().map(Number::sqr).sum());
        assert!(huge.enclose(&vec![x[0]; 2500]).contains(10_000.0));
        assert_eq!(huge.method_used(), Method::MeanValue);
    }
}

#[test]
fn storage_can_move_to_another_thread() {
    let mut bound = prepare("af", 1, |x| (x[0] / 10.0).exp() - x[0].sin());
    let (x, mut copy) = ([Interval::new(0.5, 0.75)], bound.clone());
    assert_eq!(std::thread::spawn(move || copy.enclose(&x)).join().unwrap(), bound.enclose(&x));
}
