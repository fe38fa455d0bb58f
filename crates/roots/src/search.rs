//! The search of one block, in slices.

use crate::Root;
use crate::block::Block;
use crate::contract::Compiled;
use crate::judge::Findings;
use crate::limits::{Limits, Tolerance};
use crate::steps::steps;
use infimum_expr::Problem;
use infimum_search::effort::MILLISECOND;
use infimum_search::{Cut, Goal, Pace, Search, Task};
use std::sync::Arc;

/// Further threads start after the first slice.
const FIRST_SLICE: u64 = MILLISECOND;
const SLICE: u64 = 100 * MILLISECOND;

/// Boxes that together hold every root of `block`.
pub(crate) fn solve(block: &mut Block, tolerance: Tolerance, limits: &mut Limits) -> Vec<Root> {
    if block.variables.is_empty() {
        return block.constant_answer().into_iter().collect();
    }
    let domain = block.domain();
    let is_free = block.equations.is_empty() && block.inequalities.is_empty();
    let compile =
        || Some((Arc::new(Compiled::new(block, tolerance)), Problem::over(&domain).ok()?));
    let goes_on = !is_free && limits.room(0, 0, false).is_some();
    let Some((compiled, task)) = goes_on.then(|| limits.guard(compile)).flatten().flatten() else {
        return vec![Root { region: domain, unique: false }];
    };
    let findings = search(&compiled, task, limits);
    block.conclude(findings, compiled.system.clone(), limits)
}

/// Searches `domain` depth-first, until it is done or one of the `limits` is reached.
fn search(compiled: &Arc<Compiled>, domain: Problem, limits: &mut Limits) -> Findings {
    let (algorithm, bisect) = steps(compiled);
    let mut search = Search::new(Task::new(domain), Arc::new(algorithm.into()));
    let (before, mut work) = (limits.boxes, FIRST_SLICE);
    while search.waiting() > 0 {
        let found = search.stored() - search.waiting() + bisect.clusters().len();
        let Some(boxes) = limits.room(found, search.waiting(), search.is_out_of_memory()) else {
            break;
        };
        let pace = Pace { work, boxes, threads: limits.threads, ..Pace::unlimited(&limits.stop) };
        search.advance(Goal::gap(0.0), &pace);
        (limits.boxes, work) = (before + search.counts().boxes, SLICE);
    }
    let mut findings = Findings { roots: Vec::new(), undecided: bisect.clusters().take_hulls() };
    for (sides, _, cut) in search.remaining() {
        if cut == Cut::Unique { &mut findings.roots } else { &mut findings.undecided }
            .push(sides.into());
    }
    findings
}
