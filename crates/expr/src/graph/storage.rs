//! The memory of a graph: measuring it, and growing it where a [`Stop`] can intervene.

use super::{Graph, Node};
use crate::Stop;
use infimum_interval::{Binary, Unary};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Filling or copying this many items takes at most a few milliseconds.
const CHUNK: usize = 16_384;
/// The least heap block for the numerator and the denominator of a fraction.
const FRACTION_BYTES: usize = 64;

/// A node with only the positions of its operands, which nearly halves the table of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum NodeKey {
    Variable(u32),
    Constant(u32),
    Unary(Unary, u32),
    Binary(Binary, u32, u32),
}

impl NodeKey {
    pub fn of(node: Node) -> Self {
        match node {
            Node::Variable(index) => Self::Variable(index),
            Node::Constant(index) => Self::Constant(index),
            Node::Unary(op, x) => Self::Unary(op, x.index),
            Node::Binary(op, a, b) => Self::Binary(op, a.index, b.index),
        }
    }
}

impl Clone for Graph {
    fn clone(&self) -> Self {
        Self {
            entries: copy(&self.entries),
            constants: copy(&self.constants),
            nodes: copy_table(&self.nodes),
            floats: copy_table(&self.floats),
            rationals: copy_table(&self.rationals),
            ..*self
        }
    }
}

impl Graph {
    /// About how many bytes of memory it takes.
    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.entries[..]) + size_of_val(&self.constants[..]);
        let tables =
            table_bytes(&self.nodes) + table_bytes(&self.floats) + table_bytes(&self.rationals);
        lists + tables + self.fractions * FRACTION_BYTES
    }

    /// Frees the tables that find equal nodes, for a graph that will only be read. A node that is
    /// built later is right, but may repeat an earlier one.
    pub fn forget_sharing(&mut self) {
        (self.nodes, self.floats, self.rationals) = Default::default();
    }
}

/// A table keeps an eighth of its places free, and a byte beside each.
fn table_bytes<K, V>(table: &FxHashMap<K, V>) -> usize {
    table.capacity() * (size_of::<(K, V)>() + 1) / 7 * 8
}

/// A full table is copied to one of twice its size.
#[inline]
pub(crate) fn insert<K: Eq + Hash, V>(table: &mut FxHashMap<K, V>, key: K, value: V) {
    if table.len() == table.capacity() {
        Stop::reserve(2 * table_bytes(table));
    }
    table.insert(key, value);
}

fn copy<T: Clone>(items: &[T]) -> Vec<T> {
    Stop::reserve(size_of_val(items));
    let mut copy = Vec::with_capacity(items.len());
    for chunk in items.chunks(CHUNK) {
        Stop::poll(size_of_val(chunk) / 8);
        copy.extend_from_slice(chunk);
    }
    copy
}

fn copy_table<K: Clone, V: Clone>(table: &FxHashMap<K, V>) -> FxHashMap<K, V> {
    Stop::reserve(table_bytes(table));
    table.clone()
}

/// Appends `value` until there are `length` items.
pub(crate) fn fill<T: Clone>(items: &mut Vec<T>, length: usize, value: &T) {
    while items.len() < length {
        let more = CHUNK.min(length - items.len());
        Stop::poll(more * size_of::<T>() / 8);
        items.resize(items.len() + more, value.clone());
    }
}
