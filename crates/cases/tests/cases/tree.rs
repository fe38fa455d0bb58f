//! Random formulas with conditionals in two variables, and their values by the MPFR oracle.

use infimum::expr::{Graph, NodeId};
use infimum::interval::{Binary, Comparison, Unary};
use infimum_testkit::{Formula, Operations, Oracle, Rng, Step};

pub enum Tree {
    Leaf(Formula),
    If(Formula, Comparison, Box<[Tree; 2]>),
    Sum(Box<[Tree; 2]>),
}

/// A formula of `x` and `y`, which are its first two steps.
fn formula(steps: impl IntoIterator<Item = Step>) -> Formula {
    let steps = [Step::Variable(0), Step::Variable(1)].into_iter().chain(steps);
    Formula { variables: 2, steps: steps.collect() }
}

/// `x`, `y`, their sum, difference or product, less a multiple of a half. Samples meet its zeros.
pub fn simple(rng: &mut Rng) -> Formula {
    let inner = match rng.u8(..6) {
        0 | 1 => Step::Variable(0),
        2 => Step::Variable(1),
        kind => Step::Binary([Binary::Add, Binary::Sub, Binary::Mul][usize::from(kind) - 3], 0, 1),
    };
    let level = Step::Float(f64::from(rng.i32(-4..=4)) / 2.0);
    formula([inner, level, Step::Binary(Binary::Sub, 2, 3)])
}

impl Tree {
    /// If it `is_exact`, binary64 holds its value at each multiple of a quarter.
    pub fn random(rng: &mut Rng, depth: usize, is_exact: bool) -> Self {
        use Comparison::*;
        if depth == 0 || rng.u8(..8) == 0 {
            let mut leaf = simple(rng);
            let ops = [
                Unary::Neg,
                Unary::Sqr,
                Unary::Floor,
                Unary::Ceil,
                Unary::Sqrt,
                Unary::Ln,
                Unary::Recip,
            ];
            match rng.usize(..if is_exact { 7 } else { 12 }) {
                0 => leaf = formula([Step::Float(rng.i32(-2..=2).into())]),
                1 | 2 => {}
                10.. => leaf = Formula::random_from(rng, 2, 3, Operations::SMOOTH),
                kind => leaf.steps.push(Step::Unary(ops[kind - 3], 4)),
            }
            return Self::Leaf(leaf);
        }
        let parts = Box::new([0; 2].map(|_| Self::random(rng, depth - 1, is_exact)));
        match [Less, AtMost, Equal, NotEqual, AtLeast, Greater, Less, Greater].get(rng.usize(..11))
        {
            Some(&comparison) => Self::If(simple(rng), comparison, parts),
            None => Self::Sum(parts),
        }
    }

    pub fn record(&self, graph: &mut Graph) -> NodeId {
        match self {
            Self::Leaf(formula) => formula.record(graph),
            Self::If(test, comparison, parts) => {
                let (side, zero) = (test.record(graph), graph.float(0.0));
                let holds = graph.compare(side, *comparison, zero);
                let [then, otherwise] = parts.each_ref().map(|part| part.record(graph));
                graph.choose(holds, then, otherwise)
            }
            Self::Sum(parts) => {
                let terms = parts.each_ref().map(|part| part.record(graph));
                graph.sum(terms)
            }
        }
    }

    /// NaN where it is undefined, and `None` if the oracle cannot tell.
    pub fn value(&self, point: &[f64]) -> Option<f64> {
        match self {
            Self::Leaf(formula) => match formula.oracle(point) {
                Oracle::Undefined => Some(f64::NAN),
                other => other.to_f64().filter(|value| value.is_finite()),
            },
            Self::If(test, comparison, parts) => {
                let order = test.oracle(point).value()?.partial_cmp(&0)?;
                parts[usize::from(!comparison.holds_at(order))].value(point)
            }
            Self::Sum(parts) => Some(parts[0].value(point)? + parts[1].value(point)?),
        }
    }
}

/// The multiples of a half in the square of side 4 around 0, and a point just beside each.
pub fn samples(rng: &mut Rng) -> Vec<[f64; 2]> {
    let grid = (0..81).map(|k| [k % 9, k / 9].map(|k| f64::from(k - 4) / 2.0));
    let mut beside = |x: f64| (x + f64::from(rng.i32(-2..=2)) / 2_f64.powi(22)).clamp(-2.0, 2.0);
    grid.flat_map(|point| [point, point.map(&mut beside)]).collect()
}
