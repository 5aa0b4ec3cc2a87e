//! `--pick`, `--value`, `--diff`, `--write` and `--in-place`.

use std::fs;

use alp_ide::apply::{self, Choice, Picks};
use alp_ide::{Disk, Project};
use alp_solver::{Control, Settings};

use crate::folder::Folder;

const KEYED: &str = "#load p from \"t.csv\".\n#key p: k.\n";
const TABLE: &str = "k,v\na,1\na,2\nb,1\nb,2\n";

fn keyed() -> Folder {
    Folder::with(&[("a.alp", KEYED), ("t.csv", TABLE)])
}

#[test]
fn nothing_is_chosen_silently() {
    let folder = keyed();
    for (flags, cause) in [
        ("--in-place", "conflict 1 and 1 more have several options"),
        ("--in-place --limit 1", "several options"),
        ("--write out --pick 1=2", "conflict 2 has several options"),
        ("--format sql --pick 2", "say which"),
        ("--diff --pick 1=3,first", "conflict 1 has 2 options, and so no option 3"),
        ("--diff --pick 3=1", "there is no conflict 3"),
        ("--diff --pick 1=1,1=2", "picked twice"),
        ("--diff --pick first --value Y=a", "no picked option invents"),
        ("--pick first", "need one of"),
        ("--in-place --format sql", "only prints"),
    ] {
        folder.refuse(&format!("repair a.alp {flags}"), cause);
    }
    assert_eq!(
        (folder.names(), folder.text("t.csv")),
        (vec!["a.alp".into(), "t.csv".into()], TABLE.into())
    );
}

#[test]
fn a_pick_takes_the_option_that_was_listed() {
    let folder = keyed();
    let listed = folder.repairs("a.alp");
    let row = |group: usize, option: usize| {
        let atom = listed["groups"][group]["options"][option]["retract"][0].as_str().unwrap();
        format!("{}\n", atom[2..atom.len() - 1].replace(' ', ""))
    };
    let diff = folder.succeed("repair a.alp --pick 2=2,first --diff");
    assert!(diff.contains(&format!("-{}", row(1, 1))) && folder.text("t.csv") == TABLE);
    let said = folder.succeed("repair a.alp --pick 2=2,first --in-place");
    assert_eq!(said, "changed t.csv: 2 retractions\n");
    assert_eq!(folder.text("t.csv"), TABLE.replace(&row(0, 0), "").replace(&row(1, 1), ""));
    assert_eq!(folder.succeed("repair a.alp --in-place"), "nothing needs to change\n");
    assert_eq!(folder.names(), ["a.alp", "t.csv"]);
}

#[test]
fn an_invented_value_is_given_or_gets_a_placeholder() {
    let text = "#fixed t/1. #no_retract c/2. t(a). t(b). t(z).\nc(old, z).\n\
                t(T) -> c(_, T). c(C, A), c(C, B) -> A = B.\n";
    let folder = Folder::with(&[("a.alp", text)]);
    assert!(folder.succeed("repair a.alp --write out").contains("placeholders to fill in"));
    folder.assert_consistent("out/a.alp");

    folder.write("a.alp", text.replace(" t(b).", "").replace("c(_, T)", "(exists Y: c(Y, T))"));
    folder.refuse("repair a.alp --in-place --value Y=old", "old");
    folder.succeed("repair a.alp --in-place --value Y=Logic");
    assert!(folder.text("a.alp").contains("c(old, z).\nc(\"Logic\", a).\n"));
}

#[test]
fn a_new_folder_runs_by_itself_and_the_sources_stay() {
    let folder = Folder::with(&[
        ("shared/t.csv", TABLE),
        ("home/t.csv", "k,v\nc,1\n"),
        ("home/in/k.alp", "#key p: k."),
    ]);
    let text =
        "#include \"in/k.alp\".\n#load p from \"../shared/t.csv\".\n#load p from \"t.csv\".\n";
    folder.write("home/a.alp", text);
    folder.succeed("repair home/a.alp --pick first --write out/new");
    assert_eq!(folder.text("out/new/a.alp"), text.replace("../shared/t.csv", "2-t.csv"));
    assert_eq!(folder.text("shared/t.csv"), TABLE);
    folder.assert_consistent("out/new/a.alp");
    fs::create_dir(folder.path("empty")).unwrap();
    folder.succeed("repair home/a.alp --pick first --write empty");
    assert_eq!(fs::read_dir(folder.path("empty")).unwrap().count(), 4);
    folder.refuse("repair home/a.alp --pick first --write home", "it exists already");
}

#[test]
fn a_new_path_keeps_its_quotes_even_if_it_looks_like_a_name() {
    let folder =
        Folder::with(&[("rows", TABLE), ("home/a.alp", &KEYED.replace("t.csv", "../rows"))]);
    folder.succeed("repair home/a.alp --pick first --write out");
    folder.assert_consistent("out/a.alp");
}

#[test]
fn one_file_loaded_several_times_keeps_each_rows_other_facts() {
    let text = "#prefer votes.\n#load gate(flight, gate) from \"t.csv\" source src.\n\
                #load time(flight, time) from \"t.csv\" source src.\n#key gate: flight.\n";
    let table = "src,flight,gate,time\nx,f1,a,9\ny,f1,a,9\nz,f1,b,8\n";
    let folder = Folder::with(&[("a.alp", text), ("t.csv", table)]);
    assert!(folder.succeed("repair a.alp --write out").contains("the kept value replaces"));
    assert_eq!(folder.text("out/t.csv"), table.replace("b,8", "a,8"));

    folder.write("a.alp", text.replace("#key gate: flight.", ":- gate(_, b)."));
    folder.refuse("repair a.alp --in-place", "t.csv:4: `gate(f1, b)` cannot be retracted");
    assert_eq!(folder.text("t.csv"), table);
}

#[test]
fn a_composer_with_sources_is_repaired_in_its_db_facts() {
    let rules = "#abducible insert/1. #abducible retract/1.\n\
                 fact(X, S) :- db(X, S), not retract(X).\nfact(X, composer) :- insert(X).\n\
                 :- retract(X), not db(X, _).\n:- fact(p(a), _).\nmust: fact(p(c), _).\n";
    let folder =
        Folder::with(&[("a.alp", &format!("{rules}db(p(a), s).\ndb(p(b), s).\ndb(p(a), t).\n"))]);
    folder.succeed("repair a.alp --in-place");
    assert_eq!(folder.text("a.alp"), format!("{rules}db(p(b), s).\ndb(p(c), composer).\n"));
}

#[test]
fn an_assumption_is_written_as_a_fact() {
    let folder = Folder::with(&[("a.alp", "#abducible rain/0.\nwet :- rain.\nmust: wet.\n")]);
    folder.succeed("repair a.alp --in-place");
    assert!(folder.text("a.alp").ends_with("\nrain.\n"));
    folder.assert_consistent("a.alp");
}

#[test]
fn with_no_repair_nothing_is_written() {
    let folder = Folder::with(&[("a.alp", "#fixed p/0. p. :- p.")]);
    let (status, out, _) = folder.run("repair a.alp --format sql");
    assert_eq!((status, out.as_str(), folder.run("repair a.alp --write out").0), (1, "", 1));
    assert_eq!(folder.names(), ["a.alp"]);
}

#[test]
fn a_source_that_changed_since_it_was_read_is_not_written() {
    for (name, changed) in [("t.csv", TABLE.replace("b,2", "b,3")), ("a.alp", format!("{KEYED}%"))]
    {
        let folder = keyed();
        let project = Project::open(&folder.path("a.alp"), &Disk).unwrap();
        let answer = alp_solver::repair(&project.program, &Settings::default());
        let picks = Picks { answer: &answer, choices: &[Choice::default()], constraints: None };
        let plan = apply::plan(&project, &picks, &Control::default()).unwrap();
        folder.write(name, &changed);
        let before = folder.text("t.csv");
        for result in [plan.write(&project), plan.write_to(&project, &folder.path("out"))] {
            assert!(result.unwrap_err().contains(&format!("{name}: it has changed since")));
        }
        assert_eq!((folder.text("t.csv"), folder.names().len()), (before, 2));
    }
}

#[test]
fn a_file_that_cannot_be_written_leaves_the_others_alone() {
    let text = format!("{KEYED}p(a, 3). :- p(a, 3).");
    let folder = Folder::with(&[("a.alp", &text), ("t.csv", TABLE)]);
    let mut permissions = fs::metadata(folder.path("t.csv")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("t.csv"), permissions).unwrap();
    folder.refuse("repair a.alp --pick first --in-place", "t.csv: it is read-only");
    assert_eq!((folder.text("a.alp"), folder.names().len()), (text, 2));
}

/// A limit on file size stands for a full disk where its signal is ignored, and else for a kill.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_midway_loses_nothing() {
    let table: String = (0..2000).fold(TABLE.to_owned(), |text, n| text + &format!("k{n},1\n"));
    for trap in ["trap '' XFSZ;", ""] {
        let folder = Folder::with(&[("a.alp", KEYED), ("t.csv", &table)]);
        for target in ["--in-place", "--write out"] {
            let script = format!(
                "{trap} ulimit -c 0; ulimit -f 4; exec \"$0\" repair a.alp --pick first {target}"
            );
            let mut shell = std::process::Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_alp")]).current_dir(folder.path(""));
            let status = shell.output().unwrap().status;
            assert_eq!(status.code(), (!trap.is_empty()).then_some(2));
            assert_eq!(folder.text("t.csv"), table);
            assert!(!folder.path("out").exists() && (trap.is_empty() || folder.names().len() == 2));
        }
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("a.alp", KEYED), ("real.csv", TABLE)]);
    symlink("real.csv", folder.path("t.csv")).unwrap();
    fs::set_permissions(folder.path("real.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    folder.succeed("repair a.alp --pick first --in-place");
    assert!(folder.path("t.csv").is_symlink() && folder.text("real.csv").lines().count() == 3);
    assert_eq!(fs::metadata(folder.path("real.csv")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_write_ends_with_what_it_did_to_each_file() {
    let text = format!("{KEYED}p(a, 3). :- p(a, 3). must: p(c, _).");
    let folder = Folder::with(&[("a.alp", &text), ("t.csv", TABLE)]);
    let (status, _, told) = folder.run("repair a.alp --pick first --in-place");
    assert_eq!(
        (status, told.as_str()),
        (0, "a.alp: 1 fact deleted; t.csv: 2 rows deleted, 1 added\n")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn other_names_the_owner_and_attributes_stay() {
    use std::os::unix::fs::{MetadataExt, chown};

    use rustix::fs::{XattrFlags, getxattr, setxattr};
    for is_linked in [false, true] {
        let folder = keyed();
        let path = folder.path("t.csv");
        if fs::metadata(&path).unwrap().uid() == 0 {
            chown(&path, Some(12), Some(34)).unwrap();
        }
        if is_linked {
            fs::hard_link(&path, folder.path("other.csv")).unwrap();
        }
        let tagged = setxattr(&path, "user.tag", b"x", XattrFlags::empty());
        let attributes = || {
            let (file, mut tag) = (fs::metadata(&path).unwrap(), [0]);
            let found = getxattr(&path, "user.tag", &mut tag[..]);
            (found.is_ok(), tag, file.uid(), file.gid(), file.nlink(), file.mode())
        };
        let before = attributes();
        assert_eq!(before.0, tagged.is_ok());
        folder.succeed("repair a.alp --pick first --in-place");
        assert_eq!((attributes(), folder.text("t.csv").lines().count()), (before, 3));
        assert_eq!(folder.names().len(), 2 + usize::from(is_linked));
    }
}

/// The limit on file size lets the CSV be replaced, and kills the commit that grows the database.
#[cfg(unix)]
#[test]
fn after_a_kill_between_two_files_the_next_command_finishes_or_rolls_back() {
    use crate::sqlite::{ask, database};
    for (trap, flag, expected) in [
        ("", "--finish", ("k\n2\n", "2")),
        ("", "--roll-back", ("k\n1\n2\n", "1,2")),
        ("trap '' XFSZ;", "", ("k\n1\n2\n", "1,2")),
    ] {
        let folder = database(
            "#load p from \"t.csv\". #load p from \"d.db\" table p. :- p(1).",
            "CREATE TABLE log(x); CREATE TABLE p(k); INSERT INTO p VALUES (1), (2);
             CREATE TRIGGER t AFTER DELETE ON p BEGIN INSERT INTO log SELECT zeroblob(300000); END;",
        );
        folder.write("t.csv", "k\n1\n2\n");
        let script =
            format!("{trap} ulimit -c 0; ulimit -f 128; exec \"$0\" repair a.alp --in-place");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_alp")]).current_dir(folder.path(""));
        let ended = shell.output().unwrap();
        if flag.is_empty() {
            assert!(String::from_utf8(ended.stderr).unwrap().contains("nothing was written"));
        } else {
            assert_eq!((ended.status.code(), folder.text("t.csv").as_str()), (None, "k\n2\n"));
            folder.refuse("repair a.alp --in-place", "a repair was interrupted");
            folder.succeed(&format!("repair a.alp {flag}"));
        }
        let rows = ask(&folder, "d.db", "SELECT group_concat(k) FROM p");
        assert_eq!((folder.text("t.csv").as_str(), rows.as_str()), expected);
        assert_eq!(folder.names(), ["a.alp", "d.db", "t.csv"]);
    }
}
