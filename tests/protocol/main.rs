//! Drives the real server over its standard input and output.

mod client;
mod clients;
mod data;
mod diagnostics;
mod editor;
mod explorer;
mod lifecycle;
mod live;
mod language;
mod prefixes;
mod repairs;
mod soak;
mod solving;
