//! Runs the examples in README.md and docs/.
//!
//! A `prolog` fence is a whole file without syntax errors, and a first line `% name.alp` names it.
//! A `csv name.csv` fence is a data file. A `console` fence is run among the files above it, and
//! must show the exact output, with `...` for any number of lines.

use std::path::{Path, PathBuf};

use crate::folder::{Folder, files, repository};

const COMMANDS: [&str; 4] = ["alp", "cat", "echo", "ls"];

#[test]
fn every_example_in_the_manual_runs_as_shown() {
    let mut pages = files("docs");
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(PathBuf::from("README.md"));
    let (mut commands, mut faults) = (0, vec![]);
    for page in &pages {
        commands += check_page(page, &mut faults);
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
    assert!(commands >= 10, "only {commands} commands were found");
}

#[test]
fn dots_skip_lines_and_nothing_else_does() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(matches(&["a", "..."], &["a"]));
    assert!(!matches(&["a", "...", "c"], &["a", "c", "d"]));
    assert!(!matches(&["a"], &["a", "b"]));
}

/// The number of commands that it ran.
fn check_page(page: &Path, faults: &mut Vec<String>) -> usize {
    let text = std::fs::read_to_string(repository().join(page)).unwrap();
    let folder = Folder::new();
    let mut commands = 0;
    for (line, info, body) in fences(&text) {
        let contents = body.join("\n") + "\n";
        let mut results = vec![];
        match info.split_once(' ').unwrap_or((info, "")) {
            ("prolog", _) => results.push(check_file(&folder, &contents)),
            ("csv", name) if !name.is_empty() => folder.write(name, contents),
            ("console", _) => {
                let exchanges = body.chunk_by(|_, next| !next.starts_with("$ "));
                results.extend(exchanges.map(|exchange| check_command(&folder, exchange)));
                commands += results.len();
            }
            _ => {}
        }
        let errors = results.into_iter().filter_map(Result::err);
        faults.extend(errors.map(|error| format!("{}:{line}: {error}", page.display())));
    }
    commands
}

/// Each fence's line number, info string and lines.
fn fences(text: &str) -> Vec<(usize, &str, Vec<&str>)> {
    let mut fences = vec![];
    let mut lines = (1..).zip(text.lines());
    while let Some((number, line)) = lines.next() {
        if let Some((indent, info)) = line.split_once("```").filter(|(it, _)| it.trim().is_empty())
        {
            let body = lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != "```");
            fences.push((
                number,
                info,
                body.map(|it| it.strip_prefix(indent).unwrap_or(it)).collect(),
            ));
        }
    }
    fences
}

fn check_file(folder: &Folder, contents: &str) -> Result<(), String> {
    let name = contents.lines().next().and_then(|line| line.strip_prefix("% "));
    let name = name.filter(|name| name.ends_with(".alp") && !name.contains(' '));
    let name = name.unwrap_or(".unnamed.alp");
    folder.write(name, contents);
    let report = folder.run(&format!("alp check --format json {name}")).json();
    match report["diagnostics"].as_array().unwrap().iter().find(|it| it["code"] == "syntax") {
        Some(error) => Err(error.to_string()),
        None if report.get("message").is_some() => Err(report["message"].to_string()),
        None => Ok(()),
    }
}

fn check_command(folder: &Folder, exchange: &[&str]) -> Result<(), String> {
    let command = exchange[0].strip_prefix("$ ");
    let command = command.filter(|line| COMMANDS.contains(&line.split(' ').next().unwrap()));
    let command = command.ok_or(format!("`{}` is not one of {COMMANDS:?}", exchange[0]))?;
    let output = folder.run(&format!("exec 2>&1; {command}")).stdout;
    let shown = exchange[1..].join("\n");
    let lines = |text| str::lines(str::trim_end(text)).map(str::trim_end).collect::<Vec<_>>();
    match matches(&lines(&shown), &lines(&output)) {
        true => Ok(()),
        false => Err(format!("the output differs:\n$ {command}\n{output}")),
    }
}

fn matches(shown: &[&str], output: &[&str]) -> bool {
    match shown.split_first() {
        None => output.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=output.len()).any(|skipped| matches(rest, &output[skipped..]))
        }
        Some((line, rest)) => output.first() == Some(line) && matches(rest, &output[1..]),
    }
}
