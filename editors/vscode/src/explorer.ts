// The repair explorer's panel: it hosts the page in explorer/ and passes its calls to the server.
import { randomUUID } from "node:crypto";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Documents } from "./documents";
import { reveal } from "./locations";
import { type FromPage, messageOf, pageCommands, type ToPage } from "./messages";
import type { Projects } from "./projects";
import type { Answer } from "./protocol";
import type { Server } from "./server";

export class Explorer implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;

  constructor(
    private readonly home: vscode.Uri,
    private readonly server: Server,
    private readonly projects: Projects,
    private readonly documents: Documents,
  ) {}

  open(): void {
    if (this.panel) {
      this.panel.reveal();
      return;
    }
    const dist = vscode.Uri.joinPath(this.home, "dist");
    const panel = vscode.window.createWebviewPanel(
      "alp.explorer",
      "Repairs",
      vscode.ViewColumn.Beside,
      {
        enableScripts: true,
        retainContextWhenHidden: true,
        localResourceRoots: [dist],
      },
    );
    const subscriptions = vscode.Disposable.from(
      this.projects.onDidChange(() => this.sendState()),
      panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message)),
    );
    panel.onDidDispose(() => {
      subscriptions.dispose();
      this.panel = undefined;
    });
    panel.webview.html = page(panel.webview, dist);
    this.panel = panel;
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private send(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  private sendState(): void {
    const state = this.projects.current;
    const name = state && path.posix.basename(vscode.Uri.parse(state.root).path);
    if (this.panel) this.panel.title = name ? `Repairs of ${name}` : "Repairs";
    this.send({ type: "state", state, name });
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.type === "ready") this.sendState();
    else if (message.type === "reveal") await reveal(message.location, true);
    else await this.relay(message);
  }

  private async relay(message: FromPage & { type: "call" }): Promise<void> {
    const { id, command } = message;
    try {
      if (!pageCommands.includes(command)) throw new Error(`There is no command ${command}.`);
      const answer = await this.server.call(command, message.root, message.with);
      if (command === "preview") await this.documents.preview(answer as Answer<"preview">);
      this.send({ type: "answer", id, answer: command === "preview" ? null : answer });
    } catch (error) {
      this.send({ type: "answer", id, error: messageOf(error) });
    }
  }
}

/** No user text enters this markup; the page puts all of it in text nodes. */
function page(webview: vscode.Webview, dist: vscode.Uri): string {
  const address = (name: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  // Cytoscape adds an inline style sheet, which the policy forbids, unless one has this id.
  return `<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${policy}; base-uri 'none'; form-action 'none'">
        <link id="__________cytoscape_stylesheet" rel="stylesheet" href="${address("explorer.css")}">
        <title>Repair explorer</title>
      </head>
      <body><script nonce="${nonce}" src="${address("explorer.js")}"></script></body>
    </html>`;
}
