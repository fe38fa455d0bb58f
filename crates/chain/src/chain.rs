//! The rounds of the dynamic program.

use crate::branches::Tree;
use crate::choose::{Enough, FIRST_HORIZON, choose};
use crate::cover::Cover;
use crate::link::{Link, Side};
use crate::{cover, sweep, tree};
use infimum_expr::Stop;
use infimum_interval::{Interval, LANES};
use infimum_search::Pace;
use infimum_search::steps::LocalSearch;
use infimum_search::{Context, Goal, Task};

/// Cells have 32-bit numbers, which this much memory cannot exhaust.
const MAX_BYTES: u64 = 1 << 36;

/// Rounds wait for memory, so threads pay at this many times less work than in a search.
const EAGER: u64 = 4;

/// Descents take one thread. They get one part in this many of the work while paths give better
/// points, which a descent is sure to improve, and otherwise the second.
const DESCENT_SHARES: [u64; 2] = [16, 64];

/// The state of the dynamic program as plain data.
#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    /// For each variable, intervals that hold its value at every global minimizer.
    pub cells: Vec<Vec<Interval>>,
    /// A lower bound of the minimum.
    pub lower: f64,
}

/// Why a slice of work ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The slice is spent.
    Paused,
    /// The goal is met.
    Met,
    /// Rounding or the memory limit keeps the chain from the goal.
    Stuck,
}

pub(crate) struct Chain {
    pub tree: Tree,
    /// The stretches of each variable at the start, their hull, and its width or else 1.
    open: Vec<Vec<Side>>,
    domain: Vec<Side>,
    scales: Vec<f64>,
    lower: f64,
    /// See [`FIRST_HORIZON`].
    horizon: f64,
    /// Whether the rows' totals are up to date.
    pub is_swept: bool,
    local: LocalSearch,
    /// The work so far, and the part of it that went into descents.
    work: u64,
    descent_work: u64,
}

impl Chain {
    /// A chain that starts from `start`; `None` if the cost is not such a sum.
    pub fn new(task: &Task, start: &Snapshot) -> Option<Self> {
        let mut graph = task.problem().graph().clone();
        let bags = tree::decompose(&mut graph, task.cost(), task.dimension())?;
        let stretches = |cells: &Vec<Interval>| {
            let cells = cells.iter().filter(|cell| !cell.is_empty());
            cover::stretches(cells.map(|cell| [cell.lo(), cell.hi()]))
        };
        let open: Vec<Vec<Side>> = start.cells.iter().map(stretches).collect();
        let hull = |stretches: &Vec<Side>| Some([stretches.first()?[0], stretches.last()?[1]]);
        let domain: Vec<Side> = open.iter().map(hull).collect::<Option<_>>()?;
        let scale = |&[lo, hi]: &Side| if (hi - lo).is_normal() { hi - lo } else { 1.0 };
        let mut chain = Self {
            tree: Tree::new(&graph, &bags, &domain),
            open,
            scales: domain.iter().map(scale).collect(),
            domain,
            lower: start.lower,
            horizon: FIRST_HORIZON,
            is_swept: false,
            local: LocalSearch::new(task),
            work: 0,
            descent_work: 0,
        };
        // Fewer rows would leave lanes empty.
        while chain.tree.links.iter().all(|link| link.rows.len() < LANES) && chain.cut_all() {
            Stop::poll(20 * chain.tree.row_count());
        }
        Some(chain)
    }

    /// Cuts every row along every side, and says whether there are more rows now.
    fn cut_all(&mut self) -> bool {
        let before = self.tree.row_count();
        for link in &mut self.tree.links {
            let all = link.corners() as u8 - 1;
            link.rows.iter_mut().for_each(|row| row.sides = all);
        }
        self.cut_chosen(&Pace::unlimited(&Stop::new()));
        self.tree.row_count() > before
    }

    /// What [`new`](Self::new) needs to go on from here.
    pub fn snapshot(&self) -> Snapshot {
        let mut cells = vec![Vec::new(); self.domain.len()];
        for link in &self.tree.links {
            for (place, &variable) in link.variables.iter().enumerate() {
                let stretches = link.stretches(place).into_iter();
                cells[variable] = stretches.map(|[lo, hi]| Interval::new(lo, hi)).collect();
            }
        }
        Snapshot { cells, lower: self.lower }
    }

    /// A lower bound of the minimum; infinite if no point is feasible.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn link_count(&self) -> usize {
        self.tree.links.len()
    }

    pub fn bytes(&self) -> usize {
        self.tree.bytes()
    }

    pub fn cover(&self, is_rough: bool) -> Cover {
        Cover::new(&self.tree.links, self.domain.len(), is_rough)
    }

    /// Works for one slice. A finite `goal.width` asks for cells that narrow, whatever the gap.
    pub fn advance(&mut self, goal: Goal, pace: &Pace<'_>, context: &mut Context) -> Halt {
        self.advance_until(goal, None, pace, context)
    }

    /// The same, but the goal also counts as met once no live row is wider than this `share` of the
    /// variables' scales.
    pub fn advance_until(
        &mut self,
        goal: Goal,
        share: Option<f64>,
        pace: &Pace<'_>,
        context: &mut Context,
    ) -> Halt {
        let start = *context.counts();
        let allowed = pace.work.saturating_mul(pace.threads as u64);
        let goal_on_gap = Some(goal).filter(|goal| goal.width == f64::INFINITY);
        let width = if goal_on_gap.is_some() { 0.0 } else { goal.width / 4.0 };
        loop {
            let before = *context.counts();
            let work = allowed.saturating_sub(before.work - start.work);
            let boxes = pace.boxes.saturating_sub(before.boxes - start.boxes);
            let best = context.best();
            if self.lower == f64::INFINITY
                || goal_on_gap.is_some_and(|goal| goal.is_met(self.lower, best))
                || share.is_some_and(|share| self.is_narrow(share))
            {
                return Halt::Met;
            } else if work == 0 || boxes == 0 || pace.is_interrupted() {
                return Halt::Paused;
            } else if self.tree.links.iter().any(|link| link.due > 0) {
                self.bound_due(&Pace { work, boxes, ..*pace }, context);
            } else if !self.is_swept {
                self.sweep(width, pace, context);
            } else if !self.refine(
                Enough { goal: goal_on_gap, lower: self.lower, best, width },
                pace,
                context,
            ) {
                return Halt::Stuck;
            }
            self.work += context.work() - before.work;
        }
    }

    fn is_narrow(&self, share: f64) -> bool {
        self.is_swept && self.tree.links.iter().all(|link| link.front.width <= share)
    }

    fn bound_due(&mut self, pace: &Pace<'_>, context: &mut Context) {
        let (mut work, mut boxes) = (0, 0);
        let mut jobs: Vec<(&mut Link, usize)> = Vec::new();
        for link in &mut self.tree.links {
            let affordable = pace.work.saturating_sub(work).div_ceil(link.work) * LANES as u64;
            let count = (link.due as u64).min(affordable).min(pace.boxes - boxes);
            work += count.div_ceil(LANES as u64) * link.work;
            boxes += count;
            jobs.extend((count > 0).then_some((link, count as usize)));
        }
        let scales = &self.scales;
        pace.share(jobs, EAGER * work, |(link, count)| {
            if !pace.is_interrupted() {
                // A link must not be left half bounded, so no stop may break this off.
                _ = Stop::new().guard(|| link.bound_due(count, scales));
            }
        });
        context.spend(work);
        context.counts().boxes += boxes;
        context.counts().values += boxes;
    }

    /// If it is interrupted, the totals that it has not reached stay valid.
    fn sweep(&mut self, width: f64, pace: &Pace<'_>, context: &mut Context) {
        let (work, best) = (self.tree.pass_work(), context.best());
        context.spend(3 * work);
        let sent = self.tree.map_branches(pace, EAGER * work, |branch| {
            let links = branch.links.iter().take_while(|_| !pace.is_interrupted());
            links.map(|link| link.send_up(branch.joints)).count() == branch.links.len()
        });
        if sent.contains(&false) {
            return;
        }
        // All that reads a link's totals does so at once, while they are in the cache.
        let descend = |link: &mut Link, joints: &mut _, path: &mut [Side]| {
            let least = link.send_down(joints, best).min(best);
            link.survey(width, &self.scales);
            link.follow(path);
            least
        };
        let ((root, _, joints), mut path) = (self.tree.root(), self.domain.clone());
        joints[root.ports[0].joint].clear();
        self.lower = self.lower.max(descend(root, joints, &mut path));
        let ends = self.tree.map_branches(pace, 2 * EAGER * work, |branch| {
            let (mut lower, mut path) = (f64::NEG_INFINITY, path.clone());
            for link in branch.links.iter_mut().rev() {
                (!pace.is_interrupted()).then_some(())?;
                lower = lower.max(descend(link, branch.joints, &mut path));
            }
            Some((lower, path))
        });
        for end in ends {
            let Some((lower, own)) = end else { return };
            self.lower = self.lower.max(lower);
            path.iter_mut().zip(own).for_each(|(side, own)| sweep::narrow(side, own));
        }
        self.is_swept = true;
        self.try_path(&path, context);
    }

    /// Tries the centre of `path`, and that point moved to the faces that the path touches.
    fn try_path(&mut self, path: &[Side], context: &mut Context) {
        let centre: Vec<f64> = path.iter().map(|&[lo, hi]| Interval::new(lo, hi).mid()).collect();
        let on_face = |variable: usize| {
            let ends = path[variable].into_iter().zip(self.domain[variable]);
            let mut shared = ends.filter(|(own, face)| own == face && own.is_finite());
            shared.next().map_or(centre[variable], |(face, _)| face)
        };
        let moved: Vec<f64> = (0..path.len()).map(on_face).collect();
        let is_better = context.try_point(&centre) | (moved != centre && context.try_point(&moved));
        if self.descent_work <= self.work / DESCENT_SHARES[usize::from(!is_better)] {
            let before = context.work();
            self.local.descend_from(&centre, context);
            self.descent_work += context.work() - before;
        }
    }

    /// Starts the next round, unless no row is worth cutting or there is no room.
    fn refine(&mut self, enough: Enough, pace: &Pace<'_>, context: &mut Context) -> bool {
        let work = self.tree.pass_work();
        context.spend(work);
        let more = choose(&mut self.tree.links, enough, &mut self.horizon, pace, work);
        if more == 0 || (self.bytes() + more) as u64 > MAX_BYTES.min(pace.memory as u64) {
            return false;
        }
        self.cut_chosen(pace);
        true
    }

    fn cut_chosen(&mut self, pace: &Pace<'_>) {
        let is_open = |variable: usize, [lo, hi]: Side| {
            let open = &self.open[variable];
            open.get(open.partition_point(|one| one[1] < lo)).is_some_and(|one| one[0] <= hi)
        };
        self.tree.map_branches(pace, EAGER * self.tree.pass_work(), |branch| {
            for index in 0..branch.links.len() {
                let (below, rest) = branch.links.split_at_mut(index);
                rest[0].cut(below, branch.joints, is_open);
            }
        });
        let (root, below, joints) = self.tree.root();
        root.cut(below, joints, is_open);
        self.is_swept = false;
    }
}
