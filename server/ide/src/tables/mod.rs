//! Rows of data files as facts.
