//! The `corrie` command.

fn main() {}
