//! What each ITF1788 operation means here, and whether a vector holds.

use super::itl::{Decoration, Value};
use infimum_interval::{
    Batch, Binary, Enclosure, Interval, LANES, Number, Regularity, Special, Unary,
};

#[derive(Clone, Copy)]
pub enum Operation {
    Unary(Unary),
    Binary(Binary),
    /// The arguments are the value, and perhaps the interval to narrow.
    UnaryReverse(Unary),
    /// The arguments are the other operand, the value, and perhaps the operand to narrow.
    BinaryReverse {
        op: Binary,
        left: bool,
    },
    Hypot,
    Round,
    Intersection,
    Hull,
    /// A function of scalar intervals and numbers, whose result must be exactly as expected.
    Exact(fn(&[Interval], &[f64]) -> Option<Vec<Value>>),
}

/// The operation of this name, if it is offered. A whole power's exponent comes with the vector.
pub fn operation(name: &str) -> Option<Operation> {
    macro_rules! exact {
        ([$($x:ident),*] $([$number:ident])? => $kind:ident($($result:expr),*)) => {
            Operation::Exact(|intervals, _numbers| {
                let &[$($x),*] = intervals else { return None };
                $(let &[$number] = _numbers else { return None };)?
                Some(vec![$(Value::$kind($result)),*])
            })
        };
    }
    Some(match name {
        "add" => Operation::Binary(Binary::Add),
        "sub" => Operation::Binary(Binary::Sub),
        "mul" => Operation::Binary(Binary::Mul),
        "div" => Operation::Binary(Binary::Div),
        "pow" => Operation::Binary(Binary::Pow),
        "atan2" => Operation::Binary(Binary::Atan2),
        "min" => Operation::Binary(Binary::Min),
        "max" => Operation::Binary(Binary::Max),
        "mulRev" | "mulRevTen" => Operation::BinaryReverse { op: Binary::Mul, left: true },
        "powRev1" => Operation::BinaryReverse { op: Binary::Pow, left: true },
        "powRev2" => Operation::BinaryReverse { op: Binary::Pow, left: false },
        "hypot" => Operation::Hypot,
        "roundTiesToAway" => Operation::Round,
        "intersection" => Operation::Intersection,
        "convexHull" => Operation::Hull,
        "mulRevToPair" => Operation::Exact(|intervals, _| {
            let &[divisor, dividend] = intervals else { return None };
            Some(dividend.div_pair(divisor).map(|piece| Value::Interval(piece, None)).to_vec())
        }),
        "b-numsToInterval" => Operation::Exact(|_, numbers| {
            let &[lo, hi] = numbers else { return None };
            Some(vec![Value::Interval(Interval::new(lo, hi), None)])
        }),
        "inf" => exact!([x] => Number(x.lo())),
        "sup" => exact!([x] => Number(x.hi())),
        "mid" => exact!([x] => Number(x.mid())),
        "rad" => exact!([x] => Number(x.rad())),
        "midRad" => exact!([x] => Number(x.mid(), x.rad())),
        "wid" => exact!([x] => Number(x.width())),
        "mag" => exact!([x] => Number(x.mag())),
        "mig" => exact!([x] => Number(x.mig())),
        "isEmpty" => exact!([x] => Boolean(x.is_empty())),
        "isEntire" => exact!([x] => Boolean(x == Interval::ENTIRE)),
        "isSingleton" => exact!([x] => Boolean(x.is_point())),
        "isCommonInterval" => exact!([x] => Boolean(x.is_bounded())),
        "isMember" => exact!([x][member] => Boolean(x.contains(member))),
        "equal" => exact!([a, b] => Boolean(a == b)),
        "subset" => exact!([a, b] => Boolean(a.is_subset(b))),
        "interior" => exact!([a, b] => Boolean(a.is_interior(b))),
        "disjoint" => exact!([a, b] => Boolean(!a.overlaps(b))),
        _ => match name.strip_suffix("RevBin").or_else(|| name.strip_suffix("Rev")) {
            Some(forward) => Operation::UnaryReverse(unary(forward)?),
            None => Operation::Unary(unary(name)?),
        },
    })
}

fn unary(name: &str) -> Option<Unary> {
    match name {
        "log" => Some(Unary::Ln),
        "pown" => Some(Unary::Powi(0)),
        "logp1" => Some(Unary::Special(Special::Log1p)),
        "cbrt" | "expm1" => Special::named(name).map(Unary::Special),
        _ => Unary::ALL.iter().copied().find(|op| format!("{op:?}").to_lowercase() == name),
    }
}

/// Checks one vector on scalars and on batches. The error says what was wrong.
pub fn check(operation: Operation, arguments: &[Value], results: &[Value]) -> Result<(), String> {
    let (mut intervals, mut numbers, mut weakest) = (vec![], vec![], Some(Decoration::Common));
    for argument in arguments {
        match *argument {
            Value::Interval(x, decoration) => {
                intervals.push(x);
                weakest = weakest.min(decoration);
            }
            Value::Number(x) => numbers.push(x),
            Value::Boolean(_) => return Err(malformed()),
        }
    }
    if let Operation::Exact(function) = operation {
        let got = function(&intervals, &numbers).ok_or_else(malformed)?;
        let same = got.len() == results.len() && got.iter().zip(results).all(|(a, b)| equal(a, b));
        return if same { Ok(()) } else { Err(format!("got {got:?}")) };
    }
    let &[Value::Interval(expected, decoration)] = results else { return Err(malformed()) };
    // Only a decoration weaker than the arguments' says something about the operation itself.
    let most = match decoration.filter(|_| decoration < weakest) {
        _ if intervals.iter().any(|x| x.is_empty()) => Regularity::Smooth,
        Some(Decoration::Trivial) => Regularity::Unknown,
        Some(Decoration::Defined) => Regularity::Defined,
        Some(Decoration::Continuous) if expected.is_bounded() => Regularity::Continuous,
        _ => Regularity::Smooth,
    };
    let judge = |kind: &str, got: Interval, claim: Regularity| match expected.is_subset(got) {
        false => Err(format!("the {kind} result {got:?} misses part of {expected:?}")),
        true if claim > most => Err(format!("the {kind} result claims to be {claim:?}")),
        true => Ok(()),
    };
    let (got, claim) = apply(operation, &intervals, &numbers, 0).ok_or_else(malformed)?;
    judge("scalar", got, claim)?;
    // The other lanes differ, so that no shortcut for a whole batch applies.
    (0..LANES).try_for_each(|lane| {
        let spread = |&x: &Interval| {
            Batch::from_fn(
                |i| if i == lane || lane == 0 { x } else { Interval::new(0.5, i as f64) },
            )
        };
        let batches: Vec<Batch> = intervals.iter().map(spread).collect();
        let (got, claim) = apply(operation, &batches, &numbers, lane).ok_or_else(malformed)?;
        judge("batch", got.lane(lane), claim)
    })
}

/// Checks an interval that was read from text.
pub fn check_read(read: Interval, results: &[Value]) -> Result<(), String> {
    match results {
        [Value::Interval(expected, _)] if expected.is_subset(read) => Ok(()),
        _ => Err(format!("got {read:?}")),
    }
}

fn malformed() -> String {
    "the arguments or results do not fit the operation".to_owned()
}

fn equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Interval(a, _), Value::Interval(b, _)) => a == b,
        (Value::Number(a), Value::Number(b)) if a.is_nan() => b.is_nan(),
        _ => a == b,
    }
}

/// The result, and the regularity that is claimed for `lane`.
fn apply<E: Enclosure>(
    operation: Operation,
    intervals: &[E],
    numbers: &[f64],
    lane: usize,
) -> Option<(E, Regularity)> {
    let with_exponent = |op: Unary| match (op, numbers) {
        (Unary::Powi(_), &[n]) => Some(Unary::Powi(n as i32)),
        (Unary::Powi(_), _) => None,
        _ => Some(op),
    };
    let entire = E::constant(Interval::ENTIRE);
    let result = match (operation, intervals) {
        (Operation::Unary(op), [x]) => {
            let op = with_exponent(op)?;
            return Some((x.unary(op), op.regularity(x, &x.unary(op)).lane(lane)));
        }
        (Operation::Binary(op), [a, b]) => {
            return Some((Number::binary(a, op, b), op.regularity(a, b).lane(lane)));
        }
        (Operation::Hypot, [a, b]) => a.hypot(b),
        (Operation::Round, [x]) => x.round(),
        (Operation::UnaryReverse(op), [value, rest @ ..]) => {
            with_exponent(op)?.contract(rest.first().unwrap_or(&entire), value)
        }
        (Operation::BinaryReverse { op, left }, [other, value, rest @ ..]) => {
            let x = rest.first().unwrap_or(&entire);
            if left { op.contract(x, other, value).0 } else { op.contract(other, x, value).1 }
        }
        (Operation::Intersection, [a, b]) => a.meet(b),
        (Operation::Hull, [a, b]) => a.join(b),
        _ => return None,
    };
    Some((result, Regularity::Unknown))
}

#[cfg(test)]
mod tests {
    use super::super::itl::values;
    use super::*;

    fn holds(name: &str, arguments: &str, results: &str) -> bool {
        let (arguments, results) = (values(arguments).unwrap(), values(results).unwrap());
        check(operation(name).unwrap(), &arguments, &results).is_ok()
    }

    #[test]
    fn a_missed_value_and_an_overclaim_both_fail() {
        assert!(holds("sqrt", "[4,9]_com", "[2,3]_com"));
        assert!(!holds("sqrt", "[4,9]", "[2,3.5]"));
        assert!(!holds("sqrt", "[4,9]_com", "[2,3]_trv"));
        assert!(holds("sqrt", "[4,9]_trv", "[2,3]_trv"));
        assert!(holds("pownRevBin", "[8,27] [0,9] 3", "[2,3]"));
        assert!(!holds("pownRevBin", "[8,27] [0,9] 3", "[1,3]"));
        assert!(!holds("mid", "[1,3]", "1"));
        assert!(operation("fma").is_none());
    }
}
