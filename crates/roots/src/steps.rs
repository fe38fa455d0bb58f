//! Root finding as steps of the common engine, on a task that has no objective.

use crate::Block;
use crate::assign::{Assign, Assigned};
use crate::blur::Blur;
use crate::clusters::Clusters;
use crate::contract::{Compiled, Contractor};
use crate::horizon::Horizon;
use crate::sift::{Sifter, has_shrunk};
use crate::split::halves;
use infimum_cases::CaseAnalysis;
use infimum_interval::{Interval, IntervalBox, lanes_of};
use infimum_newton::{System, Verdict};
use infimum_search::effort::tape_cost;
use infimum_search::{Algorithm, Boxes, Context, Order, Reason, Step};
use infimum_singular::internal::Section;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How many promising boxes a thread cuts although a cluster could absorb them.
const MAX_EXTRA_CUTS: usize = 200_000;

/// The algorithm, and the step of it that gathers the undecided boxes.
pub(crate) fn steps(block: &Block, compiled: &Arc<Compiled>) -> (Algorithm, Bisect) {
    let horizon = Arc::new(Horizon::new(&block.domain()));
    let assign = Assign::new(block, compiled, &horizon);
    let bisect = Bisect {
        compiled: compiled.clone(),
        integers: assign.as_ref().map(|assign| assign.block.clone()),
        is_blurred: block.has_wide_constant(),
        horizon: horizon.clone(),
        clusters: Arc::default(),
        extra_cuts: 0,
        seen: 0,
    };
    let (contract, own) = (Contract(compiled.clone(), horizon), bisect.clone());
    let mut algorithm = Algorithm::new();
    if let Some(cases) = ByCases::new(block) {
        algorithm = algorithm.step(move |_| cases.clone());
    }
    algorithm = match assign {
        Some(assign) => algorithm.step(move |_| assign.clone()),
        None => algorithm.step(move |_| contract.clone()),
    };
    if let Some(sifter) = Sifter::new(block, compiled) {
        algorithm = algorithm.step(move |_| sifter.clone());
    }
    (algorithm.order(Order::Depth).step(move |_| own.clone()), bisect)
}

/// Narrows the one box, drops it if it has no root, or sets aside the root that is proved unique.
fn enact(verdict: Verdict, boxes: &mut Boxes, horizon: &Horizon) {
    debug_assert_eq!(boxes.alive(), 1, "the lanes are for the slices of one box");
    match verdict {
        Verdict::Undecided(rest) => boxes.narrow_lane(0, &rest[0], Reason::Contraction),
        Verdict::NoRoot => boxes.discard(1, Reason::Infeasible),
        Verdict::Unique(root) => {
            horizon.note_root();
            boxes.spawn_unique(root.into(), f64::NEG_INFINITY);
            boxes.discard(1, Reason::Newton);
        }
    }
}

/// Narrows a box that straddles jumps to the hull of what each case leaves. It has no conditions.
#[derive(Clone)]
struct ByCases {
    analysis: CaseAnalysis,
    allowed: Vec<Interval>,
    pass_work: u64,
}

impl ByCases {
    fn new(block: &Block) -> Option<Self> {
        let Block { graph, variables, equations, inequalities, .. } = block;
        graph.has_jumps().then_some(())?;
        let formulas = [&equations[..], inequalities].concat();
        let mut allowed = vec![Interval::ZERO; equations.len()];
        allowed.resize(formulas.len(), -Interval::NONNEGATIVE);
        let analysis = CaseAnalysis::new(graph, variables.len(), &formulas)?;
        Some(Self { pass_work: tape_cost(analysis.tape()), analysis, allowed })
    }
}

impl Step for ByCases {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let lanes = self.analysis.contract(boxes.sides(), boxes.alive(), &self.allowed);
        for (variable, side) in self.analysis.sides().iter().enumerate() {
            boxes.narrow(variable, side, lanes, Reason::Contraction);
        }
        context.spend(self.analysis.take_work(self.pass_work));
    }
}

/// Applies the [`Contractor`], which checks the conditions.
#[derive(Clone)]
struct Contract(Arc<Compiled>, Arc<Horizon>);

impl Step for Contract {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        context.with_workspace(
            |_| Contractor::new(&self.0),
            |contractor, context| {
                enact(contractor.contract(boxes.lane(0).to_vec()), boxes, &self.1);
                context.spend(std::mem::take(&mut contractor.work));
            },
        );
    }
}

impl Step for Assign {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let contract = |own: &mut _, context: &mut _| self.contract(boxes.lane(0), own, context);
        enact(context.with_workspace(|_| Assigned::default(), contract), boxes, &self.horizon);
    }
}

impl Step for Sifter {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let sift = |implied: &mut _, context: &mut Context| {
            self.sift(boxes.lane(0), context.work(), implied)
        };
        match context.with_workspace(|_| None, sift) {
            None => boxes.discard(1, Reason::Infeasible),
            Some(rest) if has_shrunk(&boxes.lane(0), &rest) => {
                boxes.spawn(0, rest);
                boxes.discard(1, Reason::Contraction);
            }
            Some(_) => {}
        }
        context.spend(self.take_work());
    }
}

/// What becomes of a box that contraction has left.
enum Fate {
    Halves([Vec<Interval>; 2]),
    /// It joins the clusters, as this box that contains it.
    Undecided(IntervalBox),
    Settled(Verdict),
}

/// Cuts a box in two, or hands it to the clusters of undecided boxes if it is narrow enough, lies
/// along a continuum of roots, or lies beyond the [`Horizon`]. Integer variables are cut first.
#[derive(Clone)]
pub(crate) struct Bisect {
    compiled: Arc<Compiled>,
    /// The block, if it has integer variables.
    integers: Option<Arc<Block>>,
    /// Whether interval constants spread the roots.
    is_blurred: bool,
    horizon: Arc<Horizon>,
    clusters: Arc<Mutex<Clusters>>,
    extra_cuts: usize,
    /// The work of the thread at the latest box.
    seen: u64,
}

impl Bisect {
    pub fn clusters(&self) -> MutexGuard<'_, Clusters> {
        self.clusters.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fate(&mut self, region: IntervalBox, depth: u32, context: &mut Context) -> Fate {
        let work = context.work().saturating_sub(std::mem::replace(&mut self.seen, context.work()));
        if let Some(beyond) = self.horizon.beyond(&region, work) {
            return Fate::Undecided(beyond);
        }
        let integers = self.integers.as_deref();
        if let Some(cut) = integers.and_then(|block| block.branch(&region)) {
            return Fate::Halves(halves(&region, cut));
        } else if integers.is_some_and(|block| block.assignment(&region).is_some()) {
            let cut = |assigned: &mut Assigned, _: &mut Context| match assigned.of(&region) {
                Some((section, contractor)) => self.cut(region, depth, contractor, Some(section)),
                None => Fate::Undecided(region),
            };
            return context.with_workspace(|_| Assigned::default(), cut);
        }
        let compiled = self.compiled.clone();
        let cut = |contractor: &mut _, _: &mut Context| self.cut(region, depth, contractor, None);
        context.with_workspace(|_| Contractor::new(&compiled), cut)
    }

    /// `contractor` has just contracted the box, or its part in the variables of `section`.
    fn cut(
        &mut self,
        whole: IntervalBox,
        depth: u32,
        contractor: &mut Contractor,
        section: Option<&Section>,
    ) -> Fate {
        let own = section.map(|section| section.project(&whole));
        let region = own.as_deref().unwrap_or(&whole);
        let embed = |own: Vec<Interval>| match section {
            Some(section) => section.embed(&own),
            None => own,
        };
        // With integers beyond 2^53, a root in the reals proves nothing.
        let is_blurred = self.is_blurred && (self.integers.is_none() || section.is_some());
        let blur = || Blur::of(&mut contractor.system, region, self.compiled.tolerance);
        let choice = match is_blurred.then(blur) {
            Some(Blur::Unique(root)) => return Fate::Settled(Verdict::Unique(embed(root))),
            Some(Blur::NoRoot) => return Fate::Settled(Verdict::NoRoot),
            Some(Blur::Masked(masked)) => contractor.choose(&masked, depth as usize),
            None => contractor.choose(region, depth as usize),
        };
        let Some(cut) = choice else { return Fate::Undecided(whole) };
        if self.clusters().would_absorb(&whole) {
            if self.extra_cuts >= MAX_EXTRA_CUTS || !is_promising(&mut contractor.system, region) {
                return Fate::Undecided(whole);
            }
            self.extra_cuts += 1;
        }
        Fate::Halves(contractor.parts.take().unwrap_or_else(|| halves(region, cut)).map(embed))
    }
}

impl Step for Bisect {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        for lane in lanes_of(boxes.alive()) {
            match self.fate(boxes.lane(lane), boxes.depth(lane), context) {
                Fate::Halves(mut halves) => {
                    // The half nearer to 0 is taken first, since overflow settles nothing far out.
                    let distance = |half: &[Interval]| half.iter().map(|x| x.mig()).sum::<f64>();
                    if distance(&halves[0]) <= distance(&halves[1]) {
                        halves.reverse();
                    }
                    halves.into_iter().for_each(|half| boxes.spawn(lane, half.into()));
                }
                Fate::Undecided(region) => self.clusters().insert(region),
                Fate::Settled(verdict) => enact(verdict, boxes, &self.horizon),
            }
            boxes.discard(1 << lane, Reason::Contraction);
        }
    }
}

/// Whether further cuts are likely to empty the box, or to prove a regular root in it.
fn is_promising(system: &mut System, region: &[Interval]) -> bool {
    system.seems_rootless(region)
        || system
            .verify_near(&IntervalBox::from(region).mid())
            .is_some_and(|root| root.overlaps(region))
}
