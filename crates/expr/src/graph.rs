//! The store of shared subexpressions.

use crate::Constant;
use infimum_interval::{Binary, Decimal, Interval, Number, Regularity, Unary};
use num_rational::BigRational;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::{BuildHasher, Hash, Hasher};

/// A subexpression of one [`Graph`]. Operands have smaller ids than the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId {
    index: u32,
    /// A hash of the subexpression, by which a graph knows the ids of another from its own.
    check: u32,
}

impl Hash for NodeId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl NodeId {
    /// The position in the graph, below [`Graph::node_count`].
    pub fn index(self) -> usize {
        self.index as usize
    }
}

/// The outermost operation of a subexpression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The variable with this index.
    Variable(u32),
    /// A number, which [`Graph::leaf`] gives.
    Constant(u32),
    /// An operation of one argument.
    Unary(Unary, NodeId),
    /// An operation of two arguments.
    Binary(Binary, NodeId, NodeId),
}

impl Node {
    /// The arguments, in order.
    pub fn operands(self) -> impl DoubleEndedIterator<Item = NodeId> {
        match self {
            Self::Variable(_) | Self::Constant(_) => [None, None],
            Self::Unary(_, x) => [Some(x), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
        }
        .into_iter()
        .flatten()
    }
}

#[derive(Clone, Debug)]
struct Entry {
    node: Node,
    /// Encloses the value, if no variable occurs.
    fixed: Option<Interval>,
    total: bool,
    /// Whether it was written as `a^b`, so that its domain depends on what `b` turns out to be.
    is_power: bool,
    check: u32,
}

/// Formulas as a directed acyclic graph in which equal subexpressions are one node.
///
/// Building a node applies identities that change neither its value nor its domain, and does
/// arithmetic on rational constants exactly.
///
/// An operation on an id of another graph gives a formula that [`Problem::checked`] refuses.
/// Methods that only look at a node panic on such an id.
///
/// [`Problem::checked`]: crate::Problem::checked
#[derive(Clone, Debug, Default)]
pub struct Graph {
    entries: Vec<Entry>,
    constants: Vec<Constant>,
    nodes: FxHashMap<Node, NodeId>,
    floats: FxHashMap<u64, NodeId>,
    rationals: FxHashMap<(num_bigint::BigInt, num_bigint::BigInt), NodeId>,
    pi: Option<NodeId>,
    pub(crate) defers_rationals: bool,
    pub(crate) keeps_variables: bool,
    /// Whether some entry is a power.
    pub(crate) has_powers: bool,
    /// Whether some constant is no real number.
    pub(crate) has_invalid_constant: bool,
    /// Whether an id of another graph was given as an operand.
    pub(crate) has_foreign_node: bool,
}

impl Graph {
    /// A graph with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn owns(&self, id: NodeId) -> bool {
        self.entries.get(id.index()).is_some_and(|entry| entry.check == id.check)
    }

    #[inline]
    fn entry(&self, id: NodeId) -> &Entry {
        let entry = self.entries.get(id.index()).filter(|entry| entry.check == id.check);
        entry.expect("a node of another graph was used")
    }

    /// `id`, or else a stand-in, with a record that an id of another graph was given.
    #[inline]
    pub(crate) fn own(&mut self, id: NodeId) -> NodeId {
        if self.owns(id) {
            return id;
        }
        self.has_foreign_node = true;
        self.float(f64::NAN)
    }

    /// The id of the node at this position.
    fn id_at(&self, index: usize) -> NodeId {
        NodeId { index: index as u32, check: self.entries[index].check }
    }

    /// Whether `id` was written as `a^b`.
    pub(crate) fn is_power(&self, id: NodeId) -> bool {
        self.entry(id).is_power
    }

    /// Records that `id` was written as `a^b`, unless it has been folded to a number.
    pub(crate) fn mark_power(&mut self, id: NodeId) -> NodeId {
        if matches!(self.node(id), Node::Binary(Binary::Pow, ..) | Node::Unary(Unary::Sqrt, _)) {
            (self.entries[id.index()].is_power, self.has_powers) = (true, true);
        }
        id
    }

    /// The outermost operation of `id`.
    pub fn node(&self, id: NodeId) -> Node {
        self.entry(id).node
    }

    /// The constant, if `id` is a [`Node::Constant`].
    pub fn leaf(&self, id: NodeId) -> Option<&Constant> {
        match self.node(id) {
            Node::Constant(index) => Some(&self.constants[index as usize]),
            _ => None,
        }
    }

    /// Encloses the value of `id`, if no variable occurs in it. Empty means undefined.
    pub fn fixed_value(&self, id: NodeId) -> Option<Interval> {
        self.entry(id).fixed
    }

    /// The value of `id`, if it is a binary64 number.
    pub fn as_float(&self, id: NodeId) -> Option<f64> {
        match self.leaf(id) {
            Some(&Constant::Float(x)) => Some(x),
            _ => None,
        }
    }

    /// Whether `id` is proved to have a value whatever the variables are.
    pub fn is_total(&self, id: NodeId) -> bool {
        self.entry(id).total
    }

    /// The variable with this index.
    pub fn variable(&mut self, index: usize) -> NodeId {
        self.intern(Node::Variable(index as u32))
    }

    /// Exactly the binary64 number `x`. Infinities and NaN are undefined.
    pub fn float(&mut self, x: f64) -> NodeId {
        if !x.is_finite() {
            return self.push_constant(Constant::Range(Interval::EMPTY), Interval::EMPTY);
        }
        let x = x + 0.0;
        if let Some(&id) = self.floats.get(&x.to_bits()) {
            return id;
        }
        let id = self.push_constant(Constant::Float(x), Interval::point(x));
        self.floats.insert(x.to_bits(), id);
        id
    }

    /// Exactly `value`.
    pub fn rational(&mut self, value: BigRational) -> NodeId {
        let key = (value.numer().clone(), value.denom().clone());
        if let Some(&id) = self.rationals.get(&key) {
            return id;
        }
        let enclosure = Interval::from_rational(&value);
        let id = match enclosure.is_point() {
            true => self.float(enclosure.lo()),
            false => self.push_constant(Constant::Rational(value), enclosure),
        };
        self.rationals.insert(key, id);
        id
    }

    /// Exactly the decimal `value`.
    pub fn decimal(&mut self, value: &Decimal) -> NodeId {
        if let Some(rational) = value.to_rational() {
            return self.rational(rational);
        }
        let digits = self.rational(value.digits().clone().into());
        let ten = self.float(10.0);
        let scale = self.unary(Unary::Powi(value.exponent()), ten);
        self.binary(Binary::Mul, digits, scale)
    }

    /// π.
    pub fn pi(&mut self) -> NodeId {
        let id = self.pi.unwrap_or_else(|| self.push_constant(Constant::Pi, Interval::PI));
        *self.pi.insert(id)
    }

    /// An unknown number in `range`, independent of those from other calls.
    pub fn range(&mut self, range: Interval) -> NodeId {
        match range.is_point() {
            true => self.float(range.lo()),
            false => self.push_constant(Constant::Range(range), range),
        }
    }

    /// Every node that `roots` depend on, themselves included, operands first.
    pub fn reachable(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut seen: FxHashSet<NodeId> = FxHashSet::default();
        let mut found: Vec<NodeId> = roots.iter().copied().filter(|&id| seen.insert(id)).collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.node(id).operands().filter(|&operand| seen.insert(operand)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// The indices of the variables that occur in `roots`, in increasing order.
    pub fn variables_of(&self, roots: &[NodeId]) -> Vec<usize> {
        let index = |id: NodeId| match self.node(id) {
            Node::Variable(index) => Some(index as usize),
            _ => None,
        };
        let mut indices: Vec<usize> = self.reachable(roots).into_iter().filter_map(index).collect();
        indices.sort_unstable();
        indices
    }

    /// Evaluates `roots` straight from the graph, asking for the value of each leaf.
    ///
    /// A [`Tape`](crate::Tape) is faster for repeated use. This way can read constants at any
    /// precision.
    pub fn evaluate<N: Number>(
        &self,
        roots: &[NodeId],
        mut variable: impl FnMut(usize) -> N,
        mut constant: impl FnMut(&Constant) -> N,
    ) -> Vec<N> {
        let mut values: FxHashMap<NodeId, N> = FxHashMap::default();
        for id in self.reachable(roots) {
            let value = match self.node(id) {
                Node::Variable(index) => variable(index as usize),
                Node::Constant(index) => constant(&self.constants[index as usize]),
                Node::Unary(op, x) => values[&x].unary(op),
                Node::Binary(op, a, b) => values[&a].binary(op, &values[&b]),
            };
            values.insert(id, value);
        }
        roots.iter().map(|root| values[root].clone()).collect()
    }

    /// Rebuilds `roots` of `source` in this graph, with `variable(i)` in place of variable `i`.
    pub fn import(
        &mut self,
        source: &Self,
        roots: &[NodeId],
        mut variable: impl FnMut(&mut Self, usize) -> NodeId,
    ) -> Vec<NodeId> {
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for id in source.reachable(roots) {
            let copy = match source.node(id) {
                Node::Variable(index) => variable(self, index as usize),
                Node::Constant(index) => self.constant(&source.constants[index as usize]),
                Node::Unary(op, x) => self.unary(op, copies[&x]),
                Node::Binary(op, a, b) => self.rebuild(op, copies[&a], copies[&b]),
            };
            copies.insert(id, if source.is_power(id) { self.mark_power(copy) } else { copy });
        }
        roots.iter().map(|root| copies[root]).collect()
    }

    /// The node for a leaf of another graph.
    pub fn constant(&mut self, constant: &Constant) -> NodeId {
        match constant {
            Constant::Float(x) => self.float(*x),
            Constant::Rational(value) => self.rational(value.clone()),
            Constant::Pi => self.pi(),
            Constant::Range(range) => self.range(*range),
        }
    }

    /// The node exactly as given, with no identity applied but the folding of exact constants.
    pub(crate) fn intern(&mut self, node: Node) -> NodeId {
        if let Some(&id) = self.nodes.get(&node) {
            return id;
        }
        let entry = self.describe(node);
        let id = match entry.fixed {
            Some(value) if entry.total && value.is_point() => self.float(value.lo()),
            _ => self.push(entry),
        };
        self.nodes.insert(node, id);
        id
    }

    fn describe(&self, node: Node) -> Entry {
        let (fixed, regularity) = match node {
            Node::Variable(_) | Node::Constant(_) => (None, Regularity::Smooth),
            Node::Unary(op, x) => match self.fixed_value(x) {
                Some(x) => {
                    let value = x.unary(op);
                    (Some(value), op.regularity(&x, &value).lane(0))
                }
                None => (None, op.global_regularity()),
            },
            Node::Binary(op, a, b) => {
                let (a, b) = (self.fixed_value(a), self.fixed_value(b));
                let range = |x: Option<Interval>| x.unwrap_or(Interval::ENTIRE);
                let value = a.zip(b).map(|(a, b)| a.binary(op, &b));
                (value, op.regularity(&range(a), &range(b)).lane(0))
            }
        };
        let total = regularity >= Regularity::Defined && node.operands().all(|x| self.is_total(x));
        let mut checks = node.operands().map(|operand| operand.check);
        let check = check_of((node, checks.next(), checks.next()));
        Entry { node, fixed, total, is_power: false, check }
    }

    fn push_constant(&mut self, constant: Constant, enclosure: Interval) -> NodeId {
        let node = Node::Constant(self.constants.len() as u32);
        let ends = [enclosure.lo(), enclosure.hi()].map(f64::to_bits);
        let check = match &constant {
            Constant::Rational(value) => check_of((value.numer(), value.denom())),
            _ => check_of(ends),
        };
        self.constants.push(constant);
        let total = !enclosure.is_empty();
        self.has_invalid_constant |= !total;
        self.push(Entry { node, fixed: Some(enclosure), total, is_power: false, check })
    }

    fn push(&mut self, entry: Entry) -> NodeId {
        self.entries.push(entry);
        self.id_at(self.entries.len() - 1)
    }
}

fn check_of(content: impl Hash) -> u32 {
    let hash = FxBuildHasher.hash_one(content);
    (hash ^ hash >> 32) as u32
}
