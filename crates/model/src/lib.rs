//! Readers that turn problem files into an [`infimum_expr::Problem`].
//!
//! ```
//! use infimum_model::{Formula, read_minibex};
//!
//! let problem = read_minibex(b"variables x[3] in [0, pi]; minimize sum(i=1:3, sin(i*x(i)));")?;
//! assert_eq!(problem.variables()[2].name(), "x(3)");
//!
//! // The same language, in pieces.
//! let problem = Formula::new().variable("x in [-1, 2]").maximize("x*exp(-x)").read()?;
//! assert!(problem.objective().is_some());
//!
//! // An error shows its place.
//! let error = read_minibex(b"variables x;\nminimize x + y;").unwrap_err();
//! assert_eq!(
//!     error.to_string(),
//!     "line 2, column 14: unknown name `y`\n2 | minimize x + y;\n  |              ^"
//! );
//! # Ok::<(), infimum_model::ReadError>(())
//! ```
//!
//! To bound the time or the memory of reading, run it under an [`infimum_expr::Stop`].

mod builder;
mod conditions;
mod file;
mod minibex;
mod nl;

use infimum_input::{encoding, error, text};

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;
pub use infimum_piecewise as piecewise;

pub use file::{is_nl_file, read_file, read_to_limit};
pub use infimum_input::{ErrorKind, Limit, Part, Place, ReadError, decode_text};
pub use minibex::{Formula, read_minibex};
#[doc(hidden)]
pub use nl::{FloatReader, RowErrors};
pub use nl::{NlHeader, NlModel, NlRounding, NlRows, SolveCode, is_nl, read_nl, read_nl_rounded};
