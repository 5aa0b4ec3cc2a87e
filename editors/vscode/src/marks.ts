// Draws the shown repair as a diff in place: struck-through facts and ghost text.
import * as vscode from "vscode";
import { editorRange, plainRange } from "./locations";
import type { Projects } from "./projects";
import type { Marks } from "./protocol";
import type { Server } from "./server";

/** Changes come in bursts: each scroll step, and one state for each open file. */
const DELAY_MS = 30;
const LINES_BEYOND_VIEW = 100;

export class MarkPainter implements vscode.Disposable {
  private readonly fresh = styles("retracted", "inserted");
  private readonly stale = styles("stale", "stale");
  /** The editors whose file has more marks than one answer holds. */
  private readonly truncated = new WeakSet<vscode.TextEditor>();
  private readonly subscriptions: vscode.Disposable;
  private timer?: NodeJS.Timeout;
  private round = 0;

  constructor(
    private readonly server: Server,
    private readonly projects: Projects,
  ) {
    const schedule = () => this.schedule();
    this.subscriptions = vscode.Disposable.from(
      ...Object.values(this.fresh),
      ...Object.values(this.stale),
      projects.onDidChange(schedule),
      vscode.window.onDidChangeVisibleTextEditors(schedule),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (projects.of(document.uri)) schedule();
      }),
      vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => {
        if (this.truncated.has(textEditor)) schedule();
      }),
    );
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private schedule(): void {
    const round = ++this.round;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      for (const editor of vscode.window.visibleTextEditors) {
        void this.fetch(editor)
          .catch(() => undefined)
          .then((marks) => {
            if (round === this.round) this.paint(editor, marks);
          });
      }
    }, DELAY_MS);
  }

  private async fetch(editor: vscode.TextEditor): Promise<Marks | undefined> {
    const state = this.projects.of(editor.document.uri);
    if (!state || state.status === "idle") return undefined;
    const uri = editor.document.uri.toString();
    const whole = await this.server.call("marks", uri, {});
    this.truncated.delete(editor);
    if (!whole.truncated) return whole;

    this.truncated.add(editor);
    const first = editor.visibleRanges[0]?.start.line ?? 0;
    const last = editor.visibleRanges.at(-1)?.end.line ?? 0;
    const near = new vscode.Range(
      Math.max(0, first - LINES_BEYOND_VIEW),
      0,
      last + LINES_BEYOND_VIEW,
      0,
    );
    return this.server.call("marks", uri, { range: plainRange(near) });
  }

  private paint(editor: vscode.TextEditor, marks: Marks | undefined): void {
    for (const style of [this.fresh, this.stale]) {
      const shown = marks?.stale === (style === this.stale) ? marks : undefined;
      editor.setDecorations(
        style.retract,
        shown?.retract.map(({ range }) => editorRange(range)) ?? [],
      );
      editor.setDecorations(
        style.insert,
        shown?.insert.map(({ position, verb, text }) => ({
          range: editorRange({ start: position, end: position }),
          renderOptions: { after: { contentText: `${verb === "insert" ? "+" : verb} ${text}` } },
        })) ?? [],
      );
    }
  }
}

function styles(retracted: string, inserted: string) {
  const colour = (name: string) => new vscode.ThemeColor(`alp.${name}`);
  const common = {
    overviewRulerLane: vscode.OverviewRulerLane.Left,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  };
  return {
    retract: vscode.window.createTextEditorDecorationType({
      ...common,
      textDecoration: "line-through",
      backgroundColor: colour(`${retracted}Background`),
      overviewRulerColor: colour(`${retracted}Foreground`),
    }),
    insert: vscode.window.createTextEditorDecorationType({
      ...common,
      overviewRulerColor: colour(`${inserted}Foreground`),
      after: {
        color: colour(`${inserted}Foreground`),
        backgroundColor: colour(`${inserted}Background`),
        fontStyle: "italic",
        margin: "0 0 0 1ch",
      },
    }),
  };
}
