//! Rule files: syntax, imports and checks.

mod automata;
mod conditionals;
mod conditions;
mod declare;
mod facts;
mod imports;
mod labels;
mod lexer;
mod lower;
mod preferences;
mod program;
mod scope;
mod slips;
mod statements;
mod syntax;
mod template;
mod terms;
mod weights;
mod write;

pub(crate) use facts::{read_facts, read_placed_facts, read_term};
pub(crate) use imports::{bundled_source, bundled_systems};
pub(crate) use labels::Marks;
pub(crate) use lower::read_preference;
pub use program::Search;
pub(crate) use program::*;
pub(crate) use template::Piece;
pub(crate) use terms::operator_strength;
pub(crate) use write::written;
