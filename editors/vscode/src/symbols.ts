// Typing `\forall` for `∀`, and its kin.
import * as vscode from "vscode";
import symbolsByName from "../symbols.json";

const symbols = new Map(Object.entries(symbolsByName));

/** Quoted text and comments come first so that a backslash inside them is left alone. */
const abbreviation = /"(?:\\.|[^"])*"?|'(?:\\.|[^'])*'?|%.*|\\([a-z]+)/g;

export function registerSymbolInput(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument(replaceTyped),
    vscode.languages.registerCompletionItemProvider("alp", { provideCompletionItems }, "\\"),
  );
}

function enabled(document: vscode.TextDocument): boolean {
  const settings = vscode.workspace.getConfiguration("alp", document);
  return document.languageId === "alp" && settings.get("symbolInput", true);
}

function abbreviations(line: vscode.TextLine): { name: string; range: vscode.Range }[] {
  return [...line.text.matchAll(abbreviation)].flatMap(({ 1: name, index }) => {
    const { lineNumber } = line;
    return name
      ? { name, range: new vscode.Range(lineNumber, index, lineNumber, index + name.length + 1) }
      : [];
  });
}

/**
 * Looks at the whole line, not only at the last key: an edit is refused when the next key
 * overtakes it, and that key then makes up for it.
 */
function replaceTyped({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document !== document || reason !== undefined || !enabled(document)) return;

  const typed = contentChanges.filter(({ text }) => /^.{1,2}$|^\r?\n\s*$/.test(text));
  const cursors = typed.map(({ range, text }) => range.start.translate(0, text.length));
  const lines = new Set(typed.map(({ range }) => range.start.line));
  const replacements = [...lines]
    .filter((line) => line < document.lineCount)
    .flatMap((line) => abbreviations(document.lineAt(line)))
    .flatMap(({ name, range }) => {
      const symbol = symbols.get(name);
      const unfinished = canGrow(name) && cursors.some((cursor) => cursor.isEqual(range.end));
      return symbol && !unfinished ? { range, symbol } : [];
    });
  if (replacements.length === 0) return;
  void editor.edit((edit) => {
    for (const { range, symbol } of replacements) edit.replace(range, symbol);
  });
}

/** `\ne` must wait for the next key, since that may make it `\neg`. */
function canGrow(name: string): boolean {
  return [...symbols.keys()].some((other) => other !== name && other.startsWith(name));
}

function provideCompletionItems(
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.CompletionItem[] {
  const range = document.getWordRangeAtPosition(position, /\\[a-z]*/);
  if (!range || !enabled(document)) return [];
  return [...symbols].map(([name, symbol]) => {
    const label = { label: `\\${name}`, description: symbol };
    const item = new vscode.CompletionItem(label, vscode.CompletionItemKind.Operator);
    return Object.assign(item, { insertText: symbol, range });
  });
}
