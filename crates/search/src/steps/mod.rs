//! The rules that an [`Algorithm`](crate::Algorithm) is made of.
//!
//! A rule that rests on a necessary condition for a minimizer drops only *bounded* boxes. Where
//! the infimum is approached at infinity there may be no minimizer, and the unbounded boxes carry
//! the lower bound.

mod adaptive;
mod bound;
mod faces;
mod growth;
mod jumps;
mod local_search;
mod mean_value;
mod minorant;
mod natural;
mod parts;
mod propagate;
mod quadratic;
mod split;
mod starved;

pub use adaptive::Adaptive;
pub use bound::Bound;
pub use faces::{Concavity, Monotonicity};
pub use growth::GrowthBound;
pub use jumps::Jumps;
pub use local_search::LocalSearch;
pub use mean_value::MeanValue;
pub use minorant::Minorants;
pub use natural::{Midpoint, Natural};
pub use parts::Parts;
pub(crate) use parts::SecondOpinion;
pub use propagate::{Propagate, Stationary};
pub use quadratic::QuadraticBound;
pub use split::Splitter;
/// Another name of [`GrowthBound`].
pub type Tails = GrowthBound;
