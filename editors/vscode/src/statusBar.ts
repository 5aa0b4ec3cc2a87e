// The status bar item: what is known about the current file's repairs, and the next thing to do.
import * as vscode from "vscode";
import type { Projects } from "./projects";
import type { State } from "./protocol";
import type { Server } from "./server";

const icons: Record<State["status"], string> = {
  idle: "play",
  consistent: "check",
  repairable: "tools",
  unrepairable: "error",
  floundered: "warning",
  invalid: "warning",
  unknown: "debug-pause",
};

export function showStatusBar(server: Server, projects: Projects): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "ALP Repairs";

  function show(text: string, tooltip: string, command: string): void {
    Object.assign(item, { text, tooltip, command });
    item.backgroundColor = server.problem
      ? new vscode.ThemeColor("statusBarItem.errorBackground")
      : undefined;
    item.show();
  }

  function update(): void {
    const document = vscode.window.activeTextEditor?.document;
    const own = document && document.uri.scheme !== "alp";
    const state = own ? projects.of(document.uri) : projects.current;
    void vscode.commands.executeCommand("setContext", "alp.inProject", state !== undefined);
    if (server.problem && document?.languageId === "alp") {
      show("$(error) ALP: no server", server.problem, "alp.restartServer");
    } else if (!state) {
      item.hide();
    } else if (state.running) {
      show(`$(sync~spin) ${state.title}`, "Cancel, and keep what is proved", "alp.cancelSolve");
    } else if (state.status === "idle") {
      show("$(play) Compute repairs", "Compute the preferred repairs", "alp.computeRepairs");
    } else if (state.stale) {
      show(
        `$(history) ${state.title}`,
        "The text has changed: compute again",
        "alp.computeRepairs",
      );
    } else if (state.remarks.length > 0) {
      const text = `$(${icons[state.status]}) ${state.title} $(warning) ${state.remarks.length}`;
      show(text, state.remarks.join("\n"), "alp.openExplorer");
    } else {
      show(
        `$(${icons[state.status]}) ${state.title}`,
        "Open the repair explorer",
        "alp.openExplorer",
      );
    }
  }

  return vscode.Disposable.from(item, projects.onDidChange(update));
}
