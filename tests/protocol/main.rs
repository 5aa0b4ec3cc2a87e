//! Drives the real server over its standard input and output.

mod client;
mod clients;
mod data;
mod databases;
mod diagnostics;
mod editor;
mod explorer;
mod language;
mod lifecycle;
mod live;
mod prefixes;
mod relatives;
mod remarks;
mod repairs;
mod soak;
mod solving;
mod writing;
