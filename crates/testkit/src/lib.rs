//! Random formulas and boxes, and an MPFR oracle that shares no code with the product.
//!
//! Use it as a path-only dev-dependency: `infimum-testkit = { path = "../testkit" }`.
//!
//! ```
//! use infimum_expr::{Graph, Tape};
//! use infimum_testkit::{Formula, Rng, random_box, sample_points};
//!
//! let mut rng = Rng::with_seed(1);
//! for _ in 0..100 {
//!     let formula = Formula::random(&mut rng, 2, 6);
//!     let mut graph = Graph::new();
//!     let root = formula.record(&mut graph);
//!     let domain = random_box(&mut rng, 2);
//!     let range = Tape::new(&graph, 2, &[root]).eval(&domain)[0];
//!     for point in sample_points(&mut rng, &domain, 6) {
//!         assert!(formula.oracle(&point).is_in(range), "{formula} at {point:?}");
//!     }
//! }
//! ```

mod formula;
mod oracle;
mod sample;
mod special;

pub use fastrand::Rng;
pub use formula::{Formula, Operations, Step};
pub use oracle::{Oracle, PRECISION, binary_rounded, unary_rounded};
pub use rug::{self, Float};
pub use sample::{
    moderate_box, moderate_interval, random_box, random_float, random_interval, sample_in,
    sample_points,
};
