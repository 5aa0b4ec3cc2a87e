// Apply on tables: it changes the rows that were meant, and says what it did.
import assert from "node:assert/strict";
import fs from "node:fs";
import { suite } from "./suite.js";
import { eventually } from "./workbench.js";

const rules = (path) => `#load p from "${path}".\nno_two: p(2, _) -> false.\n`;
const rows = "id,n\n1,al\n2,bob\n3,cy\n";
const test = suite({
  settings: { "alp.logLevel": "info" },
  files: {
    "closed.alp": rules("closed.csv"),
    "closed.csv": rows,
    "returns.alp": rules("returns.csv"),
    "returns.csv": rows.replace("al", '"x\ry"'),
    "linked.alp": rules("../link/linked.csv"),
    "linked.csv": rows,
    "outer.alp": '% Rules.\n#include "inner.alp".\n:- p(2).\n',
    "fresh.csv": rows,
    "misread.alp": "% Rules.\n#fixed master/2.\nmaster(a, b, c).\n:- master(a, _, _).\n",
    "inner.alp": "p(1).\np(2).\n",
  },
});

test("a table that was not open is edited, and saved from the report", async (code) => {
  await code.open("closed.alp");
  await code.clickLens("Compute repairs", code.lens(/^Apply$/));
  await code.command("ALP: Apply All Repairs");
  const report = code.toast(/closed\.csv: 1 row deleted/);
  await report.waitFor();
  assert.equal(code.read("closed.csv"), rows);
  await report.getByRole("button", { name: "Save All" }).click();
  await eventually(() => assert.equal(code.read("closed.csv"), "id,n\n1,al\n3,cy\n"));
});

test("a table whose line ends the editor would change is written after a question", async (code) => {
  await code.open("returns.alp");
  await code.clickLens("Compute repairs", code.lens(/^Apply$/));
  await code.command("ALP: Apply All Repairs");
  await code.toast("cannot undo").getByRole("button", { name: "Write" }).click();
  await code.lens("consistent").waitFor();
  assert.equal(code.read("returns.csv"), 'id,n\n1,"x\ry"\n3,cy\n');
  await code.command("Notifications: Clear All Notifications");
});

test("unsaved rows behind a linked folder are seen", async (code) => {
  fs.symlinkSync(code.folder, `${code.home}/link`);
  await code.open("linked.csv");
  await code.page.keyboard.press("End");
  await code.page.keyboard.insertText("\n0,new");
  await code.open("linked.alp");
  await code.clickLens("Compute repairs", code.lens(/^Apply$/));
  await code.command("ALP: Apply All Repairs");
  await code.lens("consistent").waitFor();
  await code.open("linked.csv");
  assert.equal(await code.text("linked.csv"), "id,n\n0,new\n1,al\n3,cy\n");
});

test("an #include leads to the conflict in its file", async (code) => {
  await code.open("outer.alp");
  await code.clickLens("Compute repairs", code.lens("Go to inner.alp:2"));
  await code.clickLens("Go to inner.alp:2", code.editor("inner.alp"));
  await code.cursorAt(2);
});

test("a misreading stands with the result, and Apply asks first", async (code) => {
  await code.open("misread.alp");
  await code.clickLens("Compute repairs", code.lens(/warning: .*master/));
  await code.command("ALP: Apply All Repairs");
  await code.toast("may be wrong").getByRole("button", { name: "Apply anyway" }).click();
  await code.toast("misread.alp: 1 fact deleted.").waitFor();
  await code.command("Notifications: Clear All Notifications");
});

test("a theory is made from the tables that are ticked", async (code) => {
  await code.command("ALP: Create a Theory from Tables...");
  await code.row("fresh.csv").click();
  await code.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await code.clickLens("Compute repairs", code.lens("consistent"));
  assert.match(code.read("fresh.alp"), /#load fresh from "fresh.csv"/);
});

test("the log tells of the server's phases", async (code) => {
  await code.open("closed.alp");
  await code.lens("Compute repairs").waitFor();
  await code.command("ALP: Show Log");
  await code.page
    .locator(".view-line", { hasText: /INFO\s.*alp/ })
    .first()
    .waitFor();
});
