//! Following each root through all values of the interval constants.

use crate::Block;
use crate::blur::Blur;
use crate::clusters::{are_close, overlap};
use crate::contract::{Compiled, Contractor};
use crate::horizon::BOX_WORK;
use crate::limits::{Limits, Tolerance};
use crate::merge::{Findings, merge};
use crate::split::halves;
use infimum_expr::Stop;
use infimum_interval::{Cluster, Interval, IntervalBox, Member};
use infimum_newton::Verdict;
use infimum_newton::internal::DENSE_LIMIT;
use infimum_search::effort::MILLISECOND;
use infimum_singular::internal::{COMPILE_WORK, Sensitivity};
use std::collections::VecDeque;

/// How many boxes are cut for one cell before the cell is cut, and more for each that it inherits.
const CUTS: usize = 24;
/// A cell is cut this often at most for each constant, which takes it down to rounding errors.
const MAX_DEPTH: usize = 44;
/// The work of following the roots of one hull through the interval constants, and of all hulls.
/// Each hull has the third amount in any case.
const BRANCH_BUDGET: u64 = 300 * MILLISECOND;
const ALL_BRANCHES_BUDGET: u64 = 2000 * MILLISECOND;
const LEAST_BRANCH_BUDGET: u64 = MILLISECOND;

/// Ranges of the constants, with boxes that hold every root of a region for those values.
#[derive(Clone)]
struct Cell {
    ranges: Vec<Interval>,
    depth: usize,
    /// Each holds exactly one root of the equations for each value, and no two overlap.
    roots: Vec<IntervalBox>,
    open: Vec<IntervalBox>,
}

/// The hulls of the boxes that overlap. A hull is marked if a marked box contains all its members.
fn hulls<'a>(boxes: impl Iterator<Item = (&'a IntervalBox, bool)>) -> Vec<Cluster> {
    let mut members: Vec<Member<'_>> = boxes.map(|(sides, mark)| (&sides[..], 0.0, mark)).collect();
    Stop::poll(100 * members.len());
    Cluster::all_of(&mut members, &|a, b| overlap(a, b), usize::MAX).0
}

impl Cell {
    /// Searches the open boxes for as long as the constants let cuts gain anything.
    fn search(&mut self, block: &Block, tolerance: Tolerance, (work, end): (&mut u64, u64)) {
        let mut own = block.with_constants(&self.ranges);
        let mut contractor = Contractor::new(&Compiled::new(&mut own, tolerance).into());
        // The contractor does not count its dense linear algebra.
        let box_work = BOX_WORK + (own.variables.len().min(DENSE_LIMIT) as u64).pow(3);
        *work += box_work * self.roots.len() as u64;
        let narrow = |root: IntervalBox| contractor.system.narrow(root.to_vec()).into();
        self.roots = self.roots.drain(..).map(narrow).collect();
        let (mut cuts, mut open) = (CUTS * self.open.len(), Vec::new());
        let mut pending: VecDeque<Vec<Interval>> = self.open.iter().map(|x| x.to_vec()).collect();
        while let Some(region) = pending.pop_front() {
            *work += box_work;
            let region = match contractor.contract(region) {
                Verdict::Undecided(mut rest) => rest.swap_remove(0),
                decided => {
                    self.roots.extend(decided.into_boxes().into_iter().map(IntervalBox::from));
                    continue;
                }
            };
            match Blur::of(&mut contractor.system, &region, tolerance) {
                Blur::NoRoot => {}
                Blur::Unique(root) => self.roots.push(root.into()),
                Blur::Masked(masked) => {
                    match contractor.choose(&masked, cuts).filter(|_| cuts > 0 && *work < end) {
                        Some(cut) => {
                            cuts -= 1;
                            pending.extend(halves(&region, cut));
                        }
                        None => open.push(IntervalBox::from(region)),
                    }
                }
            }
        }
        let roots = std::mem::take(&mut self.roots);
        self.open.clear();
        for hull in hulls(roots.iter().map(|x| (x, true)).chain(open.iter().map(|x| (x, false)))) {
            // A root that leaves its hull could overlap another one.
            match (!hull.unique).then(|| contractor.system.isolate(&hull.region)) {
                None => self.roots.push(hull.region),
                Some(Verdict::NoRoot) => {}
                Some(Verdict::Unique(root)) if hull.region.hull(&root) == hull.region => {
                    self.roots.push(root.into());
                }
                Some(_) => self.open.push(hull.region),
            }
        }
        *work += contractor.work + COMPILE_WORK * own.graph.node_count() as u64;
    }
}

/// Boxes that hold every root in `region` for all values of the constants, and that are as
/// tight as `budget` allows. The work is added to `work`.
///
/// The ranges of the constants are cut into cells, until Newton's method settles the region in
/// each. A box is marked if it holds, in every cell, exactly one of the boxes that are proved
/// to hold one root, and no open one. For each value it then holds a root of the equations, and
/// no other root of `region` that meets the inequalities.
fn branches(
    block: &Block,
    region: IntervalBox,
    tolerance: Tolerance,
    (work, budget): (&mut u64, u64),
) -> Vec<(IntervalBox, bool)> {
    let (mut sensitivity, end) = (Sensitivity::new(block), *work + budget);
    let ranges = sensitivity.ranges.clone();
    let first = Cell { ranges, depth: 0, roots: Vec::new(), open: vec![region] };
    let (mut pending, mut cells) = (VecDeque::from([first]), Vec::new());
    while let Some(mut cell) = pending.pop_front() {
        let goes_on = *work + budget / 4 < end;
        if goes_on {
            cell.search(block, tolerance, (work, end));
        }
        let can_cut = goes_on && cell.depth < MAX_DEPTH * cell.ranges.len();
        let is_wide = |open: &&IntervalBox| !open.iter().all(|&side| tolerance.is_met(side));
        let open = cell.open.iter().find(is_wide).filter(|_| can_cut);
        match open.and_then(|open| sensitivity.halves(open, &cell.ranges)) {
            Some(both) => pending.extend(both.map(|ranges| Cell {
                ranges,
                depth: cell.depth + 1,
                ..cell.clone()
            })),
            None => cells.push(cell),
        }
    }
    let all = cells.iter().flat_map(|cell| cell.roots.iter().chain(&cell.open));
    let found = hulls(all.map(|sides| (sides, false)));
    let share = end.saturating_sub(*work) / found.len().max(1) as u64;
    let branch = |Cluster { region: hull, .. }: Cluster| {
        let (mut pieces, mut open, mut is_whole) = (Vec::new(), Vec::new(), true);
        for cell in &cells {
            Stop::poll(cell.roots.len() + cell.open.len());
            let before = pieces.len();
            let own = cell.roots.iter().filter(|root| root.is_subset(&hull));
            pieces.extend(own.map(|root| (root.clone(), cell.ranges.clone())));
            open.extend(cell.open.iter().filter(|open| open.is_subset(&hull)));
            is_whole &= pieces.len() == before + 1;
        }
        let tight = sensitivity.tight_hull(block, &pieces, (work, share));
        (open.iter().fold(tight, |hull, open| hull.hull(open)), is_whole && open.is_empty())
    };
    found.into_iter().map(branch).collect()
}

/// One box for each [branch](branches) of roots. A marked one that overlaps no other box
/// holds exactly one root that is allowed, if its own is, since the boxes hold all such roots.
pub(crate) fn follow_branches(
    block: &Block,
    found: Findings,
    limits: &mut Limits,
    work: &mut u64,
) -> Findings {
    let mut all: Vec<(IntervalBox, bool)> = Vec::new();
    for (hull, _) in merge([found.roots, found.undecided].concat(), false, are_close, limits) {
        let left = ALL_BRANCHES_BUDGET.saturating_sub(*work);
        let work = (&mut *work, left.clamp(LEAST_BRANCH_BUDGET, BRANCH_BUDGET));
        let follow = || branches(block, hull.clone(), Tolerance::default(), work);
        let own = (!limits.is_due()).then(|| limits.guard(follow)).flatten();
        all.extend(own.unwrap_or_else(|| vec![(hull, false)]));
    }
    let hulls = merge(all.iter().map(|one| one.0.clone()).collect(), false, overlap, limits);
    let are_apart = hulls.len() == all.len() && limits.reached.is_none();
    let is_alone = |own: &IntervalBox| {
        Stop::poll(all.len());
        all.iter().filter(|other| overlap(own, &other.0)).count() == 1
    };
    let mut found = Findings::default();
    let alone = || all.iter().map(|one| one.1 && (are_apart || is_alone(&one.0))).collect();
    let alone: Vec<bool> = limits.guard(alone).unwrap_or_else(|| vec![false; all.len()]);
    for ((region, _), is_unique) in all.into_iter().zip(alone) {
        if is_unique { &mut found.roots } else { &mut found.undecided }.push(region);
    }
    let hulls = merge(found.undecided, false, are_close, limits);
    Findings { undecided: hulls.into_iter().map(|(hull, _)| hull).collect(), ..found }
}
