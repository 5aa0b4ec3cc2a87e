//! Drives the real server over its standard input and output.

mod client;
