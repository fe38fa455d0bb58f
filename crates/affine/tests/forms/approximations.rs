//! Each line is as good as the best that a brute-force search finds.

use infimum_affine::{Af1, Affine, Hybrid};
use infimum_interval::{Batch, Binary, Interval, Number, Unary};

/// The least vertical width of a strip that holds 400 samples of `f`.
fn least_width(f: impl Fn(f64) -> f64, x: Interval) -> f64 {
    let points = (0..=400).map(|i| x.lo() + (x.hi() - x.lo()) * f64::from(i) / 400.0);
    let samples: Vec<(f64, f64)> = points.map(|t| (t - x.mid(), f(t))).collect();
    let width = |slope: f64| {
        let residuals = samples.iter().map(|&(t, y)| Interval::point(y - slope * t));
        residuals.reduce(Interval::hull).unwrap().width()
    };
    let (mut lo, mut hi) = (-1e4, 1e4);
    for _ in 0..100 {
        let (left, right) = (lo + (hi - lo) / 3.0, hi - (hi - lo) / 3.0);
        if width(left) < width(right) { hi = right } else { lo = left }
    }
    width(lo)
}

fn assert_near_best(op: Unary, x: Interval, factor: f64) {
    let best = least_width(|t| t.unary(op), x);
    let scalar = Af1::variable(0, x).unary(op).offset();
    let batch = Af1::variable(0, Batch::constant(x)).unary(op).offset().lane(5);
    for width in [scalar.width(), batch.width()] {
        assert!(width <= best * factor + 1e-13, "{op:?} on {x:?}: {width}, not {best}");
    }
}

#[test]
fn convex_and_concave_pieces_get_the_chebyshev_line() {
    use Unary::*;
    #[rustfmt::skip]
    let ops = [
        Sqr, Recip, Powi(3), Powi(4), Powi(-2), Sqrt, Exp, Ln, Sin, Cos, Tan, Asin, Acos, Atan,
        Sinh, Cosh, Tanh, Asinh, Atanh,
    ];
    for op in ops {
        for (x, factor) in [(Interval::new(0.125, 0.875), 1.001), (Interval::new(0.5, 0.501), 1.04)]
        {
            assert_near_best(op, x, factor);
            if !matches!(op, Sqrt | Ln) {
                assert_near_best(op, -x, factor);
            }
        }
    }
    #[rustfmt::skip]
    let wide = [
        (Acosh, 1.0, 9.0), (Sqrt, 0.0, 4.0), (Exp, -5.0, 5.0), (Sin, 103.75, 106.5),
        (Cos, 1.75, 4.5), (Cos, -1.5, 1.0), (Atan, 0.0, 100.0), (Abs, -1.0, 3.0),
        (Powi(6), -1.0, 2.0), (Cosh, -3.0, 1.0),
    ];
    for (op, lo, hi) in wide {
        assert_near_best(op, Interval::new(lo, hi), 1.001);
    }
}

#[test]
fn an_inflection_costs_little() {
    use Unary::*;
    for op in [Powi(3), Sin, Tan, Asin, Acos, Atan, Sinh, Tanh, Asinh, Atanh] {
        assert_near_best(op, Interval::new(-0.5, 0.75), 1.6);
    }
    assert_near_best(Cos, Interval::new(0.5, 3.0), 1.6);
}

#[test]
fn real_powers_get_the_chebyshev_line() {
    let (x, constant) = (Interval::new(0.0, 3.0), Af1::exact(1.5));
    let form = Af1::variable(0, x);
    assert!(form.pow(&constant).offset().width() < 1.001 * least_width(|t| t.pow(&1.5), x));
    assert!(constant.pow(&form).offset().width() < 1.001 * least_width(|t| 1.5.pow(&t), x));
}

#[test]
fn correlation_survives_operations_of_two_arguments() {
    let sides = [Interval::new(2.0, 2.001), Interval::new(3.0, 3.001)];
    let x = Af1::variables(&sides);
    for &op in Binary::ALL {
        let error = x[0].binary(op, &x[1]).offset().width();
        assert!(error < 0.01 * sides[0].binary(op, &sides[1]).width(), "{op:?}");
    }
}

#[test]
fn overflow_and_domain_edges_degrade() {
    let x = Af1::variable(0, Interval::new(-1.0, 800.0));
    assert_eq!(x.exp().range(), Interval::ENTIRE);
    crate::assert_close(x.exp().sin().range(), [-1.0, 1.0]);
    assert_eq!(x.recip().range(), Interval::ENTIRE);
    assert!(x.sqrt().range().is_bounded());
    assert!(((&x - 801.0).sqrt() + x).range().is_empty());
    let half_line: Hybrid = Affine::variable(0, Interval::NONNEGATIVE);
    assert_eq!((-half_line).exp().range(), Interval::new(0.0, 1.0));
}

#[test]
fn a_conditional_keeps_the_form_of_the_only_branch_that_is_taken() {
    let guarded = |lo: f64, hi: f64| {
        let x = Af1::variable(0, Interval::new(lo, hi));
        (x.chi(&x, &x.ln()) - x).range()
    };
    assert!(guarded(-2.0, -1.0).contains(0.0) && guarded(-2.0, -1.0).width() < 1e-14);
    let both = guarded(-1.0, 2.0);
    assert!(both.contains(0.0) && both.contains(1e-9_f64.ln()), "{both:?}");
}
