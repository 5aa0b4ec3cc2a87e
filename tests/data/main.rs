//! Real files in, repaired files out, through the `alp` command.

mod folder;
mod formats;
mod round_trip;
mod sqlite;
mod writing;
