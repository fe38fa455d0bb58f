//! Every interval type against MPFR, and against cases worked out from the definitions.

mod accuracy;
mod containment;
mod contraction;
mod conversions;
mod decimal;
mod instruction_sets;
mod multiprecision;
mod operators;
mod regularity;
mod rounding;
mod sets;
mod special;

use infimum_interval::{Batch, Enclosure, Interval, LANES, MpInterval, Unary};
use infimum_testkit::rug::float::Round;
use infimum_testkit::{
    Float, Rng, binary_rounded, moderate_interval, random_interval, unary_rounded,
};

const INF: f64 = f64::INFINITY;

fn interval(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi)
}

/// An interval type, seen as a row of binary64 intervals.
trait Row: Enclosure + std::fmt::Debug {
    const LENGTH: usize = 1;
    fn pack(lanes: &[Interval]) -> Self;
    fn get(&self, lane: usize) -> Interval;
}

impl Row for Interval {
    fn pack(lanes: &[Interval]) -> Self {
        lanes[0]
    }
    fn get(&self, _: usize) -> Interval {
        *self
    }
}

impl Row for Batch {
    const LENGTH: usize = LANES;
    fn pack(lanes: &[Interval]) -> Self {
        Self::from_fn(|lane| lanes[lane])
    }
    fn get(&self, lane: usize) -> Interval {
        let (lo, hi) = (self.lo().to_array()[lane], self.hi().to_array()[lane]);
        let valid = (lo.is_nan() && hi.is_nan()) || (lo <= hi && lo < INF && hi > -INF);
        assert!(valid, "lane {lane} is the malformed [{lo}, {hi}]");
        self.lane(lane)
    }
}

impl Row for MpInterval {
    fn pack(lanes: &[Interval]) -> Self {
        Self::from_interval(lanes[0], 80)
    }
    fn get(&self, _: usize) -> Interval {
        self.to_interval()
    }
}

/// Runs a generic check on each interval type.
macro_rules! on_every_type {
    ($check:ident $(, $argument:expr)*) => {{
        $check::<infimum_interval::Interval>($($argument),*);
        $check::<infimum_interval::Batch>($($argument),*);
        $check::<infimum_interval::MpInterval>($($argument),*);
    }};
}
use on_every_type;

/// Unrelated intervals for each lane: moderate, extreme and empty.
fn random_row<E: Row>(rng: &mut Rng) -> Vec<Interval> {
    let lane = |_| match rng.u8(..16) {
        0 => Interval::EMPTY,
        1..5 => moderate_interval(rng),
        _ => random_interval(rng),
    };
    (0..E::LENGTH).map(lane).collect()
}

/// Every operation of one argument, with whole powers of every shape.
fn unary_operations() -> impl Iterator<Item = Unary> {
    let powers = [1, 2, 5, 6, 8, 101, -1, -4, i32::MAX, i32::MIN];
    Unary::ALL.iter().copied().chain(powers.map(Unary::Powi))
}

fn tightest(at: impl Fn(Round) -> Option<(Float, std::cmp::Ordering)>) -> Interval {
    let end = |round: Round| at(round).map_or(f64::NAN, |(end, _)| end.to_f64_round(round));
    interval(end(Round::Down), end(Round::Up))
}

/// The tightest interval around `op(x)`; empty off the domain.
fn exact_unary(op: Unary, x: f64) -> Interval {
    tightest(|round| unary_rounded(op, &Float::with_val(53, x), 53, round))
}

/// The tightest interval around `op(a, b)`; empty off the domain.
fn exact_binary(op: infimum_interval::Binary, a: f64, b: f64) -> Interval {
    let (a, b) = (Float::with_val(53, a), Float::with_val(53, b));
    tightest(|round| binary_rounded(op, &a, &b, 53, round))
}
