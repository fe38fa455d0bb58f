//! The nodes of a graph that recorded operations become.

use crate::recording::{Operation, reached};
use crate::rows::{self, Row};
use infimum::Problem;
use infimum::expr::{Graph, NodeId, Predicate, Relation};
use infimum::interval::{Binary, Comparison};
use std::collections::HashMap;

/// The node and the error of each float that is not read literally, by its bits.
pub type Floats = HashMap<u64, (NodeId, f64)>;

#[derive(Clone, Copy)]
enum Value {
    Number(NodeId),
    Truth(Predicate),
}

/// What each operation has become in the graph.
pub struct Values(Vec<Option<Value>>);

impl Values {
    pub fn of(
        operations: &[Operation],
        roots: impl Iterator<Item = usize>,
        floats: &Floats,
        graph: &mut Graph,
    ) -> Self {
        let mut values = Self(Vec::with_capacity(operations.len()));
        for (operation, is_needed) in operations.iter().zip(reached(operations, roots)) {
            let value = is_needed.then(|| values.next(operation, floats, graph));
            values.0.push(value);
        }
        values
    }

    fn next(&self, operation: &Operation, floats: &Floats, graph: &mut Graph) -> Value {
        match *operation {
            Operation::Variable(index) => Value::Number(graph.variable(index)),
            Operation::Float(x) => Value::Number(
                floats.get(&x.to_bits()).map_or_else(|| graph.float(x), |read| read.0),
            ),
            Operation::Exact(ref constant) => Value::Number(graph.constant(constant)),
            Operation::Apply(function, operands) => {
                let operands = operands.map(|at| self.number(graph, at));
                Value::Number(function.apply(graph, operands))
            }
            Operation::Compare(how, sides) => {
                let [a, b] = sides.map(|at| self.number(graph, at));
                Value::Truth(graph.compare(a, how, b))
            }
            Operation::And(both) | Operation::Or(both) => {
                let [p, q] = both.map(|at| self.truth(graph, at));
                let is_and = matches!(operation, Operation::And(_));
                Value::Truth(if is_and { graph.and(p, q) } else { graph.or(p, q) })
            }
            Operation::Not(at) => Value::Truth(!self.truth(graph, at)),
            Operation::If([condition, then, otherwise]) => {
                let condition = self.truth(graph, condition);
                let [then, otherwise] = [then, otherwise].map(|at| self.number(graph, at));
                Value::Number(graph.choose(condition, then, otherwise))
            }
            Operation::Unused => unreachable!("every operand of an output was read"),
        }
    }

    /// A truth value counts as 1 or 0, as in Python.
    pub fn number(&self, graph: &mut Graph, at: usize) -> NodeId {
        match self.0[at].expect("operands come first") {
            Value::Number(node) => node,
            Value::Truth(predicate) => graph.indicator(predicate),
        }
    }

    /// A number is true unless it is 0, as in Python.
    fn truth(&self, graph: &mut Graph, at: usize) -> Predicate {
        match self.0[at].expect("operands come first") {
            Value::Truth(predicate) => predicate,
            Value::Number(node) => {
                let zero = graph.float(0.0);
                graph.compare(node, Comparison::NotEqual, zero)
            }
        }
    }

    /// Adds one constraint for each of the `rows`.
    pub fn constrain(&self, operations: &[Operation], rows: &[Row], problem: &mut Problem) {
        let inequalities = self.inequalities(operations, rows, problem.graph_mut());
        for row in rows {
            let graph = problem.graph_mut();
            let (how, body) = match *row {
                Row::Compare(how, sides) => (how, self.difference(graph, sides)),
                Row::Logic(at, truth) => {
                    inequalities.get(&(at, truth)).copied().unwrap_or_else(|| {
                        let condition = self.truth(graph, at);
                        let holds = graph.indicator(if truth { condition } else { !condition });
                        // With room on both sides, a proof of feasibility needs no exact zero.
                        let half = graph.float(0.5);
                        (Comparison::AtMost, graph.binary(Binary::Sub, half, holds))
                    })
                }
            };
            match how {
                Comparison::Less => problem.add_strict_constraint(body),
                Comparison::Equal => problem.add_constraint(body, Relation::Equal),
                _ => problem.add_constraint(body, Relation::AtMost),
            }
        }
    }

    fn difference(&self, graph: &mut Graph, sides: [usize; 2]) -> NodeId {
        let [left, right] = sides.map(|at| self.number(graph, at));
        graph.binary(Binary::Sub, left, right)
    }

    /// For a condition in `rows` and a truth value, a formula that is below 0, or at most 0, just
    /// where the condition has that value: `a ≤ 0 or b ≤ 0` is `min(a, b) ≤ 0`. Unlike an
    /// indicator it is continuous, so it closes far sooner.
    ///
    /// Conditions: the comparisons are all strict or all not, and are defined everywhere, since
    /// `or` does not need its second operand where the first holds.
    fn inequalities(
        &self,
        operations: &[Operation],
        rows: &[Row],
        graph: &mut Graph,
    ) -> HashMap<(usize, bool), (Comparison, NodeId)> {
        let logic = rows.iter().filter(|row| matches!(row, Row::Logic(..)));
        let is_reached = reached(operations, logic.flat_map(Row::operands).copied());
        let mut known = HashMap::new();
        let positions = (0..operations.len()).filter(|&at| is_reached[at]);
        for (at, truth) in positions.flat_map(|at| [(at, true), (at, false)]) {
            let found = match operations[at] {
                Operation::Not(inner) => known.get(&(inner, !truth)).copied(),
                Operation::And(both) | Operation::Or(both) => {
                    let needs_both = matches!(operations[at], Operation::And(_)) == truth;
                    let op = if needs_both { Binary::Max } else { Binary::Min };
                    match both.map(|part| known.get(&(part, truth)).copied()) {
                        [Some((how, a)), Some((same, b))] if how == same => {
                            Some((how, graph.binary(op, a, b)))
                        }
                        _ => None,
                    }
                }
                ref operation => rows::comparison(operation, truth)
                    .map(|(how, sides)| (how, self.difference(graph, sides)))
                    .filter(|&(how, body)| how != Comparison::Equal && graph.is_total(body)),
            };
            known.extend(found.map(|inequality| ((at, truth), inequality)));
        }
        known
    }
}
