// Keeps the extension's manifest in step with the workspace, its code and its manual.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

const read = (name) => fs.readFileSync(new URL(`../../../${name}`, import.meta.url), "utf8");
const { version, contributes } = JSON.parse(read("editors/vscode/package.json"));
const manual = read("docs/vscode.md");

test("the extension has the server's version", () => {
  assert.equal(version, read("Cargo.toml").match(/^version = "(.*)"/m)[1]);
});

test("each command is implemented and in the manual", () => {
  const code = read("editors/vscode/src/commands.ts");
  for (const { command, title } of contributes.commands) {
    assert.match(code, new RegExp(`^    ${command.replace("alp.", "")}[:,]`, "m"));
    assert.ok(manual.includes(title), title);
  }
});

test("each setting, snippet and abbreviation is in the manual", () => {
  const snippets = Object.values(JSON.parse(read("editors/vscode/snippets.json")));
  const abbreviations = Object.keys(JSON.parse(read("editors/vscode/symbols.json")));
  for (const name of [
    ...Object.keys(contributes.configuration.properties),
    ...snippets.map(({ prefix }) => prefix),
    ...abbreviations.map((abbreviation) => `\\${abbreviation}`),
  ]) {
    assert.ok(manual.includes(`\`${name}\``), name);
  }
});
