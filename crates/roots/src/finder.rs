//! All roots of a system in a box.

use crate::limits::{Limit, Limits, Tolerance};
use crate::report::Origin;
use crate::{Cause, Root};
use infimum_expr::{Problem, ProblemError, Relation, Stop};
use infimum_interval::{Interval, IntervalBox};
use infimum_search::Discarded;
use std::sync::{Arc, atomic::AtomicBool};
use std::time::{Duration, Instant};

/// The most boxes in an answer, and the most sides in all of them.
const MAX_ROOTS: usize = 100_000;
const MAX_SIDES: usize = 4_000_000;
/// A box is held as it was found, merged, and combined with those of other blocks.
const BOX_COPIES: usize = 3;

/// Why the roots of a problem cannot be sought.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RootsError {
    /// No constraint is an equation.
    #[error("the problem has no equation")]
    NoEquation,
    /// It is never returned.
    #[deprecated = "integer variables are taken"]
    #[error("`{0}` is an integer variable, and roots are sought among the reals only")]
    IntegerVariable(String),
    /// The problem has no clear meaning.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The memory runs out before the search can start.
    #[error("the problem does not fit in the memory limit")]
    Memory,
    /// A bound or a constraint differs from those that the checkpoint was saved for.
    #[error("the checkpoint belongs to a different problem")]
    OtherProblem,
}

/// The answer of a [`RootFinder`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Roots {
    /// Boxes that together hold every root, also after a limit. They are sorted by lower corner.
    pub roots: Vec<Root>,
    /// Why the search is incomplete, if it is.
    pub limit: Option<Limit>,
    /// How many boxes were examined.
    pub boxes: u64,
    /// What each block has discarded, with [`RootFinder::trace`].
    pub trace: Option<Vec<BlockTrace>>,
    pub(crate) origin: Origin,
}

/// The boxes that left the search of some variables, which share no constraint with the others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlockTrace {
    /// The index of each in the problem.
    pub variables: Vec<usize>,
    /// Boxes in those variables. Each thread records its first 200,000.
    pub discarded: Vec<Discarded>,
}

/// Finds every point between a problem's bounds at which all of its constraints hold.
///
/// The objective is ignored. Roots can be proved unique only if there are at least as many
/// equations as real variables that are not fixed. Inequalities are side conditions.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RootFinder {
    pub(crate) tolerance: Tolerance,
    time_limit: Option<Duration>,
    max_boxes: Option<u64>,
    threads: usize,
    memory_limit: Option<usize>,
    stop: Stop,
    pub(crate) trace: bool,
}

impl RootFinder {
    /// One thread, and no limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// The width at which an undecided side is no longer cut. By default it is 10⁻⁹ of the side's
    /// magnitude, and at least 10⁻¹⁵. A unique root is always as narrow as it can be made.
    pub fn x_tol(self, width: f64) -> Self {
        Self { tolerance: Tolerance(Some(width)), ..self }
    }

    /// Ends the search after this long.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Ends the search after this many boxes.
    pub fn max_boxes(self, limit: u64) -> Self {
        Self { max_boxes: Some(limit), ..self }
    }

    /// The same as [`max_boxes`](Self::max_boxes).
    #[deprecated = "use `max_boxes`"]
    pub fn box_limit(self, limit: u64) -> Self {
        self.max_boxes(limit)
    }

    /// Searches on this many threads. One thread gives the same answer on every run.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Ends the search once `flag` is set.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: self.stop.cancel_on(flag), ..self }
    }

    /// Ends the search when `stop` says so, which can also bound the size of the process. It
    /// replaces an earlier flag of [`cancel_on`](Self::cancel_on).
    pub fn stop_on(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Ends the search before its boxes take more than this many bytes.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Whether to record the boxes that are discarded, for a picture.
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// What a search of `problem` that starts now may take, unless that is refused.
    pub(crate) fn limits(&self, problem: &Problem) -> Result<Limits, RootsError> {
        if !problem.constraints().iter().any(|c| c.relation == Relation::Equal) {
            return Err(RootsError::NoEquation);
        }
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let box_bytes = BOX_COPIES * (problem.variables().len() + 4) * size_of::<Interval>();
        let max_stored = self.memory_limit.map_or(usize::MAX, |bytes| (bytes / box_bytes).max(3));
        Ok(Limits {
            threads: self.threads.max(1),
            stop: deadline.into_iter().fold(self.stop.clone(), Stop::deadline),
            max_boxes: self.max_boxes.unwrap_or(u64::MAX),
            max_roots: (MAX_SIDES / problem.variables().len().max(1)).clamp(1, MAX_ROOTS),
            max_stored,
            boxes: 0,
            reached: None,
        })
    }
}

/// Every choice of one box from each block, in order. A block that would make too many gives its hull.
pub(crate) fn combine(
    domain: IntervalBox,
    parts: Vec<(Vec<usize>, Vec<Root>)>,
    limits: &mut Limits,
) -> Vec<Root> {
    let mut combined = vec![Root::proved(domain)];
    for (variables, mut choices) in parts {
        if combined.len() > 1
            && choices.len() > 1
            && combined.len() * choices.len() > limits.max_roots.min(limits.max_stored)
        {
            limits.reached.get_or_insert(Limit::Roots);
            let hull =
                choices.iter().fold(choices[0].region.clone(), |hull, x| hull.hull(&x.region));
            choices = vec![Root::undecided(hull, Cause::Unfinished)];
        }
        let repeat = |root| std::iter::repeat_n(root, choices.len());
        combined = combined.into_iter().flat_map(repeat).collect();
        for (root, choice) in combined.iter_mut().zip(choices.iter().cycle()) {
            variables
                .iter()
                .zip(choice.region.iter())
                .for_each(|(&i, &side)| root.region[i] = side);
            (root.unique, root.cause) = (root.unique && choice.unique, root.cause.or(choice.cause));
        }
    }
    combined.sort_by(|a, b| {
        // Ends that differ only by rounding must not decide the order.
        let rough = |root: &Root, side: &Interval| match root.unique && side.contains(0.0) {
            true => 0.0,
            false => side.lo() as f32 + 0.0,
        };
        let sides = a.region.iter().zip(b.region.iter());
        let order = sides.map(|(x, y)| rough(a, x).total_cmp(&rough(b, y)));
        let exact = a.region.iter().zip(b.region.iter()).map(|(a, b)| a.lo().total_cmp(&b.lo()));
        order.chain(exact).find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
    });
    combined
}
