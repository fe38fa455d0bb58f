//! Arranging the terms of a sum in a tree of small groups of variables.

use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, NodeId, Stop};
use infimum_interval::Binary;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The most variables that one link may have.
pub(super) const MAX_ARITY: usize = 4;

/// A group of variables, and a part of the cost in which no others occur.
pub(super) struct Bag {
    /// In increasing order.
    pub variables: Vec<usize>,
    pub cost: NodeId,
    /// A later bag; only the last has none.
    pub parent: Option<usize>,
}

/// At least two bags whose costs add up to `cost`, such that the bags of each variable form a
/// subtree; `None` if elimination by least degree finds none that are small enough.
pub(super) fn decompose(graph: &mut Graph, cost: NodeId, dimension: usize) -> Option<Vec<Bag>> {
    let sum = Sum::of(graph, cost, |_| true);
    let scope = |&(_, term): &(NodeId, NodeId)| {
        Some(graph.variables_of(&[term])).filter(|scope| scope.len() <= MAX_ARITY)
    };
    let scopes: Vec<Vec<usize>> = sum.terms.iter().map(scope).collect::<Option<_>>()?;
    let (groups, homes) = eliminate(&scopes, dimension)?;
    let root = groups.len().checked_sub(1).filter(|&root| root > 0)?;
    let mut terms: Vec<Vec<(NodeId, NodeId)>> = vec![Vec::new(); groups.len()];
    for (scope, &term) in scopes.iter().zip(&sum.terms) {
        terms[scope.iter().map(|&variable| homes[variable]).min()?].push(term);
    }
    // Bags that share the same variables with their parent hang from each other instead, so
    // that a star becomes a chain and no bag has many children.
    let mut latest: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
    let mut bags: Vec<Bag> = Vec::new();
    for (index, variables) in groups.into_iter().enumerate().rev() {
        let shared: Vec<usize> =
            variables.iter().copied().filter(|&variable| homes[variable] > index).collect();
        let nearest = shared.iter().map(|&variable| homes[variable]).min();
        let mut cost = Sum::build_terms(graph, &terms[index]);
        if index == root {
            cost = graph.binary(Binary::Add, sum.constant, cost);
        }
        bags.push(Bag { variables, cost, parent: latest.insert(shared, index).or(nearest) });
    }
    bags.reverse();
    Some(bags)
}

/// Each eliminated variable with its neighbours, and for each variable the group it left in.
fn eliminate(scopes: &[Vec<usize>], dimension: usize) -> Option<(Vec<Vec<usize>>, Vec<usize>)> {
    let mut neighbours: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); dimension];
    for scope in scopes {
        Stop::poll(20);
        for &variable in scope {
            neighbours[variable].extend(scope.iter().filter(|&&other| other != variable));
        }
    }
    // Among equals the variable touched last goes first, which walks along a cycle.
    let mut keys: Vec<_> =
        neighbours.iter().enumerate().map(|(i, near)| (near.len(), Reverse(0), i)).collect();
    let mut pending: BTreeSet<_> = keys.iter().copied().collect();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut homes = vec![0; dimension];
    while let Some((degree, _, variable)) = pending.pop_first() {
        Stop::poll(100);
        if degree == 0 || degree >= MAX_ARITY {
            return None;
        }
        let mut group = std::mem::take(&mut neighbours[variable]);
        homes[variable] = groups.len();
        let is_last = degree == pending.len();
        for &other in &group {
            pending.remove(&keys[other]);
            homes[other] = groups.len();
            neighbours[other].remove(&variable);
            neighbours[other].extend(group.iter().filter(|&&third| third != other));
            keys[other] = (neighbours[other].len(), Reverse(groups.len() + 1), other);
            pending.extend((!is_last).then_some(keys[other]));
        }
        group.insert(variable);
        groups.push(group.into_iter().collect());
    }
    Some((groups, homes))
}
