//! Checks for likely mistakes, one in each file.
