//! Real files in, repaired files out, through the `alp` command.

mod advice;
mod folder;
mod formats;
mod live;
mod round_trip;
mod script;
mod sqlite;
mod table_rules;
mod types;
mod writing;
