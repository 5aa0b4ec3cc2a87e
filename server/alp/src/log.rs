//! The log on standard error: phases, engines, sizes and times. A user attaches it to a bug report,
//! so no event may hold a value from the data.

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::{self, time};
use tracing_subscriber::layer::SubscriberExt;

/// The error is for an `ALP_LOG` that names no level.
pub(crate) fn start(verbose: bool) -> Result<(), String> {
    let level = match std::env::var("ALP_LOG").unwrap_or_default().to_lowercase().as_str() {
        _ if verbose => LevelFilter::DEBUG,
        "" | "0" | "off" => return Ok(()),
        "1" | "on" | "true" => LevelFilter::DEBUG,
        level => level
            .parse()
            .or(Err(format!("ALP_LOG is `{level}`; expected `off`, `info` or `debug`")))?,
    };
    // The protocol's library would log whole messages, and so the text of the files.
    let ours = Targets::new().with_target("alp", level);
    let lines = fmt::layer()
        .with_writer(std::io::stderr)
        .with_timer(time::uptime())
        .log_internal_errors(false);
    let subscriber = tracing_subscriber::registry().with(lines).with(ours);
    tracing::subscriber::set_global_default(subscriber).map_err(|error| error.to_string())?;
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    tracing::info!(
        version = env!("CARGO_PKG_VERSION"),
        system = std::env::consts::OS,
        cores,
        "started"
    );
    Ok(())
}
