//! What the server knows.
//!
//! | File | Job |
//! |---|---|
//! | [`server`] | all that handlers and background tasks share |
//! | [`workspace`] | the open documents, and a session for each project |
//! | [`documents`] | the client's buffers, and the disk for all the rest |
//! | [`session`] | one project from edit to edit, and the work that it needs |
//! | [`version`] | one version of a project's files |
//! | [`snapshot`] | a version as seen from one file, for a request about its text |
//! | [`view`] | a session at one moment, for a request about its repairs |
//! | [`relatives`] | the other projects that share a file |
//! | [`serial`] | numbers that tell versions, jobs and results apart |
//! | [`settings`] | the user's settings |
//! | [`support`] | what the client can do |

pub(super) mod documents;
pub(super) mod relatives;
pub(super) mod serial;
pub(super) mod server;
pub(super) mod session;
pub(super) mod settings;
pub(super) mod snapshot;
pub(super) mod support;
pub(super) mod version;
pub(super) mod view;
pub(super) mod workspace;
