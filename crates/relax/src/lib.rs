//! Proofs of convexity, linear relaxations, and safe bounds from the multipliers of a linear program.
//!
//! The program is solved in plain floating point, and only picks multipliers. Interval arithmetic
//! then adds up the rows, so any multipliers give a true bound (Neumaier and Shcherbina 2004).
//!
//! ```
//! use infimum_relax::search::expr::{Problem, Relation};
//! use infimum_relax::search::interval::Interval;
//! use infimum_relax::search::{Boxes, Context, Task};
//! use infimum_relax::{Constraints, Relaxation};
//!
//! // The least y with y ≥ 1 + x and y ≥ 1 - x.
//! let mut problem = Problem::minimize([Interval::new(-9.0, 9.0); 2], |x| x[1])?;
//! for sign in [1.0, -1.0] {
//!     let body = problem.record(|x| 1.0 + sign * x[0] - x[1]);
//!     problem.add_constraint(body, Relation::AtMost);
//! }
//! let cost = problem.cost().expect("there is an objective");
//! let constraints = Constraints::new(&mut problem, cost, usize::MAX);
//! let (mut boxes, mut context) = (Boxes::single(&problem.outer_box()), Context::new(Task::new(problem)));
//! Relaxation::affine(context.task(), &constraints).bound(&mut boxes, &constraints, &mut context);
//! assert!((0.999_999..=1.0).contains(&boxes.lower().as_array()[0]));
//! # Ok::<(), infimum_relax::search::expr::ProblemError>(())
//! ```

mod constraints;
mod convexity;
mod floats;
mod linear;
mod relaxation;
mod rests;
mod terms;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_local as local;
pub use infimum_search as search;
pub use infimum_search::{expr, interval};

pub use constraints::{Constraints, Row};
pub use convexity::Convexity;
pub use floats::{Floats, LocalSolver, OPERATIONS_PER_WORK};
pub use relaxation::Relaxation;
