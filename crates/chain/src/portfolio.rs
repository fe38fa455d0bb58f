//! A chain beside a search: when it starts, whose turn it is, and handing its boxes over.

use crate::chain::{Chain, Halt, Snapshot};
use crate::cover::Cover;
use infimum_interval::{Interval, IntervalBox};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Goal, Task};
use infimum_search::{Pace, Piece, Search};

/// With this many variables a search rarely wins unless it does so at once.
const MANY: usize = 10;
/// The memory of a link before it has rows.
const LINK_BYTES: usize = 8 << 10;
/// A box with a side this wide is worth narrowing by a chain.
const WIDE: f64 = 1e-6;
/// Cells are narrowed to this share of the domain, from which Newton steps converge.
const NARROWED: f64 = 1e-8;
/// They often converge as soon as no row is wider than one of these shares of its variable's range.
const ROUGH: [f64; 2] = [1e-3, 1e-5];
/// A search whose gap is this many times the chain's seldom catches up.
const FAR_BEHIND: f64 = 8.0;

enum State {
    /// The search has not yet worked long enough to pay for building a chain.
    Waiting(Option<Snapshot>),
    Running(Box<Chain>),
    /// The cost is not a chain, or the chain has done what it can.
    Gone,
}

/// The chain of a block, if it has one. It and the search each cover every global minimizer.
pub struct Portfolio {
    state: State,
    /// The work that the chain may do before the search has another turn.
    credit: f64,
    /// Whether the search was given the narrowed boxes, and so holds the answer.
    has_narrowed: bool,
    /// How often it was given [rough](Self::narrow_roughly) ones, until it is given the last.
    rough: usize,
    /// Whether separate paths were joined in boxes that the search took.
    pub merged: bool,
    /// The memory of the chain, apart from its rows and cells.
    pub tool_bytes: usize,
}

impl Portfolio {
    /// With `allowed` false no chain is ever built.
    pub fn new(allowed: bool) -> Self {
        let state = if allowed { State::Waiting(None) } else { State::Gone };
        Self { state, credit: 0.0, has_narrowed: false, rough: 0, merged: false, tool_bytes: 0 }
    }

    fn chain(&self) -> Option<&Chain> {
        match &self.state {
            State::Running(chain) => Some(chain),
            _ => None,
        }
    }

    /// Whether the search is on its own from now on.
    pub fn is_gone(&self) -> bool {
        matches!(self.state, State::Gone)
    }

    /// A lower bound of the minimum.
    pub fn lower(&self) -> f64 {
        self.chain().map_or(f64::NEG_INFINITY, Chain::lower)
    }

    /// The memory of the chain's rows and cells.
    pub fn bytes(&self) -> usize {
        self.chain().map_or(0, Chain::bytes)
    }

    /// The chain's state, if there is a chain.
    pub fn export(&self) -> Option<Snapshot> {
        match &self.state {
            State::Waiting(snapshot) => snapshot.clone(),
            _ => self.chain().map(Chain::snapshot),
        }
    }

    /// Goes on from an exported state, which has one list of cells for each variable.
    pub fn import(&mut self, snapshot: Snapshot) {
        if !self.is_gone() {
            self.state = State::Waiting(Some(snapshot));
        }
    }

    /// Gives one slice to the chain or to the search. Returns the chain's lower bound, and
    /// whether `goal` needs no more work.
    pub fn advance(&mut self, search: &mut Search, goal: Goal, pace: &Pace<'_>) -> (f64, bool) {
        let before = search.counts().work;
        let evaluation = || search.task().value_work() + search.task().gradient_work();
        let is_due = match &self.state {
            State::Waiting(Some(_)) => true,
            State::Waiting(None) => {
                before >= MILLISECOND && before >= MILLISECOND + 30 * evaluation()
            }
            _ => false,
        };
        if is_due {
            self.start(search, pace);
        }
        if goal.width < f64::INFINITY {
            (self.has_narrowed, self.rough) = (true, 0);
        }
        let State::Running(chain) = &mut self.state else {
            return (f64::NEG_INFINITY, search.advance(goal, pace));
        };
        if self.credit < 0.0 {
            let memory = pace.memory.saturating_sub(chain.bytes());
            // The chain may end at any time, so the search is not paid far in advance.
            let work =
                pace.work.min((pace.work as f64 / share(chain, search)) as u64 + MILLISECOND / 4);
            let finished = search.advance(goal, &Pace { memory, work, ..*pace });
            self.credit += (search.counts().work - before) as f64 * share(chain, search);
            return (chain.lower(), finished);
        }
        let halt = chain.advance(goal, &chain_pace(search, pace), search.context());
        self.credit -= (search.counts().work - before) as f64;
        let lower = chain.lower();
        if halt == Halt::Stuck {
            self.hand_over(search);
            (self.state, self.tool_bytes) = (State::Gone, 0);
        }
        (lower, halt == Halt::Met)
    }

    /// Builds the chain, unless that was tried before. Says whether it is newly built.
    fn start(&mut self, search: &Search, pace: &Pace<'_>) -> bool {
        let State::Waiting(snapshot) = &self.state else { return false };
        let afresh = || {
            let cells = hull(search)?.iter().map(|&side| vec![side]).collect();
            Some(Snapshot { cells, lower: f64::NEG_INFINITY })
        };
        let fits = || {
            let needed = search.task().shared_bytes() + fixed_bytes(search.task());
            needed + search.tool_bytes() + search.bytes() <= pace.all_memory()
        };
        let start = (search.dimension() > 2 && fits()).then(|| snapshot.clone().or_else(afresh));
        let chain = start.flatten().and_then(|start| Chain::new(search.task(), &start));
        self.state = chain.map_or(State::Gone, |chain| State::Running(Box::new(chain)));
        self.tool_bytes = self.chain().map_or(0, |_| fixed_bytes(search.task()));
        self.credit = 2.0 * MILLISECOND as f64;
        self.chain().is_some()
    }

    /// Builds the chain to narrow boxes that are wide in many variables, and says whether it did.
    pub fn start_late(&mut self, search: &Search, pace: &Pace<'_>) -> bool {
        let is_wide =
            || search.remaining().any(|(sides, ..)| sides.iter().any(|side| side.width() > WIDE));
        !self.has_narrowed && search.dimension() >= MANY && is_wide() && self.start(search, pace)
    }

    /// Once the gap is closed, narrows the cells of a long chain until Newton steps may prove its
    /// boxes unique, and gives those to the search. Says whether that was done within the effort.
    ///
    /// If they are not proved, another call or [`narrow`](Self::narrow) goes on.
    pub fn narrow_roughly(&mut self, search: &mut Search, work: u64, pace: &Pace<'_>) -> bool {
        let may_go_on = search.dimension() >= MANY && (self.rough > 0 || !self.has_narrowed);
        let Some(&share) = ROUGH.get(self.rough).filter(|_| may_go_on) else { return false };
        self.rough += 1;
        let is_met = self.narrow_until(Some(share), search, work, pace) == Some(Halt::Met);
        // What stopped it would stop it again.
        self.rough *= usize::from(is_met);
        is_met
    }

    /// Once the gap is closed, narrows the cells with bounded effort and gives the search their
    /// boxes. Returns the chain's lower bound.
    pub fn narrow(&mut self, search: &mut Search, work: u64, pace: &Pace<'_>) -> f64 {
        if std::mem::take(&mut self.rough) > 0 || !self.has_narrowed {
            self.narrow_until(None, search, work, pace);
        }
        self.lower()
    }

    fn narrow_until(
        &mut self,
        share: Option<f64>,
        search: &mut Search,
        work: u64,
        pace: &Pace<'_>,
    ) -> Option<Halt> {
        let State::Running(chain) = &mut self.state else { return None };
        self.has_narrowed = true;
        let scale = search.task().problem().outer_box().width().min(1.0);
        let goal = Goal::narrow(NARROWED * scale);
        let work =
            (work + chain.work() + chain.link_count() as u64 * MILLISECOND) / pace.threads as u64;
        let pace = Pace { work, ..chain_pace(search, pace) };
        let halt = chain.advance_until(goal, share, &pace, search.context());
        self.hand_over(search);
        Some(halt)
    }

    /// Whether the search holds boxes that a long chain has narrowed. Cutting them in so many
    /// variables gains next to nothing.
    pub fn has_narrowed_many(&self, search: &Search) -> bool {
        self.has_narrowed && search.dimension() >= MANY
    }

    /// The chain's boxes, if they are a better answer than the search's.
    pub fn answer(&self, search: &Search) -> Option<Cover> {
        self.better_cover(search).filter(|_| !self.has_narrowed)
    }

    fn better_cover(&self, search: &Search) -> Option<Cover> {
        let chain = self.chain()?;
        let (mut cover, hull) = (chain.cover(self.rough > 0), hull(search)?);
        cover.boxes.retain(|sides| sides.overlaps(&hull));
        cover.boxes.iter_mut().for_each(|sides| *sides = sides.intersect(&hull));
        let widths = search.remaining().flat_map(|(sides, ..)| sides).map(|side| side.width());
        let is_narrower = cover.width() < widths.fold(0.0, f64::max);
        let is_ahead = chain.lower() > search.least_bounds().0;
        (is_narrower || is_ahead).then_some(cover)
    }

    fn hand_over(&mut self, search: &mut Search) {
        let Some((cover, chain)) = self.better_cover(search).zip(self.chain()) else { return };
        let lower = chain.lower().max(search.least_bounds().0).min(search.incumbent().value());
        self.merged |= cover.merged;
        search.replace(cover.boxes.into_iter().map(|sides| Piece::new(sides, lower)));
    }
}

/// The tapes and evaluators of the links, which are about as many as the variables.
fn fixed_bytes(task: &Task) -> usize {
    task.thread_bytes() + task.dimension() * LINK_BYTES
}

/// The chain leaves the search some room to go on.
fn chain_pace<'a>(search: &Search, pace: &Pace<'a>) -> Pace<'a> {
    Pace {
        memory: pace.memory_beside(search.tool_bytes()).saturating_sub(search.bytes()) / 8 * 7,
        ..*pace
    }
}

/// The chain's work for each unit of the search's. Whichever has the smaller gap gets most.
fn share(chain: &Chain, search: &Search) -> f64 {
    let best = search.incumbent().value();
    let (own, other) = (best - chain.lower(), best - search.least_bounds().0);
    let even = if search.dimension() < MANY { 1.0 } else { 4.0 };
    match (own < other / 2.0, other < own / 2.0) {
        (true, _) if own < other / FAR_BEHIND => even * 16.0,
        (true, _) => even * 4.0,
        (_, true) => even / 4.0,
        _ => even,
    }
}

/// The hull of the search's boxes, if it has any.
fn hull(search: &Search) -> Option<IntervalBox> {
    let mut boxes = search.remaining().map(|(sides, ..)| sides);
    let mut hull: Vec<Interval> = boxes.next()?.to_vec();
    for sides in boxes {
        hull.iter_mut().zip(sides).for_each(|(all, &side)| *all = all.hull(side));
    }
    Some(hull.into())
}
