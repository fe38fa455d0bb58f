//! From a run to a checkpoint, and back.

use super::Run;
use super::block::Block;
use super::cluster::{Member, cluster, product};
use crate::checkpoint::Group;
use crate::{Checkpoint, CheckpointError, Factor, Minimizer, Solver};
use infimum_chain::{Portfolio, Snapshot};
use infimum_checkpoint::{BoxList, fingerprint};
use infimum_expr::{Problem, Relation, Stop};
use infimum_interval::{Interval, IntervalBox};
use infimum_search::Piece;
use std::collections::BTreeSet;
use std::time::Duration;

/// Where a run comes from: the problem as the user wrote it, and the runs before this one.
pub(super) struct Origin {
    pub problem: Problem,
    /// Contains the infimum of the cost. Its upper end is infinite: upper bounds are proved anew.
    floor: Interval,
    boxes_searched: u64,
    elapsed: Duration,
    /// The checkpoint to resume from, if a limit came before its boxes were taken over.
    unread: Option<Checkpoint>,
}

impl Origin {
    pub fn of(problem: &Problem) -> Self {
        let (problem, elapsed) = (problem.clone(), Duration::ZERO);
        Self { problem, floor: Interval::ENTIRE, boxes_searched: 0, elapsed, unread: None }
    }
}

impl Solver {
    /// Prepares a solve that goes on from `checkpoint`.
    ///
    /// Any setting but [`eq_tol`](Self::eq_tol) and [`feas_tol`](Self::feas_tol) may differ from
    /// those it was saved with. Limits and counts apply to this run alone. The upper bound is
    /// proved again at the stored point.
    ///
    /// A checkpoint of the [plain reading](Problem::plain_reading) of `problem` goes on as that, with a note.
    pub fn resume(
        &self,
        problem: &Problem,
        checkpoint: &Checkpoint,
    ) -> Result<Run, CheckpointError> {
        if !self.can_resume(problem, checkpoint)
            && let Some(plain) = problem.plain_reading()
        {
            return self.resume(&plain, checkpoint);
        }
        let mut run = self.start(problem)?;
        if !self.can_resume(problem, checkpoint) || checkpoint.point.len() != run.dimension {
            return Err(CheckpointError::OtherProblem);
        } else if checkpoint.eq_tol != run.eq_tol_in_effect() {
            return Err(CheckpointError::OtherEqTol(checkpoint.eq_tol));
        }
        if run.is_set_up
            && let Err(cause) = run.solver.stop.clone().guard(|| run.restore(checkpoint))
        {
            run.give_up(problem, cause)?;
        }
        run.origin.unread = (!run.is_set_up).then(|| checkpoint.clone());
        let lower = checkpoint.cost.lo().min(run.cost_of(run.sum()).hi());
        run.origin.floor = Interval::new(lower.min(f64::MAX), f64::INFINITY);
        run.origin.boxes_searched = checkpoint.boxes_searched;
        run.origin.elapsed = checkpoint.elapsed;
        Ok(run)
    }

    /// Whether `checkpoint` was saved for this very problem, relaxed by this `feas_tol`.
    pub fn can_resume(&self, problem: &Problem, checkpoint: &Checkpoint) -> bool {
        checkpoint.problem == self.fingerprint(problem)
    }

    fn fingerprint(&self, problem: &Problem) -> u64 {
        let matters = self.feas_tol > 0.0 && !problem.constraints().is_empty();
        // A float's bits are never 0 here, so a relaxed problem is another problem.
        fingerprint(problem.checked().as_deref().unwrap_or(problem))
            ^ if matters { self.feas_tol.to_bits() } else { 0 }
    }
}

impl Run {
    fn restore(&mut self, checkpoint: &Checkpoint) {
        let (mut group_of, threads) = (vec![0; self.dimension], self.solver.threads);
        for (index, group) in checkpoint.groups.iter().enumerate() {
            group.variables.iter().for_each(|&variable| group_of[variable] = index);
        }
        self.visit_blocks(|block| {
            block.try_point(&checkpoint.point);
            let met: BTreeSet<usize> = block.variables.iter().map(|&at| group_of[at]).collect();
            let groups: Vec<&Group> = met.iter().map(|&index| &checkpoint.groups[index]).collect();
            block.restore(&groups, threads);
        });
        if !self.solver.goal().is_met(checkpoint.cost.hi(), self.cost_of(self.sum()).hi()) {
            self.visit_blocks(|block| block.try_exact_point(&checkpoint.point));
        }
    }

    /// A copy of the solve's state, from which [`Solver::resume`] goes on.
    pub fn checkpoint(&self) -> Checkpoint {
        if let Some(unread) = &self.origin.unread {
            return unread.clone();
        }
        let mut point = vec![f64::NAN; self.dimension];
        for block in &self.blocks {
            let own = block.search.incumbent().point().unwrap_or_default();
            block.variables.iter().zip(own).for_each(|(&variable, x)| point[variable] = x);
        }
        Checkpoint {
            problem: self.solver.fingerprint(&self.origin.problem),
            eq_tol: self.eq_tol_in_effect(),
            cost: self.proved_cost(),
            boxes_searched: self.origin.boxes_searched.saturating_add(self.counts().boxes),
            elapsed: self.origin.elapsed.saturating_add(self.started.elapsed()),
            point,
            groups: self.blocks.iter().map(Block::save).collect(),
        }
    }

    /// Contains the infimum of the cost, by this run and those before it.
    pub(super) fn proved_cost(&self) -> Interval {
        self.cost_of(self.sum()).intersect(self.origin.floor)
    }

    fn eq_tol_in_effect(&self) -> f64 {
        let mut constraints = self.origin.problem.constraints().iter();
        let matters = constraints.any(|constraint| constraint.relation == Relation::Equal);
        if matters { self.solver.eq_tol } else { 0.0 }
    }
}

impl Block {
    pub(super) fn fingerprint(&self) -> u64 {
        fingerprint(&self.search.problem())
    }

    fn save(&self) -> Group {
        let size = self.variables.len();
        let cells = self.chain.export().map(|snapshot| snapshot.cells);
        Group {
            variables: self.variables.to_vec(),
            problem: self.fingerprint(),
            lower: self.lower,
            merged: self.chain.merged,
            boxes: BoxList::new(size, self.race.pieces(&self.search)),
            maps: self.folding.maps(&self.search).to_vec(),
            cells: cells.unwrap_or_else(|| vec![Vec::new(); size]),
        }
    }

    /// Takes over what the `groups` that share a variable with it know.
    ///
    /// Boxes and cells hold the minimizers whatever the block is. Bounds and proofs of uniqueness
    /// are about one cost on one domain, so they are kept only if the fingerprints agree. So are
    /// boxes that lack their images under a symmetry.
    fn restore(&mut self, groups: &[&Group], threads: usize) {
        let domain = self.search.problem().outer_box();
        let variables = self.variables.clone();
        let is_same = |group: &Group| group.variables[..] == variables[..];
        let unbounded = |sides: IntervalBox| Piece::new(sides, f64::NEG_INFINITY);
        let pieces: Box<dyn Iterator<Item = Piece>> = match groups {
            [] => return,
            [group] if is_same(group) && group.problem == self.fingerprint() => {
                self.lower = group.lower;
                if !group.maps.is_empty() {
                    self.folding.adopt(&mut self.search, &group.maps);
                    self.chain = Portfolio::new(false);
                }
                Box::new(group.boxes.pieces())
            }
            _ if groups.iter().any(|group| !group.maps.is_empty()) => return,
            [group] if is_same(group) => {
                Box::new(group.boxes.pieces().map(move |piece| unbounded(piece.sides)))
            }
            _ => self.covering(groups),
        };
        let inside = |piece: Piece| {
            Stop::poll(10 + domain.len());
            Piece { sides: piece.sides.intersect(&domain), ..piece }
        };
        self.search.replace([]);
        self.search.deal(pieces.map(inside).filter(|piece| !piece.sides.has_empty_side()), threads);
        self.update_lower();
        self.race.resume();
        self.chain.merged = groups.iter().any(|group| group.merged);
        if let Some(cells) = self.cells_in(groups, &domain) {
            self.chain.import(Snapshot { cells, lower: self.lower });
        }
    }

    /// A few boxes that cover the product of the groups' boxes, in this block's variables.
    fn covering(&self, groups: &[&Group]) -> Box<dyn Iterator<Item = Piece>> {
        let factor = |group: &&Group| {
            let shared = |(at, variable)| Some((at, self.variables.binary_search(variable).ok()?));
            let (places, variables): (Vec<usize>, Vec<usize>) =
                group.variables.iter().enumerate().filter_map(shared).unzip();
            let mut sides: Vec<Interval> = Vec::new();
            for piece in group.boxes.pieces() {
                sides.extend(places.iter().map(|&at| piece.sides[at]));
            }
            let mut members: Vec<Member<'_>> =
                sides.chunks(places.len()).map(|sides| (sides, f64::NEG_INFINITY, false)).collect();
            let (clusters, _) = cluster(&mut members);
            let minimizers =
                clusters.into_iter().map(|one| Minimizer { region: one.region, unique: false });
            Factor { variables, minimizers: minimizers.collect() }
        };
        let factors: Vec<Factor> = groups.iter().map(factor).collect();
        let (boxes, _) = product(&factors, self.variables.len(), usize::MAX);
        Box::new(boxes.into_iter().map(|one| Piece::new(one.region, f64::NEG_INFINITY)))
    }

    /// The cells of each variable, if each has some.
    fn cells_in(&self, groups: &[&Group], domain: &[Interval]) -> Option<Vec<Vec<Interval>>> {
        let mut all = vec![Vec::new(); domain.len()];
        for (variable, cells) in groups.iter().flat_map(|g| g.variables.iter().zip(&g.cells)) {
            if let Ok(at) = self.variables.binary_search(variable) {
                let inside = cells.iter().map(|cell| cell.intersect(domain[at]));
                all[at].extend(inside.filter(|cell| !cell.is_empty()));
            }
        }
        all.iter().all(|cells| !cells.is_empty()).then_some(all)
    }
}
