//! Symmetry beside a search: when to look for it, and whether the boxes lack their images.

use crate::{Map, Symmetry};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Cut, Pace, Search};

/// The search first works this long, in which most small problems end, and this much for each node
/// of the graph, which makes the canonical form a few percent of the work.
const HEAD_START: u64 = 2 * MILLISECOND;
const WORK_PER_NODE: u64 = 200;
/// Looking gets one part in this many of the search's work. If that is too little, it starts again
/// once the search has done this many times as much.
const SHARE: u64 = 4;
/// What this much work finds is used, though more may be there.
const MOST_WORK: u64 = 100 * MILLISECOND;

/// The symmetry of one search. While it is [in force](Self::in_force), the boxes of that search
/// and of those [beside](Search::beside) it hold only the leading global minimizers.
#[derive(Debug)]
pub struct Folding {
    symmetry: Option<Box<Symmetry>>,
    /// The work after which to look; `u64::MAX` for never.
    due: u64,
    /// How many boxes the search had worked on when it was given all images.
    unfolded_at: Option<u64>,
}

impl Folding {
    /// It never looks for a symmetry unless that is `wanted`.
    pub fn new(wanted: bool) -> Self {
        Self { symmetry: None, due: if wanted { HEAD_START } else { u64::MAX }, unfolded_at: None }
    }

    /// Looks for a symmetry if that is due and there is room, and lets `search` use it.
    ///
    /// That work is not counted, so a search that has no symmetry goes as it would without this.
    pub fn look(&mut self, search: &mut Search, pace: &Pace<'_>) {
        let work = search.counts().work;
        if work < self.due || !search.is_equipped() {
            return;
        }
        let task = search.task();
        let needed = search.tool_bytes() + search.bytes() + task.shared_bytes();
        let nodes = task.problem().graph().node_count() as u64;
        if work < HEAD_START + WORK_PER_NODE * nodes || needed > pace.all_memory() {
            return;
        }
        let (symmetry, is_complete) = Symmetry::within(task.problem(), MOST_WORK.min(work / SHARE));
        match is_complete || work / SHARE >= MOST_WORK {
            true => self.install(search, symmetry),
            false => self.due = SHARE * work,
        }
    }

    /// Takes over the [`maps`](Self::maps) of another search of the same problem, whose boxes this
    /// one is to go on with. They are not proved again. It does nothing if it has maps already.
    pub fn adopt(&mut self, search: &mut Search, maps: &[Map]) {
        if self.symmetry.is_none() && !maps.is_empty() {
            let symmetry = Symmetry::trusting(&search.problem(), maps.to_vec());
            self.install(search, symmetry);
        }
    }

    fn install(&mut self, search: &mut Search, symmetry: Symmetry) {
        self.due = u64::MAX;
        if !symmetry.maps().is_empty() {
            let order = symmetry.order();
            self.symmetry = Some(Box::new(symmetry));
            search.put_first(move |_| order.clone());
        }
    }

    /// The symmetry, if the boxes of `search` may lack their images.
    pub fn in_force(&self, search: &Search) -> Option<&Symmetry> {
        self.symmetry.as_deref().filter(|_| self.unfolded_at != Some(search.counts().boxes))
    }

    /// The maps that are in force.
    pub fn maps(&self, search: &Search) -> &[Map] {
        self.in_force(search).map_or(&[], Symmetry::maps)
    }

    /// If all boxes of `search` are unique and have at most `most` images, adds those and says so.
    /// Images that touch can then be proved to hold the same minimizer.
    ///
    /// No other search may hold boxes that this one is to take later.
    pub fn unfold_unique(&mut self, search: &mut Search, most: usize) -> bool {
        let is_proved = || search.remaining().all(|(.., cut)| cut == Cut::Unique);
        let Some(symmetry) = self.in_force(search).filter(|_| is_proved()) else { return false };
        let (pieces, is_merged) = symmetry.unfold(search.pieces(), most);
        if !is_merged {
            search.replace(pieces);
            self.unfolded_at = Some(search.counts().boxes);
        }
        !is_merged
    }
}
