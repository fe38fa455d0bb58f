//! Rigorous affine and quadratic forms.
//!
//! A form is a number written as `c + Σ aᵢ εᵢ + error`, where each noise symbol `εᵢ` is an unknown
//! in `[-1, 1]`. Forms that share a symbol are correlated, so dependencies cancel where intervals
//! would add them up. Every operation accounts for its own rounding errors.
//!
//! ```
//! use infimum_affine::{Af, Af2, Affine, FormEvaluator};
//! use infimum_expr::{Graph, Tape};
//! use infimum_interval::{Batch, Interval, Number};
//!
//! fn parabola<N: Number>(x: N) -> N {
//!     x.clone() * (-x + 10.0)
//! }
//!
//! // The true range is [24, 25].
//! let x = Interval::new(4.0, 6.0);
//! assert_eq!(parabola(x), Interval::new(16.0, 36.0));
//! assert!(parabola(Af::variable(0, x)).range().is_subset(Interval::new(23.999, 26.001)));
//! assert!(parabola(Af2::variable(0, x)).range().is_subset(Interval::new(23.999, 25.001)));
//!
//! // Correlation survives nonlinear functions.
//! let y = Af::variable(0, x).ln();
//! assert_eq!((&y - &y).range(), Interval::ZERO);
//!
//! // On a tape nothing is allocated per operation, and a batch of boxes goes at once.
//! let mut graph = Graph::new();
//! let f = graph.record(1, |x| parabola(x[0]));
//! let mut forms = FormEvaluator::<Af2<Batch>>::new(&Tape::new(&graph, 1, &[f]));
//! forms.run(&[Batch::from_fn(|lane| Interval::new(lane as f64, lane as f64 + 1.0))]);
//! assert!(forms.output(0).range().lane(4).hi() < 25.3);
//! ```
//!
//! | type | what it keeps beside the inputs' linear terms |
//! | --- | --- |
//! | [`Af`] | a new symbol for the error of each operation |
//! | [`Af1`] | one error term |
//! | [`Af2`] | a symmetric, a positive and a negative error term |
//! | [`Qf`] | those three, and the square of each input |
//! | [`Hybrid`] | any of the above and an interval, which tighten each other |
//! | [`Generalized`] | nothing, but its coefficients are intervals |
//!
//! As with intervals, points outside an operation's domain are ignored. A form that overflows or
//! is unbounded stands for all reals.

mod affine;
mod approximation;
mod batch;
mod display;
mod evaluator;
mod form;
mod generalized;
mod hybrid;
pub mod kind;
mod plane;
mod real;
mod register;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use affine::Affine;
pub use batch::BatchForms;
pub use evaluator::{FormEvaluator, most_terms};
pub use form::{Af, Af1, Af2, Form, Qf};
pub use generalized::Generalized;
pub use hybrid::Hybrid;
pub use plane::Plane;
pub use real::{Real, Span};
