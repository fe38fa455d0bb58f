//! The state of a search as bytes, for a file or for another process.
//!
//! The optimizer and the root finder each write their own fields with a [`Writer`], and share all
//! the rest: the [`Format`] around them, [`save`] and [`load`], and the [`fingerprint`] of a problem.
//! Both are a [`LongRun`], which is all that a driver or a [`team`] of processes needs to know.
//!
//! ```
//! use infimum_checkpoint::interval::Interval;
//! use infimum_checkpoint::search::Piece;
//! use infimum_checkpoint::{BoxList, Reader, Writer};
//!
//! let piece = Piece::new(vec![Interval::new(0.0, 1.0); 2].into(), -3.0);
//! let mut writer = Writer::default();
//! writer.boxes(&BoxList::new(2, [piece.clone()]));
//! assert!(Reader(&writer.0).boxes(2)?.pieces().eq([piece]));
//! assert!(Reader(&writer.0[..40]).boxes(2).is_err());
//! # Ok::<(), infimum_checkpoint::FormatError>(())
//! ```

mod error;
mod file;
mod fingerprint;
mod frame;
pub mod team;
mod wire;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;
pub use infimum_search as search;

pub use error::{FileError, FormatError};
pub use file::{check_writable, load, save};
pub use fingerprint::{fingerprint, fingerprint_of_roots};
pub use frame::{Chunks, Format};
pub use team::LongRun;
pub use wire::{BoxList, Reader, Writer};
