//! Isolating minimizers that lie on a jump, by a proof of the KKT point of each case.
//!
//! Along a jump that is no face of a box, bounds converge only to first order. So cuts leave a cloud
//! of boxes, as wide as the square root of their own width.

use super::block::Block;
use super::cluster::cluster;
use infimum_cases::Switched;
use infimum_constrained::{Tolerances, algorithm_in_few_variables, presolve};
use infimum_expr::{Evaluator, Problem, Relation, Stop, Tape};
use infimum_interval::{Cluster, Interval, IntervalBox, Member};
use infimum_search::effort::{MILLISECOND, tape_cost};
use infimum_search::{Goal, Pace, Piece, Search};
use infimum_verify::{Certificate, ConstrainedMinimizers};
use std::sync::Arc;

/// Boxes this near for their size, or for their domain's up to 1, are of one cloud.
const NEAR: f64 = 1e-2;
/// A cloud that is narrower than this for the same size needs no proof.
const NARROW: f64 = 1e-9;
/// A case whose proof fails is cut down to this share of its width.
const PROVABLE: f64 = 1e-3;
/// A cloud that has no proof is listed as one box if it has more clusters than this.
const FEW_CLUSTERS: usize = 8;
/// The work of all proofs of one call, and that of its cuts, with one part in this many of the work so far.
const PROOFS: u64 = 10 * MILLISECOND;
const SHARE: u64 = 10;
/// With the switched problem, its search and its proofs, the tools take about this many times as much.
const COPIES: usize = 8;
/// A scalar pass takes about the work of this many on batches.
const SCALAR_PASS: u64 = 2;

struct Prover {
    switched: Switched,
    minimizers: ConstrainedMinimizers,
    /// The bodies of the switched problem's constraints, and then its cost.
    values: Evaluator<Interval>,
    best: f64,
    operations: usize,
    /// A search of the switched problem, built on first use, and the work that is left for it.
    search: Option<Search>,
    cuts: u64,
}

impl Prover {
    fn new(problem: &Problem, best: f64, work: u64) -> Option<Self> {
        let switched = Switched::of(problem)?;
        let mut closure = switched.closure();
        let mut formulas = closure.formulas();
        *formulas.last_mut()? = closure.cost()?;
        let tape = Tape::new(closure.graph(), closure.variables().len(), &formulas);
        let (minimizers, values) =
            (ConstrainedMinimizers::new(&closure).ok()?, Evaluator::new(&tape));
        Some(Self {
            switched,
            minimizers,
            values,
            best,
            operations: work as usize,
            search: None,
            cuts: work,
        })
    }

    /// The least cost on `sides`, unless they have no feasible point that is as good as the best.
    fn least_cost(&mut self, sides: &[Interval]) -> Option<f64> {
        self.values.run(sides);
        let constraints = self.switched.problem().constraints();
        let may_hold = constraints.iter().zip(self.values.outputs()).all(|(one, body)| {
            body.lo() <= 0.0 && (one.relation == Relation::AtMost || body.hi() >= 0.0)
        });
        let cost = self.values.output(constraints.len());
        (may_hold && !cost.is_empty() && cost.lo() <= self.best).then(|| cost.lo())
    }

    /// Whether `region` touches a jump.
    fn straddles(&self, region: &[Interval]) -> bool {
        !self.switched.extend(region)[region.len()..].iter().all(|side| side.is_point())
    }

    /// Boxes that hold the global minimizers in `region`, and the last points of each sequence in it
    /// whose costs fall to the infimum, each with a lower bound.
    ///
    /// The limit of such a sequence is a local minimizer of the closure of its case. That takes
    /// independent normals there, which the proof of a KKT point has among its conditions.
    fn isolate(&mut self, region: &[Interval], pace: &Pace<'_>) -> Option<Vec<(IntervalBox, f64)>> {
        let (mut pending, mut found) = (vec![self.switched.extend(region)], Vec::new());
        let (problem, pass) = (self.switched.problem().clone(), tape_cost(self.values.tape()));
        while let Some(mut sides) = pending.pop() {
            self.operations = self.operations.checked_sub((SCALAR_PASS * pass) as usize)?;
            if self.least_cost(&sides).is_none() {
                continue;
            }
            let whole = |i: usize| Interval::new(sides[i].lo().ceil(), sides[i].hi().floor());
            let is_open =
                |&i: &usize| problem.variables()[i].is_integer() && whole(i).width() > 0.0;
            if let Some((variable, side)) = (0..sides.len()).find(is_open).map(|i| (i, whole(i))) {
                sides[variable] = Interval::new(side.lo() + 1.0, side.hi());
                (sides[variable].lo() - side.lo() == 1.0).then_some(())?;
                pending.push(sides.clone());
                sides[variable] = Interval::point(side.lo());
                pending.push(sides);
                continue;
            }
            let certificates = match self.minimizers.examine(&sides, &mut self.operations) {
                Certificate::Undecided => {
                    let clusters = self.narrowed(sides, pace)?.into_iter();
                    clusters
                        .map(|one| self.minimizers.examine(&one.region, &mut self.operations))
                        .collect()
                }
                decided => vec![decided],
            };
            for certificate in certificates {
                match certificate {
                    Certificate::NoMinimizer => {}
                    Certificate::Unique(point) => {
                        let lower = self.least_cost(&point);
                        found.extend(lower.map(|lower| (self.around(&point), lower)));
                    }
                    _ => return None,
                }
            }
        }
        Some(found)
    }

    /// What a short search leaves of the box of one case, in which bounds converge to second order.
    fn narrowed(&mut self, sides: IntervalBox, pace: &Pace<'_>) -> Option<Vec<Cluster>> {
        (self.cuts > 0).then_some(())?;
        if self.search.is_none() {
            let problem = presolve(self.switched.problem(), Tolerances::default()).ok()?;
            let task = infimum_constrained::task(problem, usize::MAX);
            let search = self
                .search
                .insert(Search::new(task, Arc::new(algorithm_in_few_variables().into())));
            search.incumbent().offer(self.best, &sides.mid());
        }
        let search = self.search.as_mut()?;
        let (goal, before) =
            (Goal::narrow(PROVABLE * sides.width().min(1.0)), search.counts().work);
        let sides = Some(sides.intersect(&search.problem().outer_box()))
            .filter(|own| !own.has_empty_side());
        search.replace(sides.map(|own| Piece::new(own, f64::NEG_INFINITY)));
        search.advance(goal, &Pace { work: self.cuts, threads: 1, ..*pace });
        self.cuts = self.cuts.saturating_sub(search.counts().work - before);
        let mut members: Vec<Member<'_>> =
            search.remaining().map(|(own, lower, _)| (own, lower, false)).collect();
        Some(cluster(&mut members).0)
    }

    /// The block's sides of `point`, which was evaluated last. If it may be a limit that is not
    /// attained, they have room for the points beside it.
    fn around(&self, point: &[Interval]) -> IntervalBox {
        let problem = self.switched.problem();
        let mut bodies = problem.constraints().iter().zip(self.values.outputs());
        let is_limit = bodies.any(|(one, body)| one.strict && body.hi() >= 0.0);
        let sides = self.switched.project(point).iter().zip(problem.variables());
        sides
            .map(|(&side, variable)| match is_limit && !variable.is_integer() {
                true => {
                    let margin = (side.mag() * f64::EPSILON).max(f64::MIN_POSITIVE);
                    (side + Interval::new(-margin, margin)).intersect(variable.outer())
                }
                false => side,
            })
            .collect()
    }
}

impl Block {
    /// Replaces each cloud of boxes on a jump by the minimizers of its cases, or else by its hull if
    /// `may_merge`. Says whether that has left nothing to polish.
    pub fn isolate_at_jumps(&mut self, may_merge: bool, pace: &Pace<'_>) -> bool {
        let mut is_done = false;
        if self.search.is_equipped()
            && self.search.task().problem().graph().has_jumps()
            && self.clustering_load() <= 1.0
            && self.has_room_to_polish(pace)
            && COPIES * self.search.tool_bytes() <= pace.all_memory()
            && self.search.context().has_room_for_hessian()
        {
            self.guarded(pace, |block, pace| {
                is_done = block.replace_clouds(may_merge, pace).unwrap_or(false)
            });
        }
        is_done
    }

    fn replace_clouds(&mut self, may_merge: bool, pace: &Pace<'_>) -> Option<bool> {
        let domain = self.search.task().problem().outer_box();
        let size =
            |variable: usize, side: Interval| side.mag().max(domain[variable].width().min(1.0));
        let are_near = |a: &IntervalBox, b: &IntervalBox| {
            Stop::poll(2);
            (0..a.len()).all(|i| (a[i] - b[i]).mig() <= NEAR * size(i, a[i].hull(b[i])))
        };
        let clusters = self.clusters().0;
        let mut members: Vec<Member<'_>> =
            clusters.iter().map(|one| (&one.region[..], one.lower, one.unique)).collect();
        let mut clouds = Cluster::all_of(&mut members, &are_near, usize::MAX).0;
        let is_wide =
            |own: &IntervalBox| (0..own.len()).any(|i| own[i].width() > NARROW * size(i, own[i]));
        let count = clouds.len();
        let has_proof = |region: &IntervalBox| {
            clusters.iter().any(|one| one.unique && one.region.is_subset(region))
        };
        clouds.retain(|cloud| is_wide(&cloud.region) && !has_proof(&cloud.region));
        clouds.first()?;
        let work = PROOFS + self.search.counts().work / SHARE;
        let mut prover = Prover::new(self.search.task().problem(), self.upper(), work)?;
        let (mut pieces, mut replaced, mut proved) = (Vec::new(), Vec::new(), 0);
        for Cluster { region, lower, .. } in clouds {
            let is_scattered = || {
                clusters.iter().filter(|one| one.region.is_subset(&region)).count() > FEW_CLUSTERS
            };
            let found = match prover.straddles(&region).then(|| prover.isolate(&region, pace)) {
                Some(Some(found)) => {
                    proved += 1;
                    found
                }
                Some(None) if may_merge && is_scattered() => vec![(region.clone(), lower)],
                _ => continue,
            };
            pieces.extend(found.into_iter().map(|(sides, own)| Piece::new(sides, own.max(lower))));
            replaced.push(region);
        }
        self.search.context().spend(2 * work - prover.operations as u64 - prover.cuts);
        replaced.first()?;
        for piece in &pieces {
            self.search.context().try_point(&piece.sides.mid());
        }
        let stays = |piece: &Piece| !replaced.iter().any(|region| piece.sides.is_subset(region));
        pieces.extend(self.search.pieces().filter(stays));
        self.search.replace(pieces);
        self.update_lower();
        Some(proved == count)
    }
}
