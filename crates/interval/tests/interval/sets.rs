//! Set operations, cuts and boxes.

use crate::*;
use infimum_interval::{IntervalBox, Lanes, lanes_of};
use infimum_testkit::random_float;

fn check_set_operations<E: Row>() {
    let mut rng = Rng::with_seed(60);
    for _ in 0..1000 {
        let (a, b) = (random_row::<E>(&mut rng), random_row::<E>(&mut rng));
        let (x, y, level, mask) = (E::pack(&a), E::pack(&b), random_float(&mut rng), rng.u8(..));
        for (lane, (&a, &b)) in a.iter().zip(&b).enumerate() {
            let (has, full) = (|mask: u8| mask >> lane & 1 == 1, !a.is_empty());
            assert_eq!(x.meet(&y).get(lane), interval(a.lo().max(b.lo()), a.hi().min(b.hi())));
            assert_eq!(x.join(&y).get(lane), interval(a.lo().min(b.lo()), a.hi().max(b.hi())));
            assert_eq!(x.and_above().get(lane), interval(a.lo(), INF));
            assert_eq!(x.and_below().get(lane), interval(-INF, a.hi()));
            assert_eq!(x.lower_end().get(lane), interval(a.lo(), a.lo().max(f64::MIN)));
            assert_eq!(x.upper_end().get(lane), interval(a.hi().min(f64::MAX), a.hi()));
            assert_eq!(x.select(mask, &y).get(lane), if has(mask) { a } else { b });
            assert_eq!(has(x.empty_lanes()), !full);
            assert_eq!(has(x.subset_lanes(&y)), b.lo() <= a.lo() && a.hi() <= b.hi());
            assert_eq!(has(x.point_lanes()), a.lo() == a.hi());
            assert_eq!(has(x.above(level)), full && a.lo() > level);
            assert_eq!(has(x.at_most(level)), full && a.hi() <= level);
            assert_eq!(has(x.nonzero()), full && !a.contains(0.0));
            assert_eq!(has(x.bounded_lanes()), a.is_bounded());
        }
    }
}

#[test]
fn set_operations_follow_their_definitions() {
    on_every_type!(check_set_operations);
}

#[test]
fn malformed_ends_make_an_empty_interval() {
    for (lo, hi) in [(1.0, 0.0), (f64::NAN, 1.0), (1.0, f64::NAN), (INF, INF), (-INF, -INF)] {
        assert!(interval(lo, hi).is_empty());
        assert!(Batch::new(Lanes::splat(lo), Lanes::splat(hi)).get(0).is_empty());
    }
    assert_eq!(lanes_of(0b1000_0101).collect::<Vec<_>>(), [0, 2, 7]);
}

#[test]
fn cuts_and_midpoints_lie_inside() {
    let mut rng = Rng::with_seed(61);
    for _ in 0..20_000 {
        let x = random_interval(&mut rng);
        assert!(x.contains(x.mid()) && x.contains(Batch::pack(&[x; 8]).mid().to_array()[0]));
        match x.cut_point() {
            Some(cut) => {
                let [low, high] = x.split_at(cut);
                assert!(x.lo() < cut && cut < x.hi() && low.hull(high) == x, "{x:?}");
                assert_eq!(low.intersect(high), Interval::point(cut));
            }
            None => assert!(x.lo().next_up() >= x.hi(), "{x:?} can be cut"),
        }
    }
    let far = |x: &Interval| x.cut_point().map(|cut| x.split_at(cut)[1]);
    assert!(std::iter::successors(Some(Interval::ENTIRE), far).count() < 16);
    assert_eq!(Interval::EMPTY.cut_point(), None);
}

#[test]
fn two_piece_division_leaves_the_gap() {
    let pieces = interval(1.0, 2.0).div_pair(interval(-2.0, 4.0));
    assert_eq!(pieces, [interval(-INF, -0.5), interval(0.25, INF)]);
    assert_eq!(Interval::ZERO.div_pair(Interval::ZERO), [Interval::ENTIRE, Interval::EMPTY]);
    assert_eq!(Interval::ONE.div_pair(Interval::ZERO), [Interval::EMPTY; 2]);
}

#[test]
fn boxes_work_side_by_side() {
    let wide = IntervalBox::from(vec![interval(0.0, 4.0), interval(-1.0, 1.0)]);
    let touching = IntervalBox::from(vec![interval(4.0, 5.0), interval(0.0, 0.0)]);
    assert_eq!((wide.mid(), wide.width()), (vec![2.0, 0.0], 4.0));
    assert!(wide.contains(&[4.0, -1.0]) && !wide.contains(&[4.0, 2.0]) && !wide.contains(&[4.0]));
    assert!(wide.overlaps(&touching) && !touching.is_subset(&wide));
    assert_eq!(wide.intersect(&touching), IntervalBox::point(&[4.0, 0.0]));
    assert_eq!(*wide.hull(&touching), [interval(0.0, 5.0), interval(-1.0, 1.0)]);
    assert!(wide.intersect(&IntervalBox::point(&[9.0, 0.0])).has_empty_side());
}

#[test]
#[should_panic = "a box of 2 sides was combined with one of 0"]
fn boxes_of_different_dimensions_are_not_compared() {
    infimum_interval::IntervalBox::point(&[1.0, 2.0]).is_subset(&[]);
}

#[cfg(inari)]
#[test]
fn conversions_with_inari_keep_the_set() {
    use infimum_interval::inari;
    let pairs = [
        (Interval::EMPTY, inari::Interval::EMPTY),
        (Interval::ENTIRE, inari::Interval::ENTIRE),
        (Interval::PI, inari::Interval::PI),
        (Interval::FRAC_PI_2, inari::Interval::FRAC_PI_2),
    ];
    for (ours, theirs) in pairs {
        assert_eq!((Interval::from(theirs), inari::Interval::from(ours)), (ours, theirs));
    }
}
