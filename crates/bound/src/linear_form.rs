//! Linear enclosures of a function, such as the mean value form, and contraction by them.

use infimum_interval::simd::Vector;
use infimum_interval::{Batch, BatchOf, Enclosure, Mask};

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
    pub fn contract(&self, range: E, lanes: Mask, narrow: impl FnMut(usize, &E, Mask)) {
        self.contract_as(|&x| x, range, lanes, narrow);
    }

    #[inline(always)]
    fn contract_as<F: Enclosure + Copy>(
        &self,
        view: impl Fn(&E) -> F,
        range: F,
        lanes: Mask,
        mut narrow: impl FnMut(usize, &F, Mask),
    ) {
        let mut after = F::exact(0.0);
        for (variable, [before, term]) in self.terms.iter().enumerate().rev() {
            let (before, term) = (view(before), view(term));
            let allowed = range - (before + after);
            let cuts = !term.subset_lanes(&allowed) & lanes;
            if cuts != 0 {
                narrow(variable, &allowed, cuts);
            }
            after = after + term;
        }
    }
}

/// The same inside a [`Kernel`](infimum_interval::simd::Kernel), term by term.
impl LinearForm<Batch> {
    /// Forgets the terms.
    pub fn clear(&mut self) {
        self.terms.clear();
    }

    /// Keeps the next `term`, and adds it to `before`: the constant plus the earlier terms.
    #[inline(always)]
    pub fn push_on<V: Vector>(&mut self, before: BatchOf<V>, term: BatchOf<V>) -> BatchOf<V> {
        self.terms.push([before.into(), term.into()]);
        before + term
    }

    /// As [`contract`](Self::contract).
    #[inline(always)]
    pub fn contract_on<V: Vector>(
        &self,
        range: BatchOf<V>,
        lanes: Mask,
        mut narrow: impl FnMut(usize, &Batch, Mask),
    ) {
        let plain =
            |variable, &allowed: &BatchOf<V>, lanes| narrow(variable, &allowed.into(), lanes);
        self.contract_as(|x| *x.on(), range, lanes, plain);
    }
}
