//! Strengthening the relaxation of the whole domain, which every box then starts from.

use super::Tree;
use infimum_lifted::{Effort, Node};
use infimum_search::Context;
use infimum_search::effort::MILLISECOND;

/// Tightening and probing each get this much work in a round.
const ROUND_WORK: u64 = 20 * MILLISECOND;
/// Rounds go on while the sides lose this share of their widths, up to this many.
const LEAST_SHRINKAGE: f64 = 0.1;
const MAX_ROUNDS: usize = 4;
/// Cuts by rounding are dense, so they stay only if they close this share of the gap.
const LEAST_GAIN: f64 = 1e-3;

impl Tree {
    /// `None` if no point is feasible at a cost of at most the best upper bound.
    pub(super) fn strengthen(&mut self, context: &mut Context) -> Option<Node> {
        let mut root = self.relaxation.root();
        self.solve(&mut root, Effort::Thorough, None, context)?;
        for round in 0..MAX_ROUNDS {
            if context.goal().is_met(root.lower(), context.best()) {
                break;
            }
            let (before, best) = (root.clone(), context.best());
            self.relaxation.tighten(&mut root, best, ROUND_WORK).then_some(())?;
            self.relaxation.probe(&mut root, best, ROUND_WORK).then_some(())?;
            self.relaxation.shrink_coefficients(&root);
            self.solve(&mut root, Effort::Thorough, None, context)?;
            if round > 0 && root.shrinkage_since(&before) < LEAST_SHRINKAGE {
                break;
            }
        }
        if self.relaxation.fractional().next().is_some() {
            let mut rounded = root.clone();
            self.solve(&mut rounded, Effort::Rounding, None, context)?;
            let gap = (context.best() - root.lower()).min(root.lower().abs());
            if rounded.lower() - root.lower() > LEAST_GAIN * gap.max(LEAST_GAIN) {
                root = rounded;
            }
        }
        self.relaxation.keep_for_all(&mut root);
        Some(root)
    }
}
