//! Suffixes. They are hints, but for those that state special ordered sets.
//!
//! `sosno` and `ref` are the modeller's own sets. `sos` and `sosref` are what AMPL adds when it has
//! already written a piecewise-linear term or a union of ranges with binary variables: a solver may
//! branch on the sets in place of those, or ignore the suffix.

use super::cursor::Read;
use super::segment::Reader;
use crate::ErrorKind;
use crate::builder::Built;
use infimum_interval::Binary;
use infimum_piecewise::OrderedSet;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The low bits of a suffix's kind say what it is on.
const TARGET: usize = 3;
const ON_VARIABLES: usize = 0;
const ON_CONSTRAINTS: usize = 1;
/// The bit of a suffix's kind that makes its values real numbers.
const REAL: usize = 4;
/// The bit of an `sos` value that makes its set SOS2.
const IS_SOS2: i64 = 1;
/// The bit of an `sos` value that marks a variable or constraint as standing in for the sets.
const STAND_IN: i64 = 2;
/// The bits of an `sos` value above these number its set, from 1.
const FLAG_BITS: u32 = 4;

/// The members of each set with their weights, in order. The number of an SOS2 is negative.
type Members = BTreeMap<i64, Vec<(f64, usize)>>;

/// What a pair of suffixes says: the set of each variable, and its weight there.
#[derive(Default)]
struct Listing {
    sets: Vec<(usize, i64)>,
    weights: Vec<(usize, f64)>,
    /// Where the segment with the sets starts.
    at: usize,
}

impl Listing {
    /// A variable that is listed again is in a further set, with its next weight. A missing one is 0.
    fn members(mut self) -> Members {
        self.sets.sort_by_key(|&(variable, _)| variable);
        self.weights.sort_by_key(|&(variable, _)| variable);
        let (mut members, mut weights) = (Members::new(), self.weights.into_iter().peekable());
        for (variable, set) in self.sets {
            while weights.next_if(|&(other, _)| other < variable).is_some() {}
            let weight = weights.next_if(|&(other, _)| other == variable).map_or(0.0, |own| own.1);
            members.entry(set).or_default().push((weight + 0.0, variable));
        }
        members.remove(&0);
        members.values_mut().for_each(|set| set.sort_by(|a, b| a.0.total_cmp(&b.0)));
        members
    }
}

/// What the suffixes say of special ordered sets.
#[derive(Default)]
pub(super) struct Suffixes {
    modellers: Listing,
    ampls: Listing,
    has_stand_in_constraint: bool,
}

impl Reader<'_> {
    pub fn suffix(&mut self) -> Read<()> {
        let (at, kind) = (self.cursor.at, self.cursor.index(8, "the kind of a suffix")?);
        let (count, name) = (self.cursor.count("the number of entries")?, self.cursor.name()?);
        self.cursor.end_line()?;
        let (name, target) = (name.as_str(), kind & TARGET);
        for _ in 0..count {
            let index = match (name, target) {
                ("sosno" | "sos", ON_VARIABLES) => {
                    self.cursor.index(self.header.variables, "the number of a variable")?
                }
                _ => self.cursor.count("an index")?,
            };
            let value = self.cursor.suffix_value(kind & REAL != 0)?;
            let (Suffixes { modellers, ampls, .. }, bits) = (&mut self.suffixes, value as i64);
            match (name, target) {
                ("sosno", ON_VARIABLES) if value != f64::from(value as i32) => {
                    return Err(self
                        .cursor
                        .unexpected("the whole number of a special ordered set"));
                }
                ("sosno", ON_VARIABLES) => {
                    modellers.sets.push((index, bits));
                    modellers.at = at;
                }
                ("ref", ON_VARIABLES) => modellers.weights.push((index, value)),
                ("sos", ON_VARIABLES) if bits > 0 && bits & STAND_IN == 0 => {
                    let sign = if bits & IS_SOS2 == 0 { 1 } else { -1 };
                    ampls.sets.push((index, sign * (bits >> FLAG_BITS)));
                    ampls.at = at;
                }
                ("sosref", ON_VARIABLES) => ampls.weights.push((index, value)),
                ("sos", ON_CONSTRAINTS) => {
                    self.suffixes.has_stand_in_constraint |= bits & STAND_IN != 0;
                }
                _ => {}
            }
            self.cursor.end_line()?;
        }
        Ok(())
    }

    /// The sets that no constraint of the file is known to enforce.
    pub fn ordered_sets(&mut self) -> Read<Vec<OrderedSet>> {
        let Suffixes { modellers, ampls, has_stand_in_constraint } =
            std::mem::take(&mut self.suffixes);
        let mut sets = Vec::new();
        let at = modellers.at;
        for (number, members) in modellers.members() {
            if number < 0 && members.len() > 2 && members.windows(2).any(|two| two[0].0 == two[1].0)
            {
                let cause = format!(
                    "two members of the special ordered set {number} have the same weight \
                     (suffix `ref`), so their order is not known"
                );
                return Err(ErrorKind::Value(cause).at(at));
            }
            sets.push(self.ordered_set(number, &members).map_err(|kind| kind.at(at))?);
        }
        // Without the weights of `sosref`, `sos` states no set.
        let (at, has_weights, all) = (ampls.at, !ampls.weights.is_empty(), ampls.members());
        let has_integers = self.header.integer.iter().any(|group| !group.is_empty());
        let is_enforced = !has_weights
            || (has_stand_in_constraint && has_integers)
            || self.are_choices(&all).map_err(|kind| kind.at(at))?;
        for (number, members) in all.into_iter().filter(|_| !is_enforced) {
            sets.push(self.ordered_set(number, &members).map_err(|kind| kind.at(at))?);
        }
        Ok(sets)
    }

    fn ordered_set(&mut self, number: i64, members: &[(f64, usize)]) -> Built<OrderedSet> {
        let members: Vec<usize> = members.iter().map(|&(_, variable)| variable).collect();
        if members.iter().collect::<FxHashSet<_>>().len() < members.len() {
            let cause = format!("the special ordered set {number} lists a variable twice");
            return Err(ErrorKind::Value(cause));
        }
        // A member is in a constraint for each bit of its position.
        self.builder.spend(4 * members.len() * (2 + members.len().ilog2() as usize))?;
        Ok(if number < 0 { OrderedSet::sos2(members) } else { OrderedSet::sos1(members) })
    }

    /// Whether each set is of binary variables whose sum a linear constraint keeps to at most 1.
    fn are_choices(&mut self, sets: &Members) -> Built<bool> {
        let (zero, one) = (self.builder.float(0.0), self.builder.float(1.0));
        let sums: FxHashSet<_> = (0..self.ranges.len())
            .filter(|&row| self.ranges[row][1] == Some(one) && self.parts[&(b'C', row)] == zero)
            .filter_map(|row| self.parts.get(&(b'J', row)).copied())
            .collect();
        for members in sets.values() {
            // The graph gives equal formulas one node, and files list a row's terms in order.
            let mut indices: Vec<usize> = members.iter().map(|&(_, index)| index).collect();
            indices.sort_unstable();
            let mut sum = zero;
            for index in indices {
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
