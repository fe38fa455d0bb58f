//! The domain of `a^b`. One rule decides it, from the exponent as it is written.
//!
//! | exponent | base |
//! | --- | --- |
//! | whole by construction: whole constants, integer variables, `floor`, `ceil` and `sign`, and sums, products, `abs`, `min`, `max` and whole powers of such | any |
//! | has a real variable outside those functions, or is proved not to be whole | `a > 0`, or `a = 0` with `b > 0` |
//! | any other | refused, unless the two domains agree on the box |

use crate::constant::{domains_differ, holds_whole};
use crate::{Constant, Graph, Node, NodeId, ProblemError, Variable};
use infimum_interval::{Binary, Interval, Number, Unary};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// How many values of an exponent are tried to prove that none is whole.
const MAX_TRIALS: f64 = 4096.0;
/// Binary64 holds every whole number up to here.
const MAX_TRIED_VALUE: f64 = 1e15;

/// What is known of the values of a formula from the way it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wholeness {
    /// Always whole, and odd or even if that is known.
    Whole {
        odd: Option<bool>,
    },
    /// Never whole.
    Fraction,
    /// It varies with a real variable.
    Real,
    Undecided,
}

use Wholeness::{Fraction, Real, Undecided, Whole};

/// What the powers of some formulas turned out to be.
#[derive(Default)]
pub(crate) struct Powers {
    /// The whole powers that need more than the real power's domain, in increasing order.
    whole: Vec<NodeId>,
    /// The bases of the real powers that may be negative.
    pub negative_bases: Vec<NodeId>,
    /// By node index, on the whole box.
    ranges: Vec<Interval>,
    wholeness: Vec<Wholeness>,
}

impl Powers {
    /// Applies the rule to each power under `roots`.
    pub fn of(
        graph: &Graph,
        variables: &[Variable],
        roots: &[NodeId],
    ) -> Result<Self, ProblemError> {
        let count = graph.node_count();
        let (ranges, wholeness) = (vec![Interval::ENTIRE; count], vec![Real; count]);
        let mut all = Self { ranges, wholeness, ..Self::default() };
        for id in graph.reachable(roots) {
            let range = |x: NodeId| all.ranges[x.index()];
            let mut value = match graph.node(id) {
                Node::Variable(index) => {
                    variables.get(index as usize).map_or(Interval::ENTIRE, Variable::outer)
                }
                Node::Constant(_) => graph.fixed_value(id).unwrap_or(Interval::ENTIRE),
                Node::Unary(op, x) => range(x).unary(op),
                Node::Binary(op, a, b) => range(a).binary(op, &range(b)),
            };
            match graph.node(id) {
                _ if !graph.is_power(id) => {}
                Node::Binary(_, a, b) if domains_differ(range(a), range(b)) => {
                    match all.wholeness[b.index()] {
                        Whole { .. } => {
                            let size = range(a).abs().pow(&range(b)).hull(Interval::ONE);
                            value = if range(a).lo() < 0.0 { size.hull(-size) } else { size };
                            all.whole.push(id);
                        }
                        Undecided if !all.is_never_whole(graph, b) => {
                            return Err(ProblemError::UndecidedPower(id));
                        }
                        _ => all.negative_bases.extend(Some(a).filter(|&a| range(a).lo() < 0.0)),
                    }
                }
                node => {
                    all.negative_bases
                        .extend(node.operands().next().filter(|&a| range(a).lo() < 0.0));
                }
            }
            all.ranges[id.index()] = value;
            all.wholeness[id.index()] = all.classify(graph, variables, id);
        }
        Ok(all)
    }

    fn classify(&self, graph: &Graph, variables: &[Variable], id: NodeId) -> Wholeness {
        let of = |x: NodeId| self.wholeness[x.index()];
        match graph.node(id) {
            Node::Variable(index) => match variables.get(index as usize) {
                Some(variable) if variable.is_integer() => Whole { odd: None },
                _ => Real,
            },
            Node::Constant(_) => match graph.leaf(id) {
                Some(Constant::Float(x)) if x.fract() == 0.0 => Whole { odd: Some(x % 2.0 != 0.0) },
                Some(Constant::Rational(x)) if x.is_integer() => {
                    Whole { odd: Some(x.numer().bit(0)) }
                }
                Some(Constant::Range(_)) => Undecided,
                _ => Fraction,
            },
            Node::Unary(op, x) => match (op, of(x)) {
                (Unary::Neg | Unary::Abs, same) => same,
                (Unary::Floor | Unary::Ceil | Unary::Sqr | Unary::Powi(1..), Whole { odd }) => {
                    Whole { odd }
                }
                (Unary::Floor | Unary::Ceil | Unary::Sign, _) => Whole { odd: None },
                (Unary::Powi(0), Whole { .. }) => Whole { odd: Some(true) },
                (_, Real) => Real,
                _ => Undecided,
            },
            Node::Binary(op, a, b) => match (op, of(a), of(b)) {
                (_, Real, _) | (_, _, Real) => Real,
                (Binary::Add | Binary::Sub, Whole { odd: a }, Whole { odd: b }) => {
                    Whole { odd: a.zip(b).map(|(a, b)| a != b) }
                }
                (Binary::Add | Binary::Sub, Whole { .. }, Fraction)
                | (Binary::Add | Binary::Sub, Fraction, Whole { .. }) => Fraction,
                (Binary::Mul, Whole { odd: a }, Whole { odd: b }) => Whole {
                    odd: if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) },
                },
                (Binary::Min | Binary::Max, Whole { odd: a }, Whole { odd: b }) => {
                    Whole { odd: a.filter(|_| a == b) }
                }
                (Binary::Pow, Whole { odd }, Whole { .. })
                    if self.ranges[b.index()].lo() >= 0.0 =>
                {
                    Whole { odd: odd.filter(|&odd| odd || self.ranges[b.index()].lo() > 0.0) }
                }
                _ => Undecided,
            },
        }
    }

    /// Tries every value of the whole parts of an undecided `exponent`, if there are few.
    fn is_never_whole(&self, graph: &Graph, exponent: NodeId) -> bool {
        let is_whole = |id: NodeId| matches!(self.wholeness[id.index()], Whole { .. });
        let mut pending = BTreeSet::from([exponent]);
        let parts = std::iter::from_fn(|| {
            let id = pending.pop_last()?;
            pending.extend(graph.node(id).operands().filter(|_| !is_whole(id)));
            Some(id)
        });
        let parts: Vec<NodeId> = parts.collect();
        let choices = |id: NodeId| {
            let (least, greatest) =
                (self.ranges[id.index()].lo().ceil(), self.ranges[id.index()].hi().floor());
            (least, (greatest - least + 1.0).max(0.0))
        };
        let is_chosen =
            |id: NodeId| is_whole(id) && self.ranges[id.index()].mag() < MAX_TRIED_VALUE;
        let count: f64 =
            parts.iter().filter(|&&id| is_chosen(id)).map(|&id| choices(id).1).product();
        count <= MAX_TRIALS
            && (0..count as u32).all(|trial| {
                let (mut values, mut rest) =
                    (FxHashMap::<NodeId, Interval>::default(), f64::from(trial));
                for &id in parts.iter().rev() {
                    let value = match graph.node(id) {
                        _ if is_chosen(id) => {
                            let (least, count) = choices(id);
                            let value = least + rest % count;
                            rest = (rest / count).floor();
                            Interval::point(value)
                        }
                        _ if self.whole.binary_search(&id).is_ok() => self.ranges[id.index()],
                        Node::Unary(op, x) if !is_whole(id) => values[&x].unary(op),
                        Node::Binary(op, a, b) if !is_whole(id) => {
                            values[&a].binary(op, &values[&b])
                        }
                        _ => self.ranges[id.index()],
                    };
                    values.insert(id, value);
                }
                !holds_whole(values[&exponent])
            })
    }

    /// Whether [`rewrite`](Self::rewrite) would change anything.
    pub fn need_rewriting(&self) -> bool {
        !self.whole.is_empty()
    }

    /// The same `roots`, with each whole power written so that it takes any base.
    pub fn rewrite(&self, graph: &mut Graph, roots: &[NodeId]) -> Vec<NodeId> {
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for id in graph.reachable(roots) {
            let copy_of = |x: NodeId| copies.get(&x).copied().unwrap_or(x);
            let copy = match graph.node(id) {
                Node::Binary(_, a, b) if self.whole.binary_search(&id).is_ok() => {
                    self.whole_power(graph, [a, b], [a, b].map(copy_of))
                }
                node if node.operands().all(|x| copy_of(x) == x) => continue,
                Node::Unary(op, x) => graph.unary(op, copy_of(x)),
                Node::Binary(op, a, b) => graph.rebuild(op, copy_of(a), copy_of(b)),
                Node::Variable(_) | Node::Constant(_) => continue,
            };
            copies.insert(id, copy);
        }
        roots.iter().map(|root| copies.get(root).copied().unwrap_or(*root)).collect()
    }

    /// `xⁿ` as a sign times a real power. Where `n` is whole and `x` is not 0, the sign is smooth
    /// and exactly ±1, so that derivatives and proofs work as they do for a constant exponent.
    fn whole_power(&self, graph: &mut Graph, written: [NodeId; 2], [x, n]: [NodeId; 2]) -> NodeId {
        let [base, exponent] = written.map(|id| self.ranges[id.index()]);
        let one = graph.float(1.0);
        let mut magnitude = graph.unary(Unary::Abs, x);
        if base.contains(0.0) && exponent.contains(0.0) {
            // max(|x|, 1 - |n|) is |x| unless n is 0, and makes 0⁰ equal to 1.
            let size = graph.unary(Unary::Abs, n);
            let floor = graph.binary(Binary::Sub, one, size);
            magnitude = graph.binary(Binary::Max, magnitude, floor);
        }
        let power = graph.rebuild(Binary::Pow, magnitude, n);
        let direction = graph.unary(Unary::Sign, x);
        let sign = match self.wholeness[written[1].index()] {
            _ if base.lo() >= 0.0 => one,
            Whole { odd: Some(false) } => one,
            Whole { odd: Some(true) } => direction,
            _ => {
                // sign(x) + 1 + cos(πn) is positive for x > 0, and (-1)ⁿ for x < 0.
                let pi = graph.pi();
                let angle = graph.binary(Binary::Mul, pi, n);
                let parity = graph.unary(Unary::Cos, angle);
                let sum = graph.sum([direction, one, parity]);
                graph.unary(Unary::Sign, sum)
            }
        };
        graph.binary(Binary::Mul, sign, power)
    }
}
