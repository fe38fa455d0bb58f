//! Gradients, Hessians, slopes and Taylor coefficients on any number type.
//!
//! Reverse mode writes the derivatives into the formula's own graph, so one tape gives the value,
//! the gradient and the sparse Hessian on points, intervals or batches. Forward mode is the
//! number type [`Dual`]. [`Slope`] and [`Taylor`] are number types too.
//!
//! ```
//! use infimum_autodiff::{Derivatives, Dual, Slope, Taylor};
//! use infimum_expr::Graph;
//! use infimum_interval::{Interval, Number};
//!
//! let mut graph = Graph::new();
//! let f = graph.record(2, |x| x[0].sqr() * x[1]);
//! let derivatives = Derivatives::second_order(&mut graph, 2, f, usize::MAX);
//! assert_eq!(derivatives.hessian_entries(), Some(&[(0, 0), (1, 0)][..]));
//! // The value, the gradient, then the Hessian's entries.
//! assert_eq!(derivatives.tape().eval(&[3.0, 5.0]), [45.0, 30.0, 9.0, 10.0, 6.0]);
//!
//! let x = Dual::variable(0, Interval::new(-1.0, 2.0));
//! assert_eq!(x.abs().partial(0), Interval::new(-1.0, 1.0));
//!
//! // From 2, the slopes of x² on [1, 3] are half as wide as its derivatives, [2, 6].
//! let x = Slope::variable(0, Interval::point(2.0), Interval::new(1.0, 3.0));
//! assert_eq!(x.sqr().slope(0), Interval::new(3.0, 5.0));
//!
//! // tan x = x + x³/3 + 2x⁵/15 + …
//! let tangent = Taylor::variable(0, Interval::ZERO, 5).tan();
//! assert!((tangent.coefficient(&[(0, 5)]) * 15.0).contains(2.0));
//! ```
//!
//! An enclosure of a gradient or a slope is valid where the *formula* is at least
//! [`Lipschitz`](infimum_interval::Regularity::Lipschitz) on the box, and one of a higher order where
//! it is [`Smooth`](infimum_interval::Regularity::Smooth). Elsewhere they mean nothing.

mod forward;
mod hessian;
mod reverse;
mod rules;
mod slope;
mod taylor;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use forward::Dual;
pub use hessian::SparseHessian;
pub use reverse::{Derivatives, gradient};
pub use rules::{binary_partials, unary_derivative};
pub use slope::Slope;
pub use taylor::{Monomial, Taylor};
