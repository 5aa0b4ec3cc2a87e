// Read-only documents: derivations, the meta-theory, diagnostics' pages and previews of a repair.
import * as path from "node:path";
import * as vscode from "vscode";
import { sourceColumn } from "./locations";
import type { Document, Preview } from "./protocol";
import type { Server } from "./server";

const SCHEME = "alp";

export class Documents implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;

  private readonly texts = new Map<string, string>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      this.changes,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      server.documents.event((document) => this.show(document)),
    );
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const code = /^\/diagnostics\/(.+)\.md$/.exec(uri.path)?.[1];
    if (code) {
      return (await this.server.call("document", uri.toString(), { kind: "diagnostic", code }))
        .text;
    }
    return this.texts.get(uri.toString()) ?? "This text is from an earlier run. Ask for it again.";
  }

  /** Opens a diff for each file that a repair would change. */
  async preview({ files, diff }: Preview): Promise<void> {
    if (files.length === 0) await this.show({ name: "repair.diff", language: "diff", text: diff });
    const viewColumn = sourceColumn();
    for (const { uri, before, after } of files) {
      const file = vscode.Uri.parse(uri).path;
      await vscode.commands.executeCommand(
        "vscode.diff",
        this.hold(path.posix.join("/before", file), before),
        this.hold(path.posix.join("/after", file), after),
        `${path.posix.basename(file)} (repair preview)`,
        { viewColumn, preview: false },
      );
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async show({ name, language, text }: Document): Promise<void> {
    const uri = this.hold(`/${name}`, text);
    if (language === "markdown") {
      await vscode.commands.executeCommand("markdown.showPreviewToSide", uri);
    } else {
      // Beside the user's file, but not over the explorer; and never in a column of its own again.
      const active = vscode.window.activeTextEditor;
      const beside = active && active.document.uri.scheme !== SCHEME;
      const viewColumn = beside ? vscode.ViewColumn.Beside : sourceColumn();
      await vscode.window.showTextDocument(uri, { viewColumn, preview: false });
    }
  }

  private hold(name: string, text: string): vscode.Uri {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: name });
    this.texts.set(uri.toString(), text);
    this.changes.fire(uri);
    return uri;
  }
}
