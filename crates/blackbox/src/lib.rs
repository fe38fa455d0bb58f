//! Global search without proof, for functions that have no formula.
//!
//! An [`Explorer`] minimizes a closure over a box by Madsen and Zertchaninov's branch and bound
//! (1998), or by another [`Method`]. What it returns are [`Findings`]: the best it has seen. A lower
//! point may always exist.
//!
//! ```
//! use infimum_blackbox::{Explorer, Stop};
//! use std::ops::ControlFlow;
//!
//! // Himmelblau's function has four minimizers.
//! let f = |x: &[f64]| (x[0] * x[0] + x[1] - 11.0).powi(2) + (x[0] + x[1] * x[1] - 7.0).powi(2);
//! let mut explorer = Explorer::builder(&[(-5.0, 5.0), (-5.0, 5.0)]).seed(7).build()?;
//!
//! // Stop at the first good point.
//! let findings = explorer
//!     .minimize(f)
//!     .watch(|progress| match progress.best {
//!         Some(best) if best.value < 1e-6 => ControlFlow::Break(()),
//!         _ => ControlFlow::Continue(()),
//!     })
//!     .run();
//! assert_eq!(findings.stop, Stop::Interrupted);
//!
//! // Go on from exactly there.
//! let findings = explorer.minimize(f).max_evaluations(2000).run();
//! assert_eq!(findings.minima.len(), 4);
//! assert!(findings.minima.iter().all(|minimum| minimum.value < 1e-8));
//! # Ok::<(), infimum_blackbox::Error>(())
//! ```
//!
//! The function is never called outside the box. NaN and infinity mean "no value here". The same
//! seed and function give the same calls on every machine, however the budget is divided into runs.

mod catalogue;
mod descent;
mod differences;
mod error;
mod explorer;
mod findings;
mod method;
mod methods;
mod oracle;
mod space;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_expr::interval;

pub use error::Error;
pub use explorer::{Builder, Explorer, Run};
pub use findings::{Candidate, Findings, Progress, Stop};
pub use method::{Branching, Method};
