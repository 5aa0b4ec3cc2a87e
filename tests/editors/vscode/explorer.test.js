// The repair explorer.
import assert from "node:assert/strict";
import { suite } from "./suite.js";
import { eventually, example } from "./workbench.js";

const range = (count) => Array.from({ length: count }, (_, index) => index + 1);
const markup = "<img src=x onerror=alert(1)>";

const test = suite({
  files: {
    "teachers.alp": example("teachers.alp"),
    "many.alp": [
      "one: p(K, A), p(K, B) -> A = B.",
      "never: :- q(_).",
      "#source left.",
      ...range(3000).map((key) => `p(${key}, a).`),
      "#source right.",
      ...range(3000).map((key) => `p(${key}, b).`),
      "#source odd.",
      "q(1). q(2).",
    ].join("\n"),
    "group.alp": ["one: p(A), p(B) -> A = B.", ...range(1000).map((row) => `p(${row}).`)].join(
      "\n",
    ),
    "staff.alp":
      '#prefer votes.\n#load staff(name, room) from "staff.csv" source site.\n#key staff: name.\n',
    "staff.csv": `site,name,room\nhr,ada,lab\nweb,ada,${markup}\nwiki,ada,lab\nhr,bo,hall\n`,
  },
});

async function explore(code, name) {
  await code.open(name);
  await code.lens("Compute repairs").waitFor();
  await code.command("ALP: Open Repair Explorer");
  await code.explorer.getByRole("radio").first().waitFor();
  return code.explorer;
}

test("choose an option, give a value, preview and apply", async (code) => {
  const explorer = await explore(code, "teachers.alp");
  await explorer.getByRole("heading", { name: "4 options" }).waitFor();
  await explorer.getByRole("radio", { name: /insert teaches\(C, n3\)/ }).click();
  await code.lens(/Repair \d of 4.*insert teaches\(C, n3\)/).waitFor();
  await explorer.getByRole("row", { name: "website 1 of 2 retracted" }).waitFor();

  const apply = explorer.getByRole("button", { name: "Apply option" });
  await explorer.getByLabel("Value of C").fill("c1");
  await explorer.getByRole("alert").filter({ hasText: "c1" }).waitFor();
  assert.ok(await apply.isDisabled());
  await explorer.getByLabel("Value of C").fill("logic");
  await explorer.getByRole("button", { name: "Preview", exact: true }).click();
  await code.page
    .locator(".monaco-diff-editor .view-line", { hasText: /teaches\(logic,\sn3\)/ })
    .waitFor();

  await apply.click();
  await explorer.getByText("Every constraint holds").waitFor();
  await code.command("File: Save All Files");
  const repaired = example("teachers.alp").replace("teaches(c2, n3)", "teaches(logic, n3)");
  await eventually(() => assert.equal(code.read("teachers.alp"), repaired));
  assert.deepEqual(code.blocked, []);
});

test("thousands of conflicts: scrolling, keys and filters", async (code) => {
  const explorer = await explore(code, "many.alp");
  await explorer.getByRole("heading", { name: "3,002 conflicts" }).waitFor();
  const list = explorer.getByRole("listbox");
  const selected = list.getByRole("option", { selected: true });
  assert.ok((await list.getByRole("option").count()) < 200);

  await list.press("End");
  await selected.getByText("q(2)", { exact: true }).waitFor();
  await explorer.getByLabel("Filter by constraint").selectOption({ label: "one (3,000)" });
  await selected.getByText("p(1, a), p(1, b)").waitFor();
  await list.press("End");
  await selected.getByText("p(3000, a), p(3000, b)").waitFor();
  await list.press("Enter");
  await code.cursorAt(3003);

  await explorer.getByRole("radio", { name: /retract p\(3000, b\)/ }).click();
  await explorer.getByRole("button", { name: "p(3000, b)" }).click();
  await code.cursorAt(6004);
  await eventually(async () => assert.match((await code.marks("many.alp")).struck, /p\(3000, b\)/));

  await explorer.getByLabel("Filter by source").selectOption({ label: "odd (2)" });
  await explorer.getByText("No conflict passes these filters").waitFor();
  await explorer.getByLabel("Filter by constraint").selectOption({ label: "Any constraint" });
  await explorer.getByRole("heading", { name: "2 of 3,002 conflicts" }).waitFor();

  await explorer.getByRole("button", { name: "Apply all" }).click();
  await explorer.getByText("Every constraint holds").waitFor();
});

test("a group of a thousand facts is drawn in part, and says so", async (code) => {
  const explorer = await explore(code, "group.alp");
  await explorer.getByText("One of 1,000 facts").waitFor();
  await explorer.getByRole("heading", { name: "The first 20 of 1,000 options" }).waitFor();
});

test("the graph leads to CSV rows, whose text stays text", async (code) => {
  const explorer = await explore(code, "staff.alp");
  await explorer.getByRole("button", { name: markup }).waitFor();
  assert.equal(await explorer.locator("img").count(), 0);

  const graph = explorer.getByRole("application");
  await graph.press("ArrowRight");
  await explorer.getByText(/^kept: .*lab.*from hr, wiki/).waitFor();
  await graph.press("ArrowRight");
  await explorer.getByText(/^retracted: .*from web/).waitFor();
  await graph.press("Enter");
  await code.editor("staff.csv").waitFor();
  await code.cursorAt(3);
  await eventually(async () => assert.match((await code.marks("staff.csv")).struck, /onerror/));

  const { width, height } = await graph.boundingBox();
  await graph.click({ position: { x: width / 4, y: height / 2 } });
  await code.cursorAt(2);

  await explorer.getByRole("button", { name: "Apply all" }).click();
  await explorer.getByText("Every constraint holds").waitFor();
  await code.command("File: Save All Files");
  await eventually(() =>
    assert.equal(code.read("staff.csv"), "site,name,room\nhr,ada,lab\nwiki,ada,lab\nhr,bo,hall\n"),
  );
  assert.deepEqual(code.blocked, []);
});
