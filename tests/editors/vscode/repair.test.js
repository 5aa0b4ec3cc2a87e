// The main job and the rest of what happens in the text editor, with the extension's own server.
import assert from "node:assert/strict";
import { suite } from "./suite.js";
import { eventually, example } from "./workbench.js";

const teachers = example("teachers.alp");
const test = suite({
  files: {
    "teachers.alp": teachers,
    "marks.alp": teachers,
    "documents.alp": teachers,
    "keys.alp": "one: p(K, A), p(K, B) -> A = B.\np(1, a).\np(1, b).\np(2, a).\np(2, b).\n",
    "flounders.alp": ":- not p(X).\np(a).\n",
    "typing.alp": "",
    "notes.md": "```alp\nforall X: p(X).\n```\n",
  },
});

test("the main job: a warning, a hover, the lens, Apply, consistent", async (code) => {
  const { page } = code;
  await code.open("teachers.alp");
  await code.lens("Compute repairs").waitFor();

  await code.command("View: Focus Problems (Errors, Warnings, Infos)");
  const warning = page.locator(".markers-panel .monaco-list-row", { hasText: "floundering" });
  await code.command("View: Focus Active Editor Group");
  await page.keyboard.press("Control+End");
  await page.keyboard.type(":- teacher(T), not teaches(Y, T).", { delay: 30 });
  await warning.waitFor();
  await page.keyboard.press("Escape");
  for (let step = 0; step < ", T).".length; step++) await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("_");
  await warning.waitFor({ state: "detached" });
  await code.command("File: Revert File");
  await code.command("View: Toggle Panel Visibility");

  await eventually(async () => {
    await page.mouse.move(0, 0);
    await code
      .editor("teachers.alp")
      .locator(".view-line")
      .getByText("forall", { exact: true })
      .hover();
    await page
      .locator(".monaco-hover", { hasText: /:-\steacher\(T\),\snot\s/ })
      .waitFor({ timeout: 5000 });
  });

  await page.keyboard.press("Control+Home");
  await page.keyboard.press("Alt+PageUp");
  await page.mouse.move(0, 0);
  await code.clickLens("Compute repairs", code.lens("4 repairs (cardinality)"));
  await code.lens("Repair 1 of 4").waitFor();
  await code.clickLens("Next", code.lens(/Repair [23] of 4/));
  await code.clickLens(/^Apply$/, code.lens("consistent"));
  await code.status.getByText(/consistent/i).waitFor();
  await page.locator(".tab.dirty").waitFor();

  await code.command("View: Focus Active Editor Group");
  await page.keyboard.press("Control+Z");
  await code.lens("4 repairs (cardinality)").waitFor();
  await page.locator(".tab.dirty").waitFor({ state: "detached" });
});

test("the shown repair is a diff in place", async (code) => {
  await code.open("marks.alp");
  await code.status.getByText("Compute repairs").click();
  await code.status.getByText("4 repairs").waitFor();
  await code.command("ALP: Pick an Option...");
  await code.row(/insert teaches\(C, n3\)/).click();
  await eventually(async () =>
    assert.deepEqual(await code.marks("marks.alp"), {
      struck: "teaches(c2, n3).",
      ghosts: ["+ teaches(C, n3) where C ≠ c1, c2"],
    }),
  );

  await code.command("ALP: Clear Repairs");
  await eventually(async () =>
    assert.deepEqual(await code.marks("marks.alp"), { struck: "", ghosts: [] }),
  );
});

test("the derivation and the meta-theory are read-only documents", async (code) => {
  const { page } = code;
  await code.open("documents.alp");
  await code.clickLens("Compute repairs", code.lens("Why?"));
  const shown = page.locator('.monaco-editor[data-uri^="alp:"]');
  await code.clickLens("Why?", shown.getByText("one_teacher").first());

  await code.command("ALP: Show Meta-Theory");
  await shown.getByText("abducible").first().click();
  await page.keyboard.type("x");
  await page.getByText("Cannot edit in read-only editor").first().waitFor();
});

test("the palette's commands act on the conflict at the cursor", async (code) => {
  await code.open("keys.alp");
  await code.command("ALP: Compute Repairs");
  await code.status.getByText("4 repairs").waitFor();
  await code.command("ALP: Go to Previous Conflict");
  await code.cursorAt(4);
  await code.command("ALP: Show Next Option");
  await code.lens("Repair 2 of 2: retract p(2, ").waitFor();
  await code.command("ALP: Apply Repair at Cursor");
  await code.status.getByText("2 repairs").waitFor();
  assert.match(await code.text("keys.alp"), /p\(1, b\)\.\np\(2, [ab]\)\.\n$/);
});

test("a diagnostic's code opens its page", async (code) => {
  await code.open("flounders.alp");
  await code.command("View: Focus Problems (Errors, Warnings, Infos)");
  await code.page.locator(".markers-panel a", { hasText: "floundering" }).click();
  await code
    .editor("floundering.md")
    .locator(".view-line", { hasText: "floundering" })
    .first()
    .waitFor();
  await code.command("View: Toggle Panel Visibility");
});

test("abbreviations become symbols, but not in quotes", async (code) => {
  await code.open("typing.alp");
  await code.page.keyboard.type('\\forall X (p(X) \\to X \\ne "\\to" \\or \\neg q).', {
    delay: 100,
  });
  await eventually(async () =>
    assert.equal(await code.text("typing.alp"), '∀ X (p(X) → X ≠ "\\to" ∨ ¬ q).'),
  );
});

test("a Markdown fence is highlighted", async (code) => {
  await code.open("notes.md");
  await code
    .editor("notes.md")
    .locator(".view-line")
    .getByText("forall", { exact: true })
    .waitFor();
});

test("the walkthrough's example works in an unsaved file", async (code) => {
  await code.command("Welcome: Open Walkthrough...");
  await code.row("Get Started with ALP").click();
  await code.page
    .locator(".getting-started-step")
    .getByRole("button", { name: "Open an Example" })
    .last()
    .click();
  await code.clickLens("Compute repairs", code.lens("4 repairs (cardinality)"));
});
