//! A chosen repair as edits to the files that state its facts.
