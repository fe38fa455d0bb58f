//! What the readers of problem files share: decoding, limits, and errors that show their place.
//!
//! ```
//! use infimum_input::{ErrorKind, decode_text};
//!
//! assert_eq!(decode_text(b"x \xD7 2")?, "x × 2");
//! let error = decode_text(b"\x1F\x8B\x08").unwrap_err().with_origin("model.gz");
//! assert!(matches!(error.kind(), ErrorKind::Encoding(_)));
//! assert_eq!(error.to_string(), "model.gz: the file is compressed: unpack it first");
//! # Ok::<(), infimum_input::ReadError>(())
//! ```

// The modules are public for the readers, and may change in any release.
#[doc(hidden)]
pub mod encoding;
#[doc(hidden)]
pub mod error;
mod limit;
#[doc(hidden)]
pub mod text;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;

#[doc(inline)]
pub use encoding::decode_text;
#[doc(inline)]
pub use error::{ErrorKind, Part, Place, ReadError};
pub use limit::Limit;
