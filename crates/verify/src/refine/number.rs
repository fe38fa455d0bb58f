//! Formulas and decimal text on multiprecision intervals.

use infimum_expr::{Constant, Evaluator, Graph, NodeId, Tape};
use infimum_interval::{Enclosure, Interval, MpInterval, Number, Rounding};
use infimum_newton::internal::Tests;
use infimum_newton::{Accuracy, Digits};

/// Encloses `formula` on `region`, with `bits` bits for each end and for every constant.
///
/// Points where it is undefined are ignored. Panics if a variable has no side.
pub fn enclose(graph: &Graph, formula: NodeId, region: &[MpInterval], bits: u32) -> MpInterval {
    let constant = |constant: &Constant| match (constant, constant.to_rational()) {
        (Constant::Pi, _) => MpInterval::pi(bits),
        (_, Some(value)) => MpInterval::from_rational(&value, bits),
        (_, None) => MpInterval::from_interval(constant.enclosure(), bits),
    };
    graph.evaluate(&[formula], |i| region[i].with_precision(bits), constant).remove(0)
}

pub(super) fn exactly(region: &[Interval]) -> Vec<MpInterval> {
    region.iter().map(|&side| MpInterval::from_interval(side, f64::MANTISSA_DIGITS)).collect()
}

/// Storage for a tape of `graph`, whose constants are read again at this precision.
pub(super) fn evaluator(graph: &Graph, tape: &Tape, bits: u32) -> Evaluator<MpInterval> {
    let read = |&node: &NodeId| enclose(graph, node, &[], bits);
    Evaluator::with_constants(tape, tape.constant_nodes().iter().map(read))
}

/// Whether `x` is narrow enough for `digits` significant digits.
///
/// Its middle is then within a quarter of a unit of every member, and rounding adds a half.
pub(super) fn has_digits(x: &MpInterval, digits: u32) -> bool {
    let slack = x.abs().lower_end() * tenth_power(digits) * 0.5;
    x.is_finite() && (x.is_zero() || slack.exceeds(&MpInterval::point(x.width())))
}

pub(super) fn is_near_zero(x: &MpInterval, digits: u32) -> bool {
    x.touches(&MpInterval::exact(0.0)) && tenth_power(digits).exceeds(&x.abs())
}

fn tenth_power(digits: u32) -> MpInterval {
    MpInterval::exact(10.0).powi(-(digits as i32))
}

pub(super) fn describe(x: &MpInterval, digits: u32) -> Digits {
    let accuracy = match () {
        () if has_digits(x, digits) => Accuracy::Digits(nearest(x, digits as usize)),
        () if is_near_zero(x, digits) => Accuracy::NearZero(x.abs().format_end(1, Rounding::Up)),
        () => Accuracy::Partial,
    };
    let end = |rounding| x.format_end(digits as usize, rounding);
    Digits::new(end(Rounding::Down), end(Rounding::Up), accuracy)
}

/// The middle of `x`, with its trailing zeros, since they are proved too.
fn nearest(x: &MpInterval, count: usize) -> String {
    let (negative, digits, Some(point)) = x.mid().to_sign_string_exp(10, Some(count)) else {
        return "0".into();
    };
    let split = |at: usize| match digits.split_at(at) {
        (whole, "") => whole.to_owned(),
        (whole, fraction) => format!("{whole}.{fraction}"),
    };
    let magnitude = match point {
        -4..=0 => format!("0.{}{digits}", "0".repeat(point.unsigned_abs() as usize)),
        1.. if point as usize <= digits.len() => split(point as usize),
        _ => format!("{}e{}", split(1), point - 1),
    };
    if negative { format!("-{magnitude}") } else { magnitude }
}
