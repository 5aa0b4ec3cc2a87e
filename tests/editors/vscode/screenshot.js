// Usage: node screenshot.js FILE. Pictures the example's repair, with the explorer beside it.
import { example, Workbench } from "./workbench.js";

const code = await Workbench.start({
  files: { "teachers.alp": example("teachers.alp") },
  settings: {
    "workbench.colorTheme": "Default Dark Modern",
    "workbench.activityBar.location": "hidden",
    "breadcrumbs.enabled": false,
    "editor.fontFamily": "DejaVu Sans Mono",
    "editor.fontSize": 13,
  },
  size: [1400, 720],
  scale: 1.5,
});
try {
  await code.open("teachers.alp");
  await code.lens("Compute repairs").waitFor();
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.command("ALP: Open Repair Explorer");
  await code.explorer.getByRole("radio", { name: /insert teaches\(C, n3\)/ }).click();

  await code.lens(/Repair \d of 4.*insert teaches\(C, n3\)/).waitFor();
  await code.page.mouse.move(0, 0);
  // Time for the scroll bars to fade.
  await code.page.waitForTimeout(2000);
  await code.page.screenshot({ path: process.argv[2] });
} finally {
  await code.stop();
}
