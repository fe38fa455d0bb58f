//! Contracting one box: propagation, a relaxation, shaving and Newton steps, until they prove a
//! root or stall.

use crate::Block;
use crate::limits::Tolerance;
use crate::plan::Plan;
use crate::slopes::Slopes;
use infimum_consistency::{Network, PolytopeHull, Propagation, Shaving};
use infimum_interval::Interval;
use infimum_newton::{System, Verdict};
use infimum_search::Payoff;
use infimum_search::effort::{MILLISECOND, tape_cost};
use std::sync::Arc;

/// A box is contracted again, not cut, if its sides kept at most this share of their width.
const AGAIN: f64 = 0.5;
/// After a relaxation, that takes this [gain](Contractor::gain).
const RELAX_AGAIN: f64 = 0.5;
/// Propagation is then repeated only if it had this gain.
const PROPAGATE_AGAIN: f64 = 0.1;
/// A side this narrow for its size may hold a regular root that inflation can prove.
const CONVERGED: f64 = 1e-7;
/// Most systems end within less work than it takes to multiply them out, or within fewer boxes.
const RELAX_AFTER: (u64, u64) = (MILLISECOND, 16);
/// Stages are given up once narrow ones were cut this often, and in a quarter of all boxes. They
/// would follow a curve of roots in tiny steps.
const NARROW_CUTS: u64 = 200;
/// Removing a box saves the average work on this many. The relaxation also stands in for shaving
/// and a Newton step. At twice this worth, shaving after it triples the time on linkages.
const RELAXATION_WORTH: f64 = 30.0;
const SHAVING_WORTH: f64 = 0.8;
/// The work on a box that no rule counts.
const BOX_WORK: u64 = 200;
/// How much of its past a record keeps. Shaving earns in few boxes, and much in those.
const MEMORY: f64 = 0.97;

/// A system, compiled once for all threads.
pub(crate) struct Compiled {
    pub network: Network,
    pub system: System,
    pub plan: Plan,
    pub tolerance: Tolerance,
}

impl Compiled {
    pub fn new(block: &mut Block, tolerance: Tolerance) -> Self {
        let domain = block.domain();
        let network =
            Network::new(&mut block.graph, &domain, &block.equations, &block.inequalities);
        let system = System::new(&mut block.graph, domain.len(), &block.equations);
        Self { network, plan: Plan::new(block), system, tolerance }
    }
}

/// What the latest contraction has learned about where to cut.
#[derive(Default)]
pub(crate) struct Advice {
    /// The stage that is being settled.
    pub stage: usize,
    /// The widest part of a side that shaving has found free of roots.
    pub gap: Option<(usize, Interval)>,
}

/// One thread's storage.
pub(crate) struct Contractor {
    pub compiled: Arc<Compiled>,
    pub system: System,
    pub tolerance: Tolerance,
    /// Loaded on the latest box.
    pub slopes: Slopes,
    pub advice: Advice,
    /// The two boxes that a Newton step has left.
    pub parts: Option<[Vec<Interval>; 2]>,
    /// The work since it was last taken.
    pub work: u64,
    propagation: Propagation,
    propagation_record: Payoff,
    /// Whether the latest round had a sharp relaxation. Only then may propagation be skipped.
    was_relaxed: bool,
    shaving: (Shaving, Payoff),
    hull: (PolytopeHull, Payoff),
    boxes: u64,
    narrow_cuts: u64,
    /// The work of loading the slopes once, and all work on slopes and Newton steps.
    slope_work: (u64, u64),
}

impl Contractor {
    pub fn new(compiled: &Arc<Compiled>) -> Self {
        Self {
            compiled: compiled.clone(),
            system: compiled.system.clone(),
            tolerance: compiled.tolerance,
            slopes: Slopes::new(&compiled.system),
            advice: Advice::default(),
            parts: None,
            work: 0,
            propagation: Propagation::new(&compiled.network),
            shaving: (Shaving::default(), Payoff::new(MEMORY)),
            hull: (PolytopeHull::default(), Payoff::new(MEMORY)),
            propagation_record: Payoff::new(MEMORY),
            was_relaxed: false,
            boxes: 0,
            narrow_cuts: 0,
            slope_work: (tape_cost(compiled.system.tape()), 0),
        }
    }

    /// [`Verdict::Unique`] holds exactly one root of the equations, and `region` holds no other.
    /// [`Verdict::Undecided`] has one box.
    pub fn contract(&mut self, mut region: Vec<Interval>) -> Verdict {
        (self.parts, self.advice.gap, self.boxes) = (None, None, self.boxes + 1);
        let before = self.total_work();
        let decided = self.narrow(&mut region);
        self.work += self.total_work() - before;
        decided.unwrap_or_else(|| Verdict::Undecided(vec![region]))
    }

    fn total_work(&self) -> u64 {
        self.propagation.work() + self.hull.0.work() + self.slope_work.1
    }

    fn narrow(&mut self, region: &mut Vec<Interval>) -> Option<Verdict> {
        let (compiled, tolerance) = (self.compiled.clone(), self.tolerance);
        let (mut shaves, mut propagates) =
            (true, !self.was_relaxed || self.propagation_record.is_due());
        loop {
            let start = region.clone();
            if propagates && !self.propagate(&start, region) {
                return Some(Verdict::NoRoot);
            }
            let (stage, is_narrow) = match self.narrow_cuts < NARROW_CUTS.max(self.boxes / 4) {
                true => compiled.plan.current(region, |side| tolerance.is_met(side)),
                false => (compiled.plan.whole(), true),
            };
            let propagated = region.clone();
            let has_run = match self.relax(region, stage) {
                Some(false) => return Some(Verdict::NoRoot),
                outcome => outcome.is_some(),
            };
            self.advice.stage = if has_run { stage } else { compiled.plan.whole() };
            let own = &compiled.plan.stages[self.advice.stage].variables;
            let converges =
                has_run && own.iter().all(|&i| self.converges(propagated[i], region[i]));
            let is_relaxed = has_run && self.hull.0.was_sharp()
                || converges && self.gain(&propagated, region, own) >= RELAX_AGAIN;
            self.was_relaxed = is_relaxed;
            if shaves
                && !converges
                && (!is_relaxed || self.shaving.1.is_due())
                && !self.shave(region, own, is_relaxed, has_run || !propagates)
            {
                return Some(Verdict::NoRoot);
            }
            // The relaxation is the better Newton step, until a proof is in reach.
            if is_relaxed && !(converges && stage + 1 >= compiled.plan.whole()) {
                if self.gain(&start, region, own) >= RELAX_AGAIN {
                    propagates =
                        converges || self.gain(&start, &propagated, own) >= PROPAGATE_AGAIN;
                    continue;
                }
                self.narrow_cuts += u64::from(is_narrow);
                self.load_slopes(region);
                return None;
            }
            let contracted = region.clone();
            let decided = self.newton(region);
            if decided.is_some() || self.parts.is_some() || self.kept(&start, region) > AGAIN {
                return decided;
            }
            // Once Newton's method converges, shaving adds little.
            (shaves, propagates) = (self.kept(&contracted, region) > AGAIN, true);
        }
    }

    /// As each rule below, it returns `false` if it proves that there is no root.
    fn propagate(&mut self, before: &[Interval], region: &mut [Interval]) -> bool {
        let work = self.propagation.work();
        let is_left = self.propagation.load(&self.compiled.network, region);
        self.propagation.read(region);
        let all = &self.compiled.plan.stages[self.compiled.plan.whole()].variables;
        let saved = self.saved(before, is_left.then_some(region), all);
        self.propagation_record.note(saved, self.propagation.work() - work);
        is_left
    }

    /// `None` if the relaxation is skipped.
    fn relax(&mut self, region: &mut [Interval], stage: usize) -> Option<bool> {
        let is_due = self.total_work() >= RELAX_AFTER.0
            && self.boxes > RELAX_AFTER.1
            && self.hull.1.is_due();
        let expansion = is_due.then(|| self.compiled.plan.expansion(stage))??;
        let (before, work) = (region.to_vec(), self.hull.0.work());
        let is_left = self.hull.0.contract(expansion, region);
        let own = &self.compiled.plan.stages[stage].variables;
        let saved = self.saved(&before, is_left.then_some(region), own);
        self.hull.1.note(RELAXATION_WORTH * saved, self.hull.0.work() - work);
        Some(is_left)
    }

    /// The box `is_stale` in the propagation unless that was the last to narrow it.
    fn shave(
        &mut self,
        region: &mut [Interval],
        own: &[usize],
        is_relaxed: bool,
        is_stale: bool,
    ) -> bool {
        let (before, work, tolerance) = (region.to_vec(), self.propagation.work(), self.tolerance);
        let network = &self.compiled.network;
        let is_left = (!is_stale || self.propagation.load(network, region))
            && self
                .shaving
                .0
                .run(&mut self.propagation, network, own, |side| tolerance.is_met(side));
        self.propagation.read(region);
        self.advice.gap = self.shaving.0.gap();
        if is_relaxed {
            let saved = self.saved(&before, is_left.then_some(region), own);
            self.shaving.1.note(SHAVING_WORTH * saved, self.propagation.work() - work);
        }
        is_left
    }

    fn load_slopes(&mut self, region: &[Interval]) {
        self.slopes.load(region);
        self.slope_work.1 += self.slope_work.0 + BOX_WORK;
    }

    /// A Newton step, and ε-inflation if it converges.
    fn newton(&mut self, region: &mut Vec<Interval>) -> Option<Verdict> {
        self.load_slopes(region);
        self.slope_work.1 += (self.system.entries().len() * region.len().min(20)) as u64;
        let mut parts = self.slopes.newton(&mut self.system, region).into_boxes();
        let Some(last) = parts.pop() else { return Some(Verdict::NoRoot) };
        if let Some(first) = parts.pop() {
            self.parts = Some([first, last]);
            return None;
        }
        let converges = region.iter().zip(&last).all(|(&old, &new)| self.converges(old, new));
        *region = last;
        match converges.then(|| self.system.isolate(region))? {
            Verdict::Undecided(mut rest) => *region = rest.remove(0),
            decided => return Some(decided),
        }
        None
    }

    fn converges(&self, old: Interval, new: Interval) -> bool {
        new.is_bounded() && new.is_interior(old)
            || new.width() <= CONVERGED * new.mag().clamp(1.0, f64::MAX)
            || self.tolerance.is_met(new)
    }

    /// The share of its width that a side has kept, unless it was narrow enough.
    fn share(&self, before: Interval, after: Interval) -> Option<f64> {
        (!self.tolerance.is_met(before)).then(|| f64::min(after.width() / before.width(), 1.0))
    }

    /// The mean [share](Self::share).
    fn kept(&self, before: &[Interval], after: &[Interval]) -> f64 {
        let shares =
            before.iter().zip(after).filter_map(|(&before, &after)| self.share(before, after));
        let (sum, count) =
            shares.fold((0.0, 0.0), |(sum, count), share| (sum + share, count + 1.0));
        if count > 0.0 { sum / count } else { 1.0 }
    }

    /// The share of the work on a box that a contraction saves. That work grows about as the
    /// square root of the volume.
    fn gain(&self, before: &[Interval], after: &[Interval], own: &[usize]) -> f64 {
        1.0 - own.iter().filter_map(|&i| self.share(before[i], after[i])).product::<f64>().sqrt()
    }

    /// The same in units of work, for an average box. There is no `after` if nothing is left.
    fn saved(&self, before: &[Interval], after: Option<&[Interval]>, own: &[usize]) -> f64 {
        after.map_or(1.0, |after| self.gain(before, after, own)) * self.total_work() as f64
            / self.boxes as f64
    }
}
