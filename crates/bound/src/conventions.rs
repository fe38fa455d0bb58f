//! The choices that a method leaves open, and that published experiments make differently.

/// How an [`Inclusion`](crate::Inclusion) finds gradients and powers. Every choice is rigorous.
///
/// ```
/// use infimum_bound::{Conventions, Inclusion, Method};
/// use infimum_expr::Graph;
/// use infimum_interval::{Interval, Number};
///
/// let mut graph = Graph::new();
/// let square = graph.record(1, |x| x[0].sqr());
/// let lower = |conventions| {
///     let mut bound = Inclusion::with_conventions(&graph, 1, square, Method::Af1, conventions);
///     bound.enclose(&[Interval::new(-2.0, 2.0)]).lo().round()
/// };
/// assert_eq!(lower(Conventions::default()), 0.0);
/// assert_eq!(lower(Conventions::default().multiply_powers(true)), -4.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Conventions {
    pub(crate) forward_mode: bool,
    pub(crate) multiply_powers: bool,
}

impl Conventions {
    /// Takes the gradient's formula from forward mode in place of reverse mode. The two group
    /// their products differently, so their enclosures differ. A formula whose forward-mode
    /// gradient would have more than two million terms keeps reverse mode.
    pub fn forward_mode(self, forward_mode: bool) -> Self {
        Self { forward_mode, ..self }
    }

    /// Makes affine forms compute a whole positive power as a product, in place of taking its best
    /// line (Messine 2002, 2.5).
    pub fn multiply_powers(self, multiply_powers: bool) -> Self {
        Self { multiply_powers, ..self }
    }
}
