//! Contractors for a system of constraints whose formulas share their terms.

mod forms;
mod network;
mod propagate;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use network::Network;
pub use propagate::{Propagation, cuts};
