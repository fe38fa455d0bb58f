//! Branch and cut on the lifted relaxation, as one step that takes a box at a time.

mod choice;
mod history;
mod neighborhood;
mod points;
mod root;
#[cfg(test)]
mod tests;

use crate::feasible::constraints_of;
use choice::{Choice, Chooser};
use history::Origin;
use infimum_interval::{Batch, Interval, Number, lanes_of};
use infimum_lifted::{Effort, Lifting, Node, Relaxation, Verdict};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Algorithm, Boxes, Context, Note, Reason, Step};
use neighborhood::Neighborhoods;
use points::Points;
use std::sync::Arc;

/// A thread's storage is about this many times that of the lifting.
const STORAGE: usize = 8;
/// Lifting takes about this much work for each byte of the result.
const LIFTING_WORK: u64 = 4;
/// A part is taken next while its bound has risen by less than this share of the gap since its
/// plunge began. Plunges find points.
const PLUNGE: f64 = 0.25;
/// Bounding the free columns of a node gets this much work, and one part in this many of all.
const BOUNDING_WORK: u64 = 5 * MILLISECOND;
const BOUNDING_SHARE: u64 = 5;

/// Branch and cut for a [`task`](crate::task) that has constraints or integer variables. It panics
/// on any other. If the problem is too large to lift, every box is left as it is, and finished.
pub fn branch_and_cut() -> Algorithm {
    Algorithm::new().step(|_| BranchAndCut(None))
}

/// Builds the tree on first use, so that a limit can break that off.
#[derive(Clone)]
struct BranchAndCut(Option<Option<Tree>>);

impl Step for BranchAndCut {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let Some(tree) = self.0.get_or_insert_with(|| Tree::new(context)) else {
            return boxes.finish(boxes.alive());
        };
        for lane in lanes_of(boxes.alive()) {
            if tree.visit(boxes, lane, context).is_none() {
                boxes.discard(1 << lane, Reason::Bound);
            }
            context.spend(tree.relaxation.take_work());
        }
    }
}

/// The note of a box.
#[derive(Clone)]
struct Waiting {
    node: Node,
    origin: Option<Origin>,
    /// The lower bound of the box where its plunge began, if it goes on with one.
    plunge: Option<f64>,
}

#[derive(Clone)]
struct Tree {
    relaxation: Relaxation,
    /// The whole domain, strengthened; `None` if nothing is left of it.
    root: Option<Node>,
    chooser: Chooser,
    points: Points,
    neighborhoods: Neighborhoods,
    /// The work of bounding free columns.
    bounding_work: u64,
}

/// The lower bound that meets the goal, and the best upper bound.
fn targets(context: &Context) -> [f64; 2] {
    let best = context.best();
    [if best.is_finite() { best - context.goal().gap_allowed(best, best) } else { best }, best]
}

impl Tree {
    fn new(context: &mut Context) -> Option<Self> {
        let lifting = Lifting::new(context.task(), constraints_of(context.task()))?;
        context.spend(LIFTING_WORK * lifting.bytes() as u64);
        context.claim(STORAGE * lifting.bytes()).then_some(())?;
        let mut tree = Self {
            relaxation: Relaxation::new(lifting),
            root: None,
            chooser: Chooser::new(context.task()),
            points: Points::default(),
            neighborhoods: Neighborhoods::default(),
            bounding_work: 0,
        };
        tree.root = tree.strengthen(context);
        Some(tree)
    }

    /// Solves a node, and looks for a point near its solution. `None` if it is empty.
    fn solve(
        &mut self,
        node: &mut Node,
        effort: Effort,
        origin: Option<Origin>,
        context: &mut Context,
    ) -> Option<Verdict> {
        let verdict = self.relaxation.solve(node, targets(context), effort);
        context.spend(self.relaxation.take_work());
        if let Some(origin) = origin {
            self.chooser.history.record(origin, verdict, &self.relaxation, context.best());
        }
        if verdict == Verdict::Solved {
            self.points.look(&self.relaxation, node, context);
        }
        (verdict != Verdict::Empty && node.lower() <= context.best()).then_some(verdict)
    }

    /// The node of a box, from its note or else from the root. `None` if it is empty.
    fn take(&self, boxes: &mut Boxes, lane: usize) -> Option<Waiting> {
        if let Some(noted) = boxes.take_note(lane).and_then(|note| note.value.downcast().ok()) {
            return Some(Arc::unwrap_or_clone(noted));
        }
        let mut node = self.root.clone()?;
        node.raise(boxes.lower().as_array()[lane]);
        let is_left = boxes
            .lane(lane)
            .iter()
            .enumerate()
            .all(|(variable, &side)| node.narrow(variable, side));
        is_left.then_some(Waiting { node, origin: None, plunge: None })
    }

    /// Bounds a box and cuts it. `None` if it is empty, or has been replaced by its parts.
    fn visit(&mut self, boxes: &mut Boxes, lane: usize, context: &mut Context) -> Option<()> {
        let Waiting { mut node, origin, plunge } = self.take(boxes, lane)?;
        let mut verdict = self.solve(&mut node, Effort::Usual, origin, context)?;
        if verdict == Verdict::Solved && self.needs_bounds(&node, context) {
            let is_left = self.relaxation.tighten(&mut node, context.best(), BOUNDING_WORK);
            let work = self.relaxation.take_work();
            context.spend(work);
            self.bounding_work += work;
            verdict = is_left.then(|| self.solve(&mut node, Effort::Usual, None, context))??;
        }
        let parts = loop {
            if context.goal().is_met(node.lower(), context.best()) {
                break None;
            }
            self.neighborhoods.note(&self.relaxation, context);
            match self.chooser.choose(&mut self.relaxation, &mut node, verdict, context) {
                Choice::Empty => return None,
                Choice::Narrowed => {
                    verdict = self.solve(&mut node, Effort::Usual, None, context)?
                }
                Choice::Parts(parts) => break Some(parts),
                Choice::Nothing => break None,
            }
        };
        let (dimension, bound) = (boxes.sides().len(), Interval::new(node.lower(), f64::INFINITY));
        boxes.bound_by(&Batch::constant(bound), 1 << lane, context.best());
        let Some(parts) = parts else {
            boxes.narrow_lane(lane, &node.bounds()[..dimension], Reason::Bound);
            return Some(());
        };
        context.counts().cuts += 1;
        self.search_neighborhood(&node, context);
        let start = plunge.unwrap_or(node.lower());
        let goes_on = node.lower() - start <= PLUNGE * (context.best() - start);
        for (index, (node, origin)) in parts.into_iter().enumerate() {
            let (sides, lower, bytes) =
                (node.bounds()[..dimension].into(), node.lower(), node.bytes());
            let is_urgent = goes_on && index == 0;
            let value = Arc::new(Waiting {
                node,
                origin: Some(origin),
                plunge: is_urgent.then_some(start),
            });
            boxes.spawn_noted(
                lane,
                sides,
                lower,
                Note { value, bytes, typical: origin.objective, is_urgent },
            );
        }
        None
    }

    /// Whether free columns keep the safe bound far below the program's value, and the upper bound
    /// may now bound them.
    fn needs_bounds(&self, node: &Node, context: &Context) -> bool {
        let halfway = 0.5 * node.lower() + 0.5 * context.best();
        context.best().is_finite()
            && self.relaxation.objective() > halfway
            && BOUNDING_SHARE * self.bounding_work <= context.work()
            && node.bounds().iter().any(|side| !side.is_bounded())
    }
}
