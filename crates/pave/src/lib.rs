//! Inner and outer pavings of a set, and covers of curves and surfaces, with proof.
//!
//! A [`Paver`] does set inversion (Jaulin and Walter 1993). Its inner boxes lie in the set of
//! points that meet a problem's constraints, and with the boundary boxes they cover that set.
//!
//! ```
//! use infimum_pave::Paver;
//! use infimum_pave::expr::Problem;
//! use infimum_pave::interval::{Interval, Number};
//!
//! let plane = Problem::over([Interval::ENTIRE; 2])?;
//! let disc = plane.clone().subject_to(|x| (x[0].sqr() + x[1].sqr()).at_most(1.0));
//! let paving = Paver::new().x_tol(0.01).solve(&disc)?;
//! assert!(paving.volume.contains(std::f64::consts::PI) && paving.volume.width() < 0.05);
//!
//! // Each box of the circle is proved to hold one arc.
//! let circle = plane.subject_to(|x| (x[0].sqr() + x[1].sqr()).equals(1.0));
//! let cover = Paver::new().x_tol(0.01).solve(&circle)?;
//! assert!(cover.boundary().all(|arc| arc.is_unique()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod components;
mod condition;
mod grid;
mod kind;
mod limits;
mod linear;
mod manifold;
mod paver;
mod paving;
mod pivots;
mod plan;
mod report;
mod search;
mod separate;
mod set;
mod slabs;
mod slivers;
mod step;
mod store;
mod target;
mod window;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use components::Component;
pub use limits::Limit;
pub use paver::{PaveError, Paver};
pub use paving::{BoundaryBox, Paving};
pub use report::PavingReport;
