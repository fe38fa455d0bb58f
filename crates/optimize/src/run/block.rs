//! The search over one independent group of variables.

use super::budget::{Budget, Usage};
use super::cluster::{Cluster, Member, cluster, unfolded};
use super::coarse::coarse_clusters;
use super::race::Race;
use super::rescue::Rescue;
use crate::{Factor, Minimizer};
use infimum_chain::Portfolio;
use infimum_expr::Stop;
use infimum_fit::LeastSquares;
use infimum_search::Goal;
use infimum_search::effort::MILLISECOND;
use infimum_search::{Cut, Pace, Piece, Search};
use infimum_symmetry::Folding;
use std::sync::Arc;

/// Once rounding stands in the way, a search gets as much work again, and this much more.
const LAST_EFFORT: u64 = 30 * MILLISECOND;
/// Building tools takes about a unit of work for 16 of their bytes. A turn is 16 times as long, and
/// at least this long, in which most small blocks end.
const LEAST_REPAYING: u64 = 2 * MILLISECOND;
/// On a box, polishing gets this, and as much again as the work that closed the gap.
const POLISH: u64 = 20 * MILLISECOND;
/// A fit gets this if its gap is above that share of its minimum. The absolute tolerance is met at
/// the first good point if the data are nearly exact, but the parameters are what is wanted.
const POLISH_OF_FIT: u64 = 300 * MILLISECOND;
const LOOSE_GAP: f64 = 1e-3;
/// After a long chain has narrowed the boxes, it gets only one part in this many of that work.
const AFTER_CHAIN: u64 = 32;
/// This many boxes are clustered as quickly as they are covered.
pub(super) const FEW_BOXES: usize = 16;
/// This many boxes are clustered in under a tenth of a second, so it is done even after a stop.
/// Beyond `SORTED_DIMENSION` variables sorting separates few, and it is this many.
const QUICKLY_CLUSTERED: [f64; 2] = [20_000.0, 1000.0];
const SORTED_DIMENSION: usize = 16;

pub(super) struct Block {
    /// Its variables' indices in the whole problem.
    pub variables: Arc<[usize]>,
    pub search: Search,
    pub chain: Portfolio,
    pub race: Race,
    pub folding: Folding,
    /// Made on first use, since most of very many blocks never need it.
    pub rescue: Option<Box<Rescue>>,
    /// A lower bound of the minimum; infinite if no point is feasible.
    pub lower: f64,
    /// The memory of the tools that it last gave up.
    pub last_tool_bytes: usize,
    /// The goal that no more work is spent on.
    done_with: Option<Goal>,
    /// The work done when rounding was first seen to stand in the way.
    stuck_since: Option<u64>,
}

impl Block {
    pub fn new(variables: Arc<[usize]>, search: Search, structured: bool) -> Self {
        Self {
            variables,
            search,
            chain: Portfolio::new(structured),
            race: Race::new(false),
            folding: Folding::new(false),
            rescue: None,
            lower: f64::NEG_INFINITY,
            last_tool_bytes: 0,
            done_with: None,
            stuck_since: None,
        }
    }

    /// Lets rivals join its search if they are `wanted`.
    pub fn with_rivals(self, wanted: bool) -> Self {
        Self { race: Race::new(wanted), ..self }
    }

    pub fn upper(&self) -> f64 {
        self.search.incumbent().value()
    }

    /// The memory that its boxes and cells take.
    pub fn bytes(&self) -> usize {
        self.search.bytes() + self.chain.bytes() + self.race.bytes()
    }

    pub fn tool_bytes(&self) -> usize {
        self.search.tool_bytes() + self.chain.tool_bytes + self.race.tool_bytes()
    }

    /// The work of a turn that is worth building the tools for.
    pub fn repaying_work(&self) -> u64 {
        LEAST_REPAYING.max(self.last_tool_bytes as u64)
    }

    /// Frees memory if other blocks share a `budget` with it. Returns what all then take.
    pub fn end_turn(&mut self, others: Usage, budget: Option<Budget>) -> Usage {
        if let Some(budget) = budget {
            let tools = self.search.tool_bytes();
            let goes = tools > 0 && !budget.keeps(others.tools + tools);
            if goes {
                self.last_tool_bytes = tools;
                self.search.unequip();
            }
            if goes || self.search.counts().work >= LEAST_REPAYING {
                self.search.trim();
            }
        }
        others.with(self)
    }

    /// Tries its coordinates of a point of the whole problem, unless one is missing.
    pub fn try_point(&mut self, point: &[f64]) {
        let own: Vec<f64> = self.variables.iter().map(|&variable| point[variable]).collect();
        if own.iter().all(|x| x.is_finite()) && !self.search.context().try_point(&own) {
            self.search.context().suggest(own);
        }
    }

    pub fn is_done_with(&self, goal: Goal) -> bool {
        self.done_with == Some(goal)
    }

    /// Gives the search a new chance, after its boxes or its upper bound have been improved.
    pub fn revive(&mut self) {
        (self.done_with, self.stuck_since) = (None, None);
        self.update_lower();
    }

    /// Works toward `goal` for one slice.
    pub fn advance(&mut self, goal: Goal, pace: &Pace<'_>) {
        self.guarded(pace, |block, pace| block.work_toward(goal, pace));
    }

    /// Runs `work` until a limit breaks it off. That loses no box: the search looks after those in
    /// flight, and nothing polls while a queue or a chain is being changed.
    pub fn guarded(&mut self, pace: &Pace<'_>, work: impl FnOnce(&mut Self, &Pace<'_>)) {
        let (chain, memory) = (self.chain.tool_bytes, pace.memory_beside(self.chain.tool_bytes));
        let pace = Pace { memory, spare: pace.spare.saturating_sub(chain), ..*pace };
        let outcome = pace.stop.guard(|| work(self, &pace));
        if self.search.note(outcome).is_none() {
            self.search.unequip();
            self.lower = self.lower.max(self.chain.lower());
            self.update_lower();
        }
    }

    fn work_toward(&mut self, goal: Goal, pace: &Pace<'_>) {
        // A chain gains nothing from an order, which ties its links together.
        if self.chain.is_gone() {
            self.folding.look(&mut self.search, pace);
        }
        if self.race.take_turn(&mut self.search, goal, pace) {
            self.lower = self.lower.max(self.race.lower());
            self.update_lower();
            self.done_with = goal.is_met(self.lower, self.upper()).then_some(goal);
            return;
        }
        let pace = self.race.pace_of(&self.search, &self.search, pace);
        let (lower, finished) = self.chain.advance(&mut self.search, goal, &pace);
        self.lower = self.lower.max(lower);
        let stuck_at = self.update_lower();
        let (upper, work) = (self.upper(), self.search.counts().work);
        let stuck = !finished
            && self.search.is_equipped()
            && !goal.is_met(self.lower, upper)
            && ((stuck_at < upper && !goal.is_met(stuck_at, upper))
                || upper - self.lower <= 16.0 * self.search.context().rounding_noise());
        self.stuck_since = stuck.then(|| self.stuck_since.unwrap_or(work));
        let hopeless = self.stuck_since.is_some_and(|since| work > 2 * since + LAST_EFFORT);
        let done_with = (finished || hopeless).then_some(goal);
        self.race.note_home(&self.search, done_with);
        let goes_on = !goal.is_met(self.lower, upper) && self.race.has_hope(&self.search, goal);
        self.done_with = done_with.filter(|_| !goes_on);
    }

    /// Its boxes, as a share of those that can be clustered in no time to speak of.
    pub fn clustering_load(&self) -> f64 {
        self.search.stored() as f64
            / QUICKLY_CLUSTERED[usize::from(self.variables.len() > SORTED_DIMENSION)]
    }

    /// Takes the boxes of the race's leader. If they are a rival's and very many, and `may_merge`,
    /// a few hulls take their place, so that listing them does not hold up the answer.
    pub fn end_race(&mut self, may_merge: bool) {
        if self.race.settle(&mut self.search) && may_merge && self.clustering_load() > 1.0 {
            let hulls = coarse_clusters(&self.search);
            self.search.replace(hulls.into_iter().map(|hull| Piece::new(hull.region, hull.lower)));
            self.chain.merged = true;
        }
    }

    /// Lets a chain narrow the boxes, and polishes them. If the search closed the gap before a
    /// chain was built and cannot isolate the minimizers, one is built for that. The fixed part of
    /// the effort is shared among this many `blocks`.
    pub fn narrow_and_polish(&mut self, blocks: u64, pace: &Pace<'_>) {
        self.guarded(pace, |block, pace| {
            let task = block.search.task();
            if task.problem().is_constrained() {
                return block.polish_under_constraints(blocks, pace);
            }
            let is_loose = block.upper() - block.lower > LOOSE_GAP * block.upper().abs();
            let is_loose_fit = is_loose && LeastSquares::applies_to(task);
            let fixed = if is_loose_fit { POLISH_OF_FIT } else { POLISH };
            block.isolate((fixed / blocks).max(MILLISECOND) + block.search.counts().work, pace);
        });
    }

    fn isolate(&mut self, work: u64, pace: &Pace<'_>) {
        loop {
            while self.chain.narrow_roughly(&mut self.search, work, pace) {
                if self.certify_all(pace) {
                    self.lower = self.lower.max(self.chain.lower());
                    self.update_lower();
                    return;
                }
            }
            self.lower = self.lower.max(self.chain.narrow(&mut self.search, work, pace));
            let is_futile = self.chain.has_narrowed_many(&self.search);
            self.polish(if is_futile { work.min(POLISH + work / AFTER_CHAIN) } else { work }, pace);
            let is_final =
                self.search.remaining().all(|(.., cut)| matches!(cut, Cut::Unique | Cut::Finished));
            if is_final || pace.is_interrupted() || !self.chain.start_late(&self.search, pace) {
                return;
            }
        }
    }

    /// Reads the lower bound off the boxes. Returns the least that no work will improve.
    pub fn update_lower(&mut self) -> f64 {
        let (least, stuck_at) = self.search.least_bounds();
        self.lower = self.lower.max(least).min(self.upper());
        stuck_at
    }

    pub fn clusters(&self) -> (Vec<Cluster>, bool) {
        let member = |(sides, lower, cut)| {
            Stop::poll(2);
            (sides, lower, cut == Cut::Unique)
        };
        let mut members: Vec<Member<'_>> = self.search.remaining().map(member).collect();
        cluster(&mut members)
    }

    /// The clusters, each with those of its images that touch it.
    pub fn joined_clusters(&self) -> Vec<Cluster> {
        let mut clusters = self.clusters().0;
        if let Some(symmetry) = self.folding.in_force(&self.search) {
            clusters.iter_mut().for_each(|one| one.region = symmetry.joined(&one.region));
        }
        clusters
    }

    /// The minimizers in order of position, and whether some were merged. Many boxes are covered
    /// coarsely if there is no `stop`, or if it breaks off their clustering.
    pub fn factor(&self, stop: Option<&Stop>) -> (Factor, bool) {
        let (clusters, merged) = match self.chain.answer(&self.search) {
            Some(cover) => {
                let members = cover.boxes.iter().map(|sides| (&sides[..], self.lower, false));
                (cluster(&mut members.collect::<Vec<Member<'_>>>()).0, cover.merged)
            }
            None if self.search.stored() <= FEW_BOXES => self.clusters(),
            None => (stop.and_then(|stop| stop.guard(|| self.clusters()).ok()))
                .unwrap_or_else(|| (coarse_clusters(&self.search), true)),
        };
        let (clusters, is_capped) = match self.folding.in_force(&self.search) {
            Some(symmetry) => unfolded(symmetry, clusters),
            None => (clusters, false),
        };
        let merged =
            merged || is_capped || (self.chain.merged && !clusters.iter().all(|one| one.unique));
        let listed =
            |cluster: Cluster| Minimizer { region: cluster.region, unique: cluster.unique };
        let mut minimizers: Vec<Minimizer> = clusters.into_iter().map(listed).collect();
        minimizers.sort_by(|a, b| {
            let sides = a.region.iter().zip(b.region.iter());
            sides.fold(std::cmp::Ordering::Equal, |order, (a, b)| {
                order.then(a.lo().total_cmp(&b.lo()))
            })
        });
        (Factor { variables: self.variables.to_vec(), minimizers }, merged)
    }
}
