//! The convex solve as a step: when it runs, and what it does to the boxes.

use crate::epigraph::Epigraph;
use crate::program::Program;
use crate::propagation::with_implied_signs;
use crate::recognize::seems_convex;
use crate::solve::{Certificate, solve};
use infimum_expr::Variable;
use infimum_interval::{Batch, Interval, Lanes, Number, lanes_of};
use infimum_relax::Convexity;
use infimum_search::effort::MILLISECOND;
use infimum_search::{Boxes, Context, Reason, Step};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

/// The search has this long to close a problem by itself, counting its set-up.
const HEAD_START: u64 = MILLISECOND;
/// About the work that it took to set up each node of the graph.
const NODE_WORK: u64 = 30;
/// A first batch takes about this much work for each pair of variables, in its dense steps.
const PAIR_WORK: u64 = 100;
/// In more variables than this, cuts do not narrow a box in the time that polishing has.
const MAX_POLISHED: usize = 6;
/// Proofs of convexity get one part in this many of the search's work.
const SHARE: u64 = 16;
/// If that is too little, they are tried again when the search has done this many times the work.
const RETRY_FACTOR: u64 = 16;
/// With more kinks than this for each variable, the search first gets this much work for each.
const KINKS_PER_VARIABLE: u64 = 100;
const KINK_WORK: u64 = MILLISECOND / 16;
/// The copies of the problem and their tapes take about this many times the task's memory.
const COPIES: usize = 4;

/// Solves a convex problem without integer variables at one go, and then narrows every box to the
/// result. On any other problem it does nothing. It belongs at the start of an algorithm, and
/// solves only for a [`Goal`](infimum_search::Goal) that sets no width.
///
/// Conditions: the boxes are those of the whole task. Nothing is assumed of the problem, or of the
/// local solver: see `docs/convex.md` for the proofs.
#[derive(Clone, Debug)]
pub struct ConvexSolve {
    shared: Arc<Shared>,
    /// The thread's work at its first batch.
    start: u64,
    /// A box that is wider than this is left open to further cuts.
    width: f64,
}

/// What the threads of a search have in common, so that only one of them solves.
#[derive(Debug)]
struct Shared {
    /// The work after which the next attempt is made.
    due: AtomicU64,
    certificate: OnceLock<Certificate>,
    /// Whether its bound has met the tolerance.
    has_closed: AtomicBool,
}

impl Default for ConvexSolve {
    /// Waits until the search has worked for about a millisecond, or has had to cut an unbounded box
    /// that has no lower bound.
    fn default() -> Self {
        Self::after(HEAD_START)
    }
}

impl ConvexSolve {
    /// Runs on the first batch.
    pub fn at_once() -> Self {
        Self::after(0)
    }

    /// Keeps no box for the answer that has a side wider than `width`.
    #[must_use]
    pub fn width(self, width: f64) -> Self {
        Self { width, ..self }
    }

    fn after(work: u64) -> Self {
        let shared = Shared {
            due: AtomicU64::new(work),
            certificate: OnceLock::new(),
            has_closed: false.into(),
        };
        Self { shared: Arc::new(shared), start: u64::MAX, width: f64::INFINITY }
    }

    fn attempt(&self, spent: u64, context: &mut Context) -> Option<Certificate> {
        let task = context.task();
        if task.problem().objective().is_none() || task.variables().iter().any(Variable::is_integer)
        {
            return None;
        }
        let memory = context.free_room().checked_sub(COPIES * task.shared_bytes())?;

        let (budget, mut work, mut is_exhausted) = (spent.max(HEAD_START) / SHARE, 0, false);
        let mut recognize = |domain: &[Interval], work: &mut u64| {
            let mut convexity = Convexity::within(domain, budget);
            let epigraph =
                seems_convex(task, &mut convexity).then(|| Epigraph::of(task, &mut convexity));
            (*work, is_exhausted) =
                (*work + convexity.work(), is_exhausted || convexity.is_exhausted());
            epigraph.flatten()
        };
        let epigraph = recognize(&task.problem().outer_box(), &mut work)
            .or_else(|| recognize(&with_implied_signs(task, &mut work)?, &mut work));
        context.spend(work);
        if epigraph.is_none() && is_exhausted {
            self.shared.due.store(RETRY_FACTOR * spent.max(HEAD_START), Ordering::Relaxed);
        }
        let epigraph = epigraph.filter(|epigraph| epigraph.fits(memory))?;
        // Each kink is a variable of the local solve, which a search in few variables may well beat.
        let (kinks, n) = (epigraph.kinks.len() as u64, context.task().dimension() as u64);
        if kinks > KINKS_PER_VARIABLE * n && spent < KINK_WORK * kinks {
            self.shared.due.store(KINK_WORK * kinks, Ordering::Relaxed);
            return None;
        }
        let mut program = Program::new(epigraph, budget + 2 * work, context)?;
        let certificate = solve(&mut program, memory, context);
        context.spend(program.work);
        certificate
    }

    fn narrow(&self, certificate: &Certificate, boxes: &mut Boxes, context: &mut Context) {
        let Certificate { lower, sides, level, is_unique } = certificate;
        boxes.raise(Lanes::splat(*lower), context.best());
        let is_polishing = context.goal().width < f64::INFINITY;
        if !is_polishing && context.goal().is_met(*lower, context.best()) {
            self.shared.has_closed.store(true, Ordering::Relaxed);
        }
        let is_enclosed = context.best() <= *level;
        if is_enclosed {
            for (variable, &side) in sides.iter().enumerate() {
                boxes.narrow(variable, &Batch::constant(side), boxes.alive(), Reason::Contraction);
            }
            context.refresh();
        }
        let may_stay = is_enclosed
            && boxes.alive() != 0
            && sides.iter().all(|side| side.width() <= self.width);
        // A box that only the cost's level confines is wide, so Newton steps get their turn first.
        let is_final = *level == f64::INFINITY || is_polishing;
        if may_stay && is_final && *is_unique {
            boxes.spawn_unique(sides[..].into(), *lower);
            boxes.discard(boxes.alive(), Reason::Contraction);
        } else if !is_polishing {
            // A box that is good enough goes back to the queue, and spares the other steps.
            let settled = context.within_tolerance(boxes);
            lanes_of(settled).for_each(|lane| boxes.spawn(lane, boxes.lane(lane)));
            boxes.discard(settled, Reason::Contraction);
        } else if may_stay
            && sides.len() > MAX_POLISHED
            && self.shared.has_closed.load(Ordering::Relaxed)
        {
            boxes.finish(boxes.alive());
        }
    }
}

impl Step for ConvexSolve {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        // A copy for another thread meets a count that starts anew.
        self.start = self.start.min(context.work());
        let searched = context.work() - self.start;
        let (nodes, n) = (context.task().problem().graph().node_count(), boxes.sides().len());
        let first_batch = (PAIR_WORK * (n as u64).pow(2)).min(HEAD_START);
        // Cuts toward infinity soon leave boxes that are final, and that no step sees again.
        let is_lost = |lane: usize| {
            boxes.depth(lane) > 0 && boxes.lower().as_array()[lane] == f64::NEG_INFINITY
        };
        let is_hopeless =
            searched < HEAD_START && lanes_of(boxes.alive() & !boxes.bounded()).any(is_lost);
        let spent = searched
            + NODE_WORK * nodes as u64
            + if is_hopeless { HEAD_START } else { first_batch };
        let take_turn = |due: u64| (spent >= due).then_some(u64::MAX);
        if context.goal().width == f64::INFINITY
            && self.shared.due.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take_turn).is_ok()
            && let Some(certificate) = self.attempt(spent, context)
        {
            self.shared.certificate.get_or_init(|| certificate);
        }
        if let Some(certificate) = self.shared.certificate.get() {
            self.narrow(certificate, boxes, context);
        }
    }
}
