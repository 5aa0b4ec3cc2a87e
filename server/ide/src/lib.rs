//! The ide layer.
