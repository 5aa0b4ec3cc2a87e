// Which server runs, and what the user is told when it is missing or crashes.
import assert from "node:assert/strict";
import fs from "node:fs";
import { suite } from "./suite.js";
import { eventually } from "./workbench.js";

const test = suite({
  trusted: false,
  files: {
    "a.alp": "p(a).\n:- p(a).\n",
    ".vscode/settings.json": JSON.stringify({ "alp.serverPath": "/no/such/workspace-alp" }),
  },
});

test("an untrusted workspace cannot choose the server", async (code) => {
  await code.page.getByText("Restricted Mode").first().waitFor();
  await code.open("a.alp");
  await code.lens("Compute repairs").waitFor();
});

test("a changed setting reaches the server, and stale marks look different", async (code) => {
  await code.open("a.alp");
  await code.configure({ "alp.liveRepairs": false });
  await code.command("ALP: Compute Repairs");
  await code.lens("Repair 1 of 1").waitFor();
  await code.page.keyboard.press("Control+End");
  await code.page.keyboard.insertText("p(b).");
  await code.status.locator(".codicon-history").waitFor();
  await code.command("ALP: Apply Repair at Cursor");
  await code.toast(/changed/).waitFor();
});

test("a missing server gives the remedy", async (code) => {
  await code.open("a.alp");
  await code.configure({ "alp.serverPath": "/no/such/alp" });
  await code.toast("/no/such/alp was not found. Correct the setting alp.serverPath").waitFor();
  await code.status.getByText("no server").waitFor();
});

test("a crashed server restarts once, and then gives the remedy", async (code) => {
  const pids = `${code.home}/pids`;
  const server = `#!/bin/sh\n[ "$1" = lsp ] && echo $$ >>"${pids}"\nexec "${code.home}"/extensions/alp.*/bin/alp "$@"\n`;
  code.write("../server", server, 0o755);
  await code.open("a.alp");
  await code.configure({ "alp.serverPath": "~/server" });

  async function kill(nth) {
    const pid = await eventually(() => {
      const line = fs.readFileSync(pids, "utf8").split("\n")[nth];
      assert.ok(line);
      return Number(line);
    });
    await code.status.getByText("Compute repairs").waitFor();
    process.kill(pid, "SIGKILL");
  }
  await kill(0);
  await code.toast("crashed and is being restarted").waitFor();
  await kill(1);
  await code.toast("crashed again").getByRole("button", { name: "Restart Server" }).click();
  await code.status.getByText("Compute repairs").click();
  await code.lens("Repair 1 of 1").waitFor();
});
