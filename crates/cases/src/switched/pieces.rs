//! Formulas that are one thing or another, by the range in which a quantity lies.
//!
//! A chain of conditionals on one quantity becomes one sum of products `y p`, where `y` is 1 in the
//! range of the piece `p`. The envelopes of those are far tighter than those of nested products.

use super::switches::Switches;
use crate::thresholds::Threshold;
use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::Binary;

/// A node of the problem, in the variables of the switched one.
pub(super) enum Value {
    Plain(NodeId),
    Pieces(Pieces),
}

pub(super) struct Pieces {
    quantity: usize,
    /// Each formula, and how many of the quantity's cuts hold where it starts to apply.
    runs: Vec<(usize, NodeId)>,
}

impl Pieces {
    pub fn of_sign(switches: &mut Switches, threshold: &Threshold) -> Self {
        let [zero, last] =
            threshold.cuts.each_ref().map(|cut| switches.position(threshold.quantity, cut) + 1);
        let direction = if threshold.rises { 1.0 } else { -1.0 };
        let runs = [(0, -direction), (zero, 0.0), (last, direction)];
        let runs = runs.into_iter().filter(|&(_, sign)| sign != 0.0 || zero < last);
        let graph = switches.problem.graph_mut();
        Self {
            quantity: threshold.quantity,
            runs: runs.map(|(start, sign)| (start, graph.float(sign))).collect(),
        }
    }
}

impl Value {
    /// The formulas of its pieces.
    pub fn parts(&self) -> impl Iterator<Item = NodeId> {
        self.runs().into_iter().map(|run| run.1)
    }

    fn runs(&self) -> Vec<(usize, NodeId)> {
        match self {
            Self::Plain(id) => vec![(0, *id)],
            Self::Pieces(pieces) => pieces.runs.clone(),
        }
    }

    /// It as one formula.
    pub fn formula(&self, switches: &mut Switches) -> Option<NodeId> {
        let Self::Pieces(Pieces { quantity, runs }) = self else { return self.parts().next() };
        let mut terms: Vec<NodeId> = Vec::new();
        for (index, &(start, piece)) in runs.iter().enumerate() {
            let applies =
                switches.between(*quantity, start, runs.get(index + 1).map(|next| next.0))?;
            terms.push(switches.problem.graph_mut().binary(Binary::Mul, applies, piece));
        }
        Some(switches.problem.graph_mut().sum(terms))
    }

    /// The operation of `id` on `operands`. A single operand is given twice.
    pub fn apply(switches: &mut Switches, id: NodeId, operands: [&Self; 2]) -> Option<Self> {
        if let Some(pieces) = Self::piecewise(switches.problem.graph_mut(), id, operands) {
            return Some(match pieces.runs[..] {
                [(_, only)] => Self::Plain(only),
                _ => Self::Pieces(pieces),
            });
        }
        let operands = [operands[0].formula(switches)?, operands[1].formula(switches)?];
        Some(Self::Plain(switches.problem.graph_mut().with_operands(id, operands)))
    }

    /// The operation on each piece, if that only selects among formulas or computes a constant.
    /// An operation with a domain is left alone: its pieces must be defined where they do not apply.
    fn piecewise(graph: &mut Graph, id: NodeId, operands: [&Self; 2]) -> Option<Pieces> {
        let quantity = match operands {
            [Self::Pieces(a), Self::Pieces(b)] => {
                Some(a.quantity).filter(|&own| own == b.quantity)?
            }
            [Self::Pieces(own), _] | [_, Self::Pieces(own)] => own.quantity,
            _ => return None,
        };
        let [a, b] = operands.map(Self::runs);
        let mut starts: Vec<usize> = a.iter().chain(&b).map(|run| run.0).collect();
        starts.sort_unstable();
        starts.dedup();
        let mut runs: Vec<(usize, NodeId)> = Vec::new();
        for start in starts {
            let pair = [&a, &b].map(|runs| runs[runs.partition_point(|run| run.0 <= start) - 1].1);
            let is = |number: f64| pair.iter().any(|&x| graph.as_float(x) == Some(number));
            let piece = match graph.node(id) {
                Node::Binary(Binary::Mul, ..) if is(0.0) => graph.float(0.0),
                Node::Binary(Binary::Mul, ..) if is(1.0) => graph.with_operands(id, pair),
                Node::Binary(Binary::Add, ..) if is(0.0) => graph.with_operands(id, pair),
                _ if pair.iter().any(|&x| graph.fixed_value(x).is_none()) => return None,
                _ => Some(graph.with_operands(id, pair)).filter(|&value| graph.is_total(value))?,
            };
            if runs.last().is_none_or(|last| last.1 != piece) {
                runs.push((start, piece));
            }
        }
        Some(Pieces { quantity, runs })
    }
}
