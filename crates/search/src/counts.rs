//! The counters of a search.

/// How much a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Boxes that went through the steps.
    pub boxes: u64,
    /// Boxes that were cut.
    pub cuts: u64,
    /// Enclosures of the objective over a box.
    pub values: u64,
    /// Enclosures of the gradient over a box.
    pub gradients: u64,
    /// Enclosures of the Hessian over a box.
    pub hessians: u64,
    /// Evaluations at a point.
    pub points: u64,
    /// Interval Newton steps.
    pub newton_steps: u64,
    /// Local searches.
    pub local_searches: u64,
    /// Estimated work, in multiplications of batches.
    pub work: u64,
}

impl std::iter::Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), |a, b| Self {
            boxes: a.boxes + b.boxes,
            cuts: a.cuts + b.cuts,
            values: a.values + b.values,
            gradients: a.gradients + b.gradients,
            hessians: a.hessians + b.hessians,
            points: a.points + b.points,
            newton_steps: a.newton_steps + b.newton_steps,
            local_searches: a.local_searches + b.local_searches,
            work: a.work + b.work,
        })
    }
}
