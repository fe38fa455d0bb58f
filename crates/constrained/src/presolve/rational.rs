//! Restating constraints with rational coefficients so that rounding cannot block a proof.

use super::sign::Sign;
use infimum_exact::{Echelon, ExactSum};
use infimum_expr::analysis::{Sum, common_measure};
use infimum_expr::{Graph, Node, NodeId, Variable};
use infimum_interval::Binary;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// With greater whole coefficients, binary64 would hardly add up a row exactly.
const MAX_WHOLE_BITS: u64 = 32;

/// Drops the equalities that are linear combinations of earlier ones, as one balance of a network
/// is, and makes those that contradict earlier ones `1 = 0`.
///
/// Each term of a dropped equality occurs in one that stays, so no undefined point gets in.
pub(crate) fn drop_implied(graph: &mut Graph, constraints: &mut Vec<(NodeId, Sign)>) {
    let mut echelon = Echelon::default();
    constraints.retain_mut(|(body, sign)| {
        let row = (*sign == Sign::Zero).then(|| ExactSum::of(graph, *body)).flatten();
        match row.and_then(|row| echelon.add(row)) {
            Some(rest) if rest.is_zero() => return false,
            Some(_) => *body = graph.float(1.0),
            None => {}
        }
        true
    });
}

/// The same constraint with coprime whole coefficients, if it is linear in integer variables.
/// Their sum is whole, so the constant can be rounded up, and an equality needs it whole.
/// A strict inequality becomes one that is not.
pub(crate) fn in_whole_numbers(
    graph: &mut Graph,
    variables: &[Variable],
    body: NodeId,
    sign: Sign,
) -> Option<(NodeId, Sign)> {
    if !graph.variables_of(&[body]).into_iter().all(|index| variables[index].is_integer()) {
        return None;
    }
    let ExactSum { constant, weights } = ExactSum::of(graph, body)?;
    let unit = weights.values().map(Signed::abs).reduce(common_measure)?;
    let mut terms = Vec::new();
    for (term, weight) in weights {
        let whole = weight / &unit;
        if !matches!(graph.node(term), Node::Variable(_)) || whole.numer().bits() > MAX_WHOLE_BITS {
            return None;
        }
        terms.push((graph.rational(whole), term));
    }
    let constant = constant / unit;
    let (constant, sign) = match sign {
        Sign::Zero if !constant.is_integer() => return Some((graph.float(1.0), sign)),
        Sign::Negative => (constant.floor() + BigRational::one(), Sign::NotPositive),
        _ => (constant.ceil(), sign),
    };
    let (sum, constant) = (Sum::build_terms(graph, &terms), graph.rational(constant));
    Some((graph.binary(Binary::Add, sum, constant), sign))
}
