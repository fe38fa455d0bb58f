//! The rounds of the dynamic program.

use crate::cover::Cover;
use crate::joint::Joint;
use crate::link::{Link, Side};
use crate::refine::Enough;
use crate::{cover, refine, sweep, tree};
use infimum_expr::Stop;
use infimum_interval::{Interval, LANES};
use infimum_search::Pace;
use infimum_search::steps::LocalSearch;
use infimum_search::{Context, Goal, Task};

/// Cells have 32-bit numbers, which this much memory cannot exhaust.
const MAX_BYTES: u64 = 1 << 36;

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
    /// Children come before their parents.
    pub links: Vec<Link>,
    /// The joint of each link with its parent.
    joints: Vec<Joint>,
    /// The stretches of each variable at the start, their hull, and its width or else 1.
    open: Vec<Vec<Side>>,
    domain: Vec<Side>,
    scales: Vec<f64>,
    lower: f64,
    /// See [`refine::choose`].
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
        let links = Link::all(&graph, &bags, &domain);
        let mut chain = Self {
            joints: links.iter().map(|link| Joint::new(link.ports[0].places.len())).collect(),
            links,
            open,
            scales: domain.iter().map(scale).collect(),
            domain,
            lower: start.lower,
            horizon: 3.0,
            is_swept: false,
            local: LocalSearch::new(task),
            work: 0,
            descent_work: 0,
        };
        // Fewer rows would leave lanes empty.
        while chain.links.iter().all(|link| link.rows.len() < LANES) && chain.cut_all() {
            Stop::poll(20 * chain.row_count());
        }
        Some(chain)
    }

    /// Cuts every row along every side, and says whether there are more rows now.
    fn cut_all(&mut self) -> bool {
        let before = self.row_count();
        for link in &mut self.links {
            let all = link.corners() as u8 - 1;
            link.rows.iter_mut().for_each(|row| row.sides = all);
        }
        self.cut_chosen();
        self.row_count() > before
    }

    /// What [`new`](Self::new) needs to go on from here.
    pub fn snapshot(&self) -> Snapshot {
        let mut cells = vec![Vec::new(); self.domain.len()];
        for link in &self.links {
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
        self.links.len()
    }

    fn row_count(&self) -> usize {
        self.links.iter().map(|link| link.rows.len()).sum()
    }

    pub fn bytes(&self) -> usize {
        let rows = self.links.iter().map(|link| link.rows.len() * link.row_bytes());
        rows.chain(self.joints.iter().map(Joint::bytes)).sum()
    }

    pub fn cover(&self) -> Cover {
        Cover::new(&self.links, self.domain.len())
    }

    /// Works for one slice. A finite `goal.width` asks for cells that narrow, whatever the gap.
    pub fn advance(&mut self, goal: Goal, pace: &Pace<'_>, context: &mut Context) -> Halt {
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
            {
                return Halt::Met;
            } else if work == 0 || boxes == 0 || pace.is_interrupted() {
                return Halt::Paused;
            } else if self.links.iter().any(|link| link.due > 0) {
                self.bound_due(&Pace { work, boxes, ..*pace }, context);
            } else if !self.is_swept {
                self.sweep(pace, context);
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

    fn bound_due(&mut self, pace: &Pace<'_>, context: &mut Context) {
        let (mut work, mut boxes) = (0, 0);
        let mut jobs: Vec<(&mut Link, usize)> = Vec::new();
        for link in &mut self.links {
            let affordable = pace.work.saturating_sub(work).div_ceil(link.work) * LANES as u64;
            let count = (link.due as u64).min(affordable).min(pace.boxes - boxes);
            work += count.div_ceil(LANES as u64) * link.work;
            boxes += count;
            jobs.extend((count > 0).then_some((link, count as usize)));
        }
        let scales = &self.scales;
        pace.share(jobs, work, |(link, count)| {
            if !pace.is_interrupted() {
                // A link must not be left half bounded, so no stop may break this off.
                _ = Stop::new().guard(|| link.bound_due(count, scales));
            }
        });
        context.spend(work);
        context.counts().boxes += boxes;
        context.counts().values += boxes;
    }

    /// The work of one pass over all rows and cells.
    fn pass_work(&self) -> u64 {
        let rows = self.links.iter().map(|link| 40 + link.records.len() / 2);
        rows.chain(self.joints.iter().map(|joint| joint.cell_count() * joint.stride() / 2))
            .sum::<usize>() as u64
    }

    /// If it is interrupted, the totals that it has not reached stay valid.
    fn sweep(&mut self, pace: &Pace<'_>, context: &mut Context) {
        context.spend(3 * self.pass_work());
        for link in &self.links {
            if pace.is_interrupted() {
                return;
            }
            link.send_up(&mut self.joints);
        }
        let best = context.best();
        for link in self.links.iter_mut().rev() {
            if pace.is_interrupted() {
                return;
            }
            self.lower = self.lower.max(link.send_down(&mut self.joints, best).min(best));
        }
        self.is_swept = true;
        self.try_best_path(context);
    }

    /// Tries the centre of the best path, and that point moved to the faces that the path touches.
    fn try_best_path(&mut self, context: &mut Context) {
        let path = sweep::best_path(&self.links, &self.domain);
        let centre: Vec<f64> = path.iter().map(|&[lo, hi]| Interval::new(lo, hi).mid()).collect();
        let on_face = |variable: usize| {
            let ends = path[variable].into_iter().zip(self.domain[variable]);
            let mut shared = ends.filter(|(own, face)| own == face && own.is_finite());
            shared.next().map_or(centre[variable], |(face, _)| face)
        };
        let moved: Vec<f64> = (0..path.len()).map(on_face).collect();
        context.try_point(&centre);
        if moved != centre {
            context.try_point(&moved);
        }
        if self.descent_work <= self.work / 8 {
            let before = context.work();
            self.local.descend_from(&centre, context);
            self.descent_work += context.work() - before;
        }
    }

    /// Starts the next round, unless no row is worth cutting or there is no room.
    fn refine(&mut self, enough: Enough, pace: &Pace<'_>, context: &mut Context) -> bool {
        context.spend(self.pass_work());
        let more = refine::choose(&mut self.links, enough, &mut self.horizon);
        if more == 0 || (self.bytes() + more) as u64 > MAX_BYTES.min(pace.memory as u64) {
            return false;
        }
        self.cut_chosen();
        true
    }

    fn cut_chosen(&mut self) {
        let is_open = |variable: usize, [lo, hi]: Side| {
            let open = &self.open[variable];
            open.get(open.partition_point(|one| one[1] < lo)).is_some_and(|one| one[0] <= hi)
        };
        for index in 0..self.links.len() {
            let (below, rest) = self.links.split_at_mut(index);
            rest[0].cut_rows(&mut self.joints, is_open);
            for port in &mut rest[0].ports[1..] {
                self.joints[port.joint]
                    .prune([&mut below[port.joint].ports[0].cells, &mut port.cells]);
            }
        }
        self.is_swept = false;
    }
}
