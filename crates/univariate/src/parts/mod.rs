//! Reading each subexpression as a function of one inner quantity.
//!
//! The claim throughout: at each point where all the formulas are defined, every quantity is
//! defined, and each subexpression equals its [`Reading`]. A reading may be defined more widely.

mod chain;
mod expand;

pub(crate) use chain::Chain;

use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId, Stop};
use infimum_interval::Binary;
use rustc_hash::FxHashMap;

/// A function with more operations than this, written out, becomes a quantity of its own. That
/// keeps the analysis linear, and the tables cheap.
const MAX_SIZE: u32 = 200;
/// A sum with at most this many operations is opened wherever it is used.
const SHORT_SUM: u32 = 32;

/// A function of a quantity. The function is a formula in variable 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Reading {
    pub quantity: usize,
    pub function: NodeId,
}

/// A constant factor of a term, or the whole exponent of a factor.
pub(crate) type Weighted = (Reading, NodeId);

/// What functions are applied to. It refers only to earlier quantities.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    Variable(usize),
    /// A sum or a product, with one member for each quantity in it, in order.
    Chain(Chain, Vec<Weighted>),
    Binary(Binary, [Reading; 2]),
}

impl Quantity {
    pub fn readings(&self) -> Vec<Reading> {
        match self {
            Self::Variable(_) => Vec::new(),
            Self::Chain(_, members) => members.iter().map(|member| member.0).collect(),
            Self::Binary(_, operands) => operands.to_vec(),
        }
    }
}

/// Counts for a function that is written out with nothing shared.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    operations: u32,
    pub nonlinear: u32,
    /// How often the argument occurs.
    pub occurrences: u32,
}

impl Size {
    /// Whether a table would be cheap enough.
    pub fn is_moderate(self) -> bool {
        self.operations <= 3 * MAX_SIZE
    }
}

pub(crate) struct Analysis {
    /// A copy of the formulas' graph, to which the functions are added.
    pub graph: Graph,
    pub quantities: Vec<Quantity>,
    known: FxHashMap<Quantity, usize>,
    /// One for each of the first nodes of the graph.
    sizes: Vec<Size>,
    identity: NodeId,
}

impl Analysis {
    /// Reads `roots`, which are formulas in `dimension ≥ 1` variables.
    pub fn of(source: &Graph, roots: &[NodeId], dimension: usize) -> (Self, Vec<Reading>) {
        let mut graph = source.clone();
        let identity = graph.variable(0);
        let quantities = (0..dimension).map(Quantity::Variable).collect();
        let mut analysis =
            Self { graph, quantities, known: FxHashMap::default(), sizes: Vec::new(), identity };
        let nodes = source.reachable(roots);
        let (may_open, is_needed) = sums_to_open(source, &nodes, roots);
        let mut readings = vec![Reading { quantity: 0, function: identity }; source.node_count()];
        for id in nodes.into_iter().filter(|id| is_needed[id.index()]) {
            Stop::poll(100);
            let of = |operand: NodeId| readings[operand.index()];
            let reading = match source.node(id) {
                _ if source.fixed_value(id).is_some() => Reading { quantity: 0, function: id },
                Node::Variable(index) => Reading { quantity: index as usize, function: identity },
                _ if Sum::is_linear(source, id) => {
                    let sum = Sum::of(&mut analysis.graph, id, |inner| may_open[inner.index()]);
                    analysis.sum(sum.constant, sum.terms.iter().map(|&(w, term)| (of(term), w)))
                }
                Node::Unary(op, x) => {
                    Reading { function: analysis.graph.unary(op, of(x).function), ..of(x) }
                }
                Node::Binary(op, a, b) => analysis.binary(op, [of(a), of(b)]),
                Node::Constant(_) => unreachable!("a constant has a fixed value"),
            };
            readings[id.index()] = match analysis.size(reading.function).operations > MAX_SIZE {
                true => {
                    let alone = vec![(reading, analysis.graph.float(1.0))];
                    analysis.whole(Quantity::Chain(Chain::Sum, alone))
                }
                false => reading,
            };
        }
        (analysis, roots.iter().map(|root| readings[root.index()]).collect())
    }

    fn is_fixed(&self, id: NodeId) -> bool {
        self.graph.fixed_value(id).is_some()
    }

    /// `quantity` itself as a reading.
    fn whole(&mut self, quantity: Quantity) -> Reading {
        let index = *self.known.entry(quantity).or_insert_with_key(|quantity| {
            self.quantities.push(quantity.clone());
            self.quantities.len() - 1
        });
        Reading { quantity: index, function: self.identity }
    }

    fn binary(&mut self, op: Binary, [a, b]: [Reading; 2]) -> Reading {
        let quantity = match op {
            _ if self.is_fixed(a.function) => b.quantity,
            _ if self.is_fixed(b.function) || a.quantity == b.quantity => a.quantity,
            Binary::Mul | Binary::Div => {
                let factors = [(a, 1), (b, if op == Binary::Mul { 1 } else { -1 })];
                return self.multiply_out(factors).unwrap_or_else(|| self.product(factors));
            }
            _ => return self.whole(Quantity::Binary(op, [a, b])),
        };
        Reading { quantity, function: self.graph.rebuild(op, a.function, b.function) }
    }

    /// Whether each quantity is an affine function of the variables.
    pub fn affine_quantities(&mut self) -> Vec<bool> {
        let mut is_affine: Vec<bool> = Vec::with_capacity(self.quantities.len());
        for index in 0..self.quantities.len() {
            let quantity = &self.quantities[index];
            let is_sum = matches!(quantity, Quantity::Variable(_) | Quantity::Chain(Chain::Sum, _));
            let mut terms = quantity.readings().into_iter();
            let is_linear =
                |x: Reading| is_affine[x.quantity] && self.size(x.function).nonlinear == 0;
            let own = is_sum && terms.all(is_linear);
            is_affine.push(own);
        }
        is_affine
    }

    pub fn size(&mut self, function: NodeId) -> Size {
        if self.sizes.len() < self.graph.node_count() {
            self.sizes.resize(self.graph.node_count(), Size::default());
        }
        // A size is known once it counts the argument, and only new nodes lack one.
        let mut pending = vec![function];
        while let Some(&id) = pending.last() {
            let is_new = |x: &NodeId| self.sizes[x.index()].occurrences == 0 && !self.is_fixed(*x);
            if let Some(operand) = self.graph.node(id).operands().find(is_new) {
                pending.push(operand);
                continue;
            }
            let own = match self.graph.node(id) {
                _ if self.is_fixed(id) => return Size::default(),
                Node::Variable(_) => Size { occurrences: 1, ..Size::default() },
                _ => {
                    let nonlinear = u32::from(!Sum::is_linear(&self.graph, id));
                    Size { operations: 1, nonlinear, occurrences: 0 }
                }
            };
            let operands = self.graph.node(id).operands().map(|x| self.sizes[x.index()]);
            self.sizes[id.index()] = operands.fold(own, |a, b| Size {
                operations: a.operations.saturating_add(b.operations),
                nonlinear: a.nonlinear.saturating_add(b.nonlinear),
                occurrences: a.occurrences.saturating_add(b.occurrences),
            });
            pending.pop();
        }
        self.sizes[function.index()]
    }
}

/// For each node, whether a sum that uses it may open it, and whether it needs a reading.
fn sums_to_open(graph: &Graph, nodes: &[NodeId], roots: &[NodeId]) -> (Vec<bool>, Vec<bool>) {
    let (mut uses, mut lengths) = (vec![0_u32; graph.node_count()], vec![0; graph.node_count()]);
    let mut is_needed = vec![false; graph.node_count()];
    for &id in nodes {
        let is_sum = Sum::is_linear(graph, id);
        for operand in graph.node(id).operands() {
            uses[operand.index()] += 1;
            is_needed[operand.index()] |= !is_sum;
            if is_sum {
                lengths[id.index()] += 1 + u32::min(lengths[operand.index()], SHORT_SUM);
            }
        }
    }
    let may_open: Vec<bool> = uses
        .iter()
        .zip(&lengths)
        .map(|(&uses, &length)| uses == 1 || length <= SHORT_SUM)
        .collect();
    for &id in nodes {
        is_needed[id.index()] |= !may_open[id.index()] || !Sum::is_linear(graph, id);
    }
    roots.iter().for_each(|root| is_needed[root.index()] = true);
    (may_open, is_needed)
}
