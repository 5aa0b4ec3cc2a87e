//! References and rename reach every project that shares a name, open or not.

use serde_json::{Value, json};

use crate::client::Client;

const RULES: &str = "busy(T) :- teaches(_, T).\n";

/// The files that a rename edits, each with its number of edits.
fn renamed(client: &mut Client, uri: &str, old: &str, new: &str) -> Result<Vec<String>, Value> {
    let mut params = client.at(uri, old);
    params["newName"] = json!(new);
    let edit =
        client.try_request("textDocument/rename", params).map_err(|it| it["message"].clone())?;
    let describe = |change: &Value| {
        let name = change["textDocument"]["uri"].as_str().unwrap().rsplit('/').next().unwrap();
        format!("{name} {}", change["edits"].as_array().unwrap().len())
    };
    Ok(edit["documentChanges"].as_array().unwrap().iter().map(describe).collect())
}

#[test]
fn a_file_that_includes_this_one_need_not_be_open() {
    let mut client = Client::start();
    let main =
        client.write("main.alp", "#include \"rules.alp\". #include \"more.alp\".\n:- busy(a).");
    client.write("more.alp", ":- busy(b), busy(c).");
    client.write("other.alp", "#include \"more.alp\". busy(d).");
    client.write("unrelated.alp", "#include \"apart.alp\". busy(e).");
    client.write("apart.alp", ":- busy(e).");
    client.write("rules.alp", "% not saved yet");
    let rules = client.open("rules.alp", RULES);
    assert_eq!(
        renamed(&mut client, &rules, "busy", "works").unwrap(),
        ["rules.alp 1", "main.alp 1", "more.alp 2", "other.alp 1"]
    );
    assert_eq!(renamed(&mut client, &rules, "T)", "U").unwrap(), ["rules.alp 2"]);

    let mut params = client.at(&rules, "busy");
    params["context"] = json!({"includeDeclaration": false});
    let found = client.request("textDocument/references", params);
    assert_eq!(found.as_array().unwrap().len(), 4, "{found}");
    assert_eq!(found[0]["uri"], main);
    assert_eq!(found[0]["range"]["start"], json!({"line": 1, "character": 3}));
}

#[test]
fn a_second_root_follows_only_the_names_of_the_shared_file() {
    let mut client = Client::start();
    client.write("rules.alp", RULES);
    let one = client.open("one.alp", "#include \"rules.alp\". :- busy(a). own(a).");
    client.open("two.alp", "#include \"rules.alp\". :- busy(b). own(b). taken(b).");
    assert_eq!(
        renamed(&mut client, &one, "busy", "works").unwrap(),
        ["one.alp 1", "rules.alp 1", "two.alp 1"]
    );
    assert_eq!(renamed(&mut client, &one, "own", "mine").unwrap(), ["one.alp 1"]);
    assert_eq!(
        renamed(&mut client, &one, "busy", "taken").unwrap_err(),
        "in two.alp, `taken` is already in use"
    );
}

#[test]
fn the_search_covers_the_workspace_but_not_what_is_hidden_or_built() {
    let mut client = Client::start();
    for folder in ["lib", ".backup", "target"] {
        std::fs::create_dir(client.path(folder)).unwrap();
    }
    client.write("target/CACHEDIR.TAG", "");
    client.write("main.alp", "#include \"lib/rules.alp\". :- busy(a).");
    for copy in [".backup/main.alp", "target/main.alp"] {
        client.write(copy, "#include \"../lib/rules.alp\". :- busy(a).");
    }
    let rules = client.open("lib/rules.alp", RULES);
    assert_eq!(renamed(&mut client, &rules, "busy", "works").unwrap(), ["rules.alp 1"]);
    let added = json!([{"uri": client.uri(""), "name": "all"}]);
    let event = json!({"event": {"added": added, "removed": []}});
    client.notify("workspace/didChangeWorkspaceFolders", event);
    assert_eq!(
        renamed(&mut client, &rules, "busy", "works").unwrap(),
        ["rules.alp 1", "main.alp 1"]
    );
}

#[test]
fn without_a_workspace_the_search_covers_the_checkout() {
    let mut client = Client::start();
    for folder in ["lib", ".git"] {
        std::fs::create_dir(client.path(folder)).unwrap();
    }
    client.write("main.alp", "#include \"lib/rules.alp\". :- busy(a).");
    let rules = client.open("lib/rules.alp", RULES);
    assert_eq!(
        renamed(&mut client, &rules, "busy", "works").unwrap(),
        ["rules.alp 1", "main.alp 1"]
    );
}
