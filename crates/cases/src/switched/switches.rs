//! The further variables, and the constraints that give each its one value.

use crate::thresholds::{Cut, Quantity, Threshold};
use infimum_expr::{BigRational, NodeId, Problem, Relation};
use infimum_interval::{Binary, Comparison, Interval, Number, Unary};
use num_traits::One;
use rustc_hash::FxHashMap;

/// The pieces of one quantity take work in proportion to the square of their number.
const MAX_THRESHOLDS: usize = 256;

/// A quantity, and its cuts in increasing order.
struct Scale {
    quantity: Quantity,
    /// Its formula in the switched problem.
    formula: Option<NodeId>,
    /// Each with the variable that is 1 where it holds, once a formula needs that.
    cuts: Vec<(Cut, Option<NodeId>)>,
}

pub(super) struct Switches {
    /// Its graph starts as a copy of the source's, so the nodes of that stay valid.
    pub problem: Problem,
    scales: Vec<Scale>,
    /// Each further variable as a formula of the source.
    pub definitions: Vec<NodeId>,
    /// What must be at most 0, and whether it must be below 0.
    rows: Vec<(NodeId, bool)>,
    /// For each row that is 0 wherever its case does not apply, one that is -1 there.
    pub loose: FxHashMap<NodeId, NodeId>,
}

impl Switches {
    /// `None` if a quantity has too many thresholds.
    pub fn new<'a>(
        source: &Problem,
        quantities: Vec<Quantity>,
        thresholds: impl Iterator<Item = &'a Threshold>,
    ) -> Option<Self> {
        let scale = |quantity| Scale { quantity, formula: None, cuts: Vec::new() };
        let mut scales: Vec<Scale> = quantities.into_iter().map(scale).collect();
        for threshold in thresholds {
            scales[threshold.quantity].cuts.extend(threshold.cuts.clone().map(|cut| (cut, None)));
        }
        for Scale { cuts, .. } in &mut scales {
            (cuts.len() <= 2 * MAX_THRESHOLDS).then_some(())?;
            cuts.sort_unstable();
            cuts.dedup();
        }
        Some(Self {
            problem: source.clone(),
            scales,
            definitions: Vec::new(),
            rows: Vec::new(),
            loose: FxHashMap::default(),
        })
    }

    /// How many of the quantity's cuts come before this one.
    pub fn position(&self, quantity: usize, cut: &Cut) -> usize {
        self.scales[quantity].cuts.partition_point(|(other, _)| other < cut)
    }

    /// Builds the formula of a quantity from the `copy` of each term, unless it has one.
    pub fn define(
        &mut self,
        quantity: usize,
        copy: impl Fn(&mut Self, NodeId) -> Option<NodeId>,
    ) -> Option<()> {
        if self.scales[quantity].formula.is_none() {
            let formula = self.sum(quantity, copy)?;
            self.scales[quantity].formula = Some(formula);
        }
        Some(())
    }

    fn sum(
        &mut self,
        quantity: usize,
        copy: impl Fn(&mut Self, NodeId) -> Option<NodeId>,
    ) -> Option<NodeId> {
        let mut products: Vec<NodeId> = Vec::new();
        for (weight, term) in self.scales[quantity].quantity.terms.clone() {
            let (term, graph) = (copy(self, term)?, self.problem.graph_mut());
            let weight = graph.rational(weight);
            products.push(graph.binary(Binary::Mul, weight, term));
        }
        Some(self.problem.graph_mut().sum(products))
    }

    fn add_integer(&mut self, definition: NodeId, range: Interval) -> Option<NodeId> {
        let index = self.problem.variables().len();
        let bound = |end: f64| end.is_finite().then(|| self.problem.graph_mut().float(end));
        let [lower, upper] = [range.lo(), range.hi()].map(bound);
        let variable = self.problem.add_variable(format!("case {index}"), lower, upper).ok()?;
        self.problem.set_integer(index);
        self.definitions.push(definition);
        Some(variable)
    }

    /// The integer for `jump`, which is `op` of `operand` and lies in `range`.
    pub fn rounded(
        &mut self,
        jump: NodeId,
        (op, operand): (Unary, NodeId),
        range: Interval,
    ) -> Option<NodeId> {
        let whole = self.add_integer(jump, range)?;
        let graph = self.problem.graph_mut();
        let [small, large] = if op == Unary::Floor { [whole, operand] } else { [operand, whole] };
        let (fraction, one) = (graph.binary(Binary::Sub, large, small), graph.float(1.0));
        self.rows.push((graph.unary(Unary::Neg, fraction), false));
        self.rows.push((graph.binary(Binary::Sub, fraction, one), true));
        Some(whole)
    }

    /// 1 where at least `count` cuts of the quantity hold, and 0 elsewhere.
    fn reached(&mut self, quantity: usize, count: usize) -> Option<NodeId> {
        let Some(position) = count.checked_sub(1) else {
            return Some(self.problem.graph_mut().float(1.0));
        };
        let (cut, known) = self.scales[quantity].cuts[position].clone();
        if let Some(holds) = self.scales[quantity].quantity.decides(&cut) {
            return Some(self.problem.graph_mut().float(holds.into()));
        } else if known.is_some() {
            return known;
        }
        let (written, graph) =
            (self.sum(quantity, |_, term| Some(term))?, self.problem.graph_mut());
        let comparison = if cut.is_strict { Comparison::Greater } else { Comparison::AtLeast };
        let level = graph.rational(cut.level);
        let holds = graph.compare(written, comparison, level);
        let definition = graph.indicator(holds);
        let switch = self.add_integer(definition, Interval::new(0.0, 1.0))?;
        self.scales[quantity].cuts[position].1 = Some(switch);
        Some(switch)
    }

    /// 1 where at least `start` and fewer than `end` cuts of the quantity hold, and 0 elsewhere.
    pub fn between(&mut self, quantity: usize, start: usize, end: Option<usize>) -> Option<NodeId> {
        let from = self.reached(quantity, start)?;
        let Some(end) = end else { return Some(from) };
        let to = self.reached(quantity, end)?;
        Some(self.problem.graph_mut().binary(Binary::Sub, from, to))
    }

    /// Adds the constraints on the further variables to the problem.
    pub fn finish(&mut self) {
        std::mem::take(&mut self.scales).iter().for_each(|scale| self.tie(scale));
        for (body, is_strict) in self.rows.drain(..) {
            match is_strict {
                true => self.problem.add_strict_constraint(body),
                false => self.problem.add_constraint(body, Relation::AtMost),
            }
        }
    }

    /// Requires the switches to fall along the scale, and the quantity to lie between the last cut
    /// whose switch is 1 and the next. As products, these rows relax to the convex hull of the cases.
    fn tie(&mut self, Scale { quantity, formula, cuts }: &Scale) {
        let used: Vec<(&Cut, NodeId)> =
            cuts.iter().filter_map(|(cut, own)| Some((cut, (*own)?))).collect();
        let (Some(formula), rows, loose) = (*formula, &mut self.rows, &mut self.loose) else {
            return;
        };
        self.problem.graph_mut().trace(|tracer| {
            let switch = |index: usize| used.get(index).map(|own| tracer.expr(own.1));
            let excess = |level: BigRational| {
                tracer.expr(formula) - tracer.build(|graph| graph.rational(level))
            };
            for (index, &(cut, own)) in used.iter().enumerate() {
                let (own, [zero, one]) = (tracer.expr(own), [0.0, 1.0].map(Number::exact));
                let below = index.checked_sub(1).and_then(switch).unwrap_or(one) - own;
                let above = own - switch(index + 1).unwrap_or(zero);
                let step =
                    if quantity.is_whole { BigRational::one() } else { BigRational::default() };
                let too_high = below * excess(&cut.level - step);
                let too_low = -(above * excess(cut.level.clone()));
                rows.extend([-above, too_high, too_low].map(|body| (tracer.id(body), false)));
                let eased =
                    [too_high + below - 1.0, too_low + above - 1.0].map(|body| tracer.id(body));
                loose
                    .extend([too_high, too_low].map(|body| tracer.id(body)).into_iter().zip(eased));
                rows.extend(
                    (!quantity.is_whole).then_some((eased[usize::from(cut.is_strict)], true)),
                );
            }
        });
    }
}
