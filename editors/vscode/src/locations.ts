// Converts places between VS Code and the protocol, and goes to them.
import * as vscode from "vscode";
import type { Location, Position, Range } from "./protocol";

export function plainPosition({ line, character }: vscode.Position): Position {
  return { line, character };
}

export function plainRange({ start, end }: vscode.Range): Range {
  return { start: plainPosition(start), end: plainPosition(end) };
}

export function editorRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** The column of the user's files: what the explorer opens must not cover the explorer. */
export function sourceColumn(): vscode.ViewColumn {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  return editors.find((editor) => editor?.viewColumn)?.viewColumn ?? vscode.ViewColumn.One;
}

export async function reveal(location: Location, preserveFocus: boolean): Promise<void> {
  const uri = vscode.Uri.parse(location.uri);
  const visible = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri.toString(),
  );
  const range = editorRange(location.range);
  await vscode.window.showTextDocument(uri, {
    viewColumn: visible?.viewColumn ?? sourceColumn(),
    // An editor without the focus shows no cursor, so there the whole fact is selected.
    selection: preserveFocus ? range : range.with({ end: range.start }),
    preserveFocus,
    // A preview tab would replace, and so close, the file whose repairs are being explored.
    preview: false,
  });
}
