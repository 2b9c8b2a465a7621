//! Sentences that bring facts of their own, and the lists that they come in.

mod annotated;
mod conllu;
mod json_lines;
mod list;

pub use annotated::{Annotated, Argument};
pub(crate) use annotated::{Array, Rows, Supplied, TAG};
pub(crate) use conllu::{DEPREL, FORM, HEAD, UPOS, XPOS, is_universal_tag};
pub(crate) use list::{Listed, is_annotated_list, listed};
