//! The columns of a lifting while it is built.
//!
//! Column `k` is variable `k` of a graph, and a lifted formula is a linear formula of that graph.
//! So coefficients stay exact, and equal terms are one column. Every column that is made has a
//! value at each feasible point.

use crate::function::Function;
use crate::model::Curve;
use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::{Binary, Interval, Number, Unary};
use rustc_hash::FxHashMap;

/// The most entries of all sums that are opened, and the most columns.
const MAX_ENTRIES: usize = 1_000_000;
const MAX_COLUMNS: usize = 20_000;

/// `constant + Σ scale * column`, in increasing order of column.
#[derive(Clone, Debug)]
pub(super) struct Linear {
    pub constant: NodeId,
    pub entries: Vec<(usize, NodeId)>,
}

/// `scale * column + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Scaled {
    pub scale: NodeId,
    pub column: usize,
    pub offset: NodeId,
}

/// A [`Function`] whose exponent is exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Unary(Unary),
    Power(NodeId),
    Entropy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Definition {
    Variable,
    Sum(NodeId),
    Product([usize; 2]),
    Curve(Shape, Scaled),
    Other(Binary, [usize; 2]),
}

pub(super) struct Columns {
    pub graph: Graph,
    pub definitions: Vec<Definition>,
    pub ranges: Vec<Interval>,
    pub is_whole: Vec<bool>,
    pub known: FxHashMap<Definition, usize>,
    /// Each sum with its first scale divided out, its column, and the scale that it has there.
    sums: FxHashMap<NodeId, (usize, NodeId)>,
    entries_left: usize,
    pub zero: NodeId,
    pub one: NodeId,
}

impl Columns {
    pub fn new(domain: &[Interval], is_whole: &[bool]) -> Self {
        let mut graph = Graph::new();
        Self {
            zero: graph.float(0.0),
            one: graph.float(1.0),
            graph,
            definitions: vec![Definition::Variable; domain.len()],
            ranges: domain.to_vec(),
            is_whole: is_whole.to_vec(),
            known: FxHashMap::default(),
            sums: FxHashMap::default(),
            entries_left: MAX_ENTRIES,
        }
    }

    /// Encloses a constant that is proved to have a value, and a moderate one.
    pub fn number(&self, constant: NodeId) -> Option<Interval> {
        self.graph
            .fixed_value(constant)
            .filter(|value| value.is_bounded() && self.graph.is_total(constant))
    }

    pub fn is_positive(&self, constant: NodeId) -> bool {
        self.number(constant).is_some_and(|value| value.lo() > 0.0)
    }

    pub fn is_whole_number(&self, constant: NodeId) -> bool {
        self.graph.as_float(constant).is_some_and(|x| x.fract() == 0.0)
    }

    pub fn open(&mut self, formula: NodeId) -> Option<Linear> {
        let Sum { constant, terms } = Sum::of(&mut self.graph, formula, |_| true);
        self.entries_left = self.entries_left.checked_sub(terms.len() + 1)?;
        let entry = |(scale, term): (NodeId, NodeId)| match self.graph.node(term) {
            Node::Variable(column) => self.number(scale).map(|_| (column as usize, scale)),
            _ => None,
        };
        let mut entries: Vec<(usize, NodeId)> =
            terms.into_iter().map(entry).collect::<Option<_>>()?;
        entries.sort_unstable();
        self.number(constant).map(|_| Linear { constant, entries })
    }

    pub fn close(&mut self, linear: &Linear) -> NodeId {
        let terms: Vec<(NodeId, NodeId)> = linear
            .entries
            .iter()
            .map(|&(column, scale)| (scale, self.graph.variable(column)))
            .collect();
        let terms = Sum::build_terms(&mut self.graph, &terms);
        self.graph.binary(Binary::Add, linear.constant, terms)
    }

    pub fn formula(&mut self, Scaled { scale, column, offset }: Scaled) -> NodeId {
        self.close(&Linear { constant: offset, entries: vec![(column, scale)] })
    }

    pub fn plain(&self, column: usize) -> Scaled {
        Scaled { scale: self.one, column, offset: self.zero }
    }

    pub fn times(&mut self, scale: NodeId, formula: NodeId) -> NodeId {
        self.graph.binary(Binary::Mul, scale, formula)
    }

    /// A formula in one column, which is a new sum if it has several.
    pub fn scaled(&mut self, linear: &Linear) -> Option<Scaled> {
        let own = match linear.entries[..] {
            [(column, scale)] => Scaled { scale, ..self.plain(column) },
            _ => self.multiple(&Linear { constant: self.zero, entries: linear.entries.clone() })?,
        };
        Some(Scaled { offset: linear.constant, ..own })
    }

    /// A formula as a multiple of one column. Sums that are multiples of each other share it.
    pub fn multiple(&mut self, linear: &Linear) -> Option<Scaled> {
        if let ([(column, scale)], true) = (&linear.entries[..], linear.constant == self.zero) {
            return Some(Scaled { scale: *scale, ..self.plain(*column) });
        }
        let divides = |&scale: &NodeId| {
            self.graph.exact_value(scale).is_some()
                && self.number(scale).is_some_and(|value| !value.contains(0.0))
        };
        let lead = linear.entries.first().map(|entry| entry.1).filter(divides).unwrap_or(self.one);
        let mut relative = |scale: NodeId| self.graph.binary(Binary::Div, scale, lead);
        let entries =
            linear.entries.iter().map(|&(column, scale)| (column, relative(scale))).collect();
        let key = Linear { constant: relative(linear.constant), entries };
        let key = self.close(&key);
        let (column, own_lead) = match self.sums.get(&key) {
            Some(&known) => known,
            None => (self.sum(linear)?, lead),
        };
        self.sums.insert(key, (column, own_lead));
        Some(Scaled { scale: self.graph.binary(Binary::Div, lead, own_lead), ..self.plain(column) })
    }

    /// A column that equals `linear`.
    pub fn sum(&mut self, linear: &Linear) -> Option<usize> {
        if let ([(column, scale)], true) = (&linear.entries[..], linear.constant == self.zero)
            && *scale == self.one
        {
            return Some(*column);
        }
        let mut range = self.number(linear.constant)?;
        let mut is_whole = self.is_whole_number(linear.constant);
        for &(column, scale) in &linear.entries {
            range += self.number(scale)? * self.ranges[column];
            is_whole &= self.is_whole[column] && self.is_whole_number(scale);
        }
        let definition = Definition::Sum(self.close(linear));
        self.define(definition, range, is_whole)
    }

    /// Makes a row which says that at most one of several binary columns is 1 say that exactly one
    /// is, with a further column for none of them. Any other row stays as it is.
    pub fn fill_packing(
        &mut self,
        (formula, range): (NodeId, Interval),
    ) -> Option<(NodeId, Interval)> {
        let Linear { constant, entries } = self.open(formula)?;
        let is_member =
            |&(column, scale): &(usize, NodeId)| scale == self.one && self.is_binary(column);
        if entries.len() < 2
            || constant != self.zero
            || range != Interval::new(f64::NEG_INFINITY, 1.0)
            || !entries.iter().all(is_member)
        {
            return Some((formula, range));
        }
        let none = self.graph.binary(Binary::Sub, self.one, formula);
        let none = self.open(none)?;
        let none = self.sum(&none)?;
        let none = self.graph.variable(none);
        Some((none, Interval::NONNEGATIVE))
    }

    pub fn is_binary(&self, column: usize) -> bool {
        self.is_whole[column] && self.ranges[column].is_subset(Interval::new(0.0, 1.0))
    }

    /// The column of exactly this function.
    pub fn curve_column(&mut self, shape: Shape, argument: Scaled) -> Option<usize> {
        let curve = self.enclose_curve(shape, argument)?;
        let has_whole_argument = self.is_whole[argument.column]
            && self.is_whole_number(argument.scale)
            && self.is_whole_number(argument.offset);
        let is_whole = match shape {
            Shape::Unary(Unary::Floor | Unary::Ceil | Unary::Sign) => true,
            Shape::Unary(Unary::Sqr | Unary::Abs | Unary::Powi(0..)) => has_whole_argument,
            _ => false,
        };
        let range = curve.function.value(curve.inner(self.ranges[argument.column]));
        self.define(Definition::Curve(shape, argument), range, is_whole)
    }

    pub fn enclose_curve(&self, shape: Shape, argument: Scaled) -> Option<Curve> {
        let function = match shape {
            Shape::Unary(op) => Function::Unary(op),
            Shape::Power(exponent) => Function::Power(self.number(exponent)?),
            Shape::Entropy => Function::Entropy,
        };
        let (scale, offset) = (self.number(argument.scale)?, self.number(argument.offset)?);
        Some(Curve { function, argument: argument.column as u32, scale, offset })
    }

    pub fn binary_column(&mut self, op: Binary, [a, b]: [usize; 2]) -> Option<usize> {
        let (definition, is_whole) = match op {
            Binary::Mul => {
                (Definition::Product([a.min(b), a.max(b)]), self.is_whole[a] && self.is_whole[b])
            }
            _ => (Definition::Other(op, [a, b]), false),
        };
        self.define(definition, self.ranges[a].binary(op, &self.ranges[b]), is_whole)
    }

    fn define(&mut self, definition: Definition, range: Interval, is_whole: bool) -> Option<usize> {
        let column = *self.known.entry(definition).or_insert(self.definitions.len());
        if column == self.definitions.len() {
            self.definitions.push(definition);
            // An empty range means that no point is feasible, which propagation will find.
            self.ranges.push(if range.is_empty() { Interval::ENTIRE } else { range });
            self.is_whole.push(is_whole);
        }
        (column < MAX_COLUMNS).then_some(column)
    }

    /// Whether tangents of single columns already give `sign * formula` exactly from below.
    pub fn has_convex_envelope(&mut self, formula: NodeId, sign: f64) -> bool {
        let Some(linear) = self.open(formula) else { return true };
        linear.entries.iter().all(|&(column, scale)| match self.definitions[column] {
            Definition::Variable => true,
            Definition::Curve(shape, argument) => {
                let curvature = self.enclose_curve(shape, argument).and_then(|curve| {
                    curve.function.curvature(curve.inner(self.ranges[argument.column]))
                });
                self.is_affine(argument.column)
                    && curvature == Some(if self.is_positive(scale) { sign } else { -sign })
            }
            _ => false,
        })
    }

    /// Whether a column is linear in the variables.
    fn is_affine(&self, column: usize) -> bool {
        match self.definitions[column] {
            Definition::Sum(formula) => self
                .graph
                .variables_of(&[formula])
                .iter()
                .all(|&column| self.definitions[column] == Definition::Variable),
            other => other == Definition::Variable,
        }
    }
}
