//! Minimalist lexicons in their three notations, and mgproc's derivation trees.

pub(super) mod lexicon;
pub(super) mod mg;
pub(crate) mod mgproc;
pub(super) mod stabler_prolog;
pub(super) mod stabler_python;
