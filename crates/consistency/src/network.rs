//! A system as small rules between slots. Equations share the slots of their common terms.

use crate::forms::{Form, gather_factors, shorter_combinations, value};
use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::{Binary, Interval, Number, Unary};
use infimum_newton::internal::{Budget, Elimination, Pivots, Row};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A slot times a constant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub slot: usize,
    pub weight: Interval,
    /// All reals if the weight may be 0.
    pub reciprocal: Interval,
}

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    /// A variable or a constant.
    Leaf,
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Sum(Interval, Vec<Term>),
}

/// Rule `i` gives slot `i` from earlier slots. The variables come first.
#[derive(Debug, Default)]
pub struct Network {
    pub(crate) variables: usize,
    pub(crate) rules: Vec<Rule>,
    /// Where each slot lies at any root.
    pub(crate) ranges: Vec<Interval>,
    /// The rules that read each slot.
    pub(crate) readers: Vec<Vec<usize>>,
}

impl Term {
    fn new(slot: usize, weight: Interval) -> Self {
        let reciprocal = if weight.contains(0.0) { Interval::ENTIRE } else { weight.recip() };
        Self { slot, weight, reciprocal }
    }
}

impl Network {
    /// The rules for `equations = 0` and `inequalities ≤ 0`, and for some of their consequences.
    pub fn new(
        graph: &mut Graph,
        domain: &[Interval],
        equations: &[NodeId],
        inequalities: &[NodeId],
    ) -> Self {
        let variables = domain.len();
        let bodies = gather_factors(graph, &[equations, inequalities].concat());
        let forms: Vec<Form> = bodies.iter().map(|&body| Form::of(graph, body)).collect();
        let mut network = Self { variables, ..Self::default() };
        let mut slots: FxHashMap<NodeId, usize> = FxHashMap::default();
        for index in 0..variables {
            slots.insert(graph.variable(index), network.push(Rule::Leaf, Interval::ENTIRE));
        }
        network.add_terms(graph, &forms, &mut slots);
        let (equations, inequalities) = forms.split_at(equations.len());
        let mut sums: Vec<Rule> = equations.iter().map(|form| sum(graph, form, &slots)).collect();
        let factored = network.factor_linear_part(&sums, variables);
        sums.extend(factored.into_iter().flatten());
        let shorter = shorter_combinations(graph, equations);
        sums.extend(shorter.iter().map(|form| sum(graph, form, &slots)));
        if !domain.iter().all(|side| side.is_bounded()) {
            let nested: Vec<Form> =
                equations.iter().filter_map(|form| form.nested(graph)).collect();
            network.add_terms(graph, &nested, &mut slots);
            sums.extend(nested.iter().map(|form| sum(graph, form, &slots)));
        }
        for rule in sums {
            network.push(rule, Interval::ZERO);
        }
        for form in inequalities {
            network.push(sum(graph, form, &slots), -Interval::NONNEGATIVE);
        }
        network
    }

    fn add_terms(
        &mut self,
        graph: &mut Graph,
        forms: &[Form],
        slots: &mut FxHashMap<NodeId, usize>,
    ) {
        let mut needed: BTreeMap<NodeId, Option<Form>> = BTreeMap::new();
        let mut pending: Vec<NodeId> = forms.iter().flat_map(|f| f.terms.keys().copied()).collect();
        while let Some(id) = pending.pop() {
            if slots.contains_key(&id) || needed.contains_key(&id) {
                continue;
            }
            let form = Sum::is_linear(graph, id).then(|| Form::of(graph, id));
            match &form {
                Some(form) => pending.extend(form.terms.keys()),
                None if graph.fixed_value(id).is_some() => {}
                None => pending.extend(graph.node(id).operands()),
            }
            needed.insert(id, form);
        }
        for (id, form) in needed {
            let rule = match (form, graph.node(id)) {
                _ if graph.fixed_value(id).is_some() => Rule::Leaf,
                (Some(form), _) => sum(graph, &form, slots),
                (None, Node::Unary(op, x)) => Rule::Unary(op, slots[&x]),
                (None, Node::Binary(op, a, b)) => Rule::Binary(op, slots[&a], slots[&b]),
                (None, Node::Variable(_) | Node::Constant(_)) => Rule::Leaf,
            };
            slots.insert(id, self.push(rule, value(graph, id)));
        }
    }

    /// Restates `A x + g(x) = 0` as `L y + g(x) = 0` with new slots `y = U x`, if `A` has sparse
    /// factors `L U`. The interval factors contain the exact ones.
    ///
    /// In a discretized differential equation, `y` is the first derivative. Without it,
    /// propagation along the chain overestimates exponentially.
    fn factor_linear_part(&mut self, equations: &[Rule], variables: usize) -> Option<Vec<Rule>> {
        let mut linear: Vec<Row<Interval>> = Vec::new();
        let mut rest: Vec<(Interval, Vec<Term>)> = Vec::new();
        for equation in equations {
            let Rule::Sum(constant, terms) = equation else { return None };
            let (mut own, others): (Vec<Term>, _) =
                terms.iter().partition(|term| term.slot < variables);
            own.sort_by_key(|term| term.slot);
            linear.push(own.iter().map(|term| (term.slot, term.weight)).collect());
            rest.push((*constant, others));
        }
        let entries: usize = linear.iter().map(Vec::len).sum();
        if equations.len() != variables || entries > 8 * variables {
            return None;
        }
        let factors = Elimination::new(linear, Pivots::Largest, &mut Budget(4 * entries))?;
        if factors.steps.is_empty() {
            return None;
        }
        let first = self.rules.len();
        for (row, (_, terms)) in factors.rows.iter().zip(&mut rest) {
            let upper = row.iter().map(|&(slot, weight)| Term::new(slot, weight)).collect();
            let slot = self.push(Rule::Sum(Interval::ZERO, upper), Interval::ENTIRE);
            terms.push(Term::new(slot, Interval::ONE));
        }
        for &(target, source, factor) in &factors.steps {
            rest[target].1.push(Term::new(first + source, factor));
        }
        Some(rest.into_iter().map(|(constant, terms)| Rule::Sum(constant, terms)).collect())
    }

    fn push(&mut self, rule: Rule, range: Interval) -> usize {
        let slot = self.rules.len();
        let operands = match &rule {
            Rule::Leaf => Vec::new(),
            Rule::Unary(_, x) => vec![*x],
            Rule::Binary(_, a, b) => vec![*a, *b],
            Rule::Sum(_, terms) => terms.iter().map(|term| term.slot).collect(),
        };
        operands.into_iter().for_each(|operand| self.readers[operand].push(slot));
        self.rules.push(rule);
        self.ranges.push(range);
        self.readers.push(Vec::new());
        slot
    }
}

fn sum(graph: &Graph, form: &Form, slots: &FxHashMap<NodeId, usize>) -> Rule {
    let terms = form.terms.iter().map(|(id, &weight)| Term::new(slots[id], value(graph, weight)));
    Rule::Sum(value(graph, form.constant), terms.collect())
}
