//! A timeout, Ctrl-C, a closed pipe and a full disk all end the command cleanly.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::folder::{Folder, Run};

/// One easy conflict, and a pigeonhole problem that no solver finishes.
fn easy_and_hopeless() -> String {
    let holes: Vec<String> = (0..24).map(|hole| format!("sits(P, h{hole})")).collect();
    let pigeons: String = (0..25).map(|pigeon| format!("pigeon({pigeon}). ")).collect();
    format!(
        "a. b. :- a, b.\n#fixed pigeon/1.\n{pigeons}\npigeon(P) -> {}.\n:- sits(P, H), sits(Q, H), P < Q.\n?- a.",
        holes.join(" ; ")
    )
}

/// Its answer is far longer than a pipe holds.
fn many_conflicts() -> Folder {
    let facts: String = (0..5000).map(|key| format!("r({key}, a). r({key}, b).\n")).collect();
    Folder::with(format!("r(K, A), r(K, B) -> A = B.\n{facts}"))
}

#[test]
fn a_timeout_keeps_what_was_proved_and_claims_no_more() {
    let folder = Folder::with(easy_and_hopeless());
    let answer = folder.run("alp repair a.alp --timeout 2 --format json").exits(3).json();
    assert!(
        answer["status"] == "unknown" && answer["complete"] == false && answer["count"].is_null()
    );
    let groups = answer["groups"].as_array().unwrap();
    assert!(
        groups.iter().any(|group| group["count"] == "2" && group["complete"] == true),
        "{answer}"
    );
    let answer = folder.run("alp query a.alp --timeout 0.3 --format json").exits(3).json();
    assert!(answer["complete"] == false && answer["status"] == "unknown", "{answer}");
}

#[test]
fn a_timeout_while_loading_is_json_too() {
    let folder = many_conflicts();
    for command in ["repair a.alp", "query a.alp -q 'r(K, V)'", "check a.alp"] {
        let answer =
            folder.run(&format!("alp {command} --timeout 0 --format json")).exits(3).json();
        assert!(answer.to_string().contains("the time ran out"), "{answer}");
    }
}

#[test]
fn a_timeout_ends_output_that_nobody_reads() {
    let folder = many_conflicts();
    let mut child =
        folder.command("exec alp repair a.alp --timeout 2").stdout(Stdio::piped()).spawn().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn ctrl_c_still_gives_json() {
    let folder = Folder::with(easy_and_hopeless());
    // A signal that comes before the handler is set ends the process in the ordinary way.
    let interrupted = (1..8).map(|attempt| {
        let mut command = folder.command("exec alp repair a.alp --format json");
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(250 << attempt));
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        Run::from(child.wait_with_output().unwrap())
    });
    let answer = interrupted.into_iter().find(|run| run.status.is_some()).unwrap().exits(3).json();
    assert!(answer["status"] == "unknown" && answer["stopped"] == "cancelled", "{answer}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = many_conflicts();
    for arguments in
        ["repair a.alp", "repair a.alp --format json", "show meta a.alp", "completions zsh"]
    {
        let mut command = folder.command(&format!("exec alp {arguments}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let run = Folder::new().run("alp repair examples/teachers.alp > /dev/full").exits(2);
    assert!(run.stderr.starts_with("error: cannot write the output"), "{run:?}");
}
