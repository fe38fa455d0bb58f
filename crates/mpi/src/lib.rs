//! One rigorous branch and bound search over many machines.
//!
//! Each process, or rank, starts the same run, of the optimizer or of the root finder. Rank 0
//! drives a [`Leader`] and gets the answer; the others [`serve`]. They share the upper bound, if
//! there is one, and pass boxes from busy ranks to idle ones.
//!
//! The ranks talk through a [`Transport`]. With the feature `mpi`, `Mpi` is one on MPI.
//! [`Channels`] is one between threads:
//!
//! ```
//! use infimum_mpi::{Channels, Leader, serve};
//! use infimum_optimize::{Solver, Status};
//!
//! let problem = infimum_model::read_minibex(b"variables x in [0, 60]; minimize x*sin(x);")?;
//! let solver = Solver::new().threads(1);
//! let mut ranks = Channels::connect(3);
//! let mut first = ranks.remove(0);
//! let solution = std::thread::scope(|scope| {
//!     for mut rank in ranks {
//!         let run = solver.start(&problem)?;
//!         scope.spawn(move || serve(&mut rank, run));
//!     }
//!     let mut leader = Leader::new(&mut first, solver.start(&problem)?);
//!     while leader.advance()?.is_none() {}
//!     Ok::<_, Box<dyn std::error::Error>>(leader.finish()?.0)
//! })?;
//! assert_eq!(solution.status, Status::Optimal);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The search goes in rounds of equal time on all ranks. A round ends only when every rank has
//! reported, so a lost rank gives an [`Error`], and never an answer that lacks its boxes.

mod balance;
mod leader;
mod link;
mod serve;
mod transport;
#[cfg(feature = "mpi")]
mod world;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_checkpoint as checkpoint;
pub use infimum_optimize as optimize;
pub use infimum_optimize::{expr, interval};

pub use leader::{Leader, dismiss};
pub use link::{Error, Traffic};
pub use serve::serve;
pub use transport::{Channels, Transport};
#[cfg(feature = "mpi")]
pub use world::Mpi;
