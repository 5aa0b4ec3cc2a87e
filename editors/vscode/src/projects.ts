// Remembers the state of the repairs for each open file, and which project the user is in.
import * as fs from "node:fs";
import * as vscode from "vscode";
import type { State } from "./protocol";
import type { Server } from "./server";

export class Projects implements vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  /** Fires when a state changes, or the current project does. */
  readonly onDidChange = this.changes.event;

  private readonly states = new Map<string, State>();
  private readonly subscriptions: vscode.Disposable;
  private lastUsed?: vscode.Uri;

  constructor(server: Server) {
    const changing =
      <T>(change: (event: T) => unknown) =>
      (event: T) => {
        change(event);
        this.follow();
        this.changes.fire();
      };
    this.subscriptions = vscode.Disposable.from(
      this.changes,
      server.states.event(changing((state) => this.states.set(normal(state.uri), state))),
      server.resets.event(changing(() => this.states.clear())),
      vscode.workspace.onDidCloseTextDocument(
        changing(({ uri }) => this.states.delete(uri.toString())),
      ),
      vscode.window.onDidChangeActiveTextEditor(changing(() => undefined)),
    );
  }

  /** The project of the file used last; it outlasts a visit to the explorer or to a preview. */
  get current(): State | undefined {
    return this.lastUsed && this.of(this.lastUsed);
  }

  /** The project that holds this `.alp` or data file. */
  of(uri: vscode.Uri): State | undefined {
    const loading = this.loading(uri);
    const current = this.lastUsed && this.states.get(this.lastUsed.toString());
    return (
      loading.find((state) => state === current) ?? loading[0] ?? this.states.get(uri.toString())
    );
  }

  /** The projects that load this data file. */
  loading(uri: vscode.Uri): State[] {
    const wanted = identity(uri);
    return [...this.states.values()].filter(({ dataFiles }) =>
      dataFiles.some((file) => identity(vscode.Uri.parse(file)) === wanted),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private follow(): void {
    const uri = vscode.window.activeTextEditor?.document.uri;
    const state = uri && this.of(uri);
    if (state) this.lastUsed = vscode.Uri.parse(state.uri);
  }
}

/** The server and VS Code escape different characters of an address. */
function normal(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

/** The same for every path that leads to a file, through links too. */
function identity(uri: vscode.Uri): string {
  try {
    return (uri.scheme === "file" ? vscode.Uri.file(fs.realpathSync(uri.fsPath)) : uri).toString();
  } catch {
    // No such file exists yet, so no link leads to it.
    return uri.toString();
  }
}
