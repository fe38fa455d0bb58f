//! Inclusion functions and contractors.
//!
//! An [`Inclusion`] encloses the range of a formula on a box by one of many [`Method`]s. A
//! contractor shrinks a box without losing a point that meets a requirement.
//!
//! ```
//! use infimum_bound::{AffineContractor, Elimination, Inclusion, Method};
//! use infimum_expr::Graph;
//! use infimum_interval::Interval;
//!
//! let mut graph = Graph::new();
//! let f = graph.record(1, |x| x[0] * (10.0 - x[0]));
//! let x = [Interval::new(4.0, 6.0)];
//!
//! // The true range is [24, 25].
//! let enclose = |method| Inclusion::new(&graph, 1, f, method).enclose(&x);
//! assert_eq!(enclose(Method::Natural), Interval::new(16.0, 36.0));
//! assert_eq!(enclose("mean-value".parse()?), Interval::new(23.0, 27.0));
//! assert!(enclose(Method::Af2).is_subset(Interval::new(23.999, 25.001)));
//!
//! // f ≤ 24.75 leaves a gap around the maximum.
//! let (mut part, mut gaps) = (x, [Interval::EMPTY]);
//! assert!(Elimination::new(&graph, 1, f).second_order(&mut part, 24.75, &mut gaps));
//! assert_eq!(gaps, [Interval::new(4.5, 5.5)]);
//!
//! // On [1, 2], f ≤ 12.5 needs x ≤ 1.47.
//! let mut part = [Interval::new(1.0, 2.0)];
//! AffineContractor::new(&graph, 1, f).contract(&mut part, 12.5);
//! assert!(part[0].hi() < 1.501);
//! # Ok::<(), infimum_bound::ParseMethodError>(())
//! ```

mod affine_contractor;
mod arithmetic;
mod conventions;
mod eliminate;
mod expansion;
mod first_order;
mod inclusion;
mod linear_form;
mod method;
mod parts;
mod polynomial;
mod propagate;
mod quadratic;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;
pub use infimum_univariate as univariate;

pub use affine_contractor::AffineContractor;
pub use conventions::Conventions;
pub use eliminate::Elimination;
pub use inclusion::Inclusion;
pub use linear_form::LinearForm;
pub use method::{Expansion, Gradient, Method, ParseMethodError};
pub use parts::PartPropagator;
pub use propagate::Propagator;
pub use quadratic::{ConvexQuadratic, LinearForms, is_positive_definite};
