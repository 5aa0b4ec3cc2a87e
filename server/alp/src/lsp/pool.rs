//! Runs work on other threads, with panics caught, so that one kind of work never holds up another.

use std::any::Any;
use std::sync::Arc;

use alp_solver::Control;
use tokio::sync::Semaphore;

const REQUESTS: usize = 2;
const COMMANDS: usize = 2;
const CHECKS: usize = 1;
const SOLVES: usize = 3;
/// The most threads that the pools ever have.
pub(crate) const THREADS: usize = REQUESTS + COMMANDS + CHECKS + SOLVES;

pub(crate) struct Pools {
    /// For work that never waits on a search.
    pub(crate) requests: Pool,
    pub(crate) commands: Pool,
    pub(crate) checks: Pool,
    pub(crate) solves: Pool,
}

pub(crate) struct Pool(Arc<Semaphore>);

struct CancelOnDrop(Control);

impl Default for Pools {
    fn default() -> Pools {
        let pool = |width| Pool(Arc::new(Semaphore::new(width)));
        Pools {
            requests: pool(REQUESTS),
            commands: pool(COMMANDS),
            checks: pool(CHECKS),
            solves: pool(SOLVES),
        }
    }
}

impl Pool {
    /// The error tells of a panic. The control is cancelled when nobody waits any more, as after
    /// `$/cancelRequest`.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Control) -> T + Send + 'static,
    ) -> Result<T, String> {
        let permit = self.0.clone().acquire_owned().await;
        let waiting = CancelOnDrop(Control::default());
        let control = waiting.0.clone();
        let outcome = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            work(&control)
        });
        outcome.await.map_err(|error| match error.try_into_panic() {
            Ok(panic) => panic_message(&*panic),
            Err(error) => error.to_string(),
        })
    }
}

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    format!("alp met an internal error: {text}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_is_an_error_and_frees_its_pool() {
        let pool = Pools::default().checks;
        let failed: Result<(), String> = pool.run(|_| panic!("on purpose")).await;
        assert_eq!(failed, Err("alp met an internal error: on purpose".to_owned()));
        assert_eq!(pool.run(|_| 1).await, Ok(1));
    }

    #[tokio::test]
    async fn work_that_nobody_waits_for_is_cancelled() {
        let pool = Pools::default().checks;
        let endless = pool.run(|control| while control.check().is_ok() {});
        assert!(futures::FutureExt::now_or_never(endless).is_none());
        assert_eq!(pool.run(|_| 1).await, Ok(1));
    }
}
