//! The problem as it is in and around one box.

use super::first_order::FirstOrder;
use crate::Certificate;
use infimum_expr::analysis::{Range, ranges};
use infimum_expr::{Constraint, Graph, Node, NodeId, Problem, Relation, Sense};
use infimum_interval::{Binary, Interval, Regularity, Unary};
use infimum_newton::System;
use infimum_newton::internal::Budget;

/// How often variables that the constraints fix are put in, which may fix others.
const ROUNDS: usize = 8;
/// Making a node takes as long as this many interval operations.
pub(super) const NODE_OPERATIONS: usize = 30;

/// A problem that has the same feasible points and the same cost around a box.
pub(super) struct Local {
    pub graph: Graph,
    pub cost: NodeId,
    /// The constraints and the variables' bounds that the box comes near.
    rows: Vec<Range>,
    /// The exact value of each variable that has only one. No formula holds such a variable.
    pub fixed: Vec<Option<NodeId>>,
}

/// A row that may be at a bound somewhere in the box.
#[derive(Clone, Copy)]
pub(super) struct Active {
    pub node: NodeId,
    pub bounds: [Option<NodeId>; 2],
    /// Encloses its multiplier.
    pub multiplier: Interval,
    /// The bound that it is at in each KKT point of the box, if that is proved.
    pub level: Option<NodeId>,
}

/// What the first-order conditions prove on a box.
pub(super) struct ActiveSet {
    /// The rows that are not a variable or its negative, with their normals.
    pub rows: Vec<Active>,
    pub normals: Vec<Vec<(usize, Interval)>>,
    /// The others, with their variables.
    pub faces: Vec<(usize, Active)>,
}

impl Local {
    /// `near` has each constraint that does not hold strictly around `region`, in which each
    /// integer is one allowed number.
    pub fn new(
        problem: &Problem,
        near: &[Constraint],
        region: &[Interval],
        budget: &mut Budget,
    ) -> Result<Self, Certificate> {
        let (source, mut graph) = (problem.graph(), Graph::new());
        let mut fixed: Vec<Option<NodeId>> = vec![None; region.len()];
        let mut roots = vec![problem.objective().ok_or(Certificate::Undecided)?];
        // The variable of each bound that is touched, and whether it is the upper.
        let mut faces: Vec<(usize, bool)> = Vec::new();
        for (index, variable) in problem.variables().iter().enumerate() {
            let signs = FirstOrder::signs_at(region[index], [variable.lower(), variable.upper()]);
            match variable.bound_nodes() {
                _ if variable.is_integer() => fixed[index] = Some(graph.float(region[index].lo())),
                [Some(lower), Some(upper)] if lower == upper => {
                    fixed[index] = graph.import(source, &[lower], Graph::variable).pop();
                }
                [lower, upper] => {
                    let touched =
                        [lower.filter(|_| signs.lo() < 0.0), upper.filter(|_| signs.hi() > 0.0)];
                    for (bound, is_upper) in touched.into_iter().zip([false, true]) {
                        roots.extend(bound);
                        faces.extend(bound.map(|_| (index, is_upper)));
                    }
                }
            }
        }
        roots.extend(near.iter().flat_map(|one| [one.body].into_iter().chain(one.slack)));
        for _ in 0..ROUNDS {
            let value = |graph: &mut Graph, i: usize| fixed[i].unwrap_or_else(|| graph.variable(i));
            let mut copies = graph.import(source, &roots, value).into_iter();
            let mut next = || copies.next().expect("each root has a copy");
            let objective = next();
            // The bounds come first, so that the formula of their range has no factor.
            let mut conditions: Vec<(NodeId, Relation, bool)> = Vec::new();
            for &(index, is_upper) in &faces {
                let (x, bound) = (value(&mut graph, index), next());
                let [small, large] = if is_upper { [x, bound] } else { [bound, x] };
                conditions.push((graph.binary(Binary::Sub, small, large), Relation::AtMost, false));
            }
            for constraint in near {
                let (body, is_strict) = (next(), constraint.strict);
                let Some(slack) = constraint.slack.map(|_| next()) else {
                    conditions.push((body, constraint.relation, is_strict));
                    continue;
                };
                let sides = [body, graph.unary(Unary::Neg, body)];
                for &side in &sides[..1 + usize::from(constraint.relation == Relation::Equal)] {
                    conditions.push((
                        graph.binary(Binary::Sub, side, slack),
                        Relation::AtMost,
                        is_strict,
                    ));
                }
            }
            let rows = without_constants(&mut graph, conditions)?;
            budget
                .spend(NODE_OPERATIONS * (graph.node_count() + 4 * roots.len()))
                .ok_or(Certificate::Undecided)?;
            let mut is_final = true;
            for row in &rows {
                if let (Some((index, sign)), [Some(lower), Some(upper)]) =
                    (as_face(&graph, row.node), row.bounds)
                    && lower == upper
                {
                    fixed[index] =
                        Some(if sign < 0.0 { graph.unary(Unary::Neg, lower) } else { lower });
                    is_final = false;
                }
            }
            if is_final {
                let cost = match problem.sense() {
                    Sense::Minimize => objective,
                    Sense::Maximize => graph.unary(Unary::Neg, objective),
                };
                return Ok(Self { graph, cost, rows, fixed });
            }
        }
        Err(Certificate::Undecided)
    }

    /// Encloses the multipliers of every local minimizer in `region`.
    ///
    /// Conditions: every formula is smooth around it, no strict bound is reached, and the normals
    /// of the rows that may be at a bound are independent.
    pub fn active_set(
        &mut self,
        region: &[Interval],
        budget: &mut Budget,
    ) -> Result<ActiveSet, Certificate> {
        let undecided = || Certificate::Undecided;
        let formulas: Vec<NodeId> =
            self.rows.iter().map(|row| row.node).chain([self.cost]).collect();
        let mut system = System::new(&mut self.graph, region.len(), &formulas);
        budget.spend(NODE_OPERATIONS * system.tape().slot_count()).ok_or_else(undecided)?;
        let Some((mut normals, Regularity::Smooth)) = system.jacobian(region) else {
            return Err(undecided());
        };
        let mut conditions = FirstOrder::new(region.len(), normals.pop().into_iter().flatten());
        let (mut rows, mut faces) = (Vec::new(), Vec::new());
        for ((row, normal), &value) in self.rows.iter().zip(normals).zip(system.values()) {
            let enclose =
                |bounds: [Option<NodeId>; 2]| bounds.map(|id| self.graph.fixed_value(id?));
            let is_defined = row.bounds.iter().flatten().all(|&id| self.graph.is_total(id));
            let signs = FirstOrder::signs_at(value, enclose(row.bounds));
            if !is_defined
                || FirstOrder::signs_at(value, enclose(row.strict)) != Interval::ZERO
                || signs == Interval::ENTIRE && !self.are_ordered(row.bounds)
            {
                return Err(undecided());
            }
            match as_face(&self.graph, row.node) {
                _ if signs == Interval::ZERO => {}
                Some((index, sign)) => {
                    conditions.faces[index] = signs * sign;
                    faces.push((index, sign, row));
                }
                None => {
                    conditions.normals.push(normal);
                    conditions.signs.push(signs);
                    rows.push(row);
                }
            }
        }
        let multipliers = conditions.enclose(budget).ok_or_else(undecided)?;
        if multipliers.rows.iter().chain(&multipliers.faces).any(|x| x.is_empty()) {
            return Err(Certificate::NoMinimizer);
        }
        let face = |(index, sign, row): (usize, f64, &Range)| {
            (index, Active::new(row, multipliers.faces[index] * sign))
        };
        Ok(ActiveSet {
            faces: faces.into_iter().map(face).collect(),
            rows: rows
                .into_iter()
                .zip(&multipliers.rows)
                .map(|(row, &x)| Active::new(row, x))
                .collect(),
            normals: conditions.normals,
        })
    }

    fn are_ordered(&self, bounds: [Option<NodeId>; 2]) -> bool {
        let exact = bounds.map(|id| self.graph.exact_value(id?));
        match (exact, bounds.map(|id| self.graph.fixed_value(id?))) {
            ([Some(lower), Some(upper)], _) => lower <= upper,
            (_, [Some(lower), Some(upper)]) => bounds[0] == bounds[1] || lower.hi() <= upper.lo(),
            _ => true,
        }
    }
}

impl Active {
    fn new(&Range { node, bounds, .. }: &Range, multiplier: Interval) -> Self {
        let is_tight = bounds[0] == bounds[1] || !multiplier.contains(0.0);
        let level = bounds[usize::from(multiplier.lo() > 0.0)].filter(|_| is_tight);
        Self { node, bounds, multiplier, level }
    }
}

/// The index of a formula that is a variable or its negative, and that sign.
pub(super) fn as_face(graph: &Graph, node: NodeId) -> Option<(usize, f64)> {
    let (node, sign) = match graph.node(node) {
        Node::Unary(Unary::Neg, operand) => (graph.node(operand), -1.0),
        node => (node, 1.0),
    };
    if let Node::Variable(index) = node { Some((index as usize, sign)) } else { None }
}

/// The ranges of the `conditions` that have a variable. The others must be proved to hold.
fn without_constants(
    graph: &mut Graph,
    mut conditions: Vec<(NodeId, Relation, bool)>,
) -> Result<Vec<Range>, Certificate> {
    for &(body, relation, is_strict) in &conditions {
        let Some(value) = graph.fixed_value(body) else { continue };
        let least = if relation == Relation::Equal { 0.0 } else { f64::NEG_INFINITY };
        let allowed = Interval::new(least, 0.0);
        if !value.overlaps(allowed) {
            return Err(Certificate::NoMinimizer);
        } else if !graph.is_total(body)
            || !value.is_subset(allowed)
            || is_strict && value.contains(0.0)
        {
            return Err(Certificate::Undecided);
        }
    }
    conditions.retain(|&(body, ..)| graph.fixed_value(body).is_none());
    Ok(ranges(graph, conditions))
}
