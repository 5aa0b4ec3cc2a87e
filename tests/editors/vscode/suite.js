// Gives a test file one VS Code for all its tests, which each start with no editor open.
import { after, before, test } from "node:test";
import { Workbench } from "./workbench.js";

export function suite(options) {
  let code;
  before(async () => (code = await Workbench.start(options)));
  after(() => code?.stop());
  return (name, body) =>
    test(name, () =>
      code.watch(name, async () => {
        await code.closeAll();
        await body(code);
      }),
    );
}
