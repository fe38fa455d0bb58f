//! The mean value form of one formula on a batch of boxes, as a contractor.

use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{Batch, Enclosure, Mask};

/// `at_center + Σ slopes (x - centers)`.
///
/// Condition: the formula is Lipschitz on the box, `centers` lies in it, and `slopes` encloses the
/// generalized gradient on it.
#[derive(Clone, Debug)]
pub(crate) struct MeanValue {
    pub at_center: Batch,
    pub slopes: Vec<Batch>,
    pub centers: Vec<Batch>,
    /// For each variable, the form without its term.
    pub rests: Vec<Batch>,
    terms: Vec<Batch>,
}

impl Default for MeanValue {
    fn default() -> Self {
        let none = Vec::new;
        Self {
            at_center: Batch::ZERO,
            slopes: none(),
            centers: none(),
            rests: none(),
            terms: none(),
        }
    }
}

impl MeanValue {
    /// The range of the form on `sides`, which also sets `rests`.
    pub fn enclose(&mut self, sides: &[Batch]) -> Batch {
        self.terms.resize(sides.len(), Batch::ZERO);
        self.rests.resize(sides.len(), Batch::ZERO);
        dispatch(Enclose(self, sides))
    }

    /// Narrows `sides`, which lie in those that were [enclosed](Self::enclose), in `lanes` to the
    /// points where the value may lie in `range`. Returns the lanes in which none is left.
    pub fn narrow(&self, sides: &mut [Batch], range: &Batch, lanes: Mask) -> Mask {
        dispatch(Narrow { form: self, sides, range, lanes })
    }
}

struct Enclose<'a>(&'a mut MeanValue, &'a [Batch]);

impl Kernel for Enclose<'_> {
    type Output = Batch;

    #[inline(always)]
    fn run<V: Vector>(self) -> Batch {
        let Self(form, sides) = self;
        let mut sum = *form.at_center.on::<V>();
        for (i, side) in sides.iter().enumerate() {
            let term = *form.slopes[i].on::<V>() * (*side.on::<V>() - *form.centers[i].on::<V>());
            (form.terms[i], form.rests[i]) = (term.into(), sum.into());
            sum += term;
        }
        let mut later = *Batch::ZERO.on::<V>();
        for i in (1..sides.len()).rev() {
            later += *form.terms[i].on::<V>();
            form.rests[i - 1] = (*form.rests[i - 1].on::<V>() + later).into();
        }
        sum.into()
    }
}

struct Narrow<'a> {
    form: &'a MeanValue,
    sides: &'a mut [Batch],
    range: &'a Batch,
    lanes: Mask,
}

impl Kernel for Narrow<'_> {
    type Output = Mask;

    #[inline(always)]
    fn run<V: Vector>(self) -> Mask {
        let (Self { form, sides, range, lanes }, mut empty) = (self, 0);
        for (i, own) in sides.iter_mut().enumerate() {
            let (side, center) = (*own.on::<V>(), *form.centers[i].on::<V>());
            let allowed = *range.on::<V>() - *form.rests[i].on::<V>();
            let offset = (side - center).solve_product(form.slopes[i].on(), &allowed);
            let narrower = side.meet(&(offset + center));
            empty |= narrower.empty_lanes() & lanes;
            *own = narrower.select(lanes & !empty, &side).into();
        }
        empty
    }
}
