//! The final judgement on the boxes of a block.

use crate::branches::follow_branches;
use crate::clusters::{are_close, overlap};
use crate::limits::Limits;
use crate::merge::{Findings, distinct, merge};
use crate::{Block, Cause, Root};
use infimum_interval::IntervalBox;
use infimum_newton::System;
use infimum_singular::Settled;
use infimum_singular::internal::Conditions;
use std::collections::BTreeMap;

/// The costly proofs are given up once they have failed this much more often than they succeeded.
const MAX_FAILURES: i64 = 64;

/// Merges what a search has found, and proves what it can.
pub(crate) fn conclude(
    block: &Block,
    found: Findings,
    system: System,
    limits: &mut Limits,
) -> Vec<Root> {
    let mut judge = Judge { limits, failures: 0, branch_work: 0 };
    match block.integers.is_empty() {
        true => judge.real(block, found, system),
        false => judge.integer(block, found),
    }
}

/// The answer of a block that has no variable.
pub(crate) fn constant_answer(block: &Block) -> Option<Root> {
    match block.holds() {
        Some(holds) => holds.then(|| Root::proved(IntervalBox::default())),
        None => Some(Root::undecided(IntervalBox::default(), block.diagnose(&[]))),
    }
}

/// What the judgement of one block may still take.
struct Judge<'a> {
    limits: &'a mut Limits,
    failures: i64,
    branch_work: u64,
}

impl Judge<'_> {
    /// Runs a costly proof, unless such proofs keep failing. Once it is time to stop, each counts
    /// as a failure, so only a few more are tried.
    fn attempt<T>(&mut self, proof: impl FnOnce() -> Option<T>) -> Option<T> {
        let is_due = self.limits.is_due();
        (self.failures < MAX_FAILURES).then_some(())?;
        let result = self.limits.guard(proof).flatten();
        self.failures = match is_due {
            true => self.failures.max(0) + 1,
            false => self.failures + if result.is_some() { -1 } else { 1 },
        };
        result
    }

    /// A box that nothing has settled.
    fn leave(&mut self, block: &Block, region: IntervalBox) -> Root {
        let is_finished = self.limits.reached.is_none();
        let cause = is_finished.then(|| self.limits.guard(|| block.diagnose(&region))).flatten();
        Root::undecided(region, cause.unwrap_or(Cause::Unfinished))
    }

    /// The boxes of each assignment of the integer variables are judged in its section.
    fn integer(&mut self, block: &Block, found: Findings) -> Vec<Root> {
        let (n, domain) = (block.variables.len(), block.domain());
        let (mut groups, mut open) = (BTreeMap::<Vec<u64>, Findings>::new(), Vec::new());
        let marked = found.roots.into_iter().map(|root| (root, true));
        for (mut region, unique) in marked.chain(found.undecided.into_iter().map(|x| (x, false))) {
            let Some(values) = block.round(&mut region).map(|()| block.assignment(&region)) else {
                continue;
            };
            let group = |values: Vec<f64>| values.into_iter().map(f64::to_bits).collect();
            match values.map(|values| groups.entry(group(values)).or_default()) {
                Some(group) if unique => group.roots.push(region),
                Some(group) => group.undecided.push(region),
                None => open.push(region),
            }
        }
        let mut conditions = Conditions::new(block);
        let mut all: Vec<Root> = Vec::new();
        for (values, Findings { mut roots, undecided }) in groups {
            if roots.len() == 1 && undecided.is_empty() {
                let is_plain =
                    !block.has_wide_constant() && conditions.hold_on(&roots[0]) == Some(true);
                if is_plain || block.integers.len() == n {
                    all.extend(roots.pop().map(Root::proved));
                    continue;
                }
            }
            let values: Vec<f64> = values.into_iter().map(f64::from_bits).collect();
            let compile = || {
                let mut section = block.assigned(&values);
                let Block { graph, variables, equations, .. } = &mut section.block;
                (System::new(graph, variables.len(), equations), section)
            };
            let compiled = (!self.limits.is_due()).then(|| self.limits.guard(compile));
            let Some((system, section)) = compiled.flatten() else {
                open.extend(roots.into_iter().chain(undecided));
                continue;
            };
            let [roots, undecided] = [roots, undecided]
                .map(|list| list.iter().map(|x| section.project(x).into()).collect());
            let own = match section.block.variables.is_empty() {
                true => constant_answer(&section.block).into_iter().collect(),
                false => self.real(&section.block, Findings { roots, undecided }, system),
            };
            let embed = |root: Root| Root { region: section.embed(&root.region).into(), ..root };
            all.extend(own.into_iter().map(embed));
        }
        for (hull, _) in merge(open, false, are_close, self.limits) {
            let region = Some(hull.intersect(&domain)).filter(|x| !x.has_empty_side());
            all.extend(region.map(|region| self.leave(block, region)));
        }
        all
    }

    fn real(&mut self, block: &Block, found: Findings, mut system: System) -> Vec<Root> {
        let (n, domain) = (block.variables.len(), block.domain());
        let is_spread = block.has_wide_constant() && block.equations.len() == n;
        let Findings { roots, mut undecided } = match is_spread && self.limits.reached.is_none() {
            true => follow_branches(block, found, self.limits, &mut self.branch_work),
            false => distinct(found, &mut system, self.limits),
        };
        let mut conditions = Conditions::new(block);
        let (mut proved, mut open) = (Vec::new(), Vec::new());
        for root in roots {
            match conditions.hold_on(&root) {
                Some(true) => proved.push(root),
                Some(false) => {}
                None if !is_spread && block.straddles_jump(&root) => undecided.push(root),
                None => match self.attempt(|| block.pin_same(&root, &mut system)) {
                    Some((exact, true)) => proved.push(exact.enclosure().intersect(&root)),
                    Some((_, false)) => {}
                    None => open.push((root, Some(Cause::Edge).filter(|_| !is_spread))),
                },
            }
        }
        let regular = proved.len();
        for region in undecided {
            let is_finished = self.limits.reached.is_none();
            match is_finished.then(|| self.attempt(|| block.settle(&region))).flatten() {
                Some(Settled::NoRoot) => {}
                Some(Settled::Root(root)) => proved.push(root.enclosure()),
                None => open.push((region, None)),
            }
        }
        if proved.len() > regular {
            // Two boxes that overlap may hold the same root.
            for (region, unique) in merge(std::mem::take(&mut proved), true, overlap, self.limits) {
                if unique { proved.push(region) } else { open.push((region, None)) }
            }
        }
        let mut all: Vec<Root> =
            proved.iter().map(|x| Root::proved(x.intersect(&domain))).collect();
        for (region, cause) in open {
            let region = region.intersect(&domain);
            if conditions.hold_on(&region) != Some(false) {
                all.push(match cause {
                    Some(cause) => Root::undecided(region, cause),
                    None => self.leave(block, region),
                });
            }
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use infimum_interval::Interval;

    /// How many unique boxes, and how many in all, are made of some findings in one variable.
    fn judged(text: &str, roots: &[[f64; 2]], undecided: &[[f64; 2]]) -> (usize, usize) {
        let problem = infimum_model::read_minibex(text.as_bytes()).unwrap();
        let mut block = Block::split(&problem).remove(0);
        let system = System::new(&mut block.graph, 1, &block.equations);
        let [roots, undecided] = [roots, undecided]
            .map(|list| list.iter().map(|&[lo, hi]| vec![Interval::new(lo, hi)].into()).collect());
        let mut limits = crate::RootFinder::new().limits(&problem).unwrap();
        let all = conclude(&block, Findings { roots, undecided }, system, &mut limits);
        (all.iter().filter(|root| root.unique).count(), all.len())
    }

    /// The second box only comes near the root, which its proof finds too.
    #[test]
    fn a_root_that_settles_two_boxes_is_listed_once() {
        let text = "variables x; constraints abs(x) + 2*x = 0; end";
        let [at, beside] = [[-1e-9, 1e-9], [1e-3, 0.1]];
        assert_eq!(judged(text, &[], &[at]), (1, 1));
        assert_eq!(judged(text, &[[0.0, 0.0]], &[at]), (1, 1));
        assert_eq!(judged(text, &[], &[at, beside]), (1, 1));
    }

    /// The root stays in the first box, but Newton's method reaches it from the second too.
    #[test]
    fn a_branch_that_is_followed_from_two_boxes_is_listed_once() {
        let text = "constants g in [0, 1]; variables x; constraints x = g*(1 - g); end";
        assert_eq!(judged(text, &[], &[[0.0, 0.25]]), (1, 1));
        assert_eq!(judged(text, &[], &[[0.0, 0.25], [0.5, 0.6]]).1, 1);
    }
}
