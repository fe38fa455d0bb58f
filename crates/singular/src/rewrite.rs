//! Copies of a block in which some subexpressions are replaced.

use crate::block::Block;
use infimum_exact::{Expander, fraction_near};
use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::num_rational::BigRational;
use infimum_interval::{Binary, Interval};
use rustc_hash::FxHashMap;

/// The work of copying and compiling one node.
pub const COMPILE_WORK: u64 = 100;
/// The work of evaluating one constant exactly: about a millisecond.
const FOLD_BUDGET: u64 = 150_000;

/// Copies formulas to a new graph. Unlike separate imports, they share their interval constants.
pub(crate) struct Copier<'a> {
    source: &'a Graph,
    pub graph: Graph,
    copies: FxHashMap<NodeId, NodeId>,
    /// Whether a constant that is proved rational, such as `sin(pi)`, becomes that number.
    pub folds: bool,
}

/// Gives what stands for a node of the source, if not its copy. The operands are copies already.
pub(crate) type Replace<'a> = &'a mut dyn FnMut(&mut Graph, NodeId, Node) -> Option<NodeId>;

impl<'a> Copier<'a> {
    pub fn new(source: &'a Graph) -> Self {
        Self { source, graph: Graph::new(), copies: FxHashMap::default(), folds: false }
    }

    pub fn copy(&mut self, roots: &[NodeId], replace: Replace<'_>) -> Vec<NodeId> {
        for id in self.source.reachable(roots) {
            let node = match self.source.node(id) {
                _ if self.copies.contains_key(&id) => continue,
                Node::Unary(op, x) => Node::Unary(op, self.copies[&x]),
                Node::Binary(op, a, b) => Node::Binary(op, self.copies[&a], self.copies[&b]),
                leaf => leaf,
            };
            let graph = &mut self.graph;
            let copy = replace(graph, id, node).unwrap_or_else(|| match self.source.leaf(id) {
                Some(constant) => graph.constant(constant),
                None => build(graph, node),
            });
            let exact = self.folds.then(|| rational_value(graph, copy)).flatten();
            self.copies.insert(id, exact.map_or(copy, |value| graph.rational(value)));
        }
        roots.iter().map(|root| self.copies[root]).collect()
    }

    /// The constraints of `block`, whose graph is the source, on its variables `kept`.
    pub fn into_block(mut self, block: &Block, kept: Vec<usize>, replace: Replace<'_>) -> Block {
        let equations = self.copy(&block.equations, replace);
        let inequalities = self.copy(&block.inequalities, replace);
        let mut face = |node: Option<NodeId>| Some(self.copy(&[node?], replace)[0]);
        let faces = kept.iter().map(|&i| block.faces[i].map(&mut face)).collect();
        Block {
            bounds: kept.iter().map(|&i| block.bounds[i].clone()).collect(),
            integers: (0..kept.len()).filter(|&i| block.is_integer(kept[i])).collect(),
            constants: Block::interval_constants(&self.graph, &equations),
            strict: block.strict.clone(),
            variables: kept,
            graph: self.graph,
            equations,
            inequalities,
            faces,
        }
    }
}

/// The node for a variable, or for an operation whose operands are in `graph`.
pub(crate) fn build(graph: &mut Graph, node: Node) -> NodeId {
    match node {
        Node::Variable(index) => graph.variable(index as usize),
        Node::Unary(op, x) => graph.unary(op, x),
        Node::Binary(op, a, b) => graph.rebuild(op, a, b),
        Node::Constant(_) => unreachable!("a constant is copied from its own graph"),
    }
}

/// The value of a constant operation, if it is proved to be defined and a simple fraction.
fn rational_value(graph: &Graph, id: NodeId) -> Option<BigRational> {
    let value = graph.fixed_value(id).filter(|x| x.is_bounded() && graph.leaf(id).is_none())?;
    fraction_near(value.mid(), value.width())?;
    let mut expander = Expander::new(0, FOLD_BUDGET);
    let exact = expander.expand(graph, &[id], |_| None)?;
    exact[0].as_constant().filter(|_| expander.is_defined).cloned()
}

/// A real number that is known exactly.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    /// A bound of its variable, in the block's graph.
    Face(NodeId),
    Fraction(BigRational),
    /// This multiple of π.
    Turns(BigRational),
}

impl Value {
    pub fn node(&self, copier: &mut Copier<'_>) -> NodeId {
        match self {
            Self::Face(node) => copier.copy(&[*node], &mut |_, _, _| None)[0],
            Self::Fraction(value) => copier.graph.rational(value.clone()),
            Self::Turns(turns) => {
                let (turns, pi) = (copier.graph.rational(turns.clone()), copier.graph.pi());
                copier.graph.binary(Binary::Mul, turns, pi)
            }
        }
    }
}

/// A block with exact values in place of some variables. It has the same roots as its parent has
/// with those values. Its `variables` are the indices of the others in the parent.
pub struct Section {
    /// The system that is left.
    pub block: Block,
    /// Each variable of the parent, as a formula of `block`.
    pub coordinates: Vec<NodeId>,
}

impl Section {
    /// The part of a box of the parent that is in the variables of the section.
    pub fn project(&self, region: &[Interval]) -> Vec<Interval> {
        self.block.variables.iter().map(|&i| region[i]).collect()
    }

    /// A box of the section, as one of the parent.
    pub fn embed(&self, own: &[Interval]) -> Vec<Interval> {
        debug_assert_eq!(own.len(), self.block.variables.len());
        let mut own = own.iter().copied();
        let side = |&id| self.block.graph.fixed_value(id).or_else(|| own.next());
        self.coordinates.iter().filter_map(side).collect()
    }
}

impl Block {
    /// A copy on the same variables.
    pub(crate) fn rewritten(&self, replace: Replace<'_>) -> Self {
        Copier::new(&self.graph).into_block(self, (0..self.variables.len()).collect(), replace)
    }

    /// A copy whose graph holds nothing but its own formulas.
    #[doc(hidden)]
    pub fn compact(&self) -> Self {
        self.rewritten(&mut |_, _, _| None)
    }

    /// The copy in which each of the interval constants lies in its one of `ranges`.
    #[doc(hidden)]
    pub fn with_constants(&self, ranges: &[Interval]) -> Self {
        let mut narrower = |graph: &mut Graph, id: NodeId, _| {
            Some(graph.range(ranges[self.constants.binary_search(&id).ok()?]))
        };
        self.rewritten(&mut narrower)
    }

    /// Puts in the `values`. Their bounds become inequalities, and equations that become `0 = 0`
    /// are left out.
    pub(crate) fn section(&self, values: &[Option<Value>]) -> Section {
        let mut copier = Copier { folds: true, ..Copier::new(&self.graph) };
        let (mut kept, mut coordinates, mut limits) = (Vec::new(), Vec::new(), Vec::new());
        for (index, value) in values.iter().enumerate() {
            let Some(value) = value.as_ref().map(|value| value.node(&mut copier)) else {
                coordinates.push(copier.graph.variable(kept.len()));
                kept.push(index);
                continue;
            };
            let faces = self.faces[index].map(|face| Some(Value::Face(face?).node(&mut copier)));
            limits.extend(excesses(&mut copier.graph, value, faces));
            coordinates.push(value);
        }
        let mut coordinate = |_: &mut Graph, _, node| match node {
            Node::Variable(index) => Some(coordinates[index as usize]),
            _ => None,
        };
        let mut block = copier.into_block(self, kept, &mut coordinate);
        block.equations.retain(|&equation| block.graph.as_float(equation) != Some(0.0));
        limits.retain(|&limit| block.graph.fixed_value(limit).is_none_or(|x| x.hi() > 0.0));
        block.inequalities.extend(limits);
        block.strict.resize(block.inequalities.len(), false);
        Section { block, coordinates }
    }
}

/// The formulas that are at most 0 where `x` lies between its `faces`.
pub(crate) fn excesses(graph: &mut Graph, x: NodeId, faces: [Option<NodeId>; 2]) -> Vec<NodeId> {
    let pairs = [faces[0].zip(Some(x)), Some(x).zip(faces[1])];
    pairs.into_iter().flatten().map(|(a, b)| graph.binary(Binary::Sub, a, b)).collect()
}
