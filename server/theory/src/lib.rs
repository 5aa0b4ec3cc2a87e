//! The theory layer.
