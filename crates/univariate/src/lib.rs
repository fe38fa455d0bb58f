//! The parts of a formula that are functions of one inner quantity, and their nearly exact ranges.
//!
//! A [`Composition`] finds those parts. Each distinct [`Function`] gets a table of the pieces on
//! which it is monotone, with series at its singular points and at infinity.
//!
//! ```
//! use infimum_univariate::expr::Graph;
//! use infimum_univariate::interval::{Batch, Interval, Number};
//! use infimum_univariate::{Composition, CompositionEvaluator};
//!
//! let mut graph = Graph::new();
//! let f = graph.record(2, |x| x[0] / x[1] + x[1] / x[0]);
//! let domain = [Interval::new(0.0, 1.0); 2];
//! let composition = Composition::of(&graph, &[f], &domain).expect("x/y occurs twice");
//!
//! // The natural extension gives [0, ∞).
//! let mut values = CompositionEvaluator::new(&composition);
//! values.run(&domain.map(Batch::constant), 1);
//! let least = values.formula(0).lane(0).lo();
//! assert!(2.0 - 1e-12 < least && least <= 2.0);
//! ```

mod composition;
mod defined;
mod evaluator;
mod function;
mod limit;
mod parabola;
mod parts;
mod series;
mod table;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use composition::{Composition, Part};
pub use defined::is_defined;
pub use evaluator::CompositionEvaluator;
pub use function::{Function, derivatives};
pub use limit::{Path, never_vanish};
pub use parabola::{ParabolaCache, Parabolas};
