//! Suffixes. They are hints, but for those that state special ordered sets.
//!
//! `sosno` is the modeller's own constraint, which the reader refuses. `sos` is what AMPL adds when
//! it has already written a piecewise-linear term or a union of ranges with binary variables: a
//! solver may branch on the sets in place of those, or ignore the suffix.

use super::cursor::Read;
use super::segment::Reader;
use crate::ErrorKind;
use crate::builder::Built;
use infimum_interval::Binary;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// The low bits of a suffix's kind say what it is on.
const TARGET: usize = 3;
const ON_VARIABLES: usize = 0;
const ON_CONSTRAINTS: usize = 1;
/// The bit of a suffix's kind that makes its values real numbers.
const REAL: usize = 4;
/// The bit of an `sos` value that marks a variable or constraint as standing in for the sets.
const STAND_IN: i64 = 2;
/// The bits of an `sos` value above these number its set, from 1.
const FLAG_BITS: u32 = 4;

/// What the suffixes `sos` and `sosref` say.
#[derive(Default)]
pub(super) struct OrderedSets {
    /// The variables of each set.
    members: BTreeMap<i64, BTreeSet<usize>>,
    /// Without the weights of `sosref`, `sos` states no set.
    has_weights: bool,
    has_stand_in_constraint: bool,
    /// Where the segment with the members starts.
    at: usize,
}

impl Reader<'_> {
    pub fn suffix(&mut self) -> Read<()> {
        let (at, kind) = (self.cursor.at, self.cursor.index(8, "the kind of a suffix")?);
        let (count, name) = (self.cursor.count("the number of entries")?, self.cursor.name()?);
        self.cursor.end_line()?;
        for _ in 0..count {
            let index = self.cursor.count("an index")?;
            let value = self.cursor.suffix_value(kind & REAL != 0)?;
            self.cursor.end_line()?;
            let (sets, bits) = (&mut self.sets, value as i64);
            match (name.as_str(), kind & TARGET) {
                ("sosno", _) if value != 0.0 => {
                    let cause = "a special ordered set (suffix `sosno`)";
                    return Err(ErrorKind::Unsupported(cause.into()).at(at));
                }
                ("sos", ON_VARIABLES) if bits & STAND_IN == 0 && bits >> FLAG_BITS != 0 => {
                    sets.members.entry(bits >> FLAG_BITS).or_default().insert(index);
                    sets.at = at;
                }
                ("sos", ON_CONSTRAINTS) => sets.has_stand_in_constraint |= bits & STAND_IN != 0,
                ("sosref", ON_VARIABLES) => sets.has_weights = true,
                _ => {}
            }
        }
        Ok(())
    }

    /// To skip a set that nothing else enforces would be to drop a constraint.
    pub fn check_ordered_sets(&mut self) -> Read<()> {
        let sets = std::mem::take(&mut self.sets);
        let has_integers = self.header.integer.iter().any(|group| !group.is_empty());
        if !sets.has_weights
            || (sets.has_stand_in_constraint && has_integers)
            || self.are_choices(&sets).map_err(|kind| kind.at(sets.at))?
        {
            return Ok(());
        }
        let cause = "a special ordered set (suffix `sos`) that no constraint of the file enforces";
        Err(ErrorKind::Unsupported(cause.into()).at(sets.at))
    }

    /// Whether each set is of binary variables whose sum a linear constraint keeps to at most 1.
    fn are_choices(&mut self, sets: &OrderedSets) -> Built<bool> {
        let (zero, one) = (self.builder.float(0.0), self.builder.float(1.0));
        let sums: FxHashSet<_> = (0..self.ranges.len())
            .filter(|&row| self.ranges[row][1] == Some(one) && self.parts[&(b'C', row)] == zero)
            .filter_map(|row| self.parts.get(&(b'J', row)).copied())
            .collect();
        for members in sets.members.values() {
            // The graph gives equal formulas one node, and files list a row's terms in order.
            let mut sum = zero;
            for &index in members {
                if !self.header.binary.contains(&index) {
                    return Ok(false);
                }
                let variable = self.builder.problem.graph_mut().variable(index);
                sum = self.builder.binary(Binary::Add, sum, variable)?;
            }
            if !sums.contains(&sum) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
