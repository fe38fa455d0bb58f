//! Reverse mode, as a transformation of the graph.

use crate::{binary_partials, unary_derivative};
use infimum_expr::{Graph, Node, NodeId, Tape};
use infimum_interval::{Binary, Unary};
use std::collections::BTreeMap;
use std::ops::Range;

/// Adds the partial derivatives of `f` to the graph. Returns those that are not identically
/// zero, by increasing variable.
///
/// Each node of `f` adds a bounded number of nodes, whatever the dimension. Value and gradient
/// together take at most 5 times the instructions of the value, unless the formula is mostly
/// `min`, `max`, `atan2` or inverse sines, whose derivatives are longer.
pub fn gradient(graph: &mut Graph, f: NodeId) -> Vec<(usize, NodeId)> {
    graph.deferring_rationals(|graph| accumulate(graph, f))
}

fn accumulate(graph: &mut Graph, f: NodeId) -> Vec<(usize, NodeId)> {
    let nodes = graph.reachable(&[f]);
    let mut adjoints: Vec<Option<NodeId>> = vec![None; nodes.len()];
    adjoints[nodes.len() - 1] = Some(graph.float(1.0));
    let mut partials: Vec<(usize, NodeId)> = Vec::new();
    for (position, &id) in nodes.iter().enumerate().rev() {
        let Some(adjoint) = adjoints[position] else { continue };
        if let Node::Variable(index) = graph.node(id) {
            partials.push((index as usize, adjoint));
        }
        for (operand, factor) in local_derivatives(graph, id).into_iter().flatten() {
            if graph.fixed_value(operand).is_some() {
                continue;
            }
            let share = product(graph, adjoint, factor);
            let total = &mut adjoints[nodes.partition_point(|&node| node < operand)];
            *total = Some(total.map_or(share, |total| graph.binary(Binary::Add, total, share)));
        }
    }
    partials.retain(|&(_, partial)| graph.as_float(partial) != Some(0.0));
    partials.sort_unstable();
    partials
}

/// The partial derivatives of `f` by forward mode, by increasing variable.
fn propagate_tangents(graph: &mut Graph, f: NodeId) -> BTreeMap<usize, NodeId> {
    let nodes = graph.reachable(&[f]);
    let mut tangents: Vec<BTreeMap<usize, NodeId>> = Vec::with_capacity(nodes.len());
    for &id in &nodes {
        let mut partials = BTreeMap::new();
        if let Node::Variable(index) = graph.node(id) {
            partials.insert(index as usize, graph.float(1.0));
        }
        for (operand, factor) in local_derivatives(graph, id).into_iter().flatten() {
            for (&variable, &tangent) in &tangents[nodes.partition_point(|&node| node < operand)] {
                let share = product(graph, tangent, factor);
                let add = |total: &mut NodeId| *total = graph.binary(Binary::Add, *total, share);
                partials.entry(variable).and_modify(add).or_insert(share);
            }
        }
        tangents.push(partials);
    }
    tangents.pop().unwrap_or_default()
}

/// Each operand of `id`, with the derivative of `id` in it.
fn local_derivatives(graph: &mut Graph, id: NodeId) -> [Option<(NodeId, NodeId)>; 2] {
    let node = graph.node(id);
    graph.trace(|tracer| match node {
        Node::Variable(_) | Node::Constant(_) => [None, None],
        Node::Unary(op, x) => {
            let factor = unary_derivative(op, &tracer.expr(x), &tracer.expr(id));
            [factor.map(|factor| (x, tracer.id(factor))), None]
        }
        Node::Binary(op, a, b) => {
            let (left, right) =
                binary_partials(op, &tracer.expr(a), &tracer.expr(b), &tracer.expr(id));
            [Some((a, tracer.id(left))), Some((b, tracer.id(right)))]
        }
    })
}

/// `a * b`, with signs and constant factors moved outward, where they merge.
fn product(graph: &mut Graph, a: NodeId, b: NodeId) -> NodeId {
    let ((a_scale, a_rest), (b_scale, b_rest)) = (split_scale(graph, a), split_scale(graph, b));
    let scale = graph.binary(Binary::Mul, a_scale, b_scale);
    let rest = graph.binary(Binary::Mul, a_rest, b_rest);
    graph.binary(Binary::Mul, scale, rest)
}

/// A constant and a rest whose product is `id`.
fn split_scale(graph: &mut Graph, id: NodeId) -> (NodeId, NodeId) {
    match graph.node(id) {
        _ if graph.fixed_value(id).is_some() => (id, graph.float(1.0)),
        Node::Unary(Unary::Neg, rest) => (graph.float(-1.0), rest),
        Node::Binary(Binary::Mul, scale, rest) if graph.fixed_value(scale).is_some() => {
            (scale, rest)
        }
        _ => (graph.float(1.0), id),
    }
}

/// One tape whose outputs are a formula, its gradient, and perhaps its sparse Hessian.
#[derive(Clone, Debug)]
pub struct Derivatives {
    tape: Tape,
    hessian: Option<Vec<(usize, usize)>>,
}

impl Derivatives {
    /// The value and the gradient of `f`.
    pub fn first_order(graph: &mut Graph, variables: usize, f: NodeId) -> Self {
        let outputs = value_and_gradient(graph, variables, f);
        Self { tape: Tape::new(graph, variables, &outputs), hessian: None }
    }

    /// The same by forward mode. Each node adds nodes for each variable that it depends on.
    pub fn forward_mode(graph: &mut Graph, variables: usize, f: NodeId) -> Self {
        let partials = graph.deferring_rationals(|graph| propagate_tangents(graph, f));
        let zero = graph.float(0.0);
        let gradient = (0..variables).map(|index| partials.get(&index).copied().unwrap_or(zero));
        let outputs: Vec<NodeId> = [f].into_iter().chain(gradient).collect();
        Self { tape: Tape::new(graph, variables, &outputs), hessian: None }
    }

    /// The value, the gradient and the Hessian of `f`. The Hessian is left out if finding it
    /// would visit more than `budget` nodes.
    pub fn second_order(graph: &mut Graph, variables: usize, f: NodeId, budget: usize) -> Self {
        let mut outputs = value_and_gradient(graph, variables, f);
        let mut entries: Vec<(usize, usize)> = Vec::new();
        let mut visited: usize = 0;
        for row in 0..variables {
            visited += graph.reachable(&[outputs[1 + row]]).len();
            if visited > budget {
                let tape = Tape::new(graph, variables, &outputs[..1 + variables]);
                return Self { tape, hessian: None };
            }
            let partials = gradient(graph, outputs[1 + row]);
            for (column, entry) in partials.into_iter().filter(|&(column, _)| column <= row) {
                entries.push((row, column));
                outputs.push(entry);
            }
        }
        Self { tape: Tape::new(graph, variables, &outputs), hessian: Some(entries) }
    }

    /// The tape. Output 0 is the value.
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// The outputs that are the gradient, one for each variable.
    pub fn gradient_outputs(&self) -> Range<usize> {
        1..1 + self.tape.variables()
    }

    /// The outputs that are the [`hessian_entries`](Self::hessian_entries).
    pub fn hessian_outputs(&self) -> Range<usize> {
        self.gradient_outputs().end..self.tape.outputs().len()
    }

    /// The `(row, column)` of each entry on or below the diagonal that is not identically zero,
    /// row by row; `None` if there is no Hessian.
    pub fn hessian_entries(&self) -> Option<&[(usize, usize)]> {
        self.hessian.as_deref()
    }
}

fn value_and_gradient(graph: &mut Graph, variables: usize, f: NodeId) -> Vec<NodeId> {
    let mut outputs = vec![graph.float(0.0); 1 + variables];
    outputs[0] = f;
    for (index, partial) in gradient(graph, f) {
        outputs[1 + index] = partial;
    }
    outputs
}
