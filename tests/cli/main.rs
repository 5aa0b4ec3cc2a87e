//! The `alp` command, run as a user runs it.
#![cfg(unix)]

mod aggregates;
mod csv;
mod docs;
mod examples;
mod explain;
mod fixes;
mod folder;
mod formatting;
mod init;
mod json;
mod limits;
mod stopping;
mod text;
mod warnings;
