//! A system and a grammar made ready to parse: the library's front door.

mod outcome;

pub use outcome::*;
