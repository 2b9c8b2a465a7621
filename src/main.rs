//! The `chartwright` command.

fn main() {}
