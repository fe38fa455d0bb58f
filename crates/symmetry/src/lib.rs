//! Symmetries of a problem: permutations and changes of sign of its variables that leave its
//! formulas as they are.
//!
//! [`Symmetry::of`] finds and proves some. The step [`Ordered`] drops each point that has a
//! lexicographically greater image within the bounds, and [`Symmetry::unfold`] brings the images
//! of the remaining boxes back. [`Folding`] does all that for a search, once it has worked a while.
//!
//! ```
//! use infimum_symmetry::Symmetry;
//! use infimum_symmetry::search::expr::Problem;
//! use infimum_symmetry::search::interval::{Interval, Number};
//! use infimum_symmetry::search::{Algorithm, Goal, Search, Task};
//!
//! let problem = Problem::minimize([Interval::new(0.0, 5.0); 2], |x| {
//!     (x[0] * x[1] - 3.0).sqr() + (x[0] + x[1] - 4.0).sqr()
//! })?;
//! let symmetry = Symmetry::of(&problem);
//! let order = symmetry.order();
//! let algorithm = Algorithm::standard(None).first_step(move |_| order.clone());
//! let search = Search::solve(Task::new(problem), algorithm, Goal::narrow(1e-6));
//! assert!(!search.pieces().any(|piece| piece.sides.contains(&[1.0, 3.0])));
//!
//! let (pieces, _) = symmetry.unfold(search.pieces(), 1000);
//! assert!(pieces.iter().any(|piece| piece.sides.contains(&[1.0, 3.0])));
//! assert!(pieces.iter().any(|piece| piece.sides.contains(&[3.0, 1.0])));
//! # Ok::<(), infimum_symmetry::search::expr::ProblemError>(())
//! ```

mod colors;
mod detect;
mod folding;
mod form;
mod images;
mod map;
mod order;
mod signs;
mod symmetry;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;

pub use folding::Folding;
pub use map::{Entry, Map};
pub use order::Ordered;
pub use symmetry::Symmetry;
