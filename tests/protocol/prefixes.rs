//! Every half-typed version of a file through the real server: no request fails. The module
//! `typing_tests` of `alp_ide` goes on to every position of every example.

use serde_json::json;

use crate::client::Client;
use crate::editor::TEACHERS;

const REQUESTS: [&str; 15] = [
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "documentHighlight",
    "documentSymbol",
    "documentLink",
    "foldingRange",
    "selectionRange",
    "semanticTokens/full",
    "semanticTokens/range",
    "formatting",
    "rangeFormatting",
    "prepareRename",
    "rename",
];

#[test]
fn typing_a_file_with_live_repairs_breaks_no_request() {
    let text = format!(
        "{TEACHERS}#source web trust 2.\n#load room from \"rooms.csv\".\n#key room: course.\n\
         room{{course: art, room: r9}}.\nlist([a|[b]], f(1.5)) @ 3.\n?- room(C, _).\n"
    );
    let mut client = Client::start();
    client.write("rooms.csv", "course,room\nart,r1\nart,r2\n");
    let uri = client.open("a.alp", "");
    client.compute(&uri);
    for (offset, character) in text.char_indices() {
        client.edit(&uri, offset..offset, &character.to_string());
        client.lenses(&uri);
        client.hints(&uri);
        client.command("alp.marks", &uri, json!({}));
        client.command("alp.conflicts", &uri, json!({}));
        ask_the_rest(&mut client, &uri, offset);
        let line = text[..offset].rfind('\n').map_or(0, |end| end + 1);
        for at in (line..=offset).filter(|&at| text.is_char_boundary(at)).step_by(5) {
            let (document, position) = (json!({"uri": uri}), client.position_at(&uri, at));
            client.request(
                "textDocument/hover",
                json!({"textDocument": document, "position": position}),
            );
            let range = json!({"start": position, "end": position});
            let params =
                json!({"textDocument": document, "range": range, "context": {"diagnostics": []}});
            client.request("textDocument/codeAction", params);
        }
    }
    assert_eq!(client.settle(&uri)["conflicts"], 2);
    assert!(client.all("window/showMessage").is_empty());
}

/// Each request reads its own fields of the one object.
fn ask_the_rest(client: &mut Client, uri: &str, offset: usize) {
    let position = client.position_at(uri, offset);
    let params = json!({
        "textDocument": {"uri": uri},
        "position": position,
        "positions": [position],
        "range": {"start": client.position_at(uri, 0), "end": position},
        "options": {"tabSize": 4, "insertSpaces": true},
        "newName": "new",
    });
    for name in REQUESTS {
        let mut params = params.clone();
        if name == "references" {
            params["context"] = json!({"includeDeclaration": true});
        }
        if let Err(error) = client.try_request(&format!("textDocument/{name}"), params) {
            let is_refusal = name.to_lowercase().contains("rename") && error["code"] == -32803;
            assert!(is_refusal, "{name} at {offset}: {error}");
        }
    }
    client.request("workspace/symbol", json!({"query": ""}));
}
