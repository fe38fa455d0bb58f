//! Sharing out the memory limit among the problem, the blocks' tools and their boxes.

use super::block::Block;
use infimum_search::footprint::ALLOWANCE;

/// The memory of a block that has no tools, with its part of the answer.
pub(super) const BLOCK_BYTES: usize = 1100;
/// Idle blocks keep their tools while all tools take at most one part in this many of the memory.
const IDLE_SHARE: usize = 12;

/// The bytes that some blocks take.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    pub boxes: usize,
    pub tools: usize,
}

impl Usage {
    pub fn of(blocks: &[Block]) -> Self {
        blocks.iter().fold(Self::default(), Self::with)
    }

    pub fn with(self, block: &Block) -> Self {
        Self { boxes: self.boxes + block.bytes(), tools: self.tools + block.tool_bytes() }
    }

    pub fn without(self, block: &Block) -> Self {
        Self { boxes: self.boxes - block.bytes(), tools: self.tools - block.tool_bytes() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    limit: usize,
    /// The bytes that stay for the whole solve.
    model: usize,
    /// How many times each box may be in memory.
    pub(super) copies: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { limit, model: 0, copies: 1 }
    }

    /// The budget that is left beside `bytes` more of the model.
    pub fn less(self, bytes: usize) -> Self {
        Self { model: self.model + bytes, ..self }
    }

    /// The bytes for tools and boxes; 0 if the model does not fit.
    pub fn free(self) -> usize {
        self.limit.saturating_add(ALLOWANCE).saturating_sub(self.model)
    }

    /// What a block may take beside the `others`: [`Pace::memory`](infimum_search::Pace) and `spare`.
    pub(super) fn left(self, others: Usage) -> (usize, usize) {
        let overhead = self.model + others.tools;
        let for_boxes = self.limit.saturating_sub(overhead.saturating_sub(ALLOWANCE));
        let memory = (for_boxes / self.copies).saturating_sub(others.boxes);
        let spare = for_boxes - for_boxes / self.copies;
        (memory, spare.saturating_add(ALLOWANCE.saturating_sub(overhead)))
    }

    /// Whether idle blocks may keep tools of this size in all.
    pub(super) fn keeps(self, tools: usize) -> bool {
        tools <= self.free() / IDLE_SHARE
    }
}
