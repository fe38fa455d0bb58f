//! The tables of Messine (2002).

mod binary32;
mod published;
pub mod ranges;
pub mod searches;
