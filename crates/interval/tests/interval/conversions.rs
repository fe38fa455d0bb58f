//! Intervals from and to ranges, JSON and rug's numbers.

use crate::{INF, interval};
use infimum_interval::{Domain, Interval, IntervalBox, MpInterval};
use infimum_testkit::rug::Rational;
use infimum_testkit::{Float, Rng, random_interval};

#[test]
fn ranges_and_slices_are_domains() {
    let expected = IntervalBox::from([interval(0.0, 1.0), interval(2.0, INF)]);
    assert_eq!([0.0..=1.0, 2.0..=INF].into_box(), expected);
    assert_eq!(vec![Interval::from(0.0..=1.0), (2.0..).into()].into_box(), expected);
    assert_eq!(expected[..].into_box(), expected);
    assert_eq!(
        [Interval::from(..=1.0), Interval::from(..)],
        [interval(-INF, 1.0), Interval::ENTIRE]
    );
    assert!([1.0..=0.0].into_box().has_empty_side());
}

#[test]
fn json_gives_back_the_same_interval() {
    let rng = &mut Rng::with_seed(1);
    for x in (0..2000).map(|_| random_interval(rng)).chain([Interval::EMPTY]) {
        assert_eq!(
            serde_json::from_str::<Interval>(&serde_json::to_string(&x).unwrap()).unwrap(),
            x
        );
    }
    let sides = IntervalBox::from([interval(-INF, -0.0), Interval::EMPTY]);
    assert_eq!(serde_json::to_string(&sides).unwrap(), r#"[["-inf",0.0],null]"#);
    for bad in ["[2, 1]", r#"["inf", "inf"]"#, r#"["one", 2]"#, "[1]", "1"] {
        assert!(serde_json::from_str::<Interval>(bad).is_err(), "{bad}");
    }
}

#[test]
fn rugs_numbers_are_rounded_outward() {
    let third = Interval::ONE / 3.0;
    assert_eq!(Interval::from(Float::with_val(200, 1) / 3_u32), third);
    assert_eq!(Interval::from(&Rational::from((1, 3))), third);
    assert_eq!(Interval::from(Float::with_val(60, 1) << 2000_u32), interval(f64::MAX, INF));
    assert!(Interval::from(Float::with_val(60, f64::NAN)).is_empty());
    let ends: (Float, Float) = third.into();
    assert_eq!(Interval::from(MpInterval::from(ends)), third);
}
