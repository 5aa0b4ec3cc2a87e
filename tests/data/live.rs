//! A database that another process is using. That process is this test program, started again.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use alp_data::{Layout, Stamp, Table};
use alp_ide::apply::{self, Choice, Picks};
use alp_ide::tables::TableCache;
use alp_ide::{Disk, Files, Project, diagnostics, wording};
use alp_solver::{Control, Settings};
use rusqlite::Connection;

use crate::sqlite::{ask, database, execute};

const DATABASE: &str = "ALP_TEST_WRITER_DATABASE";
const TRANSACTION: &str =
    "UPDATE a SET n = n + 1; UPDATE b SET n = n + 1; INSERT INTO log VALUES (1)";
const TABLES: &str = "CREATE TABLE log(x); CREATE TABLE a(n); CREATE TABLE b(n); \
                      INSERT INTO a VALUES (0); INSERT INTO b VALUES (0); CREATE TABLE p(id); \
                      WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c WHERE x < 1500) \
                      INSERT INTO p SELECT x FROM c;";

/// Connects, commits and disconnects, again and again, and prints a line for each commit.
struct Writer {
    child: Child,
    lines: std::io::Lines<BufReader<std::process::ChildStdout>>,
}

impl Writer {
    /// In the second process this does the writing, and gives `true` at its end.
    fn is_this_process() -> bool {
        let Some(path) = std::env::var_os(DATABASE) else { return false };
        let (stop, stopped) = mpsc::channel();
        std::thread::spawn(move || stop.send(std::io::stdin().lines().count()));
        while stopped.recv_timeout(Duration::from_millis(2)).is_err() {
            let connection = Connection::open(&path).unwrap();
            connection.busy_timeout(Duration::from_secs(120)).unwrap();
            let sql = format!("PRAGMA synchronous = OFF; BEGIN IMMEDIATE; {TRANSACTION}; COMMIT");
            connection.execute_batch(&sql).unwrap();
            println!("\ncommitted");
        }
        true
    }

    /// Runs the calling test in a second process, and waits for its first commit.
    fn start(test: &str, database: &Path) -> Writer {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", &format!("live::{test}"), "--nocapture"]).env(DATABASE, database);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap() == "committed"));
        Writer { child, lines }
    }

    /// How many transactions it has committed.
    fn stop(mut self) -> usize {
        drop(self.child.stdin.take());
        let commits = self.lines.filter(|line| line.as_ref().unwrap() == "committed").count();
        assert!(self.child.wait().unwrap().success());
        commits + 1
    }
}

struct Impatient(TableCache);

impl Files for Impatient {
    fn parse(&self, path: &Path) -> Result<Arc<alp_syntax::Parse>, String> {
        Disk.parse(path)
    }

    fn tables(&self) -> Option<&TableCache> {
        Some(&self.0)
    }
}

fn fact(project: &Project, name: &str) -> String {
    let predicate = project.program.find_predicate(name, 1).unwrap();
    wording::fact(project, project.program.facts_of(predicate).next().unwrap(), &[])
}

#[test]
fn all_loads_see_one_moment() {
    if Writer::is_this_process() {
        return;
    }
    for mode in ["WAL", "DELETE"] {
        let text =
            ["a", "p", "b"].map(|name| format!("#load {name} from \"d.db\" table {name}.\n"));
        let folder = database(&text.concat(), &format!("PRAGMA journal_mode = {mode}; {TABLES}"));
        let writer = Writer::start("all_loads_see_one_moment", &folder.path("d.db"));
        let mut moments = std::collections::BTreeSet::new();
        while moments.len() < 25 {
            let project = Project::open(&folder.path("a.alp"), &Disk).unwrap();
            if !project.tables.is_locked() {
                assert_eq!(fact(&project, "a")[1..], fact(&project, "b")[1..], "{mode}");
                moments.insert(fact(&project, "a"));
            }
        }
        writer.stop();
    }
}

#[test]
fn no_commit_is_lost_while_we_write_and_look() {
    if Writer::is_this_process() {
        return;
    }
    for mode in ["WAL", "DELETE"] {
        let slow = "CREATE TRIGGER slow AFTER DELETE ON p BEGIN \
                    SELECT count(*) FROM p AS x, p AS y WHERE x.id + y.id < 0; END;";
        let text = "#load p from \"d.db\" table p. :- p(2).";
        let folder = database(text, &format!("PRAGMA journal_mode = {mode}; {TABLES} {slow}"));
        let path = folder.path("d.db");
        let writer = Writer::start("no_commit_is_lost_while_we_write_and_look", &path);
        let project = Project::open(&folder.path("a.alp"), &Disk).unwrap();
        let answer = alp_solver::repair(&project.program, &Settings::default());
        let picks = Picks { answer: &answer, choices: &[Choice::default()], constraints: None };
        let plan = apply::plan(&project, &picks, &Control::default()).unwrap();
        plan.write_to(&project, &folder.path("out")).unwrap();
        let is_done = AtomicBool::new(false);
        let written = std::thread::scope(|scope| {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    Stamp::of(&path).unwrap();
                    assert!(alp_data::read_text(&path).is_err());
                    assert!(
                        Table::read(&folder.path("d.db-shm"), None, &Layout::default()).is_err()
                    );
                    Project::open(&folder.path("a.alp"), &Impatient(TableCache::impatient()))
                        .unwrap();
                    std::thread::sleep(Duration::from_millis(5));
                }
            });
            let written = plan.write(&project);
            is_done.store(true, Ordering::Relaxed);
            written
        });
        let commits = writer.stop();
        assert_eq!(written, Ok(()));
        assert_eq!(ask(&folder, "d.db", "SELECT count(*) FROM log"), commits.to_string(), "{mode}");
        for file in ["d.db", "out/d.db"] {
            assert_eq!(ask(&folder, file, "SELECT count(*) FROM p"), "1499");
            assert_eq!(ask(&folder, file, "SELECT * FROM pragma_integrity_check"), "ok");
        }
    }
}

#[test]
fn a_lock_passes_though_the_file_stays_the_same() {
    let folder = database("#load a from \"d.db\" table a.", TABLES);
    let (files, other) =
        (Impatient(TableCache::impatient()), Connection::open(folder.path("d.db")));
    other.as_ref().unwrap().execute_batch("BEGIN EXCLUSIVE").unwrap();
    let locked = Project::open(&folder.path("a.alp"), &files).unwrap();
    assert!(locked.tables.is_locked());
    assert!(diagnostics::faults(&locked)[0].message.contains("has locked it"));
    drop(other);
    let free = Project::open(&folder.path("a.alp"), &files).unwrap();
    assert_eq!((free.tables.is_locked(), fact(&free, "a")), (false, "a(0)".to_owned()));
}

#[cfg(unix)]
#[test]
fn a_stamp_follows_a_link_to_the_log_and_ignores_readers() {
    let folder = database("", &format!("PRAGMA journal_mode = WAL; {TABLES}"));
    std::os::unix::fs::symlink("d.db", folder.path("link")).unwrap();
    let before = Stamp::of(&folder.path("link"));
    let reader = Connection::open(folder.path("d.db")).unwrap();
    reader.execute_batch("UPDATE a SET n = 1 WHERE 0").unwrap();
    assert_eq!(Stamp::of(&folder.path("link")), before);
    execute(&folder, "d.db", TRANSACTION);
    assert_ne!(Stamp::of(&folder.path("link")), before);
}
