//! The structure of a formula: its terms, its independent parts, and ways to rewrite it that keep
//! both value and domain.

mod combination;
mod components;
mod measure;
mod range;
mod rewrite;
mod singular;
mod sum;

pub use combination::{Combination, Weight};
pub use components::{Components, components};
pub use measure::common_measure;
pub use range::{Range, ranges};
pub use rewrite::collect;
pub use singular::guard_singularities;
pub use sum::Sum;
