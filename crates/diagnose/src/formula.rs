//! What the formulas do on the lowest box, and at the best point.

use crate::Evidence;
use infimum_expr::{Constant, Graph, Node, NodeId};
use infimum_interval::{Binary, Interval, Regularity, Special, Unary};

/// Larger formulas are not looked into, so that the report is not held up.
const MAX_NODES: usize = 50_000;
/// An interval constant is to blame if it widens a value this many times as much as rounding does.
const WIDENING: f64 = 100.0;
/// One that is narrower than this for its size only stands for the rounding of a number.
const ROUNDED: f64 = 1e-12;

/// An operation that is not Lipschitz on a box.
pub(crate) struct SingularPoint {
    /// What happens there, as a clause.
    pub what: &'static str,
    /// Whether its value is unbounded there.
    pub is_pole: bool,
    pub variables: Vec<usize>,
}

/// The natural extension of each of `nodes` on `sides`.
fn evaluate(graph: &Graph, nodes: &[NodeId], sides: &[Interval]) -> Vec<Interval> {
    graph.evaluate(nodes, |index| sides[index], Constant::enclosure)
}

fn range_of(constant: &Constant) -> Option<Interval> {
    match *constant {
        Constant::Range(range) if range.width() > ROUNDED * range.mag().min(f64::MAX) => {
            Some(range)
        }
        _ => None,
    }
}

impl Evidence<'_> {
    fn formulas(&self) -> Option<Vec<NodeId>> {
        // With no boxes, a limit came before the problem was checked.
        (self.count > 0 && self.problem.graph().node_count() <= MAX_NODES)
            .then(|| self.problem.formulas())
    }

    /// The first pole on the lowest box, or else the first other singular operation.
    pub(crate) fn singular_point(&self) -> Option<SingularPoint> {
        let graph = self.problem.graph();
        let nodes = graph.reachable(&self.formulas()?);
        let values = evaluate(graph, &nodes, &self.lowest);
        let value = |id: NodeId| values[nodes.partition_point(|&node| node < id)];
        let singular = |&id: &NodeId| {
            let (regularity, operand, what) = match graph.node(id) {
                Node::Unary(op, x) => (op.regularity(&value(x), &value(id)), x, describe(op)),
                Node::Binary(op, a, b) => {
                    let (operand, what) = match op {
                        Binary::Div => (b, describe(Unary::Recip)),
                        Binary::Pow => (a, "the base of a power is 0"),
                        _ => (id, "atan2 jumps"),
                    };
                    (op.regularity(&value(a), &value(b)), operand, what)
                }
                Node::Variable(_) | Node::Constant(_) => return None,
            };
            let is_singular = regularity.lane(0) < Regularity::Lipschitz;
            (is_singular && graph.fixed_value(operand).is_none())
                .then(|| (value(id).is_bounded(), operand, what))
        };
        let (is_bounded, operand, what) =
            nodes.iter().filter_map(singular).min_by_key(|one| one.0)?;
        Some(SingularPoint {
            what,
            is_pole: !is_bounded,
            variables: graph.variables_of(&[operand]),
        })
    }

    /// The variables of the first value that overflows on the lowest box, with no pole to blame.
    pub(crate) fn overflowing_variables(&self) -> Option<Vec<usize>> {
        let graph = self.problem.graph();
        let nodes = graph.reachable(&self.formulas()?);
        let values = evaluate(graph, &nodes, &self.lowest);
        let (&first, _) = nodes.iter().zip(values).find(|(_, value)| value.mig() >= f64::MAX)?;
        let is_pole = self.singular_point().is_some_and(|point| point.is_pole);
        Some(graph.variables_of(&[first])).filter(|variables| !variables.is_empty() && !is_pole)
    }

    /// An interval constant that leaves the cost, a tight constraint or a tight bound undecided.
    pub(crate) fn undecided_constant(&self) -> Option<Interval> {
        let (graph, formulas) = (self.problem.graph(), self.formulas()?);
        let widest = |root: NodeId| {
            let leaves = graph.reachable(&[root]).into_iter().filter_map(|id| graph.leaf(id));
            leaves.filter_map(range_of).max_by(|a, b| a.width().total_cmp(&b.width()))
        };
        let middle = |side: &Interval| Interval::point(side.mid());
        let at: Vec<Interval> = self.lowest.iter().map(middle).collect();
        let with_middles = |x: &Constant| range_of(x).as_ref().map_or(x.enclosure(), middle);
        let rounded = graph.evaluate(&formulas, |index| at[index], with_middles);
        let allowed = self.goal.gap_allowed(self.cost.lo(), self.cost.hi());
        let values = evaluate(graph, &formulas, &at).into_iter().zip(rounded).enumerate();
        let mut widened = values.filter(|(_, (all, one))| all.width() > WIDENING * one.width());
        let matters = |index: usize, value: Interval| match index < self.problem.constraints().len()
        {
            true => self.limit.is_final() && value.mig() <= value.width(),
            false => value.width() > allowed && self.cost.is_bounded(),
        };
        let formula = widened.find(|&(index, (value, _))| matters(index, value));
        formula.and_then(|(index, _)| widest(formulas[index])).or_else(|| {
            let sides = self.problem.variables().iter().zip(&self.lowest);
            let bounds = sides.flat_map(|(x, side)| x.bound_nodes().map(|bound| (bound, *side)));
            bounds.filter(|_| self.limit.is_final()).find_map(|(bound, side)| {
                graph
                    .fixed_value(bound?)
                    .filter(|face| face.overlaps(side))
                    .and_then(|_| widest(bound?))
            })
        })
    }

    /// Whether a strict inequality may just fail on the lowest boxes.
    pub(crate) fn is_at_strict_bound(&self) -> bool {
        let strict = self.problem.constraints().iter().filter(|constraint| constraint.strict);
        let bodies: Vec<NodeId> = strict.map(|constraint| constraint.body).collect();
        let values = evaluate(self.problem.graph(), &bodies, &self.lowest);
        values.iter().any(|body| body.hi() >= self.feas_tol)
    }
}

fn describe(op: Unary) -> &'static str {
    match op {
        Unary::Recip | Unary::Powi(_) => "a divisor is 0",
        Unary::Ln => "the argument of a logarithm is 0",
        Unary::Sqrt => "the argument of a root is 0",
        Unary::Tan => "a tangent has a pole",
        Unary::Sign => "a condition or a sign switches",
        Unary::Floor | Unary::Ceil => "a floor, ceil or round jumps",
        Unary::Special(Special::Cbrt) => "the argument of a root is 0",
        Unary::Special(_) => "a special function has a pole",
        _ => "an inverse function is at the edge of its domain",
    }
}
