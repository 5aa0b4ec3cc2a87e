//! Buffered output, with colour on a terminal and no panic on a closed pipe.

use std::io::{self, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::Style;

use crate::cli::process::outcome::Exit;

pub(crate) mod style {
    use clap::builder::styling::{AnsiColor, Style};

    pub(in crate::cli) const HEADING: Style = Style::new().bold();
    pub(in crate::cli) const ASIDE: Style = Style::new().dimmed();
    pub(in crate::cli) const GOOD: Style = AnsiColor::Green.on_default().bold();
    pub(in crate::cli) const NOTICE: Style = AnsiColor::Yellow.on_default().bold();
    pub(in crate::cli) const BAD: Style = AnsiColor::Red.on_default().bold();
    pub(in crate::cli) const RETRACT: Style = AnsiColor::Red.on_default();
    pub(in crate::cli) const INSERT: Style = AnsiColor::Green.on_default();
    pub(in crate::cli) const CONDITION: Style = AnsiColor::Cyan.on_default();
}

const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct Output {
    pub(crate) colour: bool,
    pub(crate) terminal: bool,
    buffer: String,
    stream: Box<dyn Write>,
    error: Option<io::Error>,
}

impl Output {
    pub(crate) fn stdout() -> Output {
        Output::new(AutoStream::choice(&io::stdout()), io::stdout())
    }

    pub(crate) fn stderr() -> Output {
        Output::new(AutoStream::choice(&io::stderr()), io::stderr())
    }

    pub(crate) fn push(&mut self, text: &str) {
        self.buffer.push_str(text);
        if self.buffer.len() >= BUFFER_BYTES {
            self.flush();
        }
    }

    pub(crate) fn line(&mut self, text: &str) {
        self.push(text);
        self.push("\n");
    }

    pub(crate) fn styled(&mut self, style: Style, text: &str) {
        if self.colour { self.push(&format!("{style}{text}{style:#}")) } else { self.push(text) }
    }

    /// A line such as `error: message`.
    pub(crate) fn headed(&mut self, style: Style, head: &str, message: &str) {
        self.styled(style, head);
        self.push(": ");
        self.line(message);
    }

    /// Whether more output would go nowhere.
    pub(crate) fn closed(&self) -> bool {
        self.error.is_some()
    }

    pub(crate) fn flush(&mut self) {
        if self.error.is_none() {
            let written = self.stream.write_all(self.buffer.as_bytes());
            self.error = written.and_then(|()| self.stream.flush()).err();
        }
        self.buffer.clear();
    }

    /// A reader that has seen enough is no fault, but a full disk is.
    pub(crate) fn finish(mut self, exit: Exit) -> Exit {
        self.flush();
        match self.error {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
                Exit::BadInput
            }
            _ => exit,
        }
    }

    fn new(choice: ColorChoice, stream: impl Write + IsTerminal + 'static) -> Output {
        Output {
            colour: choice != ColorChoice::Never,
            terminal: stream.is_terminal(),
            buffer: String::new(),
            stream: Box::new(stream),
            error: None,
        }
    }
}
