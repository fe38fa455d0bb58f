//! Root finding as two steps of the common engine, on a task that has no objective.

use crate::clusters::Clusters;
use crate::contract::{Compiled, Contractor};
use infimum_interval::{Interval, IntervalBox, lanes_of};
use infimum_newton::{System, Verdict};
use infimum_search::{Algorithm, Boxes, Context, Order, Reason, Step};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How many promising boxes a thread cuts although a cluster could absorb them.
const MAX_EXTRA_CUTS: usize = 200_000;

/// The algorithm, and the step of it that gathers the undecided boxes.
pub(crate) fn steps(compiled: &Arc<Compiled>) -> (Algorithm, Bisect) {
    let bisect = Bisect { compiled: compiled.clone(), clusters: Arc::default(), extra_cuts: 0 };
    let (contract, own) = (Contract(compiled.clone()), bisect.clone());
    let algorithm = Algorithm::new()
        .order(Order::Depth)
        .step(move |_| contract.clone())
        .step(move |_| own.clone());
    (algorithm, bisect)
}

/// Narrows a box to its roots, drops it if it has none, and sets aside one that is proved unique.
/// [`Contractor`] checks the conditions.
#[derive(Clone)]
struct Contract(Arc<Compiled>);

impl Step for Contract {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        debug_assert_eq!(boxes.alive(), 1, "the lanes are for the slices of one box");
        context.with_workspace(
            |_| Contractor::new(&self.0),
            |contractor, context| {
                match contractor.contract(boxes.lane(0).to_vec()) {
                    Verdict::Undecided(rest) => boxes.narrow_lane(0, &rest[0], Reason::Contraction),
                    Verdict::NoRoot => boxes.discard(1, Reason::Infeasible),
                    Verdict::Unique(root) => {
                        boxes.spawn_unique(root.into(), f64::NEG_INFINITY);
                        boxes.discard(1, Reason::Newton);
                    }
                }
                context.spend(std::mem::take(&mut contractor.work));
            },
        );
    }
}

/// Cuts a box in two, or hands it to the clusters of undecided boxes if it is narrow enough or
/// lies along a continuum of roots.
#[derive(Clone)]
pub(crate) struct Bisect {
    compiled: Arc<Compiled>,
    clusters: Arc<Mutex<Clusters>>,
    extra_cuts: usize,
}

impl Bisect {
    pub fn clusters(&self) -> MutexGuard<'_, Clusters> {
        self.clusters.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn halves(
        &mut self,
        region: &[Interval],
        depth: u32,
        contractor: &mut Contractor,
    ) -> Option<[Vec<Interval>; 2]> {
        let (variable, pieces) = contractor.choose(region, depth as usize)?;
        if self.clusters().would_absorb(region) {
            (self.extra_cuts < MAX_EXTRA_CUTS && is_promising(&mut contractor.system, region))
                .then_some(())?;
            self.extra_cuts += 1;
        }
        let half =
            |piece: Interval| [&region[..variable], &[piece], &region[variable + 1..]].concat();
        let mut halves = contractor.parts.take().unwrap_or_else(|| pieces.map(half));
        // The half nearer to 0 is taken first, since overflow settles nothing far out.
        let distance = |half: &[Interval]| half.iter().map(|side| side.mig()).sum::<f64>();
        if distance(&halves[0]) <= distance(&halves[1]) {
            halves.reverse();
        }
        Some(halves)
    }
}

impl Step for Bisect {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        for lane in lanes_of(boxes.alive()) {
            let (region, compiled) = (boxes.lane(lane), self.compiled.clone());
            let cut = |contractor: &mut Contractor, _: &mut Context| {
                self.halves(&region, boxes.depth(lane), contractor)
            };
            match context.with_workspace(|_| Contractor::new(&compiled), cut) {
                Some(halves) => halves.into_iter().for_each(|half| boxes.spawn(lane, half.into())),
                None => self.clusters().insert(region),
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
