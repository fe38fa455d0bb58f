//! The notes of the boxes in a queue. They take no memory while no box has one.

use super::queue::Slot;
use crate::Note;

#[derive(Clone, Debug, Default)]
pub(super) struct Notes {
    of_slots: Vec<Option<Note>>,
    bytes: usize,
}

impl Notes {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn put(&mut self, slot: Slot, note: Note) {
        self.of_slots.resize(self.of_slots.len().max(slot as usize + 1), None);
        debug_assert!(self.of_slots[slot as usize].is_none(), "a free slot has no note");
        self.bytes += note.bytes + size_of::<Note>();
        self.of_slots[slot as usize] = Some(note);
    }

    #[inline]
    pub fn take(&mut self, slot: Slot) -> Option<Note> {
        let note = self.of_slots.get_mut(slot as usize)?.take()?;
        self.bytes -= note.bytes + size_of::<Note>();
        Some(note)
    }
}
