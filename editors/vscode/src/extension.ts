// The extension's entry point: it makes the parts and starts the server.
import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { shareDataFiles } from "./dataFiles";
import { Documents } from "./documents";
import { Explorer } from "./explorer";
import { MarkPainter } from "./marks";
import { Projects } from "./projects";
import { Server } from "./server";
import { showStatusBar } from "./statusBar";
import { registerSymbolInput } from "./symbols";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const home = context.extensionUri;
  const server = new Server(context.extensionPath);
  const projects = new Projects(server);
  const documents = new Documents(server);
  const explorer = new Explorer(home, server, projects, documents);
  context.subscriptions.push(
    server,
    projects,
    documents,
    explorer,
    new MarkPainter(server, projects),
    shareDataFiles(server, projects),
    showStatusBar(server, projects),
    registerCommands({ home, server, projects, documents, explorer }),
    registerSymbolInput(),
    vscode.workspace.onDidChangeConfiguration((change) => server.onSettingsChanged(change)),
  );
  running = server;
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
