//! The store of shared subexpressions.

mod node;
pub(crate) mod storage;
mod walk;

pub use node::{Node, NodeId};

use crate::constant::FractionKey;
use crate::{Constant, Stop};
use infimum_interval::{Binary, Decimal, Interval, Number, Regularity, Unary};
use num_rational::BigRational;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hash};
use storage::{NodeKey, insert};

/// The work of making or finding a node, and a fraction, for [`Stop::poll`].
const NODE_WORK: usize = 8;
const FRACTION_WORK: usize = 50;

#[derive(Clone, Debug)]
struct Entry {
    node: Node,
    /// Encloses the value, if no variable occurs.
    value: Interval,
    is_fixed: bool,
    total: bool,
    /// Whether it was written as `a^b`, so that its domain depends on what `b` turns out to be.
    is_power: bool,
    /// How many guards of conditionals end in it, one around the other.
    guards: u8,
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
#[derive(Debug, Default)]
pub struct Graph {
    entries: Vec<Entry>,
    constants: Vec<Constant>,
    nodes: FxHashMap<NodeKey, u32>,
    floats: FxHashMap<u64, NodeId>,
    rationals: FxHashMap<FractionKey, NodeId>,
    /// How many of the constants are fractions.
    fractions: usize,
    pi: Option<NodeId>,
    pub(crate) defers_rationals: bool,
    pub(crate) keeps_variables: bool,
    /// Whether some entry is a power.
    pub(crate) has_powers: bool,
    has_jumps: bool,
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

    pub(crate) fn guards(&self, id: NodeId) -> u8 {
        self.entry(id).guards
    }

    pub(crate) fn mark_guards(&mut self, id: NodeId, guards: u8) {
        self.entries[id.index()].guards = guards.max(self.guards(id));
    }

    /// Records that `id` has a value whatever the variables are, though its operation has a domain.
    pub(crate) fn mark_total(&mut self, id: NodeId) {
        self.entries[id.index()].total = true;
    }

    /// Whether some node, in use or not, is a `sign`, `floor` or `ceil` of a variable formula.
    /// Conditionals and rounding are written with those.
    pub fn has_jumps(&self) -> bool {
        self.has_jumps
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
        let entry = self.entry(id);
        entry.is_fixed.then_some(entry.value)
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
        insert(&mut self.floats, x.to_bits(), id);
        id
    }

    /// Exactly `value`.
    pub fn rational(&mut self, value: BigRational) -> NodeId {
        Stop::poll(FRACTION_WORK + value.denom().bits() as usize);
        let key = FractionKey::of(&value);
        if let Some(&id) = self.rationals.get(&key) {
            return id;
        }
        let enclosure = Interval::from_rational(&value);
        let id = match enclosure.is_point() {
            true => self.float(enclosure.lo()),
            false => self.push_constant(Constant::Rational(value), enclosure),
        };
        insert(&mut self.rationals, key, id);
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
        Stop::poll(NODE_WORK);
        let key = NodeKey::of(node);
        if let Some(&index) = self.nodes.get(&key) {
            return self.id_at(index as usize);
        }
        let entry = self.describe(node);
        self.has_jumps |= node.is_jump() && !entry.is_fixed;
        let id = match entry.is_fixed && entry.total && entry.value.is_point() {
            true => self.float(entry.value.lo()),
            false => self.push(entry),
        };
        insert(&mut self.nodes, key, id.index);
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
        let (value, is_fixed) = (fixed.unwrap_or(Interval::ENTIRE), fixed.is_some());
        Entry { node, value, is_fixed, total, is_power: false, guards: 0, check }
    }

    fn push_constant(&mut self, constant: Constant, enclosure: Interval) -> NodeId {
        let node = Node::Constant(self.constants.len() as u32);
        let ends = [enclosure.lo(), enclosure.hi()].map(f64::to_bits);
        let check = match &constant {
            Constant::Rational(value) => check_of((value.numer(), value.denom())),
            _ => check_of(ends),
        };
        self.fractions += usize::from(matches!(constant, Constant::Rational(_)));
        self.constants.push(constant);
        let total = !enclosure.is_empty();
        self.has_invalid_constant |= !total;
        self.push(Entry {
            node,
            value: enclosure,
            is_fixed: true,
            total,
            is_power: false,
            guards: 0,
            check,
        })
    }

    fn push(&mut self, entry: Entry) -> NodeId {
        Stop::poll(NODE_WORK);
        self.entries.push(entry);
        self.id_at(self.entries.len() - 1)
    }
}

fn check_of(content: impl Hash) -> u32 {
    let hash = FxBuildHasher.hash_one(content);
    (hash ^ hash >> 32) as u32
}
