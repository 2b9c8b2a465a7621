//! The lang stage.
