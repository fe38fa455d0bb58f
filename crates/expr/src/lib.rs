//! Expression graphs, and tapes that run on any number type.
//!
//! A formula is recorded once in a [`Graph`], where equal subexpressions are shared and constants
//! are exact. A [`Tape`] lists its operations in order, and runs on any
//! [`Number`](infimum_interval::Number).
//!
//! ```
//! use infimum_expr::{Evaluator, Graph, Tape};
//! use infimum_interval::{Interval, Number, Regularity};
//!
//! let mut graph = Graph::new();
//! let f = graph.record(2, |x| (x[0] * x[1]).sqrt() + x[0] * x[1]);
//! let tape = Tape::new(&graph, 2, &[f]);
//! assert_eq!(tape.instructions().len(), 3); // The product is computed once.
//! assert_eq!(tape.eval(&[2.0, 8.0]), [20.0]);
//!
//! // An evaluator keeps its storage between runs, and says how regular the formula was.
//! let mut evaluator = Evaluator::new(&tape);
//! evaluator.run(&[Interval::new(0.0, 1.0), Interval::new(1.0, 4.0)]);
//! assert_eq!(*evaluator.output(0), Interval::new(0.0, 6.0));
//! assert_eq!(evaluator.regularity(1).lane(0), Regularity::Continuous);
//! ```

pub mod analysis;
mod conditional;
mod constant;
mod evaluator;
mod graph;
mod problem;
mod simplify;
mod stop;
mod tape;
mod trace;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_interval as interval;
pub use num_rational::BigRational;

pub use conditional::Predicate;
pub use constant::Constant;
pub use evaluator::Evaluator;
pub use graph::{Graph, Node, NodeId};
pub use problem::{Condition, Constraint, Problem, ProblemError, Relation, Sense, Variable};
pub use stop::{Stop, Stopped};
pub use tape::{Instruction, Slot, Tape};
pub use trace::{Expr, Tracer};
