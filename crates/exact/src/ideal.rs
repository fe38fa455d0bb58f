//! Gröbner bases by Buchberger's algorithm, in a bounded amount of work.

use infimum_expr::Stop;
use num_rational::BigRational;
use num_traits::Zero;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// Pairs whose least common multiple has a higher degree are passed over.
const MAX_DEGREE: i32 = 40;
/// The work of updating one term with short fractions, and the bits for which it doubles.
const TERM_WORK: u64 = 150;
const TERM_BITS: u64 = 64;

/// A monomial as, for each group of factors, its degree and then its negated exponents. So keys
/// add under multiplication, and compare by the graded reverse lexicographic order of each group.
pub(crate) type Key = Vec<i32>;
/// A polynomial with no weight 0. Its leading term is the last.
pub(crate) type Terms = BTreeMap<Key, BigRational>;

/// Polynomials that are 0 wherever some given ones are.
pub(crate) struct Ideal {
    /// The places of each group's exponents in a key. Its degree is just before them.
    groups: Vec<Range<usize>>,
    /// Each is monic. One that a later one reduces is taken out.
    basis: Vec<Option<Terms>>,
    /// The degree and the least common multiple of two leading monomials, and whose they are.
    pairs: BTreeSet<(i32, Key, usize, usize)>,
    pub work: u64,
    budget: u64,
}

fn lead(x: &Terms) -> &Key {
    x.last_key_value().expect("the basis has no 0").0
}

fn combine(a: &[i32], b: &[i32], op: impl Fn(i32, i32) -> i32) -> Key {
    a.iter().zip(b).map(|(&a, &b)| op(a, b)).collect()
}

impl Ideal {
    /// For factors in groups of these `sizes`. Any power of an earlier group outranks the later ones.
    pub fn new(sizes: &[usize], budget: u64) -> Self {
        let mut end = 0;
        let place = |size: &usize| {
            end += size + 1;
            end - size..end
        };
        let groups = sizes.iter().map(place).collect();
        Self { groups, basis: Vec::new(), pairs: BTreeSet::new(), work: 0, budget }
    }

    /// The place in a key of each factor, group by group.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().flat_map(Range::clone)
    }

    /// The product of the factors at these `places`.
    pub fn key(&self, places: impl Iterator<Item = usize>) -> Key {
        let mut key = vec![0; self.groups.last().map_or(0, |group| group.end)];
        places.for_each(|place| key[place] -= 1);
        self.graded(key)
    }

    fn graded(&self, mut key: Key) -> Key {
        for group in &self.groups {
            key[group.start - 1] = -key[group.clone()].iter().sum::<i32>();
        }
        key
    }

    fn divides(&self, divisor: &Key, key: &Key) -> bool {
        self.places().all(|place| divisor[place] >= key[place])
    }

    /// A Gröbner basis of `generators`, or those of its elements that the budget allows. Each is a
    /// combination of the generators with polynomial coefficients.
    pub fn complete(&mut self, mut generators: Vec<Terms>) -> Vec<Terms> {
        while self.work <= self.budget {
            let Some(next) = generators.pop().or_else(|| self.next_difference()) else { break };
            if let Some(new) = self.remainder(next).filter(|new| !new.is_empty()) {
                self.insert(new, &mut generators);
            }
        }
        self.basis.drain(..).flatten().collect()
    }

    /// The S-polynomial of the pair with the least degree.
    fn next_difference(&mut self) -> Option<Terms> {
        loop {
            let (_, multiple, a, b) = self.pairs.pop_first()?;
            if let (Some(a), Some(b)) = (&self.basis[a], &self.basis[b]) {
                let (mut difference, one) = (Terms::new(), BigRational::from_integer(1.into()));
                self.work += subtract(&mut difference, &multiple, &-&one, a);
                self.work += subtract(&mut difference, &multiple, &one, b);
                return Some(difference);
            }
        }
    }

    /// What is left of `x` after division by the basis. Nothing once the budget is spent.
    fn remainder(&mut self, mut x: Terms) -> Option<Terms> {
        let mut rest = Terms::new();
        while let Some((key, weight)) = x.pop_last() {
            self.work += self.basis.len() as u64;
            match self.basis.iter().flatten().find(|one| self.divides(lead(one), &key)) {
                Some(divisor) => self.work += subtract(&mut x, &key, &weight, divisor),
                None => _ = rest.insert(key, weight),
            }
            (self.work <= self.budget).then_some(())?;
        }
        Some(rest)
    }

    /// Adds `new`, and moves to `again` the elements whose leading monomials it divides.
    fn insert(&mut self, mut new: Terms, again: &mut Vec<Terms>) {
        let (own, scale) = (lead(&new).clone(), new[lead(&new)].recip());
        new.values_mut().for_each(|weight| *weight *= &scale);
        self.work += TERM_WORK * new.len() as u64;
        for index in 0..self.basis.len() {
            let Some(other) = self.basis[index].as_ref().map(lead) else { continue };
            let multiple = self.graded(combine(&own, other, i32::min));
            let degree = self.groups.iter().map(|group| multiple[group.start - 1]).sum();
            if multiple == *other {
                again.extend(self.basis[index].take());
            } else if degree <= MAX_DEGREE && multiple != combine(&own, other, |a, b| a + b) {
                // Coprime leading monomials give nothing new.
                self.pairs.insert((degree, multiple, index, self.basis.len()));
            }
        }
        self.basis.push(Some(new));
    }
}

/// Takes from `x` the multiple of the monic `divisor` that leads with `weight * key`, all but that
/// term. Returns the work.
fn subtract(x: &mut Terms, key: &Key, weight: &BigRational, divisor: &Terms) -> u64 {
    let (shift, mut work) = (combine(key, lead(divisor), |a, b| a - b), 0);
    for (key, factor) in divisor.iter().rev().skip(1) {
        let key = combine(key, &shift, |a, b| a + b);
        let rest = x.remove(&key).unwrap_or_default() - weight * factor;
        let words = 1 + (rest.numer().bits() + rest.denom().bits()) / TERM_BITS;
        let own = TERM_WORK * words * (1 + words / 8);
        Stop::poll(own as usize);
        work += own;
        x.extend((!rest.is_zero()).then_some((key, rest)));
    }
    work
}
