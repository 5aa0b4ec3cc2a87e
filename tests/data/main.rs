//! Data files in and repaired data out, through the `alp` command.
