//! What runs off the message thread.
//!
//! | File | Job |
//! |---|---|
//! | [`pool`] | a pool of workers for each kind of work |
//! | [`jobs`] | a session's checks, solves and queries |
//! | [`progress`] | progress reports for jobs and commands |

pub(super) mod jobs;
pub(super) mod pool;
pub(super) mod progress;
