//! Shrinking and verifying the boxes that are left, with bounded effort.

use super::block::Block;
use super::cluster::{Cluster, most_listed};
use infimum_expr::Evaluator;
use infimum_interval::{IntervalBox, Regularity};
use infimum_search::Goal;
use infimum_search::{Cut, Order, Pace, Piece};
use infimum_verify::{Certificate, Minimizers};

/// With this many more boxes the minimizers are not isolated, and more cuts only add boxes.
const MAX_BOXES: usize = 4000;
/// Batches shrink a wider cluster faster than the prover's scalar Newton steps do.
const NARROW: f64 = 1e-4;
/// In more variables, a failed proof on a wider cluster costs more than all the polishing.
const MAX_LAST_TRY: usize = 12;
/// The width that polishing aims at, for a domain of width 1 or more.
pub(super) const POLISHED_WIDTH: f64 = 1e-9;

impl Block {
    /// Cuts the remaining boxes until each is verified, dropped or tiny, or `work` is spent.
    pub fn polish(&mut self, work: u64, pace: &Pace<'_>) {
        if !self.has_room_to_polish(pace) {
            return;
        }
        let task = self.search.task();
        let scale = task.problem().outer_box().width().min(1.0);
        let goal = Goal::narrow(POLISHED_WIDTH * scale);
        let mut slice = 30 * (task.value_work() + task.gradient_work());
        let mut prover = None;
        let mut examine =
            |block: &mut Self, region: &IntervalBox| block.examine(&mut prover, region);
        let start = self.search.counts();
        let allowed_boxes = MAX_BOXES + self.search.remaining().count();
        // Most boxes go without a cut, now that the upper bound is final.
        self.search.reopen(Order::Breadth);
        let mut is_last = false;
        while !self.certify(&mut examine, NARROW * scale, pace) && !is_last {
            let counts = self.search.counts();
            let (spent, boxes) = (counts.work - start.work, counts.boxes - start.boxes);
            if spent >= work
                || boxes >= pace.boxes
                || pace.is_interrupted()
                || self.search.stored() > allowed_boxes
            {
                break;
            }
            let pace = Pace { work: slice.min(work - spent), boxes: pace.boxes - boxes, ..*pace };
            is_last = self.search.advance(goal, &pace) || self.search.counts() == counts;
            slice *= 3;
        }
        if self.search.task().dimension() <= MAX_LAST_TRY {
            self.certify(&mut examine, 100.0 * NARROW * scale, pace);
        }
        self.certify_images(&mut examine, NARROW * scale, pace);
        self.update_lower();
    }

    /// Tries Newton steps on each cluster, however wide, until they fail. Says whether all are unique.
    pub(super) fn certify_all(&mut self, pace: &Pace<'_>) -> bool {
        let (mut prover, mut has_failed) = (None, false);
        let mut examine = |block: &mut Self, region: &IntervalBox| {
            let certificate = (!has_failed).then(|| block.examine(&mut prover, region));
            has_failed |= certificate == Some(Certificate::Undecided);
            certificate.unwrap_or(Certificate::Undecided)
        };
        self.has_room_to_polish(pace) && self.certify(&mut examine, f64::INFINITY, pace)
    }

    /// Where images of the unique boxes touch, proves that they hold one minimizer.
    pub(super) fn certify_images(
        &mut self,
        examine: &mut impl FnMut(&mut Self, &IntervalBox) -> Certificate,
        narrow: f64,
        pace: &Pace<'_>,
    ) {
        if self.folding.unfold_unique(&mut self.search, most_listed(self.variables.len())) {
            self.certify(examine, narrow, pace);
        }
    }

    /// Polishing holds the boxes three times over: queued, in clusters and as pieces.
    pub(super) fn has_room_to_polish(&self, pace: &Pace<'_>) -> bool {
        3 * self.search.bytes() + self.search.tool_bytes() <= pace.all_memory()
    }

    /// Replaces each `narrow` cluster by the one local minimizer that `examine` proves it to hold,
    /// or drops it if that proves that it holds none. Says whether all are now unique.
    pub(super) fn certify(
        &mut self,
        examine: &mut impl FnMut(&mut Self, &IntervalBox) -> Certificate,
        narrow: f64,
        pace: &Pace<'_>,
    ) -> bool {
        if self.search.remaining().all(|(.., cut)| cut == Cut::Unique) && self.search.stored() == 1
        {
            return true;
        }
        let (clusters, _) = self.clusters();
        let mut pieces: Vec<Piece> = Vec::new();
        let mut undecided: Vec<IntervalBox> = Vec::new();
        let mut failures = 0;
        let count = clusters.len();
        for Cluster { region, lower, unique, .. } in clusters {
            // Many failures in a row mean a curve of minimizers, or boxes that are still too wide.
            let is_narrow = region.iter().all(|side| side.width() <= narrow * side.mig().max(1.0));
            let certificate = match unique || !is_narrow || failures > 8 || pace.is_interrupted() {
                true => Certificate::Undecided,
                false => examine(self, &region),
            };
            match certificate {
                Certificate::Unique(sides) => {
                    failures = 0;
                    self.search.context().try_point(&sides.mid());
                    let value = self.search.task().value().eval(&sides)[0];
                    pieces.push(Piece::unique(sides, lower.max(value.lo())));
                }
                Certificate::NoMinimizer => {}
                _ => {
                    failures += usize::from(!unique && is_narrow);
                    undecided.push(region);
                }
            }
        }
        if undecided.len() < count {
            let is_undecided =
                |piece: &Piece| undecided.iter().any(|region| piece.sides.is_subset(region));
            pieces.extend(self.search.pieces().filter(is_undecided));
            self.search.replace(pieces);
        }
        self.search.remaining().all(|(.., cut)| cut == Cut::Unique)
    }

    /// Newton steps on the gradient. [`Minimizers`] checks the conditions: only bounds, a bounded
    /// cluster, and a cost smooth around it.
    fn examine(&mut self, prover: &mut Option<Minimizers>, region: &IntervalBox) -> Certificate {
        let context = self.search.context();
        let mut value = Evaluator::new(context.task().value());
        value.run(region);
        // This spares building a Hessian that could prove nothing.
        if value.regularity(1).lane(0) < Regularity::Lipschitz || !context.has_room_for_hessian() {
            return Certificate::Undecided;
        }
        let dimension = region.len() as u64;
        let work = (context.task().value_work() + context.task().gradient_work())
            * (10 + dimension.min(30));
        context.spend(work);
        context.counts().newton_steps += 1;
        let task = context.task();
        let new = || Minimizers::with_derivatives(task.problem(), task.second_order());
        prover.get_or_insert_with(new).examine(region)
    }
}
