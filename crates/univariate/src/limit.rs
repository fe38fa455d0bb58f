//! The signs of formulas as some of their variables go to 0 or to infinity together.

use crate::series::{Coefficient, Monomial, Series};
use infimum_expr::{Graph, NodeId};
use infimum_interval::Interval;

/// The values of a variable, for each value of a parameter `t`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Path {
    /// The members of the interval.
    Within(Interval),
    /// The members of the interval, divided by `t`.
    Shrinking(Interval),
    /// The members of the interval, times `t`.
    Growing(Interval),
}

/// Whether it is proved that, for no `t ≥ from`, all `formulas` are 0 at a point of the `paths`.
/// A formula is not 0 where it is undefined. It is `false` unless `from` is finite and at least 1.
///
/// One of their series must have a first term that outweighs the others. Terms cancel where their
/// coefficients are exact, as in `1/x - 1/sin(x)`.
pub fn never_vanish(graph: &Graph, formulas: &[NodeId], paths: &[Path], from: f64) -> bool {
    let variable = |index: usize| {
        let (monomial, range) = match paths[index] {
            Path::Within(range) => (Monomial::ONE, range),
            Path::Shrinking(range) => (Monomial::PARAMETER.recip(), range),
            Path::Growing(range) => (Monomial::PARAMETER, range),
        };
        Series::new(vec![(monomial, range.into())], from)
    };
    let constant = |constant: &_| Series::number(Coefficient::of(constant));
    (1.0..f64::INFINITY).contains(&from)
        && graph
            .evaluate(formulas, variable, constant)
            .iter()
            .any(|x| !x.sign_range().contains(0.0))
}
