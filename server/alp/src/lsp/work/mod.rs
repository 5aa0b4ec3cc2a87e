//! What runs off the message thread.
//!
//! | File | Job |
//! |---|---|
//! | [`jobs`] | a session's checks, solves and queries |
//! | [`progress`] | progress reports for jobs and commands |

pub(super) mod jobs;
pub(super) mod progress;
