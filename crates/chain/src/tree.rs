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

/// A bag before the tree has a root.
#[derive(Default)]
struct Group {
    variables: Vec<usize>,
    /// Indices into the sum.
    terms: Vec<usize>,
}

/// At least two bags whose costs add up to `cost`, such that the bags of each variable form a
/// subtree; `None` if elimination by least degree finds none that are small enough.
///
/// The root is in the middle of the tree, and each bag comes right after those below it.
pub(super) fn decompose(graph: &mut Graph, cost: NodeId, dimension: usize) -> Option<Vec<Bag>> {
    let sum = Sum::of(graph, cost, |_| true);
    let scope = |&(_, term): &(NodeId, NodeId)| {
        Some(graph.variables_of(&[term])).filter(|scope| scope.len() <= MAX_ARITY)
    };
    let scopes: Vec<Vec<usize>> = sum.terms.iter().map(scope).collect::<Option<_>>()?;
    let (groups, homes) = eliminate(&scopes, dimension).filter(|(groups, _)| groups.len() > 1)?;
    let mut edges = edges(&groups, &homes);
    let group = |variables| Group { variables, terms: Vec::new() };
    let mut groups: Vec<Group> = groups.into_iter().map(group).collect();
    for (term, scope) in scopes.iter().enumerate() {
        groups[scope.iter().map(|&variable| homes[variable]).min()?].terms.push(term);
    }
    split_off(&mut groups, &mut edges, &scopes);
    let bag = |(index, parent): (usize, Option<usize>)| {
        let Group { variables, terms } = std::mem::take(&mut groups[index]);
        let terms: Vec<(NodeId, NodeId)> = terms.into_iter().map(|at| sum.terms[at]).collect();
        let own = Sum::build_terms(graph, &terms);
        let cost = parent.map_or_else(|| graph.binary(Binary::Add, sum.constant, own), |_| own);
        Bag { variables, cost, parent }
    };
    Some(centered(&edges).into_iter().map(bag).collect())
}

/// The edges of a tree of the `groups`, given the group that each variable left in.
///
/// Groups that share the same variables with their parent hang from each other instead, so that a
/// star becomes a chain and no group has many neighbours.
fn edges(groups: &[Vec<usize>], homes: &[usize]) -> Vec<[usize; 2]> {
    let mut latest: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
    let edge = |(index, variables): (usize, &Vec<usize>)| {
        let shared: Vec<usize> =
            variables.iter().copied().filter(|&variable| homes[variable] > index).collect();
        let nearest = shared.iter().map(|&variable| homes[variable]).min();
        Some([index, latest.insert(shared, index).or(nearest)?])
    };
    groups.iter().enumerate().rev().filter_map(edge).collect()
}

/// Gives terms that have fewer variables than the others of their group a group of their own. The
/// boxes that resolve them are then not multiplied by those of the other variables.
fn split_off(groups: &mut Vec<Group>, edges: &mut Vec<[usize; 2]>, scopes: &[Vec<usize>]) {
    let is_within = |inner: &[usize], outer: &[usize]| inner.iter().all(|at| outer.contains(at));
    let mut parts = Vec::new();
    for index in 0..groups.len() {
        Stop::poll(20);
        let (first, mut terms) = (groups.len(), std::mem::take(&mut groups[index].terms));
        terms.sort_by_key(|&term| Reverse(scopes[term].len()));
        // A link already leaves a variable that none of its terms has out of its bounds.
        let (arity, widest) = (groups[index].variables.len(), terms.first().map(|&at| &scopes[at]));
        let is_one_scope = widest.is_some_and(|widest| {
            widest.len() < arity && terms.iter().all(|&term| is_within(&scopes[term], widest))
        });
        for term in terms {
            let scope = &scopes[term];
            let part = (first..groups.len()).find(|&at| is_within(scope, &groups[at].variables));
            let is_small = !is_one_scope && (2..arity).contains(&scope.len());
            if part.is_none() && is_small {
                groups.push(Group { variables: scope.clone(), terms: vec![term] });
            } else {
                groups[part.unwrap_or(index)].terms.push(term);
            }
        }
        parts.push(first..groups.len());
    }
    // A neighbour meets the smallest group that has all they share.
    for edge in edges.iter_mut() {
        let mut shared = groups[edge[0]].variables.clone();
        shared.retain(|variable| groups[edge[1]].variables.contains(variable));
        let fits = |&part: &usize| is_within(&shared, &groups[part].variables);
        *edge = edge.map(|end| parts[end].clone().rfind(fits).unwrap_or(end));
    }
    for (whole, parts) in parts.into_iter().enumerate() {
        edges.extend(parts.map(|part| [part, whole]));
    }
}

/// The nodes of a tree in postorder from its centroid, each with the place of its parent.
fn centered(edges: &[[usize; 2]]) -> Vec<(usize, Option<usize>)> {
    let count = edges.len() + 1;
    let mut neighbours = vec![Vec::new(); count];
    for &[a, b] in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let postorder = |root: usize| {
        let (mut order, mut pending) = (Vec::new(), vec![(root, root, None)]);
        while let Some((node, above, parent)) = pending.pop() {
            Stop::poll(10);
            let place = Some(count - 1 - order.len());
            let children = neighbours[node].iter().filter(|&&other| other != above);
            pending.extend(children.map(|&child| (child, node, place)));
            order.push((node, parent));
        }
        order.reverse();
        order
    };
    let (order, mut sizes) = (postorder(0), vec![1; count]);
    for (place, &(node, parent)) in order.iter().enumerate() {
        match parent {
            Some(parent) if 2 * sizes[place] <= count => sizes[parent] += sizes[place],
            _ => return postorder(node),
        }
    }
    order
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
