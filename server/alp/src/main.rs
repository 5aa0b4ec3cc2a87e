//! The `alp` command.

fn main() {}
