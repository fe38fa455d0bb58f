//! The canonical form of a problem's formulas, by which a symmetry is proved.
//!
//! Two formulas have the same form if they differ only in the order and grouping of sums, products,
//! minima and maxima, and in where signs stand in sums, products, and even and odd functions. None
//! of that changes a value or a domain.

use crate::Map;
use infimum_expr::{Graph, Node, NodeId, Problem, Relation, Stop};
use infimum_interval::{Binary, Unary};
use rustc_hash::FxHashMap;

/// Opening shared sums repeats them. This many visits for each node keep the analysis linear.
const VISITS_PER_NODE: usize = 32;
/// The work of finding a term in a table.
pub(crate) const LOOKUP_WORK: usize = 8;

/// A term of the form, or its negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signed(u32);

impl Signed {
    fn of(term: usize) -> Self {
        Self(2 * term as u32)
    }

    pub fn term(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    fn unsigned(self) -> Self {
        Self(self.0 & !1)
    }
}

/// The outermost operation of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Variable(usize),
    /// The number of a constant's magnitude, or of its node if it is not rational.
    Rational(usize),
    Opaque(usize),
    Unary(Unary),
    /// `Add`, `Mul`, `Min` and `Max` take any number of operands. `Sub` and `Div` do not occur.
    Binary(Binary),
}

/// What an operation does with the signs of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Parity {
    /// It changes sign if all do.
    Sum,
    /// It changes sign with each: a product, or an odd function.
    Odd,
    Even,
    Neither,
}

impl Op {
    pub fn parity(self) -> Parity {
        use Unary::{Abs, Asin, Asinh, Atan, Atanh, Cos, Cosh, Powi, Recip, Sign};
        use Unary::{Sin, Sinh, Sqr, Tan, Tanh};
        match self {
            Self::Binary(Binary::Add) => Parity::Sum,
            Self::Unary(Sqr | Abs | Cos | Cosh) => Parity::Even,
            Self::Unary(Powi(n)) if n % 2 == 0 => Parity::Even,
            Self::Binary(Binary::Mul)
            | Self::Unary(Powi(_) | Recip | Sign | Sin | Tan | Sinh | Tanh)
            | Self::Unary(Asin | Atan | Asinh | Atanh) => Parity::Odd,
            Self::Unary(Unary::Special(function)) => match function.parity() {
                Some(infimum_interval::Parity::Even) => Parity::Even,
                Some(infimum_interval::Parity::Odd) => Parity::Odd,
                None => Parity::Neither,
            },
            _ => Parity::Neither,
        }
    }

    pub fn commutes(self) -> bool {
        matches!(self, Self::Binary(Binary::Add | Binary::Mul | Binary::Min | Binary::Max))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub op: Op,
    pub operands: Vec<Signed>,
}

impl Term {
    /// Makes it canonical, and says whether that has negated it.
    fn normalize(&mut self) -> bool {
        let (operands, parity) = (&mut self.operands, self.op.parity());
        let is_odd = operands.iter().fold(false, |odd, operand| odd ^ operand.is_negated());
        if matches!(parity, Parity::Odd | Parity::Even) {
            operands.iter_mut().for_each(|operand| *operand = operand.unsigned());
        }
        if self.op.commutes() {
            operands.sort_unstable();
        }
        if parity == Parity::Sum {
            let mut negative: Vec<Signed> = operands.iter().map(|x| x.negated_if(true)).collect();
            negative.sort_unstable();
            if negative < *operands {
                *operands = negative;
                return true;
            }
        }
        parity == Parity::Odd && is_odd
    }
}

/// What is asked of a formula. A symmetry keeps the set of formulas of each role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    Objective,
    AtMost { strict: bool, slack: Option<NodeId> },
    Equal { slack: Option<NodeId> },
}

impl Role {
    pub fn ignores_sign(self) -> bool {
        matches!(self, Self::Equal { .. })
    }
}

/// The objective and the constraints, with each distinct term once.
#[derive(Default)]
pub(crate) struct Form {
    /// Operands come first, and term `i` is variable `i`.
    pub terms: Vec<Term>,
    numbers: FxHashMap<Term, usize>,
    /// In increasing order, without repeats.
    pub roots: Vec<(Role, Signed)>,
    pub dimension: usize,
    /// How many terms and operands there are.
    pub size: usize,
}

/// An operand of a chain of one operation.
struct Operand {
    id: NodeId,
    is_negated: bool,
    is_divisor: bool,
}

impl Form {
    /// `None` if it would be much larger than the graph.
    pub fn of(problem: &Problem) -> Option<Self> {
        let (graph, dimension) = (problem.graph(), problem.variables().len());
        let constraints = problem.constraints().iter().map(|one| match one.relation {
            Relation::AtMost => (Role::AtMost { strict: one.strict, slack: one.slack }, one.body),
            Relation::Equal => (Role::Equal { slack: one.slack }, one.body),
        });
        let objective = problem.objective().map(|id| (Role::Objective, id));
        let (roles, bodies): (Vec<Role>, Vec<NodeId>) = constraints.chain(objective).unzip();
        let mut form = Self { dimension, ..Self::default() };
        (0..dimension).for_each(|variable| _ = form.intern(Op::Variable(variable), Vec::new()));
        let mut known: FxHashMap<NodeId, Signed> = FxHashMap::default();
        let mut magnitudes = FxHashMap::default();
        for (id, op, operands) in chains(graph, &bodies)?.into_iter().rev() {
            Stop::poll(LOOKUP_WORK * (1 + operands.len()));
            let signed = if let Some(value) = graph.exact_value(id) {
                let (count, negative) = (magnitudes.len(), -value.clone());
                let is_negative = value < negative;
                let magnitude = if is_negative { negative } else { value }.into_raw();
                let number = *magnitudes.entry(magnitude).or_insert(count);
                form.intern(Op::Rational(number), Vec::new()).negated_if(is_negative)
            } else {
                let operand = |one: Operand| match known[&one.id].negated_if(one.is_negated) {
                    signed if one.is_divisor => form.intern(Op::Unary(Unary::Recip), vec![signed]),
                    signed => signed,
                };
                let operands = operands.into_iter().map(operand).collect();
                form.intern(op, operands)
            };
            known.insert(id, signed);
        }
        form.roots = canonical(roles.into_iter().zip(bodies.iter().map(|id| known[id])));
        Some(form)
    }

    fn intern(&mut self, op: Op, operands: Vec<Signed>) -> Signed {
        if let (true, &[only]) = (op.commutes(), &operands[..]) {
            return only;
        }
        let mut term = Term { op, operands };
        let is_negated = term.normalize();
        let number = *self.numbers.entry(term).or_insert_with_key(|term| {
            self.size += 1 + term.operands.len();
            self.terms.push(term.clone());
            self.terms.len() - 1
        });
        Signed::of(number).negated_if(is_negated)
    }

    /// Whether the formulas are the same after `map`. This is a proof: no hash decides it.
    pub fn is_kept_by(&self, map: &Map) -> bool {
        Stop::poll(LOOKUP_WORK * self.size);
        let mut images: Vec<Signed> = (0..self.terms.len()).map(Signed::of).collect();
        for entry in map.entries() {
            images[entry.to] = Signed::of(entry.from).negated_if(entry.is_negated);
        }
        let image_of = |images: &[Signed], x: Signed| images[x.term()].negated_if(x.is_negated());
        let mut image = Term { op: Op::Variable(0), operands: Vec::new() };
        for (index, term) in self.terms.iter().enumerate().skip(self.dimension) {
            image.op = term.op;
            image.operands.clear();
            image.operands.extend(term.operands.iter().map(|&x| image_of(&images, x)));
            if image.operands != term.operands {
                let is_negated = image.normalize();
                let Some(&number) = self.numbers.get(&image) else { return false };
                images[index] = Signed::of(number).negated_if(is_negated);
            }
        }
        canonical(self.roots.iter().map(|&(role, x)| (role, image_of(&images, x)))) == self.roots
    }
}

fn canonical(roots: impl Iterator<Item = (Role, Signed)>) -> Vec<(Role, Signed)> {
    let plain =
        |(role, x): (Role, Signed)| (role, if role.ignores_sign() { x.unsigned() } else { x });
    let mut roots: Vec<(Role, Signed)> = roots.map(plain).collect();
    roots.sort_unstable();
    roots.dedup();
    roots
}

/// The nodes that become terms, users first, each with the operands of the longest chain of its
/// operation.
fn chains(graph: &Graph, roots: &[NodeId]) -> Option<Vec<(NodeId, Op, Vec<Operand>)>> {
    let nodes = graph.reachable(roots);
    let mut visits = VISITS_PER_NODE * nodes.len();
    let mut is_needed = vec![false; graph.node_count()];
    roots.iter().for_each(|id| is_needed[id.index()] = true);
    let mut chains = Vec::new();
    for id in nodes.into_iter().rev() {
        if !is_needed[id.index()] {
            continue;
        }
        let op = match graph.node(id) {
            Node::Variable(index) => Op::Variable(index as usize),
            Node::Constant(_) => Op::Opaque(id.index()),
            Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Sub, ..) => Op::Binary(Binary::Add),
            Node::Binary(Binary::Div, ..) => Op::Binary(Binary::Mul),
            Node::Unary(op, _) => Op::Unary(op),
            Node::Binary(op, ..) => Op::Binary(op),
        };
        let plain = |id| Operand { id, is_negated: false, is_divisor: false };
        let operands = match op {
            Op::Binary(op) if Op::Binary(op).commutes() => open(graph, id, op, &mut visits)?,
            _ => graph.node(id).operands().map(plain).collect(),
        };
        operands.iter().for_each(|operand| is_needed[operand.id.index()] = true);
        chains.push((id, op, operands));
    }
    Some(chains)
}

/// The operands of the chain of `op` at `root`; `None` if the `visits` run out.
fn open(graph: &Graph, root: NodeId, op: Binary, visits: &mut usize) -> Option<Vec<Operand>> {
    let (mut operands, mut pending) = (Vec::new(), vec![(root, false)]);
    while let Some((id, is_negated)) = pending.pop() {
        Stop::poll(1);
        *visits = visits.checked_sub(1)?;
        match (op, graph.node(id)) {
            (Binary::Add | Binary::Mul, Node::Unary(Unary::Neg, x)) => {
                pending.push((x, !is_negated))
            }
            (Binary::Add, Node::Binary(Binary::Sub, a, b)) => {
                pending.extend([(a, is_negated), (b, !is_negated)])
            }
            (Binary::Mul, Node::Binary(Binary::Div, a, b)) => {
                pending.push((a, is_negated));
                operands.push(Operand { id: b, is_negated: false, is_divisor: true });
            }
            (_, Node::Binary(own, a, b)) if own == op => {
                pending.extend([(a, is_negated), (b, is_negated && op == Binary::Add)])
            }
            _ => operands.push(Operand { id, is_negated, is_divisor: false }),
        }
    }
    Some(operands)
}
