//! Runs a command on its own thread, and bounds each of its phases by the timeout and by Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use alp_solver::{Control, Stop};
use alp_syntax::limits::STACK_BYTES;

use super::memory;
use super::outcome::{Exit, Failure, Reply};

/// How long a stopped solver has to hand over what it proved.
const SOLVER_GRACE: Duration = Duration::from_secs(2);
/// How long output goes on after a stop before it is cut short, and before it is given up.
const OUTPUT_GRACE: Duration = Duration::from_millis(500);
const BLOCKED_GRACE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    /// Nothing is proved yet, so a stop ends the process at once.
    Loading,
    Solving,
    Printing,
    /// Files are being replaced. Only a second Ctrl-C ends this early.
    Writing,
}

/// What a command shares with the thread that watches it.
pub(crate) struct Watch {
    pub(crate) control: Control,
    phase: Mutex<(Phase, Instant)>,
    overdue: AtomicBool,
}

enum Event {
    Finished(Exit),
    Interrupted,
}

/// Ends the process. Nothing is dropped first: freeing a million facts takes longer than printing.
pub(crate) fn supervise(
    reply: Reply,
    timeout: Option<Duration>,
    command: impl FnOnce(&Watch) -> Result<Exit, Failure> + Send + 'static,
) -> ! {
    memory::owe(reply);
    let control = Control::default();
    let watch = Arc::new(Watch {
        control: timeout.map_or(control.clone(), |timeout| control.with_timeout(timeout)),
        phase: Mutex::new((Phase::Loading, Instant::now())),
        overdue: AtomicBool::new(false),
    });
    let (sender, events) = mpsc::channel();
    let interrupts = sender.clone();
    // Without a handler Ctrl-C still ends the process, only with no partial answer.
    _ = ctrlc::set_handler(move || _ = interrupts.send(Event::Interrupted));

    let shared = watch.clone();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| command(&shared)))
            .unwrap_or_else(|_| Err(Failure::input("internal error: this is a bug in alp")));
        let exit = result.unwrap_or_else(|failure| {
            shared.enter(Phase::Printing);
            reply.fail(&failure)
        });
        _ = sender.send(Event::Finished(exit));
    });
    match worker {
        Ok(_) => watch.wait(&events, reply, timeout),
        Err(error) => reply.fail(&Failure::input(format!("cannot start a thread: {error}"))),
    }
    .end_process()
}

impl Watch {
    pub(crate) fn enter(&self, phase: Phase) {
        if phase == Phase::Printing {
            // A second reply would only garble the one that has begun.
            memory::owe(Reply::Text);
        }
        *self.phase() = (phase, Instant::now());
    }

    /// Options under which a search obeys the timeout and Ctrl-C.
    pub(crate) fn options(&self) -> alp::Options<'static> {
        let mut options = alp::Options::default();
        options.control = self.control.clone();
        options
    }

    /// Whether output should list no more, and close what it has opened.
    pub(crate) fn overdue(&self) -> bool {
        self.overdue.load(Ordering::Relaxed)
    }

    fn phase(&self) -> MutexGuard<'_, (Phase, Instant)> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self, events: &Receiver<Event>, reply: Reply, timeout: Option<Duration>) -> Exit {
        let stop = match events.recv_timeout(timeout.unwrap_or(Duration::MAX)) {
            Ok(Event::Finished(exit)) => return exit,
            Ok(Event::Interrupted) => {
                self.control.cancel();
                Stop::Cancelled
            }
            Err(_) => Stop::Timeout,
        };
        let stopped = Instant::now();
        let mut insisted = false;
        loop {
            self.enforce(&stop, stopped, insisted, reply);
            match events.recv_timeout(Duration::from_millis(5)) {
                Ok(Event::Finished(exit)) => return exit,
                Ok(Event::Interrupted) => insisted = true,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Exit::Stopped,
            }
        }
    }

    /// The phase stays locked until the process ends, so the command cannot print a second reply.
    fn enforce(&self, stop: &Stop, stopped: Instant, insisted: bool, reply: Reply) {
        let locked = self.phase();
        let (phase, entered) = *locked;
        let waited = stopped.max(entered).elapsed();
        match phase {
            Phase::Solving if waited < SOLVER_GRACE && !insisted => {}
            Phase::Loading | Phase::Solving => {
                reply.fail(&Failure::Stopped(stop.clone())).end_process()
            }
            _ if insisted => Exit::Stopped.end_process(),
            Phase::Printing if waited >= BLOCKED_GRACE => Exit::Stopped.end_process(),
            Phase::Printing => self.overdue.store(waited >= OUTPUT_GRACE, Ordering::Relaxed),
            Phase::Writing => {}
        }
    }
}
