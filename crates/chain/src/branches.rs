//! The tree as a root and its branches, which threads work on at the same time.
//!
//! A branch reads and writes only its own links and joints, so the result does not depend on the
//! number of threads.

use crate::joint::Joint;
use crate::link::{Link, Side};
use crate::tree::Bag;
use infimum_expr::Graph;
use infimum_search::Pace;

/// The links, and the joint of each with its parent.
pub(crate) struct Tree {
    /// Children come before their parents, so the root is last.
    pub links: Vec<Link>,
    pub joints: Vec<Joint>,
    /// How many links each branch has. Their ports number the joints from the branch's first.
    lengths: Vec<usize>,
}

/// A child of the root, and all below it.
pub(crate) struct Branch<'a> {
    pub links: &'a mut [Link],
    pub joints: &'a mut [Joint],
}

impl Tree {
    /// The links of `bags`, which are in postorder, each with one row for the `domain`.
    pub fn new(graph: &Graph, bags: &[Bag], domain: &[Side]) -> Self {
        let mut links = Link::all(graph, bags, domain);
        let (root, mut lengths, mut start) = (bags.len() - 1, Vec::new(), 0);
        for (index, link) in links[..root].iter_mut().enumerate() {
            link.ports.iter_mut().for_each(|port| port.joint -= start);
            if bags[index].parent == Some(root) {
                lengths.push(index + 1 - std::mem::replace(&mut start, index + 1));
            }
        }
        let joints = links.iter().map(|link| Joint::new(link.ports[0].places.len())).collect();
        Self { links, joints, lengths }
    }

    /// The root, the other links, and all joints.
    pub fn root(&mut self) -> (&mut Link, &mut [Link], &mut [Joint]) {
        let (root, others) = self.links.split_last_mut().expect("a tree has links");
        (root, others, &mut self.joints)
    }

    /// Runs `visit` on each branch, on several threads if the `work` of all is worth it.
    pub fn map_branches<T: Send>(
        &mut self,
        pace: &Pace<'_>,
        work: u64,
        visit: impl Fn(Branch<'_>) -> T + Sync,
    ) -> Vec<T> {
        let mut results: Vec<Option<T>> = self.lengths.iter().map(|_| None).collect();
        let (mut links, mut joints) = (&mut self.links[..], &mut self.joints[..]);
        let branches = self.lengths.iter().filter_map(|&length| {
            let (links, joints) = (links.split_off_mut(..length)?, joints.split_off_mut(..length)?);
            Some(Branch { links, joints })
        });
        let jobs = branches.zip(&mut results).collect();
        pace.share(jobs, work, |(branch, result)| *result = Some(visit(branch)));
        results.into_iter().flatten().collect()
    }

    pub fn row_count(&self) -> usize {
        self.links.iter().map(|link| link.rows.len()).sum()
    }

    pub fn bytes(&self) -> usize {
        let rows = self.links.iter().map(|link| link.rows.len() * link.row_bytes());
        rows.chain(self.joints.iter().map(Joint::bytes)).sum()
    }

    /// The work of one pass over all rows and cells.
    pub fn pass_work(&self) -> u64 {
        let rows = self.links.iter().map(|link| 40 + link.records.len() / 2);
        rows.chain(self.joints.iter().map(|joint| joint.cell_count() * joint.stride() / 2))
            .sum::<usize>() as u64
    }
}
