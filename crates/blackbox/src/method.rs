/// How an [`Explorer`](crate::Explorer) searches.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Madsen and Zertchaninov's new method (section 3), which never gives up a box. The default.
    BranchAndBound(Branching),
    /// Their stochastic realization of interval branch and bound (section 2.2). It discards boxes
    /// on the evidence of samples, and ends when none is left.
    Stochastic(Branching),
    /// Uniform random points. It runs no local search, and so lists no minima.
    Random,
    /// Simulated annealing with short descents (Dekkers and Aarts), restarted whenever it freezes.
    Annealing,
    /// Annealing with a temperature for each variable, and reannealing (Ingber).
    AdaptiveAnnealing,
    /// Multi-level single linkage: a descent from each sample that has no lower one near it.
    SingleLinkage,
}

impl Default for Method {
    fn default() -> Self {
        Self::BranchAndBound(Branching::default())
    }
}

/// The parameters of the two branch and bound methods.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Branching {
    pub(crate) regular_starts: usize,
    pub(crate) random_starts: usize,
    pub(crate) lower_estimate: Option<usize>,
    pub(crate) fast_split: bool,
    pub(crate) hops: bool,
    pub(crate) jitter: bool,
}

/// One regular and two random starts, fast split, hops, jitter, and no lower estimate.
impl Default for Branching {
    fn default() -> Self {
        Self {
            regular_starts: 1,
            random_starts: 2,
            lower_estimate: None,
            fast_split: true,
            hops: true,
            jitter: true,
        }
    }
}

impl Branching {
    /// The paper's uniform settings: 2n + 1 regular starts, and no other option but
    /// [`jitter`](Self::jitter).
    pub fn uniform() -> Self {
        Self {
            regular_starts: usize::MAX,
            random_starts: 0,
            lower_estimate: None,
            fast_split: false,
            hops: false,
            jitter: true,
        }
    }

    /// Starts local searches from this many of a box's 2n + 1 regular points: its midpoint, then a
    /// third of the width to either side along each axis, widest first.
    #[must_use]
    pub fn regular_starts(self, regular_starts: usize) -> Self {
        Self { regular_starts, ..self }
    }

    /// Starts local searches from this many random points of each box.
    #[must_use]
    pub fn random_starts(self, random_starts: usize) -> Self {
        Self { random_starts, ..self }
    }

    /// Estimates a lower bound of a box once it holds this many known minima, and sets the box
    /// aside if that is above the best minimum. `None` estimates nothing.
    ///
    /// The stochastic realization takes the box's least minimum. The new method subtracts from that
    /// the steepest slope between two of its minima, times half its diagonal.
    #[must_use]
    pub fn lower_estimate(self, minima: Option<usize>) -> Self {
        Self { lower_estimate: minima, ..self }
    }

    /// Splits a box as soon as two of its minima are known, without its remaining starts.
    #[must_use]
    pub fn fast_split(self, fast_split: bool) -> Self {
        Self { fast_split, ..self }
    }

    /// Spends half the evaluations on descents from perturbed copies of the lowest minima.
    /// This is not in the paper. It pays where low minima lie near each other or share coordinates.
    #[must_use]
    pub fn hops(self, hops: bool) -> Self {
        Self { hops, ..self }
    }

    /// Moves each regular start at random by up to 1% of the box's width. This is not in the paper.
    /// Without it, a descent from the centre of a symmetric function may rest on a saddle.
    #[must_use]
    pub fn jitter(self, jitter: bool) -> Self {
        Self { jitter, ..self }
    }
}
