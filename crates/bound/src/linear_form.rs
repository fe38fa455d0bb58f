//! Linear enclosures of a function, such as the mean value form, and contraction by them.

use infimum_interval::{Enclosure, Mask};

/// `constant + Σ slope * offset`, where an offset is a variable's distance from a centre.
#[derive(Clone, Debug)]
pub struct LinearForm<E> {
    /// For each variable, the constant plus the earlier terms, and its own term.
    terms: Vec<[E; 2]>,
}

impl<E> Default for LinearForm<E> {
    fn default() -> Self {
        Self { terms: Vec::new() }
    }
}

impl<E: Enclosure + Copy> LinearForm<E> {
    /// Encloses the form, given each variable's `slope * offset`, and keeps those terms.
    #[inline]
    pub fn enclose(&mut self, constant: E, terms: impl Iterator<Item = E>) -> E {
        self.terms.clear();
        terms.fold(constant, |before, term| {
            self.terms.push([before, term]);
            before + term
        })
    }

    /// Calls `narrow(variable, allowed, lanes)` for each variable, from the last, whose term must
    /// lie in a narrower range `allowed` in some of `lanes` if the form is to lie in `range`.
    #[inline]
    pub fn contract(&self, range: E, lanes: Mask, mut narrow: impl FnMut(usize, &E, Mask)) {
        let mut after = E::exact(0.0);
        for (variable, &[before, term]) in self.terms.iter().enumerate().rev() {
            let allowed = range - (before + after);
            let cuts = !term.subset_lanes(&allowed) & lanes;
            if cuts != 0 {
                narrow(variable, &allowed, cuts);
            }
            after = after + term;
        }
    }
}
