//! The study stage.
