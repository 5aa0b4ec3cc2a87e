//! A database that another process uses while the server reads and writes it.

use std::sync::atomic::{AtomicBool, Ordering};

use rusqlite::Connection;
use serde_json::json;

use crate::client::{Client, PATIENCE};
use crate::editor::{KEYS, each, string};

const RULES: &str = "#load p from \"d.db\" table p.\nno_two: p(2, _) -> false.\n";

fn database(client: &Client, name: &str, journal: &str) -> Connection {
    let database = Connection::open(client.path(name)).unwrap();
    database.busy_timeout(PATIENCE).unwrap();
    database.pragma_update(None, "journal_mode", journal).unwrap();
    let tables =
        "CREATE TABLE p(id, n); INSERT INTO p VALUES (1, 'a'), (2, 'b'); CREATE TABLE log(x);";
    database.execute_batch(tables).unwrap();
    database
}

fn count(database: &Connection, table: &str) -> i64 {
    database.query_row(&format!("SELECT count(*) FROM {table}"), [], |row| row.get(0)).unwrap()
}

#[test]
fn no_commit_is_lost_of_a_process_that_writes_throughout_an_apply() {
    for journal in ["wal", "delete"] {
        let mut client = Client::start();
        // The trigger keeps our transaction open across the server's looks at the file.
        let slow = "CREATE TABLE big AS WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c LIMIT 2000) SELECT x FROM c; \
                    CREATE TRIGGER slow AFTER DELETE ON p BEGIN \
                    SELECT count(*) FROM big a, big b WHERE a.x + b.x < 0; END;";
        database(&client, "d.db", journal).execute_batch(slow).unwrap();
        let (path, changed) =
            (client.path("d.db"), json!({"changes": [{"uri": client.uri("d.db"), "type": 2}]}));
        let uri = client.open("a.alp", RULES);
        client.compute(&uri);
        let ended = AtomicBool::new(false);
        let write = || {
            let (start, mut commits) = (std::time::Instant::now(), 0);
            while commits == 0 || !ended.load(Ordering::Relaxed) && start.elapsed() < PATIENCE {
                let other = Connection::open(&path).unwrap();
                other.busy_timeout(PATIENCE).unwrap();
                commits += other.execute("INSERT INTO log VALUES (1)", []).unwrap() as i64;
                std::thread::sleep(std::time::Duration::from_millis(20));
            }
            commits
        };
        let (outcome, commits) = std::thread::scope(|scope| {
            let writer = scope.spawn(write);
            let apply = json!({"command": "alp.applyAll", "arguments": [{"uri": uri}]});
            let id = client.begin("workspace/executeCommand", apply);
            while !client.has_response(&id) {
                client.notify("workspace/didChangeWatchedFiles", changed.clone());
                client.command("alp.state", &uri, json!({}));
            }
            ended.store(true, Ordering::Relaxed);
            (client.response(&id), writer.join().unwrap())
        });
        assert_eq!(outcome, Ok(json!({"applied": true})), "{journal}");
        let database = Connection::open(&path).unwrap();
        database.busy_timeout(PATIENCE).unwrap();
        assert_eq!((count(&database, "p"), count(&database, "log")), (1, commits), "{journal}");
        assert_eq!(client.told(), "Wrote d.db: 1 row deleted.");
        client.state_when(&uri, |state| state["status"] == "consistent");
    }
}

#[test]
fn a_lock_is_reported_and_passes_though_the_file_never_changes() {
    let mut client = Client::start();
    let holder = database(&client, "d.db", "delete");
    holder.execute_batch("BEGIN EXCLUSIVE").unwrap();
    let uri = client.open("a.alp", RULES);
    let diagnostics = client.diagnostics(&uri);
    assert!(each(&diagnostics, "/message")[0].contains("locked"), "{diagnostics:?}");
    let other = client.open("b.alp", KEYS);
    assert_eq!(client.compute(&other)["conflicts"], 2);
    client.compute(&uri);
    holder.execute_batch("ROLLBACK").unwrap();
    assert_eq!(client.state_when(&uri, |state| state["status"] == "repairable")["conflicts"], 1);
}

#[test]
fn repairs_outlast_a_lock_and_a_write_to_another_table_but_not_to_their_own() {
    let mut client = Client::start();
    let other = database(&client, "d.db", "delete");
    let uri = client.open("a.alp", RULES);
    let result = client.compute(&uri)["result"].clone();
    let changed = json!({"changes": [{"uri": client.uri("d.db"), "type": 2}]});
    for statements in ["BEGIN EXCLUSIVE; INSERT INTO log VALUES (1)", "COMMIT"] {
        other.execute_batch(statements).unwrap();
        client.notify("workspace/didChangeWatchedFiles", changed.clone());
        let state = client.settle(&uri);
        assert_eq!((&state["result"], &state["stale"]), (&result, &json!(false)));
    }
    other.execute_batch("UPDATE p SET n = 'c'").unwrap();
    assert!(client.try_command("alp.apply", &uri, json!({"result": result})).is_err());
    assert_eq!(count(&other, "p"), 2);
}

#[cfg(unix)]
#[test]
fn a_commit_to_the_log_of_a_linked_database_is_noticed() {
    let mut client = Client::start();
    let other = database(&client, "real.db", "wal");
    std::os::unix::fs::symlink("real.db", client.path("d.db")).unwrap();
    let uri = client.open("a.alp", RULES);
    assert_eq!(client.compute(&uri)["status"], "repairable");
    other.execute_batch("DELETE FROM p WHERE id = 2").unwrap();
    client.state_when(&uri, |state| state["status"] == "consistent");
}

#[test]
fn init_writes_a_new_theory_beside_a_database_and_shows_it() {
    let mut client = Client::start();
    database(&client, "d.db", "delete").execute_batch("CREATE UNIQUE INDEX one ON p(id)").unwrap();
    client.write("d.alp", "% Mine.\n");
    let command = json!({"command": "alp.init", "arguments": [{"tables": [client.uri("d.db")]}]});
    let made = client.run(&command).unwrap();
    assert_eq!(string(&made["uri"]), client.uri("d-2.alp"));
    assert_eq!(client.all("window/showDocument")[0]["uri"], made["uri"]);
    let text = std::fs::read_to_string(client.path("d-2.alp")).unwrap();
    assert!(text.contains("\n#unique p: id.\n"), "{text}");
    let uri = client.open("d-2.alp", &text);
    assert_eq!(client.compute(&uri)["status"], "consistent");
    let missing = json!({"command": "alp.init", "arguments": [{"tables": [client.uri("no.csv")]}]});
    assert!(client.run(&missing).unwrap_err().contains("no.csv: there is no such file"));
}
