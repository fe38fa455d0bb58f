//! The special functions, `hypot`, `round` and conditionals.

use crate::*;
use infimum_interval::Special::{self, *};
use infimum_interval::{Comparison, Number, Regularity};
use infimum_testkit::{random_float, sample_in};

/// Points of every size, and those near the poles, the zeros and the thresholds of overflow.
fn awkward_point(rng: &mut Rng) -> f64 {
    let near = |rng: &mut Rng, x: f64| x + (rng.f64() - 0.5) * 0.5_f64.powi(rng.i32(0..55));
    let marks = [
        -2.457024738220801,
        -2.747682646727413,
        -3.14358088834998,
        1.4616321449683622,
        171.62,
        26.6,
        5.9,
        709.78,
    ];
    match rng.u8(..8) {
        0 => random_float(rng),
        1 => (rng.f64() - 0.5) * 400.0,
        2 | 3 => {
            let whole = rng.i32(-30..5).into();
            near(rng, whole)
        }
        4 => {
            let mark = marks[rng.usize(..marks.len())];
            near(rng, mark)
        }
        5 => (rng.f64() - 0.5) * 10_f64.powi(rng.i32(-20..20)),
        _ => (rng.f64() - 0.5) * 20.0,
    }
}

fn awkward_interval(rng: &mut Rng) -> Interval {
    let x = awkward_point(rng);
    match rng.u8(..6) {
        0 => random_interval(rng),
        1 => Interval::point(x),
        2 => Interval::point(x).hull(Interval::point(awkward_point(rng))),
        3 => interval(x.floor(), x),
        _ => interval(x, x + 4.0 * 0.5_f64.powi(rng.i32(0..12))),
    }
}

fn exact(function: Special, x: f64) -> Interval {
    exact_unary(Unary::Special(function), x)
}

/// `INFIMUM_EFFORT` multiplies the number of cases.
fn cases(count: usize) -> usize {
    count * std::env::var("INFIMUM_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

#[test]
fn the_library_values_are_enclosed_within_two_units_in_the_last_place() {
    let mut rng = Rng::with_seed(1);
    let mut faults = Vec::new();
    for function in [Erf, Erfc, Gamma, Lgamma, Cbrt, Expm1, Log1p] {
        for _ in 0..cases(3000) {
            let x = awkward_point(&mut rng);
            let (tight, own) =
                (exact(function, x), Interval::point(x).unary(Unary::Special(function)));
            let allowed = tight.mag() * 8.0 * f64::EPSILON + 1e-322;
            let is_narrow = tight.is_empty() || tight.mag() > 1e308 || own.width() <= allowed;
            if !tight.is_subset(own) || tight.is_empty() != own.is_empty() || !is_narrow {
                faults.push(format!("{function}({x:e}) = {own:?}, not {tight:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

fn check_at<E: Row>(function: Special, x: Interval, point: f64, tight: Interval, value: Interval) {
    let (op, row) = (Unary::Special(function), E::pack(&[x; LANES]));
    let range = row.unary(op);
    assert!(
        tight.is_subset(range.get(0)),
        "{function}{x:?} = {range:?} misses {tight:?} at {point:e}"
    );
    if tight.is_empty() {
        assert_eq!(op.regularity(&row, &range).lane(0), Regularity::Unknown, "{function}{x:?}");
    } else {
        let kept = op.contract(&row, &E::pack(&[value; LANES])).get(0);
        assert!(
            kept.contains(point) && kept.is_subset(x),
            "{function}{x:?} in {value:?} lost {point:e}"
        );
    }
}

#[test]
fn ranges_regularity_and_inverses_hold_at_sampled_points() {
    let mut rng = Rng::with_seed(2);
    for &function in Special::ALL.iter().chain(&[Polygamma(5), SincDerivative(7)]) {
        for case in 0..cases(60) {
            let x = awkward_interval(&mut rng).intersect(interval(-1e30, 1e30));
            if x.is_empty() || (x.mag() < 1e-30 && x.mag() > 0.0) {
                continue;
            }
            let point = sample_in(&mut rng, x);
            if point != 0.0 && point.abs() < 1e-30 {
                continue;
            }
            let tight = exact(function, point);
            let value = if rng.bool() { tight } else { tight.hull(moderate_interval(&mut rng)) };
            check_at::<Interval>(function, x, point, tight, value);
            if case % 6 == 0 {
                check_at::<Batch>(function, x, point, tight, value);
                check_at::<MpInterval>(function, x, point, tight, value);
            }
        }
    }
}

/// Sampling seldom meets a turning point, so this takes the hull of a fine grid.
#[test]
fn ranges_hold_and_reach_the_extremes_of_a_grid() {
    let mut rng = Rng::with_seed(3);
    for &function in Special::ALL {
        let op = Unary::Special(function);
        for _ in 0..cases(40) {
            let lo = (rng.f64() - 0.5) * 16.0;
            let x = interval(lo, lo + [0.3, 1.0, 9.0][rng.usize(..3)] * rng.f64());
            let at =
                |k: i32| Interval::point((x.lo() + x.width() * f64::from(k) / 400.0).min(x.hi()));
            let values: Vec<Interval> = (0..=400).map(|k| at(k).unary(op)).collect();
            let hull = values.iter().fold(Interval::EMPTY, |hull, &value| hull.hull(value));
            for range in [x.unary(op), MpInterval::from_interval(x, 70).unary(op).to_interval()] {
                assert!(
                    values.iter().all(|y| y.is_empty() || y.overlaps(range)),
                    "{function}{x:?} = {range:?}"
                );
                if range.is_bounded() && !matches!(function, SincDerivative(_)) {
                    assert!(
                        range.width() <= hull.width() * 1.001 + 1e-12,
                        "{function}{x:?} = {range:?}, not {hull:?}"
                    );
                }
            }
        }
    }
}

fn check_known_ranges<E: Row>() {
    const GAMMA_LEAST: f64 = 0.885_603_194_410_888_7;
    let none = [INF, -INF];
    for (function, [lo, hi], expected) in [
        (Gamma, [0.0, 5.0], [GAMMA_LEAST, INF]),
        (Gamma, [1.0, INF], [GAMMA_LEAST, INF]),
        (Gamma, [-1.0, 0.0], [-INF, -3.544_643_611_155_005]),
        (Gamma, [-2.0, -1.0], [2.302_407_258_339_68, INF]),
        (Gamma, [-0.5, 0.5], [-INF, INF]),
        (Gamma, [-INF, -5.0], [-INF, INF]),
        (Gamma, [-3.0, -3.0], none),
        (Gamma, [-1e300, -1e300], none),
        (Lgamma, [-0.5, 9.0], [-0.121_486_290_535_849_6, INF]),
        (Lgamma, [-3.1, 0.5], [0.888_136_358_401_241_9_f64.ln(), INF]),
        (Lgamma, [-INF, 0.5], [-INF, INF]),
        (Lgamma, [2.0, INF], [0.0, INF]),
        (Polygamma(0), [0.0, 1.0], [-INF, -0.577_215_664_901_532_9]),
        (Polygamma(0), [1.0, INF], [-0.577_215_664_901_532_9, INF]),
        (Polygamma(1), [1.0, INF], [0.0, 1.644_934_066_848_226_4]),
        (Polygamma(2), [0.0, INF], [-INF, 0.0]),
        (Sinc, [-INF, INF], [-0.217_233_628_211_221_66, 1.0]),
        (Sinc, [6.0, 1e9], [-0.091_325_202_823_057_67, 0.128_374_553_525_899_14]),
        (Erf, [-INF, INF], [-1.0, 1.0]),
        (Erfc, [0.0, INF], [0.0, 1.0]),
        (Cbrt, [-8.0, INF], [-2.0, INF]),
        (Expm1, [-INF, 0.0], [-1.0, 0.0]),
        (Log1p, [-5.0, 0.0], [-INF, 0.0]),
        (Log1p, [-5.0, -1.0], none),
    ] {
        let range = E::pack(&[interval(lo, hi); LANES]).unary(Unary::Special(function)).get(0);
        let near = |a: f64, b: f64| a == b || (a - b).abs() < 1e-13;
        assert!(
            near(range.lo(), expected[0]) && near(range.hi(), expected[1]),
            "{function}[{lo}, {hi}] = {range:?}"
        );
    }
    let at = |x: f64| E::pack(&[Interval::point(x); LANES]);
    let exact = [
        at(5.0).gamma(),
        at(2.0).lgamma(),
        at(-27.0).cbrt(),
        at(0.0).sinc(),
        at(0.0).erfc(),
        at(2.5).round(),
        at(-0.5).round(),
        at(0.499_999_999_999_999_94).round(),
        at(3.0).hypot(&at(-4.0)),
    ];
    assert_eq!(
        exact.map(|y| y.get(0)),
        [24.0, 0.0, -3.0, 1.0, 1.0, 3.0, -1.0, 0.0, 5.0].map(Interval::point)
    );
    for size in [1e-300, 1e300] {
        let (length, truth) =
            (at(size).hypot(&at(size)).get(0), Float::with_val(99, 2).sqrt() * size);
        assert!(
            truth > length.lo() && truth < length.hi() && length.width() < size * 1e-15,
            "{length:?}"
        );
    }
}

#[test]
fn published_extremes_poles_and_exact_values_are_met() {
    on_every_type!(check_known_ranges);
}

#[test]
fn hypot_holds_mpfr_s_value() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..cases(3000) {
        let (a, b) = (random_interval(&mut rng), random_interval(&mut rng));
        let (s, t) = (sample_in(&mut rng, a), sample_in(&mut rng, b));
        for (range, t) in
            [(a.hypot(&b), t), (Interval::point(s).hypot(&Interval::point(s * 0.75)), s * 0.75)]
        {
            let truth = Float::with_val(200, s).hypot(&Float::with_val(200, t));
            assert!(truth >= range.lo() && truth <= range.hi(), "{s:e}, {t:e}: {range:?}");
        }
    }
}

#[test]
fn computed_functions_have_nearly_the_full_precision() {
    for function in [
        Polygamma(0),
        Polygamma(1),
        Polygamma(4),
        Sinc,
        SincDerivative(1),
        SincDerivative(4),
        ErfDerivative,
    ] {
        for (x, bits) in
            [0.001, 0.75, 2.25, -3.25, 11.5].into_iter().flat_map(|x| [(x, 53), (x, 300)])
        {
            let op = Unary::Special(function);
            let truth =
                unary_rounded(op, &Float::with_val(53, x), bits + 20, Round::Nearest).unwrap().0;
            let own = match bits {
                53 => MpInterval::constant(Interval::point(x).unary(op)),
                _ => MpInterval::from_f64(x, bits).unary(op),
            };
            assert!(
                own.contains(&truth) && own.width() < truth.abs() >> (bits - 11),
                "{function}({x}) = {own}"
            );
        }
    }
}

#[test]
fn derivatives_agree_with_differences_and_keep_their_signs() {
    for &function in Special::ALL {
        let at = |x: &MpInterval| x.unary(Unary::Special(function));
        for x in [-0.3, 0.6, 4.2].map(|x| MpInterval::from_f64(x, 200)) {
            let h = 0.5_f64.powi(40);
            let (below, above) = (at(&(&x - h)), at(&(&x + h)));
            let differences =
                [(&above - &below) / (2.0 * h), (above + below - at(&x) * 2.0) / (h * h)];
            for (own, difference) in
                [function.derivative(&x), function.second_derivative(&x)].iter().zip(differences)
            {
                assert!((own / difference - 1.0).to_interval().mag() < 1e-20, "{function} at {x}");
            }
        }
    }
    let curvature = |function: Special, lo: f64, hi: f64| {
        function.derivatives_on(interval(lo, hi)).map(|d| d[1])
    };
    for (function, lo, hi, sign) in [
        (Gamma, 0.0, INF, 1.0),
        (Gamma, -1.0, 0.0, -1.0),
        (Lgamma, -2.0, -1.0, 1.0),
        (Erf, 0.0, INF, -1.0),
        (Cbrt, 0.0, 8.0, -1.0),
        (Log1p, -9.0, 9.0, -1.0),
        (Sinc, -1.0, 1.0, -1.0),
    ] {
        assert!((curvature(function, lo, hi).unwrap() * sign).lo() >= 0.0, "{function}");
    }
    assert_eq!(curvature(Lgamma, -0.5, 0.5), None);
    assert_eq!(curvature(Cbrt, -1.0, 1.0), Some(Interval::ENTIRE));
}

fn check_inverses<E: Row>() {
    let of = |[lo, hi]: [f64; 2]| E::pack(&[interval(lo, hi); LANES]);
    for (function, x, value, [lo, hi]) in [
        (Erf, [-INF, INF], [0.5, 0.5], [0.476_936_276_204_47; 2]),
        (Erfc, [-INF, INF], [0.0, 1.0], [0.0, INF]),
        (Gamma, [0.0, 50.0], [0.0, 1.0], [1.0, 2.0]),
        (Lgamma, [0.0, INF], [-INF, 0.0], [1.0, 2.0]),
        (Sinc, [-INF, INF], [0.5, 2.0], [-1.895_494_267_033_98, 1.895_494_267_033_98]),
        (Cbrt, [-INF, INF], [-2.0, 3.0], [-8.0, 27.0]),
        (Log1p, [-INF, INF], [-INF, 0.0], [-1.0, 0.0]),
        (Expm1, [-INF, INF], [-2.0, 0.0], [-INF, 0.0]),
    ] {
        let kept =
            (0..3).fold(of(x), |x, _| Unary::Special(function).contract(&x, &of(value))).get(0);
        let near = |a: f64, b: f64| a == b || (a - b).abs() < 0.04;
        assert!(near(kept.lo(), lo) && near(kept.hi(), hi), "{function}: {kept:?}");
    }
}

#[test]
fn inverses_come_near_the_hull_of_the_solutions() {
    on_every_type!(check_inverses);
}

fn check_conditionals<E: Row>() {
    use Comparison::*;
    let of = |x: Interval| E::pack(&[x; LANES]);
    let (then, otherwise, both) = (interval(5.0, 6.0), interval(8.0, 9.0), interval(5.0, 9.0));
    // The columns are x below 1, up to 1, at 1, and from 1.
    for (comparison, expected) in [
        (Less, [then, both, otherwise, otherwise]),
        (AtMost, [then, then, then, both]),
        (Equal, [otherwise, both, then, both]),
        (NotEqual, [then, both, otherwise, both]),
        (AtLeast, [otherwise, both, then, then]),
        (Greater, [otherwise, otherwise, otherwise, both]),
    ] {
        let choose = |x: Interval| {
            of(x).choose(comparison, &E::exact(1.0), &of(then), &of(otherwise)).get(0)
        };
        let cases = [interval(-INF, 0.5), interval(0.0, 1.0), Interval::ONE, interval(1.0, INF)];
        assert_eq!(cases.map(choose), expected, "{comparison:?}");
        assert!(choose(Interval::EMPTY).is_empty());
        for x in [0.0, 1.0, 2.0] {
            let truth = choose(Interval::point(x)) == then;
            assert_eq!(x.choose(comparison, &1.0, &1.0, &f64::NAN) == 1.0, truth);
            assert_eq!(comparison.indicators(&(x - 1.0)), [truth, !truth].map(f64::from));
            assert_eq!(1.0.choose(comparison.mirrored(), &x, &1.0, &0.0), f64::from(truth));
        }
    }
    let zero = of(Interval::ZERO);
    assert_eq!(zero.chi(&zero, &zero.ln()).get(0), Interval::ZERO);
}

#[test]
fn a_conditional_is_the_hull_of_the_branches_that_may_be_taken() {
    on_every_type!(check_conditionals);
}
