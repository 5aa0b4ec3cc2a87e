//! What the client is told without asking.
//!
//! | File | Job |
//! |---|---|
//! | [`publisher`] | the one task that sends it all |
//! | [`diagnostics`] | which diagnostics stand now |
//! | [`published`] | which ones the client has |
//! | [`encoder`] | their form in the protocol |

pub(super) mod diagnostics;
pub(super) mod encoder;
pub(super) mod published;
pub(super) mod publisher;
