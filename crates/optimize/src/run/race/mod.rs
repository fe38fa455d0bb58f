//! Several searches of one problem with constraints or jumps, which take turns.
//!
//! No one method suits all such problems, and their shapes do not tell which will. So if the
//! block's own search, *home*, does not end soon, rivals join it. All share the upper bound. Each
//! keeps boxes that hold every minimizer, so the greatest of their lower bounds holds.

mod record;
mod rival;

use infimum_search::effort::MILLISECOND;
use infimum_search::{Counts, Goal, Pace, Piece, Search};
use record::Record;
use rival::Rival;

/// Home searches alone for this long, in which most small problems end.
const HEAD_START: u64 = 5 * MILLISECOND;
/// A turn is at most this share of the work so far, so that shares follow the records closely.
const TURNS: u64 = 8;
/// Once home has given up, a rival goes on for this long, and for as long as doubling its work
/// closes this share of its gap.
const PATIENCE: u64 = 100 * MILLISECOND;
const LEAST_PROGRESS: f64 = 0.02;
/// A linear program cannot improve on a gap that is this narrow for its size.
const ROUNDING: f64 = 1e-11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// The rivals have yet to join. After a checkpoint they start from home's boxes.
    Waiting {
        is_resumed: bool,
    },
    Running,
    Over,
}

pub(super) struct Race {
    stage: Stage,
    rivals: Vec<Rival>,
    home: Record,
    /// The goal that home spends no more work on.
    home_done_with: Option<Goal>,
    /// Whether home's boxes were merged to make room, so that it gets no turn.
    is_home_retired: bool,
    /// What the rivals that have left did.
    left: Counts,
}

impl Race {
    /// A race that is never run unless it is `wanted`.
    pub fn new(wanted: bool) -> Self {
        let stage = if wanted { Stage::Waiting { is_resumed: false } } else { Stage::Over };
        Self {
            stage,
            rivals: Vec::new(),
            home: Record::default(),
            home_done_with: None,
            is_home_retired: false,
            left: Counts::default(),
        }
    }

    /// Notes that home's boxes come from a checkpoint.
    pub fn resume(&mut self) {
        if let Stage::Waiting { is_resumed } = &mut self.stage {
            *is_resumed = true;
        }
    }

    pub fn bytes(&self) -> usize {
        self.rivals.iter().map(|rival| rival.search.bytes()).sum()
    }

    pub fn tool_bytes(&self) -> usize {
        self.rivals.iter().map(|rival| rival.search.tool_bytes()).sum()
    }

    pub fn stored(&self) -> usize {
        self.rivals.iter().map(|rival| rival.search.stored()).sum()
    }

    /// The greatest lower bound of a rival.
    pub fn lower(&self) -> f64 {
        self.rivals.iter().map(|rival| rival.record.lower()).fold(f64::NEG_INFINITY, f64::max)
    }

    fn counts(&self) -> Counts {
        self.rivals.iter().map(|rival| rival.search.counts()).chain([self.left]).sum()
    }

    /// The rival whose lower bound is the greatest, if that is above home's.
    fn leader(&self) -> Option<&Rival> {
        let leader =
            self.rivals.iter().max_by(|a, b| a.record.lower().total_cmp(&b.record.lower()))?;
        (self.is_home_retired || leader.record.lower() > self.home.lower()).then_some(leader)
    }

    /// Whether home is the search to put more machines on, once the race has had this much `work`.
    pub fn favours_home(&self, work: u64) -> bool {
        self.stage == Stage::Over
            || (self.home.work() + self.counts().work >= work && self.leader().is_none())
    }

    /// Whether a rival may yet close the gap.
    pub fn has_hope(&self, home: &Search, goal: Goal) -> bool {
        let upper = home.incumbent().value();
        let (lower, size) = (self.home.lower(), upper.abs().min(f64::MAX));
        let is_open =
            !goal.is_met(lower, upper) && upper - lower > ROUNDING * size.min(lower.abs());
        match self.stage {
            Stage::Waiting { .. } => is_open && goal.width == f64::INFINITY,
            _ => is_open && self.rivals.iter().any(|rival| self.may_work(rival, goal, upper)),
        }
    }

    fn may_work(&self, rival: &Rival, goal: Goal, upper: f64) -> bool {
        let (work, lower) = (rival.record.work(), rival.record.lower());
        let gap = if upper.is_finite() { upper - lower } else { lower.abs() };
        let is_gaining =
            work < PATIENCE || lower - rival.record.lower_at(work / 2) > LEAST_PROGRESS * gap;
        rival.done_with != Some(goal) && (is_gaining || self.home_done_with != Some(goal))
    }

    /// Notes where home stands after a turn of its own.
    pub fn note_home(&mut self, home: &Search, done_with: Option<Goal>) {
        if self.stage == Stage::Over {
            return;
        }
        // A turn that was broken off has not been credited.
        let work = home.counts().work.saturating_sub(self.counts().work);
        let upper = home.incumbent().value();
        self.home.charged +=
            work.saturating_sub(self.home.work()) as f64 / self.share(&self.home, upper);
        self.home.note(work, home.least_bounds().0);
        self.home_done_with = done_with;
    }

    fn share(&self, record: &Record, upper: f64) -> f64 {
        let all = self.rivals.iter().map(|rival| &rival.record).chain([&self.home]);
        all.map(|other| record.share_beside(other, upper)).fold(1.0, f64::min)
    }

    /// The pace of a turn of `search`, which is home or a rival.
    pub fn pace_of<'a>(&self, search: &Search, home: &Search, pace: &Pace<'a>) -> Pace<'a> {
        if self.stage == Stage::Over {
            return *pace;
        }
        let boxes = self.bytes() + home.bytes() - search.bytes();
        let tools = self.tool_bytes() + home.tool_bytes() - search.tool_bytes();
        let (memory, spare) =
            (pace.memory_beside(tools).saturating_sub(boxes), pace.spare.saturating_sub(tools));
        Pace {
            work: pace.work.min(MILLISECOND.max(home.counts().work / TURNS)),
            memory,
            spare,
            ..*pace
        }
    }

    /// Gives a rival a turn if one is due, and says whether it was.
    pub fn take_turn(&mut self, home: &mut Search, goal: Goal, pace: &Pace<'_>) -> bool {
        if goal.width.is_finite() {
            self.settle(home);
        }
        let is_home_done = self.home_done_with == Some(goal) || self.is_home_retired;
        match self.stage {
            _ if pace.work == 0 => return false,
            Stage::Waiting { is_resumed } if is_home_done || self.home.work() >= HEAD_START => {
                self.start(home, is_resumed, pace)
            }
            Stage::Running => self.make_room(home, pace),
            _ => return false,
        }
        let upper = home.incumbent().value();
        let ready =
            (0..self.rivals.len()).filter(|&index| self.may_work(&self.rivals[index], goal, upper));
        let charged = |index: usize| self.rivals[index].record.charged;
        let next = ready.min_by(|&a, &b| charged(a).total_cmp(&charged(b)));
        let Some(index) = next.filter(|&index| is_home_done || charged(index) < self.home.charged)
        else {
            if self.is_home_retired {
                self.settle(home);
            }
            return false;
        };
        let (before, own_pace) = (
            self.rivals[index].record.work(),
            self.pace_of(&self.rivals[index].search, home, pace),
        );
        self.rivals[index].advance(home, goal, &own_pace);
        let share = self.share(&self.rivals[index].record, home.incumbent().value());
        let record = &mut self.rivals[index].record;
        record.charged += (record.work() - before).max(1) as f64 / share;
        home.credit(self.counts());
        if self.rivals[index].search.is_out_of_memory() {
            let rival = self.rivals.remove(index);
            if rival.record.lower() > self.home.lower() {
                rival.hand_over(home);
            }
            self.left = [self.left, rival.search.counts()].into_iter().sum();
        }
        true
    }

    fn start(&mut self, home: &Search, is_resumed: bool, pace: &Pace<'_>) {
        let memory = pace.all_memory() / 4;
        let mut rivals = Rival::switched(home, memory);
        if home.task().problem().is_constrained() {
            rivals.extend(rivals.is_empty().then(|| Rival::lifted(home)));
            rivals.extend(Rival::reduced(home, memory));
        }
        self.stage = if rivals.is_empty() { Stage::Over } else { Stage::Running };
        self.rivals = rivals;
        if is_resumed {
            self.rivals.iter_mut().for_each(|rival| rival.take_boxes(home));
        }
    }

    /// Once the boxes fill half of the memory, only the leader keeps its own.
    fn make_room(&mut self, home: &mut Search, pace: &Pace<'_>) {
        if self.is_home_retired || self.bytes() + home.bytes() <= pace.memory / 2 {
            return;
        }
        let least = self.leader().map_or(f64::INFINITY, |leader| leader.record.lower());
        let gone = self
            .rivals
            .extract_if(.., |rival| rival.record.lower() < least || least == f64::INFINITY);
        self.left = gone.map(|rival| rival.search.counts()).chain([self.left]).sum();
        self.is_home_retired = !self.rivals.is_empty();
        match self.is_home_retired {
            true => home.replace([Piece::new(home.problem().outer_box(), self.home.lower())]),
            false => self.stage = Stage::Over,
        }
    }

    /// The boxes of the search that has come furthest.
    pub fn pieces<'a>(&'a self, home: &'a Search) -> Box<dyn Iterator<Item = Piece> + 'a> {
        match self.leader() {
            Some(leader) => Box::new(leader.pieces(home.problem().outer_box())),
            None => Box::new(home.pieces()),
        }
    }

    /// Ends the race, and leaves the leader's boxes with home. Says whether that was a rival.
    pub fn settle(&mut self, home: &mut Search) -> bool {
        let has_changed = self.leader().map(|leader| leader.hand_over(home)).is_some();
        *self = Self { left: self.counts(), ..Self::new(false) };
        has_changed
    }
}
