//! A progress bar on a terminal, for a solve that takes a moment.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use alp_solver::{Progress, Settings};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const TICK: Duration = Duration::from_millis(200);

pub(crate) fn while_solving<T>(
    solve: impl FnOnce(Option<&(dyn Fn(Progress<'_>) + Sync)>) -> T,
) -> T {
    if !std::io::stderr().is_terminal() {
        return solve(None);
    }
    let bar = &ProgressBar::hidden();
    let report = |progress: Progress<'_>| {
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
    };
    let (solving, solved) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        // The bar stays hidden until the first tick, so a quick solve draws nothing.
        scope.spawn(move || {
            while solved.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                draw(bar);
            }
            bar.finish_and_clear();
        });
        let result = solve(Some(&report));
        drop(solving);
        result
    })
}

/// The same, for a call of the solver itself.
pub(crate) fn with_settings<T>(
    settings: &Settings<'_>,
    solve: impl FnOnce(&Settings<'_>) -> T,
) -> T {
    while_solving(|progress| solve(&Settings { progress, ..settings.clone() }))
}

fn draw(bar: &ProgressBar) {
    let template = match bar.length() {
        Some(2..) => {
            "solving [{bar:20}] {human_pos}/{human_len} conflicts, {elapsed} (Ctrl-C stops)"
        }
        _ => "solving {spinner} {elapsed} (Ctrl-C stops)",
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    if bar.is_hidden() {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.tick();
}
