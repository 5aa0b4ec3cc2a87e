// Shares the open buffers of loaded CSV files, so that the server sees their unsaved edits.
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { plainRange } from "./locations";
import type { Projects } from "./projects";
import type { Server } from "./server";

export function shareDataFiles(server: Server, projects: Projects): vscode.Disposable {
  /** With the sending of each one's text. */
  const shared = new Map<vscode.TextDocument, Promise<void>>();

  function share(document: vscode.TextDocument): void {
    const { uri, languageId, version } = document;
    if (shared.has(document) || languageId === "alp" || !projects.loading(uri).length) return;
    const sent = server.notify(lsp.DidOpenTextDocumentNotification.type, {
      textDocument: { uri: uri.toString(), languageId, version, text: document.getText() },
    });
    shared.set(document, sent);
  }

  async function open(uri: vscode.Uri): Promise<void> {
    const document = await vscode.workspace.openTextDocument(uri);
    share(document);
    await shared.get(document);
  }
  server.openData = (uris) => Promise.all(uris.map(open));

  return vscode.Disposable.from(
    server.resets.event(() => shared.clear()),
    projects.onDidChange(() => vscode.workspace.textDocuments.forEach(share)),
    vscode.workspace.onDidOpenTextDocument(share),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (!shared.has(document) || contentChanges.length === 0) return;
      void server.notify(lsp.DidChangeTextDocumentNotification.type, {
        textDocument: { uri: document.uri.toString(), version: document.version },
        contentChanges: contentChanges.map(({ range, text }) => ({
          range: plainRange(range),
          text,
        })),
      });
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      if (!shared.delete(document)) return;
      void server.notify(lsp.DidCloseTextDocumentNotification.type, {
        textDocument: { uri: document.uri.toString() },
      });
    }),
  );
}
