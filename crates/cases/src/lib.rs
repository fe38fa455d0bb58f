//! The jumps of a formula, taken one case at a time.
//!
//! A conditional is written with `sign`, and rounding with `floor`. However narrow a box on such a
//! [`Jump`] is, intervals treat each use of it as if it could have either value. [`CaseAnalysis`]
//! fixes it for all uses, [`without_decided`] drops those that bounds decide, and [`Switched`] puts
//! integer variables in their place.
//!
//! ```
//! use infimum_cases::CaseAnalysis;
//! use infimum_cases::expr::{Graph, Tape};
//! use infimum_cases::interval::{Batch, Interval, Number};
//!
//! // 5 where x ≤ 0, and 7 + x elsewhere.
//! let mut graph = Graph::new();
//! let f = graph.record(1, |x| x[0].chi(&Number::exact(5.0), &(x[0] + 7.0)));
//! let side = Interval::new(-1.0, 1.0);
//! assert_eq!(Tape::new(&graph, 1, &[f]).eval(&[side]), [Interval::new(0.0, 13.0)]);
//!
//! let mut cases = CaseAnalysis::new(&graph, 1, &[f]).expect("it jumps");
//! cases.enclose(&[Batch::constant(side)], 1);
//! assert!(cases.ranges()[0].lane(0).is_subset(Interval::new(4.99, 8.01)));
//! ```

mod analysis;
mod decided;
mod defined;
mod jump;
mod level;
mod mean_value;
mod quadratic;
mod switched;
mod thresholds;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use analysis::CaseAnalysis;
pub use decided::without_decided;
pub use jump::{Case, Jump};
#[doc(hidden)]
pub use level::level_lanes;
pub use switched::Switched;
