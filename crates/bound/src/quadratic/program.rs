//! The cost rewritten in the few operations that a quadratic model tells apart.

use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId, Stop, Tape};
use infimum_interval::{Binary, Interval, Number, Unary};
use infimum_univariate::{self as univariate, Composition, Part, derivatives};
use std::ops::Range;
use std::sync::Arc;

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
    /// One of [`Program::wholes`].
    Whole(usize),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub dimension: usize,
    /// The last is the cost.
    pub ops: Vec<Op>,
    pub terms: Vec<Term>,
    /// Each function, with a tape of it and its first three derivatives.
    pub curves: Vec<(Function, Tape)>,
    /// The functions of a composition's parts.
    pub wholes: Vec<Arc<univariate::Function>>,
    /// For the operations up to the last that computes a part of a composition, that part.
    pub parts: Vec<Option<usize>>,
    /// For each result, the range of [`variables`](Self::variables) that it depends on. It is
    /// empty if no nonlinear operation uses the result, since its slopes are then not needed.
    pub supports: Vec<Range<usize>>,
    pub variables: Vec<usize>,
    /// Whether each result is an affine function of the variables.
    pub affine: Vec<bool>,
}

impl Program {
    pub fn new(graph: &Graph, dimension: usize, cost: NodeId) -> Self {
        let (program, roots) = Self::translate(graph, dimension, &[cost]);
        program.ending_in(roots[0])
    }

    /// The first formula of `composition`, with one curve for each part.
    pub fn of_parts(composition: &Composition) -> Self {
        let (dimension, wholes) = (composition.dimension(), composition.functions().to_vec());
        let (empty, parts) = (Self { dimension, wholes, ..Self::default() }, composition.parts());
        let arguments = parts.iter().map(|part| part.argument);
        let roots: Vec<NodeId> = arguments.chain([composition.formulas()[0]]).collect();
        let (program, roots) = empty.extended(composition.graph(), &roots, parts);
        program.ending_in(roots[parts.len()])
    }

    fn ending_in(mut self, cost: Id) -> Self {
        self.linear(Interval::ZERO, &[(Interval::ONE, cost)]);
        self.find_supports(&[]);
        self
    }

    /// The operations of `roots`, with no supports yet, and the result of each root.
    pub fn translate(graph: &Graph, dimension: usize, roots: &[NodeId]) -> (Self, Vec<Id>) {
        Self { dimension, ..Self::default() }.extended(graph, roots, &[])
    }

    /// The same, where the variables beyond the dimension are `parts`, whose arguments are roots.
    fn extended(self, graph: &Graph, roots: &[NodeId], parts: &[Part]) -> (Self, Vec<Id>) {
        let (mut program, nodes, mut scales) = (self, graph.reachable(roots), graph.clone());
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
        program.ops = vec![Op::Variable; program.dimension];
        let mut ids: Vec<Id> = vec![0; graph.node_count()];
        for &id in nodes.iter().filter(|&&id| graph.fixed_value(id).is_none() && !is_inlined(id)) {
            ids[id.index()] = match graph.node(id) {
                Node::Variable(index) => match (index as usize).checked_sub(program.dimension) {
                    Some(part) => {
                        let argument = program.operand(graph, parts[part].argument, &ids);
                        program.parts.resize(program.ops.len(), None);
                        program.parts.push(Some(part));
                        program.curve(Function::Whole(parts[part].function), argument)
                    }
                    None => index as usize,
                },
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
            self.curves.push((function, function.derivatives(&self.wholes)));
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
    pub fn derivatives(self, wholes: &[Arc<univariate::Function>]) -> Tape {
        let mut graph = Graph::new();
        let root = match self {
            Self::Unary(op) => graph.record(1, |x| x[0].unary(op)),
            Self::Power(exponent) => graph.record(1, |x| x[0].pow(&Number::constant(exponent))),
            Self::Whole(index) => return wholes[index].tape().clone(),
        };
        derivatives(&mut graph, root)
    }
}
