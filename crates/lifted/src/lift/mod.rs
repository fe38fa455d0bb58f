//! From a problem's graph to its [`Lifting`].

mod columns;
mod finish;
mod operations;
mod products;

use crate::convex_part::ConvexPart;
use crate::{Lifting, Relaxation};
use columns::Columns;
use infimum_expr::analysis::{Sum, collect};
use infimum_expr::{Node, NodeId, Stop};
use infimum_interval::Interval;
use infimum_relax::search::Task;
use infimum_relax::search::effort::MILLISECOND;
use infimum_relax::{Constraints, Convexity};
use rustc_hash::{FxHashMap, FxHashSet};

/// A larger formula is not lifted: its linear programs would be too slow to branch with.
const MAX_NODES: usize = 100_000;
/// The most work on proofs of convexity that take more than one pass.
const CONVEXITY_WORK: u64 = 30 * MILLISECOND;

impl Lifting {
    /// Lifts a task. `None` if it is too large, or has a constant that is not proved finite.
    pub fn new(task: &Task, constraints: &Constraints) -> Option<Self> {
        // The signs that propagation finds allow more rewriting, and more proofs of convexity.
        let domain = task.problem().outer_box();
        let is_whole: Vec<bool> =
            task.variables().iter().map(|variable| variable.is_integer()).collect();
        let mut plain = Relaxation::new(lift(task, constraints, &domain, &is_whole, false)?);
        let mut root = plain.root();
        let narrowed =
            plain.propagate(&mut root, f64::INFINITY).then(|| &root.bounds()[..domain.len()]);
        lift(
            task,
            constraints,
            narrowed.unwrap_or(&domain),
            &plain.lifting.implied_integers(),
            true,
        )
    }

    /// Whether each variable is whole at every feasible point: it is an integer, or an equality
    /// makes it a whole combination of such.
    fn implied_integers(&self) -> Vec<bool> {
        let mut is_whole = self.is_whole.clone();
        let is_whole_number = |x: Interval| x.is_point() && x.lo().fract() == 0.0;
        for row in self.rows.iter().filter(|row| row.range.is_point()) {
            let mut others = row.entries.iter().filter(|entry| !is_whole[entry.0 as usize]);
            if let (Some(&(column, own)), None) = (others.next(), others.next()) {
                let mut numbers = row.entries.iter().map(|entry| entry.1).chain([row.range]);
                is_whole[column as usize] = numbers.all(|number| is_whole_number(number / own));
            }
        }
        is_whole.truncate(self.variables);
        is_whole
    }
}

/// Conditions: `domain` holds every feasible point, and `is_whole` holds at each. The products of
/// rows and the convex parts are only made `in_full`.
fn lift(
    task: &Task,
    constraints: &Constraints,
    domain: &[Interval],
    is_whole: &[bool],
    in_full: bool,
) -> Option<Lifting> {
    let mut functions: Vec<NodeId> = vec![task.cost()];
    functions.extend(constraints.rows.iter().map(|row| row.node));
    (task.problem().graph().reachable(&functions).len() <= MAX_NODES).then_some(())?;
    let mut columns = Columns::new(domain, is_whole);
    let mut functions = columns
        .graph
        .import(task.problem().graph(), &functions, |graph, index| graph.variable(index));
    if functions.len() * columns.graph.node_count() <= 100 * MAX_NODES {
        functions
            .iter_mut()
            .for_each(|function| *function = collect(&mut columns.graph, *function));
    }
    let mut lifted: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    for id in columns.graph.reachable(&functions) {
        Stop::poll(20);
        let is_linear = Sum::is_linear(&columns.graph, id);
        let copy = match columns.graph.node(id) {
            _ if columns.graph.fixed_value(id).is_some() => id,
            Node::Unary(op, x) if is_linear => columns.graph.unary(op, lifted[&x]),
            Node::Binary(op, a, b) if is_linear => columns.graph.binary(op, lifted[&a], lifted[&b]),
            Node::Unary(op, x) => columns.unary(op, lifted[&x])?,
            Node::Binary(op, a, b) => columns.binary(op, lifted[&a], lifted[&b])?,
            Node::Variable(_) | Node::Constant(_) => id,
        };
        lifted.insert(id, copy);
    }
    let ranges = [Interval::ENTIRE].into_iter().chain(constraints.rows.iter().map(|row| row.outer));
    let mut rows: Vec<(NodeId, Interval)> =
        functions.iter().map(|function| lifted[function]).zip(ranges).collect();
    if !in_full {
        return columns.finish(&rows, Vec::new());
    }
    let is_equality = |index: usize| {
        constraints.rows[index].lower.is_some()
            && constraints.rows[index].lower == constraints.rows[index].upper
    };
    let equalities: Vec<(NodeId, Interval)> = (0..constraints.cost())
        .filter(|&index| is_equality(index))
        .map(|index| rows[index + 1])
        .collect();
    for row in &mut rows[1..] {
        *row = columns.fill_packing(*row)?;
    }
    let parts = convex_parts(&mut columns, &functions, &rows, &lifted, domain);
    rows.extend(columns.multiply_equalities(&rows, &equalities)?);
    columns.finish(&rows, parts)
}

/// The terms of several variables that are convex, or concave, on the side where their row is
/// bounded, alone or together. Each comes with its formula in the columns.
fn convex_parts(
    columns: &mut Columns,
    functions: &[NodeId],
    rows: &[(NodeId, Interval)],
    lifted: &FxHashMap<NodeId, NodeId>,
    domain: &[Interval],
) -> Vec<(NodeId, ConvexPart)> {
    let (mut convexity, mut parts) = (Convexity::within(domain, CONVEXITY_WORK), Vec::new());
    let mut seen: FxHashSet<(NodeId, bool)> = FxHashSet::default();
    for (index, (&function, (_, range))) in functions.iter().zip(rows).enumerate() {
        let Sum { mut terms, .. } = Sum::of(&mut columns.graph, function, |_| true);
        terms.retain(|(_, term)| lifted.get(term).is_some_and(|lifted| lifted != term));
        let signs = [(index == 0 || range.hi().is_finite(), 1.0), (range.lo().is_finite(), -1.0)];
        for (_, sign) in signs.into_iter().filter(|&(is_bounded, _)| is_bounded) {
            let alone = terms.iter().map(std::slice::from_ref);
            for group in [&terms[..]].into_iter().chain(alone) {
                let in_columns: Vec<(NodeId, NodeId)> =
                    group.iter().map(|&(scale, term)| (scale, lifted[&term])).collect();
                let [formula, in_columns] =
                    [group, &in_columns].map(|terms| Sum::build_terms(&mut columns.graph, terms));
                if !columns.has_convex_envelope(in_columns, sign)
                    && seen.insert((formula, sign > 0.0))
                    && convexity.is_convex(&columns.graph, formula, sign)
                {
                    parts.push((in_columns, ConvexPart::new(&columns.graph, formula, sign)));
                }
            }
        }
    }
    parts
}
