//! Short depth-first searches for better points, which leave the boxes as they are.
//!
//! With no point yet, one dives from the box at hand. Otherwise it fixes the integers on which the
//! best point and the relaxation agree (RINS; Danna, Rothberg and Le Pape 2005), or a random share.

use super::choice::Choice;
use super::{Tree, targets};
use crate::feasible::constraints_of;
use fastrand::Rng;
use infimum_interval::Interval;
use infimum_lifted::{Effort, Node, Relaxation, Verdict};
use infimum_search::Context;
use infimum_search::effort::MILLISECOND;

/// The first search waits for this much work, in which plunges find the points of easy problems.
const DELAY: u64 = 30 * MILLISECOND;
/// The searches get one part in this many of the work: after a success, and after many failures.
const SHARES: [u64; 2] = [5, 25];
/// The most nodes of one search.
const MAX_NODES: usize = 150;
/// The share of the integers that are fixed moves by this much, so that about half of the searches end.
const STEP: f64 = 0.08;
/// Values that are nearer than this agree.
const AGREEMENT: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Neighborhoods {
    /// The latest solution of a relaxation, while a search is due.
    relaxed: Option<Vec<f64>>,
    /// The work at which the next search is due.
    due: u64,
    failures: u64,
    /// The share of the integers to fix, which follows how hard the searches turn out.
    share: f64,
    random: Rng,
}

impl Default for Neighborhoods {
    fn default() -> Self {
        Self { relaxed: None, due: DELAY, failures: 0, share: 0.5, random: Rng::with_seed(0) }
    }
}

impl Neighborhoods {
    /// Keeps the latest solution if a search is due.
    pub fn note(&mut self, relaxation: &Relaxation, context: &Context) {
        let is_due =
            context.work() >= self.due && !constraints_of(context.task()).integers.is_empty();
        self.relaxed = is_due.then(|| relaxation.point().to_vec());
    }
}

impl Tree {
    /// Makes one search if it is due.
    pub(super) fn search_neighborhood(&mut self, node: &Node, context: &mut Context) {
        let Some(relaxed) = self.neighborhoods.relaxed.take() else { return };
        let (start, best) = (context.work(), context.best());
        let region = match (context.best_point(), &self.root) {
            (Some(point), Some(root)) => {
                let Neighborhoods { random, share, failures, .. } = &mut self.neighborhoods;
                let mut order = constraints_of(context.task()).integers.clone();
                random.shuffle(&mut order);
                if *failures % 2 == 0 {
                    order.sort_by_key(|&variable| {
                        (point[variable] - relaxed[variable]).abs() > AGREEMENT
                    });
                }
                let mut region = root.clone();
                for &variable in &order[..(*share * order.len() as f64) as usize] {
                    region.narrow(variable, Interval::point(point[variable]));
                }
                region
            }
            _ => node.clone(),
        };
        let is_finished = self.dive(region, context);
        let own = &mut self.neighborhoods;
        if best.is_finite() {
            own.share = (own.share + if is_finished { -STEP } else { STEP }).clamp(0.1, 0.9);
        }
        own.failures = if context.best() < best { 0 } else { own.failures + 1 };
        own.due = start + (context.work() - start) * (SHARES[0] + own.failures).min(SHARES[1]);
    }

    /// Says whether the whole region was searched.
    fn dive(&mut self, region: Node, context: &mut Context) -> bool {
        let mut stack = vec![region];
        for _ in 0..MAX_NODES {
            let Some(mut node) = stack.pop() else { return true };
            // Only a clearly better point is of use.
            let [enough, _] = targets(context);
            let verdict = self.relaxation.solve(&mut node, [enough; 2], Effort::Usual);
            context.spend(self.relaxation.take_work());
            if verdict == Verdict::Solved {
                self.points.look(&self.relaxation, &node, context);
            }
            if verdict == Verdict::Solved && self.relaxation.fractional().next().is_some() {
                match self.chooser.choose(&mut self.relaxation, &mut node, verdict, context) {
                    Choice::Parts(parts) => {
                        stack.extend(parts.into_iter().rev().map(|part| part.0))
                    }
                    Choice::Narrowed => stack.push(node),
                    Choice::Empty | Choice::Nothing => {}
                }
            }
        }
        stack.is_empty()
    }
}
