//! What counts as 0, when columns and rows have a size of about 1.

/// A smaller violation of a bound is none.
pub(crate) const PRIMAL_TOLERANCE: f64 = 1e-9;
/// A multiplier may have the wrong sign by this much.
pub(crate) const DUAL_TOLERANCE: f64 = 1e-11;
/// A smaller pivot is passed over.
pub(crate) const LEAST_PIVOT: f64 = 1e-9;
