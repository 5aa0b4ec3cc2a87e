//! What the commands print with: the `output` streams, `json`, `excerpts` of diagnostics, the
//! `option_text` of a repair, and the `progress` bar.

pub(super) mod excerpts;
pub(super) mod json;
pub(super) mod option_text;
pub(super) mod output;
pub(super) mod progress;
