//! Each form of an operator means what the plain one does.

use crate::{INF, interval};
use infimum_interval::{Arithmetic, Batch, Interval, MpInterval, Number};
use infimum_testkit::rug::ops::Pow;
use infimum_testkit::{Float, Rng};

/// With `a = 8` and `b = 2`, each form of `-` and `/`, which would show swapped operands.
fn every_form<N: Arithmetic>() -> Vec<N> {
    let (a, b) = (|| N::exact(8.0), || N::exact(2.0));
    macro_rules! forms {
        ($op:tt $assign:tt) => {{
            let mut assigned = [a(), a(), a(), a()];
            assigned[0] $assign b();
            assigned[1] $assign &b();
            assigned[2] $assign 2.0;
            assigned[3] $assign &2.0;
            [
                a() $op b(), a() $op &b(), &a() $op b(), &a() $op &b(),
                a() $op 2.0, a() $op &2.0, &a() $op 2.0, &a() $op &2.0,
                8.0 $op b(), 8.0 $op &b(), &8.0 $op b(), &8.0 $op &b(),
            ].into_iter().chain(assigned)
        }};
    }
    let (both, none) = ([a(), b()], [] as [N; 0]);
    let folds =
        [both.iter().sum(), both.iter().product(), none.iter().sum(), none.iter().product(), -&a()];
    forms!(- -=).chain(forms!(/ /=)).chain(folds).collect()
}

#[test]
fn every_form_has_its_value_on_every_type() {
    let expected = [vec![6.0; 16], vec![4.0; 16], vec![10.0, 16.0, 0.0, 1.0, -8.0]].concat();
    assert_eq!(every_form::<f64>(), expected);
    let others = every_form::<Batch>().into_iter().zip(every_form::<MpInterval>());
    for ((scalar, (batch, long)), value) in
        every_form::<Interval>().into_iter().zip(others).zip(expected)
    {
        assert!(scalar == value.into() && long.to_interval() == scalar, "{value}");
        assert!(batch.lane(1).contains(value) && batch.lane(1).width() < 1e-13, "{value}");
    }
}

#[test]
fn an_interval_is_a_constant_on_either_side() {
    let (x, mut y) = (MpInterval::exact(8.0), MpInterval::exact(8.0));
    y /= interval(2.0, 4.0);
    assert_eq!((&x / interval(2.0, 4.0)).to_interval(), interval(2.0, 4.0));
    assert_eq!((interval(2.0, 4.0) - x).to_interval(), interval(-6.0, -4.0));
    assert_eq!(y.to_interval(), interval(2.0, 4.0));
}

#[test]
fn fixed_powers_and_logarithms_contain_mpfrs_values() {
    let rng = &mut Rng::with_seed(1);
    let holds = |range: Interval, value: Float| match value.is_nan() {
        true => range.is_empty(),
        false => range.lo() <= value && value <= range.hi() && range.width() <= 1e-13 * range.mag(),
    };
    for _ in 0..500 {
        let x = rng.f64() * 6.0 - 3.0;
        let (point, long) = (Interval::point(x), Float::with_val(200, x));
        for exponent in [0.0, 2.0, 3.0, -1.0, 0.5, -0.5, 2.5] {
            assert!(holds(point.powf(exponent), long.clone().pow(exponent)), "{x}^{exponent}");
        }
        assert!(
            holds(point.log10(), long.clone().log10()) && holds(point.log2(), long.log2()),
            "{x}"
        );
    }
    // Whole exponents beyond `i32` take a negative base too.
    assert!(Interval::point(-1.0).powf(4e9).contains(1.0));
    assert!(Interval::point(-1.0).powf(4e9 + 1.0).contains(-1.0));
    assert!(MpInterval::from_f64(1000.0, 300).log10().width() < 1e-85);
}

#[test]
fn a_constant_clamps_from_either_side() {
    let x = interval(-1.0, 2.0);
    assert_eq!([x.max_with(0.0), x.min_with(0.0)], [interval(0.0, 2.0), interval(-1.0, 0.0)]);
    assert_eq!([x.max_with(-INF), x.min_with(INF)], [x, x]);
}
