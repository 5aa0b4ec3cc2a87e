//! The `alp` command, run as a user runs it.
