//! The files in examples/, and the commands that their comments suggest.

use crate::folder::{Folder, files, repository};

#[test]
fn every_suggested_command_answers() {
    let folder = Folder::new();
    let examples =
        files("examples").into_iter().filter(|path| path.extension().is_some_and(|it| it == "alp"));
    for example in examples {
        let text = std::fs::read_to_string(repository().join(&example)).unwrap();
        let comments = text.lines().filter_map(|line| line.strip_prefix('%'));
        let lines = comments.map(|line| line.trim().trim_start_matches("Try:").trim());
        let commands: Vec<&str> = lines.filter(|line| line.starts_with("alp ")).collect();
        assert!(!commands.is_empty(), "{} suggests nothing to try", example.display());
        for command in commands {
            let run = folder.run(command);
            let answered =
                run.status == Some(0) || command.starts_with("alp check") && run.status == Some(1);
            assert!(answered && !run.stdout.is_empty(), "{command}\n{run:?}");
        }
    }
}

#[test]
fn the_examples_are_formatted_and_raise_no_false_alarm() {
    let folder = Folder::new();
    folder.run("alp fmt --check examples").exits(0);
    let report = folder.run("alp check examples --format json").exits(1).json();
    let alarms = report["diagnostics"].as_array().unwrap().iter();
    let is_note = |it: &serde_json::Value| it["code"] == "load" && it["severity"] == "information";
    let alarms: Vec<_> = alarms.filter(|it| it["code"] != "violation" && !is_note(it)).collect();
    assert!(alarms.is_empty(), "{alarms:#?}");
}

#[test]
fn the_suggested_edits_do_what_the_comments_say() {
    let count = |name: &str, from: &str, to: &str| {
        let text = std::fs::read_to_string(repository().join("examples").join(name)).unwrap();
        let run =
            Folder::with(text.replace(from, to)).run("alp repair a.alp --limit 0 --format json");
        run.json()["count"].as_str().unwrap().to_owned()
    };
    assert_eq!(count("colouring.alp", ", yellow]", "]"), "0");
    assert_eq!(count("queens.alp", "1..8", "1..3"), "0");
    assert_eq!(count("circuit.alp", "seen(sum, 1).", "seen(sum, 1). seen(half, 1)."), "2");
}
