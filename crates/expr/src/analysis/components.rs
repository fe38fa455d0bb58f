//! Connected components, by union-find.

use crate::{Graph, Node, NodeId, Stop};

/// The numbers below some count, in groups that can be joined.
#[derive(Clone, Debug)]
pub struct Components {
    parents: Vec<usize>,
}

impl Components {
    /// Each number below `count` in a group of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    /// The least member of the group of `item`.
    pub fn leader(&mut self, mut item: usize) -> usize {
        while self.parents[item] != item {
            self.parents[item] = self.parents[self.parents[item]];
            item = self.parents[item];
        }
        item
    }

    /// Joins two groups, and returns the leader.
    pub fn join(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = (self.leader(a), self.leader(b));
        self.parents[a.max(b)] = a.min(b);
        a.min(b)
    }

    /// Joins the variables of each of `formulas`, apart from those that are not `free`. Returns one
    /// variable of each formula, if it has any.
    pub fn join_variables(
        &mut self,
        graph: &Graph,
        formulas: &[NodeId],
        free: impl Fn(usize) -> bool,
    ) -> Vec<Option<usize>> {
        // One variable of each node stands for all of them, once they are joined.
        let mut witnesses: Vec<Option<usize>> = vec![None; graph.node_count()];
        for id in graph.reachable(formulas) {
            Stop::poll(2);
            witnesses[id.index()] = match graph.node(id) {
                Node::Variable(variable) => {
                    Some(variable as usize).filter(|&variable| free(variable))
                }
                node => node
                    .operands()
                    .filter_map(|x| witnesses[x.index()])
                    .reduce(|a, b| self.join(a, b)),
            };
        }
        formulas.iter().map(|formula| witnesses[formula.index()]).collect()
    }

    /// The groups in order of their leaders, each with its members in increasing order, and with
    /// the `items` that come with one of its members.
    pub fn groups<T>(
        mut self,
        items: impl IntoIterator<Item = (usize, T)>,
    ) -> Vec<(Vec<usize>, Vec<T>)> {
        let mut groups: Vec<(Vec<usize>, Vec<T>)> =
            self.parents.iter().map(|_| Default::default()).collect();
        (0..groups.len()).for_each(|member| groups[self.leader(member)].0.push(member));
        items.into_iter().for_each(|(member, item)| groups[self.leader(member)].1.push(item));
        groups.retain(|(members, _)| !members.is_empty());
        groups
    }
}

/// The groups into which `links` join `0..count`, each in increasing order.
pub fn components(
    count: usize,
    links: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let mut all = Components::new(count);
    links.into_iter().for_each(|(a, b)| _ = all.join(a, b));
    all.groups::<()>([]).into_iter().map(|(members, _)| members).collect()
}
