//! The cost rewritten in the few operations that a quadratic model tells apart.

use infimum_autodiff::gradient;
use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId, Stop, Tape};
use infimum_interval::{Binary, Interval, Number, Unary};
use std::ops::Range;

/// The index of an operation, and of its result. The variables come first.
pub(super) type Id = usize;

#[derive(Clone, Debug)]
pub(super) enum Op {
    Variable,
    /// A constant plus the terms in this range of [`Program::terms`].
    Linear(Offset, Range<usize>),
    Square(Id),
    Product(Id, Id),
    /// One of [`Program::curves`], applied to an operand.
    Curve(usize, Id),
    /// An operation of which only the range is used.
    Opaque(Binary, Id, Id),
}

/// A constant within `error` of `value`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offset {
    pub value: f64,
    pub error: f64,
}

/// A coefficient within `error` of `scale`, times an operand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub scale: f64,
    pub error: f64,
    pub operand: Id,
}

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Unary(Unary),
    /// A real power with a constant exponent.
    Power(Interval),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub dimension: usize,
    /// The last is the cost.
    pub ops: Vec<Op>,
    pub terms: Vec<Term>,
    /// Each function, with a tape of it and its first three derivatives.
    pub curves: Vec<(Function, Tape)>,
    /// For each result, the range of [`variables`](Self::variables) that it depends on. It is
    /// empty if no nonlinear operation uses the result, since its slopes are then not needed.
    pub supports: Vec<Range<usize>>,
    pub variables: Vec<usize>,
    /// Whether each result is an affine function of the variables.
    pub affine: Vec<bool>,
}

impl Program {
    pub fn new(graph: &Graph, dimension: usize, cost: NodeId) -> Self {
        let (mut program, roots) = Self::translate(graph, dimension, &[cost]);
        program.linear(Interval::ZERO, &[(Interval::ONE, roots[0])]);
        program.find_supports(&[]);
        program
    }

    /// The operations of `roots`, with no supports yet, and the result of each root.
    pub fn translate(graph: &Graph, dimension: usize, roots: &[NodeId]) -> (Self, Vec<Id>) {
        let (nodes, mut scales) = (graph.reachable(roots), graph.clone());
        // A sum that is used once, by another sum, becomes part of that sum.
        let (mut uses, mut in_sum) =
            (vec![0_u32; graph.node_count()], vec![false; graph.node_count()]);
        for &id in &nodes {
            let is_sum = Sum::is_linear(graph, id);
            for operand in graph.node(id).operands() {
                uses[operand.index()] += 1;
                in_sum[operand.index()] = is_sum;
            }
        }
        roots.iter().for_each(|root| uses[root.index()] += 1);
        let is_inlined =
            |id: NodeId| uses[id.index()] == 1 && in_sum[id.index()] && Sum::is_linear(graph, id);
        let mut program = Self { dimension, ops: vec![Op::Variable; dimension], ..Self::default() };
        let mut ids: Vec<Id> = vec![0; graph.node_count()];
        for &id in nodes.iter().filter(|&&id| graph.fixed_value(id).is_none() && !is_inlined(id)) {
            ids[id.index()] = match graph.node(id) {
                Node::Variable(index) => index as usize,
                _ if Sum::is_linear(graph, id) => {
                    let sum = scales.deferring_rationals(|graph| Sum::of(graph, id, is_inlined));
                    let value = |id: NodeId| scales.fixed_value(id).unwrap_or(Interval::ENTIRE);
                    let terms =
                        sum.terms.iter().map(|&(scale, term)| (value(scale), ids[term.index()]));
                    program.linear(value(sum.constant), &terms.collect::<Vec<(Interval, Id)>>())
                }
                Node::Unary(Unary::Sqr, x) => program.push(Op::Square(ids[x.index()])),
                Node::Unary(op, x) => program.curve(Function::Unary(op), ids[x.index()]),
                Node::Binary(op, a, b) => program.binary(graph, op, [a, b], &ids),
                Node::Constant(_) => unreachable!("constants were filtered out"),
            };
        }
        let results = roots.iter().map(|&root| program.operand(graph, root, &ids)).collect();
        (program, results)
    }

    fn push(&mut self, op: Op) -> Id {
        self.ops.push(op);
        self.ops.len() - 1
    }

    fn linear(&mut self, constant: Interval, terms: &[(Interval, Id)]) -> Id {
        let start = self.terms.len();
        let term = |&(scale, operand): &(Interval, Id)| Term {
            scale: scale.mid(),
            error: scale.rad(),
            operand,
        };
        self.terms.extend(terms.iter().map(term));
        let offset = Offset { value: constant.mid(), error: constant.rad() };
        self.push(Op::Linear(offset, start..self.terms.len()))
    }

    fn operand(&mut self, graph: &Graph, id: NodeId, ids: &[Id]) -> Id {
        graph.fixed_value(id).map_or(ids[id.index()], |value| self.linear(value, &[]))
    }

    fn binary(&mut self, graph: &Graph, op: Binary, operands: [NodeId; 2], ids: &[Id]) -> Id {
        let [a, b] = operands.map(|id| self.operand(graph, id, ids));
        let (one, half) = (Interval::ONE, Interval::point(0.5));
        match (op, operands.map(|id| graph.fixed_value(id))) {
            (Binary::Mul, _) => self.push(Op::Product(a, b)),
            (Binary::Div, [numerator, _]) => {
                let reciprocal = self.curve(Function::Unary(Unary::Recip), b);
                match numerator {
                    Some(scale) => self.linear(Interval::ZERO, &[(scale, reciprocal)]),
                    None => self.push(Op::Product(a, reciprocal)),
                }
            }
            (Binary::Pow, [_, Some(exponent)]) => self.curve(Function::Power(exponent), a),
            (Binary::Min | Binary::Max, _) => {
                // max(a, b) = (a + b + |a - b|) / 2
                let difference = self.linear(Interval::ZERO, &[(one, a), (-one, b)]);
                let distance = self.curve(Function::Unary(Unary::Abs), difference);
                let sign = if op == Binary::Max { half } else { -half };
                self.linear(Interval::ZERO, &[(half, a), (half, b), (sign, distance)])
            }
            _ => self.push(Op::Opaque(op, a, b)),
        }
    }

    fn curve(&mut self, function: Function, operand: Id) -> Id {
        Stop::poll(self.curves.len());
        let known = self.curves.iter().position(|(other, _)| *other == function);
        let index = known.unwrap_or_else(|| {
            self.curves.push((function, function.derivatives()));
            self.curves.len() - 1
        });
        self.push(Op::Curve(index, operand))
    }

    pub fn operands(&self, id: Id) -> impl Iterator<Item = Id> {
        let (terms, others) = match self.ops[id] {
            Op::Variable => (0..0, [None, None]),
            Op::Linear(_, ref terms) => (terms.clone(), [None, None]),
            Op::Square(x) | Op::Curve(_, x) => (0..0, [Some(x), None]),
            Op::Product(a, b) | Op::Opaque(_, a, b) => (0..0, [Some(a), Some(b)]),
        };
        self.terms[terms].iter().map(|term| term.operand).chain(others.into_iter().flatten())
    }

    /// Gives slopes to the results in `wanted`, and to the operands of nonlinear operations.
    pub fn find_supports(&mut self, wanted: &[Id]) {
        let mut needed = vec![false; self.ops.len()];
        wanted.iter().for_each(|&id| needed[id] = true);
        for id in (0..self.ops.len()).rev() {
            if needed[id] || !matches!(self.ops[id], Op::Linear(..)) {
                self.operands(id).for_each(|operand| needed[operand] = true);
            }
        }
        for (id, needed) in needed.into_iter().enumerate() {
            let mut support: Vec<usize> = match self.ops[id] {
                Op::Variable => vec![id],
                _ if needed => self.operands(id).flat_map(|x| self.support(x)).copied().collect(),
                _ => Vec::new(),
            };
            Stop::poll(10 + 2 * support.len());
            support.sort_unstable();
            support.dedup();
            self.supports.push(self.variables.len()..self.variables.len() + support.len());
            self.variables.extend(support);
            let is_linear = matches!(self.ops[id], Op::Variable | Op::Linear(..));
            let affine = is_linear && self.operands(id).all(|x| self.affine[x]);
            self.affine.push(affine);
        }
    }

    #[inline]
    pub fn support(&self, id: Id) -> &[usize] {
        &self.variables[self.supports[id].clone()]
    }

    /// The work of a forward pass, and of a reverse pass, on one batch.
    pub fn work(&self) -> (u64, u64) {
        let size = |id: Id| self.support(id).len();
        let each = (0..self.ops.len()).map(|id| {
            let slopes = if size(id) > 0 {
                self.operands(id).map(size).sum::<usize>() + size(id)
            } else {
                0
            };
            let (own, outer) = match self.ops[id] {
                Op::Linear(_, ref terms) => (2 + terms.len() / 2, 0),
                Op::Square(x) => (4, size(x).pow(2) / 2),
                Op::Product(a, b) => (4, size(a) * size(b)),
                Op::Curve(_, x) => (50, size(x).pow(2) / 2),
                Op::Variable | Op::Opaque(..) => (3, 0),
            };
            ((own + slopes / 6) as u64, (own.min(8) + outer / 6) as u64)
        });
        each.fold((0, 0), |total, one| (total.0 + one.0, total.1 + one.1))
    }
}

impl Function {
    pub fn derivatives(self) -> Tape {
        let mut graph = Graph::new();
        let mut outputs = vec![graph.record(1, |x| match self {
            Self::Unary(op) => x[0].unary(op),
            Self::Power(exponent) => x[0].pow(&Number::constant(exponent)),
        })];
        for order in 0..3 {
            let next = gradient(&mut graph, outputs[order]).first().map(|&(_, partial)| partial);
            outputs.push(next.unwrap_or_else(|| graph.float(0.0)));
        }
        Tape::new(&graph, 1, &outputs)
    }
}
