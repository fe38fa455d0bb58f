//! The derivative of each operation, written once for every mode and number type.

use infimum_interval::{Binary, Number, Unary};
use std::collections::BTreeMap;

/// The derivative of `op` at `x`, where `value` is `op(x)`. `None` stands for zero.
///
/// At a kink it is the generalized derivative. It says nothing at a jump or a domain edge.
pub fn unary_derivative<N: Number>(op: Unary, x: &N, value: &N) -> Option<N> {
    let one_minus_square = |y: &N| N::exact(1.0) - y.sqr();
    Some(match op {
        Unary::Neg => N::exact(-1.0),
        Unary::Sqr => x.clone() * 2.0,
        Unary::Recip => -value.sqr(),
        Unary::Powi(0) | Unary::Sign | Unary::Floor | Unary::Ceil | Unary::AbsSlope => return None,
        Unary::Powi(i32::MIN) => value.clone() / x.clone() * f64::from(i32::MIN),
        Unary::Powi(n) => x.powi(n - 1) * f64::from(n),
        Unary::Sqrt => value.recip() * 0.5,
        Unary::Exp => value.clone(),
        Unary::Ln => x.recip(),
        Unary::Sin => x.cos(),
        Unary::Cos => -x.sin(),
        Unary::Tan => value.sqr() + 1.0,
        Unary::Asin => one_minus_square(x).sqrt().recip(),
        Unary::Acos => -one_minus_square(x).sqrt().recip(),
        Unary::Atan => (x.sqr() + 1.0).recip(),
        Unary::Sinh => x.cosh(),
        Unary::Cosh => x.sinh(),
        Unary::Tanh => one_minus_square(value),
        Unary::Asinh => (x.sqr() + 1.0).sqrt().recip(),
        Unary::Acosh => (x.sqr() - 1.0).sqrt().recip(),
        Unary::Atanh => one_minus_square(x).recip(),
        Unary::Abs => x.unary(Unary::AbsSlope),
        Unary::Special(function) => function.derivative(x),
    })
}

/// The partial derivatives of `op` at `(a, b)`, where `value` is `op(a, b)`.
pub fn binary_partials<N: Number>(op: Binary, a: &N, b: &N, value: &N) -> (N, N) {
    match op {
        Binary::Add => (N::exact(1.0), N::exact(1.0)),
        Binary::Sub => (N::exact(1.0), N::exact(-1.0)),
        Binary::Mul => (b.clone(), a.clone()),
        Binary::Div => (b.recip(), -(value.clone() * b.recip())),
        Binary::Pow => (a.pow(&(b.clone() - 1.0)) * b.clone(), value.clone() * a.ln()),
        Binary::Atan2 => {
            let scale = (a.sqr() + b.sqr()).recip();
            (b.clone() * scale.clone(), -(a.clone() * scale))
        }
        Binary::Min | Binary::Max => {
            // max(a, b) = (a + b + |a - b|) / 2
            let half = (a.clone() - b.clone()).unary(Unary::AbsSlope) * 0.5;
            let (greater, lesser) = (half.clone() + 0.5, -half + 0.5);
            if op == Binary::Max { (greater, lesser) } else { (lesser, greater) }
        }
    }
}

/// The terms of a conditional, by increasing key: away from its jump, each is that of the branch
/// that is taken. A term that a branch lacks is 0.
pub(crate) fn choose_terms<K: Ord, N: Number, Terms: FromIterator<(K, N)>>(
    then: impl IntoIterator<Item = (K, N)>,
    otherwise: impl IntoIterator<Item = (K, N)>,
    pick: impl Fn(&N, &N) -> N,
) -> Terms {
    let zero = || N::exact(0.0);
    let mut pairs: BTreeMap<K, [N; 2]> =
        then.into_iter().map(|(key, p)| (key, [p, zero()])).collect();
    for (key, q) in otherwise {
        pairs.entry(key).or_insert_with(|| [zero(), zero()])[1] = q;
    }
    pairs.into_iter().map(|(key, [p, q])| (key, pick(&p, &q))).collect()
}
