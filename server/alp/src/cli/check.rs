//! `alp check`: the editor's diagnostics for some files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use alp::Project;
use alp_ide::wording;
use alp_syntax::Span;
use alp_theory::{Diagnostic, Severity};

use super::arguments::{Check, Format};
use super::input;
use super::print::output::{Output, style};
use super::print::{excerpts, json};
use super::process::outcome::{Exit, Failure};
use super::process::watchdog::{Phase, Watch};

/// How long one file's violations are searched for when no timeout is given.
const BUDGET: Duration = Duration::from_secs(5);

#[derive(Default)]
struct Findings {
    projects: Vec<(Project, Vec<Diagnostic>)>,
    /// A file that two others include is reported once.
    seen: HashSet<(PathBuf, Span, String)>,
    unreadable: Vec<String>,
}

pub(super) fn run(check: &Check, watch: &Watch) -> Result<Exit, Failure> {
    let mut findings = Findings::default();
    for file in input::files(&check.paths)? {
        if watch.control.check().is_ok() {
            findings.add(&file, check.timeout, watch);
        }
    }
    let stop = watch.control.check().err();
    watch.enter(Phase::Printing);

    let mut out = Output::stdout();
    if check.format == Format::Json {
        let records = findings
            .projects
            .iter()
            .flat_map(|(at, found)| alp::Diagnostic::all(at.detail(), found));
        out.push(&format!(r#"{{"files": {}"#, findings.projects.len()));
        json::diagnostics(&mut out, &records.collect::<Vec<_>>());
        if !findings.unreadable.is_empty() {
            json::text_field(&mut out, "message", &findings.unreadable.join("\n"));
        }
        json::stopped(&mut out, stop.as_ref());
        out.push("}\n");
    } else {
        findings.write_text(&mut out, stop.is_none());
        stop.iter().for_each(|stop| out.headed(style::NOTICE, "stopped", &stop.to_string()));
    }
    let exit = match stop {
        _ if !findings.unreadable.is_empty() => Exit::BadInput,
        Some(_) => Exit::Stopped,
        None if findings.count(Severity::Error) + findings.count(Severity::Warning) > 0 => {
            Exit::Negative
        }
        None => Exit::Answered,
    };
    std::mem::forget(findings);
    Ok(out.finish(exit))
}

impl Findings {
    fn add(&mut self, file: &Path, timeout: Option<Duration>, watch: &Watch) {
        // What the earlier files gave is worth a short wait after a stop.
        watch.enter(if self.projects.is_empty() { Phase::Loading } else { Phase::Solving });
        let opened = match Project::open(file) {
            Ok(opened) => opened,
            Err(error) => return self.unreadable.push(error.to_string()),
        };
        watch.enter(Phase::Solving);
        let mut options = watch.options();
        options.control = options.control.with_timeout(timeout.unwrap_or(BUDGET));
        let (project, mut found) = (opened.detail(), opened.check_in_detail(&options));
        let key = |diagnostic: &Diagnostic| {
            let file = project.sources.identity(diagnostic.location.file).to_owned();
            (file, diagnostic.location.span, diagnostic.message.clone())
        };
        found.retain(|diagnostic| !self.seen.contains(&key(diagnostic)));
        self.seen.extend(found.iter().map(key));
        self.projects.push((opened, found));
    }

    fn count(&self, severity: Severity) -> usize {
        let all = self.projects.iter().flat_map(|(_, found)| excerpts::without_echoes(found));
        all.filter(|diagnostic| diagnostic.severity == severity).count()
    }

    fn write_text(&self, out: &mut Output, finished: bool) {
        for (project, found) in &self.projects {
            excerpts::write_all(out, project.detail(), excerpts::without_echoes(found));
        }
        out.flush();
        let mut errors = Output::stderr();
        self.unreadable.iter().for_each(|message| errors.headed(style::BAD, "error", message));
        errors.flush();

        let counts = [Severity::Error, Severity::Warning]
            .map(|severity| (self.count(severity), wording::severity(severity)));
        let found = counts.iter().filter(|(count, _)| *count > 0);
        let found: Vec<String> = found.map(|(count, noun)| wording::plural(*count, noun)).collect();
        let files = wording::plural(self.projects.len(), "file");
        if !found.is_empty() {
            out.styled(style::HEADING, &format!("{} in {files}", found.join(" and ")));
            out.line("");
        } else if finished && !self.projects.is_empty() {
            out.styled(style::GOOD, &format!("no errors or warnings in {files}"));
            out.line("");
        }
    }
}
