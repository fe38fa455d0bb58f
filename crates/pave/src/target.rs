//! Constraints as the values that a formula may take.

use infimum_expr::{Constraint, Graph, Node, NodeId, Relation, Stop};
use infimum_interval::{Binary, Enclosure, Interval, Mask, Number, Unary};
use std::collections::BTreeMap;

/// The allowed values of a formula, from outside and from inside. The two differ where an end is
/// excluded, is no binary64 number, or is an interval constant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    /// Holds every value that is allowed for some choice of the interval constants.
    pub outer: Interval,
    /// Holds only values that are allowed for every such choice.
    pub inner: Interval,
    /// Whether the lower and the upper end of `outer` are not allowed themselves.
    pub strict: [bool; 2],
}

impl Target {
    pub fn closed(outer: Interval, inner: Interval) -> Self {
        Self { outer, inner, strict: [false; 2] }
    }

    /// The values below 0, and 0 itself unless `strict`.
    pub fn nonpositive(strict: bool) -> Self {
        // The least normal number serves as well as a subnormal one, which is slow.
        let inner = Interval::new(f64::NEG_INFINITY, if strict { -f64::MIN_POSITIVE } else { 0.0 });
        Self { outer: -Interval::NONNEGATIVE, inner, strict: [false, strict] }
    }

    fn of(constraint: &Constraint) -> Self {
        match constraint.relation {
            Relation::Equal => Self::closed(Interval::ZERO, Interval::ZERO),
            Relation::AtMost => Self::nonpositive(constraint.strict),
        }
    }

    /// The lanes in which no member of `value` is allowed.
    #[inline]
    pub fn refutes<E: Enclosure>(&self, value: &E) -> Mask {
        let [low, high] = self.strict;
        value.meet(&E::constant(self.outer)).empty_lanes()
            | if low { value.at_most(self.outer.lo()) } else { 0 }
            | if high { value.at_least(self.outer.hi()) } else { 0 }
    }

    /// The lanes in which `value` has members, and all are allowed.
    #[inline]
    pub fn admits<E: Enclosure>(&self, value: &E) -> Mask {
        value.at_least(self.inner.lo()) & value.at_most(self.inner.hi())
    }

    /// The target of `a`, if this is that of `-a`.
    fn negated(self) -> Self {
        Self { outer: -self.outer, inner: -self.inner, strict: [self.strict[1], self.strict[0]] }
    }

    /// The target of `a`, if this is that of `a + term`.
    fn minus(self, term: Interval) -> Self {
        let moved = |end: f64, inward: fn(Interval) -> f64| match end.is_finite() {
            true => inward(Interval::point(end) - term),
            false => end,
        };
        let (lo, hi) = (moved(self.inner.lo(), Interval::hi), moved(self.inner.hi(), Interval::lo));
        Self { outer: self.outer - term, inner: Interval::new(lo, hi), ..self }
    }

    /// The target of `a`, if this is that of `|a|` or `a²` and has no lower end. `root` undoes the
    /// operation.
    fn mirrored(self, root: impl Fn(Interval) -> Interval) -> Self {
        let radius = |allowed: Interval| match allowed.hi() {
            f64::INFINITY => Interval::new(f64::MAX, f64::INFINITY),
            end => root(Interval::point(end)),
        };
        let (outer, inner) = (radius(self.outer).hi(), radius(self.inner).lo());
        let inner = if inner.is_finite() { Interval::new(-inner, inner) } else { Interval::EMPTY };
        Self { outer: Interval::new(-outer, outer), inner, strict: [self.strict[1]; 2] }
    }

    /// The values that both allow.
    fn and(self, other: Self) -> Self {
        let outer = self.outer.intersect(other.outer);
        let excludes = |side: usize, end: fn(Interval) -> f64| {
            [self, other].iter().any(|one| one.strict[side] && end(one.outer) == end(outer))
        };
        let strict = [excludes(0, Interval::lo), excludes(1, Interval::hi)];
        Self { outer, inner: self.inner.intersect(other.inner), strict }
    }

    fn is_upper_bound(&self) -> bool {
        self.outer.lo() == f64::NEG_INFINITY && self.has_no_inner_end(self.inner.lo())
    }

    fn is_lower_bound(&self) -> bool {
        self.outer.hi() == f64::INFINITY && self.has_no_inner_end(self.inner.hi())
    }

    fn has_no_inner_end(&self, end: f64) -> bool {
        !self.inner.is_empty() && end.is_infinite()
    }
}

/// A formula that must be defined and have an allowed value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Requirement {
    pub formula: NodeId,
    pub target: Target,
    /// If so, one value is allowed for each choice of the interval constants.
    pub is_equation: bool,
}

impl Requirement {
    /// The same requirement on the operands of its formula, if that is simpler.
    fn opened(self, graph: &Graph) -> Option<[Option<Self>; 2]> {
        let Self { target, is_equation, .. } = self;
        let on = |formula, target| Some(Self { formula, target, is_equation });
        let constant = |id: NodeId| graph.fixed_value(id).filter(|_| graph.is_total(id));
        let is_upper = !is_equation && target.is_upper_bound();
        let is_lower = !is_equation && target.is_lower_bound();
        let only = match graph.node(self.formula) {
            Node::Unary(Unary::Neg, a) => on(a, target.negated()),
            Node::Unary(Unary::Abs, a) if is_upper => on(a, target.mirrored(|end| end)),
            Node::Unary(Unary::Sqr, a) if is_upper => on(a, target.mirrored(|end| end.sqrt())),
            // A constant term comes first.
            Node::Binary(Binary::Add, a, b) => on(b, target.minus(constant(a)?)),
            Node::Binary(Binary::Sub, a, b) => match constant(b) {
                Some(term) => on(a, target.minus(-term)),
                None => on(b, target.minus(constant(a)?).negated()),
            },
            Node::Binary(Binary::Max, a, b) if is_upper => {
                return Some([a, b].map(|x| on(x, target)));
            }
            Node::Binary(Binary::Min, a, b) if is_lower => {
                return Some([a, b].map(|x| on(x, target)));
            }
            _ => return None,
        };
        Some([only, None])
    }
}

/// Requirements that allow the same points as `constraints`. The two sides of a range, however they
/// are written, become one, so that its formula is evaluated once.
///
/// `analysis::ranges` would multiply sums out, which widens a product with an interval constant.
pub(crate) fn requirements(graph: &Graph, constraints: &[Constraint]) -> Vec<Requirement> {
    let mut all: Vec<Requirement> = Vec::new();
    // An equation stays apart from other constraints: its target must hold its own value.
    let mut places: BTreeMap<(NodeId, bool), usize> = BTreeMap::new();
    // Shared operands could be opened exponentially often.
    let mut openings = 2 * graph.node_count() + 8 * constraints.len();
    for constraint in constraints {
        let (formula, is_equation) = (constraint.body, constraint.relation == Relation::Equal);
        let mut pending =
            vec![Requirement { formula, target: Target::of(constraint), is_equation }];
        while let Some(one) = pending.pop() {
            Stop::poll(20);
            if let Some(parts) = one.opened(graph).filter(|_| openings > 0) {
                openings -= 1;
                pending.extend(parts.into_iter().rev().flatten());
                continue;
            }
            let key = (if is_equation { formula } else { one.formula }, is_equation);
            let place = *places.entry(key).or_insert(all.len());
            match all.get_mut(place) {
                Some(known) => known.target = known.target.and(one.target),
                None => all.push(one),
            }
        }
    }
    all
}
