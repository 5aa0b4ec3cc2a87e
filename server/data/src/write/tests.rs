//! Writes that stop after each of their steps, as a kill would leave them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::Connection;

use crate::{Batch, Layout, Recovery, RowEdits, Table, Transaction, Unfinished, read_text};

/// Two files in two folders, the second with another name, and a database.
struct Scene(tempfile::TempDir);

const OLD: [&str; 3] = ["old a\n", "the old b\n", "1,2"];
const NEW: [&str; 3] = ["new a\n", "new b\n", "2"];

impl Scene {
    fn new() -> Scene {
        let scene = Scene(tempfile::tempdir().unwrap());
        fs::create_dir(scene.path("sub")).unwrap();
        fs::write(scene.path("a"), OLD[0]).unwrap();
        fs::write(scene.path("sub/b"), OLD[1]).unwrap();
        fs::hard_link(scene.path("sub/b"), scene.path("link")).unwrap();
        scene.database().execute_batch("CREATE TABLE t(x); INSERT INTO t VALUES (1), (2)").unwrap();
        scene
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn database(&self) -> Connection {
        Connection::open(self.path("d")).unwrap()
    }

    fn batch(&self) -> Batch {
        let mut batch = Batch::default();
        for (name, new) in ["a", "sub/b"].into_iter().zip(NEW) {
            batch.replace(&self.path(name), &read_text(&self.path(name)).unwrap(), new).unwrap();
        }
        let table = Arc::new(Table::read(&self.path("d"), None, &Layout::default()).unwrap());
        let edits = RowEdits { delete: [0].into(), ..RowEdits::default() };
        let transaction = Transaction::new(&self.path("d"), vec![(table, edits)]);
        batch.execute(&self.path("d"), &transaction).unwrap();
        batch
    }

    fn interrupted_after(steps: usize) -> Scene {
        let scene = Scene::new();
        let mut batch = scene.batch();
        let _journal = batch.journal().unwrap();
        (0..steps).for_each(|step| batch.take(step).unwrap());
        assert!(Unfinished::of(&scene.path("a")).unwrap().error().is_passing());
        scene
    }

    fn contents(&self) -> [String; 3] {
        let text = |name| fs::read_to_string(self.path(name)).unwrap();
        let rows = self.database().query_row("SELECT group_concat(x) FROM t", [], |row| row.get(0));
        [text("a"), text("link"), rows.unwrap()]
    }

    fn recover(&self, name: &str, how: Recovery) -> Result<Vec<PathBuf>, String> {
        let unfinished = Unfinished::of(&self.path(name)).unwrap();
        assert!(!unfinished.error().is_passing());
        unfinished.recover(how)
    }

    fn is_tidy(&self) -> bool {
        let count = |folder: &Path| fs::read_dir(folder).unwrap().count();
        (count(self.0.path()), count(&self.path("sub"))) == (4, 1)
    }
}

#[test]
fn a_whole_write_leaves_nothing_behind() {
    let scene = Scene::new();
    scene.batch().commit().unwrap();
    assert!(scene.contents() == NEW && scene.is_tidy());
}

#[test]
fn after_any_step_it_can_be_finished_or_rolled_back_from_any_file() {
    for (steps, name) in ["d", "sub/b", "a"].into_iter().enumerate() {
        for (how, expected) in [(Recovery::Finish, NEW), (Recovery::RollBack, OLD)] {
            let scene = Scene::interrupted_after(steps);
            assert_eq!(scene.recover(name, how).unwrap().len(), 3);
            assert!(scene.contents() == expected && scene.is_tidy(), "{steps} {how:?}");
        }
    }
}

#[test]
fn a_commit_is_not_taken_back() {
    let scene = Scene::interrupted_after(3);
    assert!(scene.recover("a", Recovery::RollBack).unwrap_err().contains("can only be finished"));
    scene.recover("a", Recovery::Finish).unwrap();
    assert!(scene.contents() == NEW && scene.is_tidy());
}

#[test]
fn a_half_overwritten_file_is_made_whole() {
    for (how, expected) in [(Recovery::Finish, NEW), (Recovery::RollBack, OLD)] {
        let scene = Scene::interrupted_after(1);
        fs::write(scene.path("sub/b"), "new old b\n").unwrap();
        scene.recover("a", how).unwrap();
        assert_eq!(scene.contents(), expected);
    }
}

#[test]
fn later_work_is_never_overwritten() {
    for name in ["a", "sub/b"] {
        let scene = Scene::interrupted_after(1);
        fs::write(scene.path(name), "typed since\n").unwrap();
        let before = scene.contents();
        for how in [Recovery::Finish, Recovery::RollBack] {
            assert!(scene.recover("d", how).unwrap_err().contains("has changed since"));
        }
        assert_eq!(scene.contents(), before);
    }
    let scene = Scene::interrupted_after(1);
    scene.database().execute_batch("INSERT INTO t VALUES (3)").unwrap();
    assert!(scene.recover("a", Recovery::Finish).unwrap_err().contains("has changed since"));
    scene.recover("a", Recovery::RollBack).unwrap();
    assert_eq!(scene.contents(), [OLD[0], OLD[1], "1,2,3"]);
}

#[test]
fn no_write_starts_on_top_of_an_interrupted_one() {
    let scene = Scene::interrupted_after(1);
    let text = read_text(&scene.path("a")).unwrap();
    assert!(crate::replace_text(&scene.path("a"), &text, "").unwrap_err().contains("interrupted"));
}
