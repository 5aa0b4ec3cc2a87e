// The palette's commands. Each asks the server about the current project or the cursor's conflict.
import * as vscode from "vscode";
import type { Documents } from "./documents";
import type { Explorer } from "./explorer";
import { plainPosition, reveal } from "./locations";
import { messageOf } from "./messages";
import type { Projects } from "./projects";
import type { Arguments, Command, Target } from "./protocol";
import type { Server } from "./server";

interface Parts {
  home: vscode.Uri;
  server: Server;
  projects: Projects;
  documents: Documents;
  explorer: Explorer;
}

export function registerCommands({
  home,
  server,
  projects,
  documents,
  explorer,
}: Parts): vscode.Disposable {
  function editor(): vscode.TextEditor | undefined {
    const active = vscode.window.activeTextEditor;
    if (!active) return undefined;
    const { uri, languageId } = active.document;
    const served = languageId === "alp" && ["file", "untitled"].includes(uri.scheme);
    return served || projects.of(uri) ? active : undefined;
  }

  function cursor(): Target {
    const active = editor();
    return active ? { position: plainPosition(active.selection.active) } : {};
  }

  function call<C extends Command>(command: C, rest: Arguments<C>) {
    const uri = editor()?.document.uri.toString() ?? projects.current?.root;
    if (!uri) throw new Error("Open an .alp file first.");
    return server.call(command, uri, rest);
  }

  async function goTo(command: "nextConflict" | "previousConflict"): Promise<void> {
    const { location } = await call(command, cursor());
    if (location) await reveal(location, false);
  }

  async function chooseCriterion(): Promise<void> {
    const state = projects.current;
    if (!state) throw new Error(server.problem ?? "Open an .alp file first.");
    const criterion = await vscode.window.showQuickPick(state.criteria, {
      placeHolder: `Which repairs are preferred? Now: ${state.criterion}`,
    });
    if (criterion) await call("setCriterion", { criterion });
  }

  async function pickOption(): Promise<void> {
    const { result, conflict, title, options, chosen } = await call("conflict", {
      ...cursor(),
      limit: 1,
    });
    const items = options.map(({ title: label }, option) => ({
      label,
      description: option === chosen ? "shown" : undefined,
      option,
    }));
    const picked = await vscode.window.showQuickPick(items, { placeHolder: `Repair ${title}` });
    if (picked) await call("choose", { result, conflict, option: picked.option });
  }

  async function openExplorer(): Promise<void> {
    const state = projects.current;
    explorer.open();
    if (state?.status === "idle" && !state.running) await server.call("compute", state.root, {});
  }

  async function openExample(): Promise<void> {
    const bytes = await vscode.workspace.fs.readFile(
      vscode.Uri.joinPath(home, "examples/teachers.alp"),
    );
    const content = new TextDecoder().decode(bytes);
    const document = await vscode.workspace.openTextDocument({ language: "alp", content });
    await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
  }

  /** From the file explorer's menu, the command is given the clicked file and the selected ones. */
  async function createTheory(_clicked?: unknown, selected?: vscode.Uri[]): Promise<void> {
    const tables = Array.isArray(selected) && selected.length > 0 ? selected : await pickTables();
    const [first] = tables;
    if (first) await server.call("init", first.toString(), { tables: tables.map(String) });
  }

  const commands: Record<string, (clicked?: unknown, selected?: vscode.Uri[]) => unknown> = {
    computeRepairs: () => call("compute", {}),
    cancelSolve: () => call("cancel", {}),
    clearRepairs: () => call("clear", {}),
    chooseCriterion,
    runQueries: () => call("runQuery", {}),
    goToNextConflict: () => goTo("nextConflict"),
    goToPreviousConflict: () => goTo("previousConflict"),
    showNextOption: () => call("nextOption", cursor()),
    showPreviousOption: () => call("previousOption", cursor()),
    pickOption,
    applyRepair: () => call("apply", cursor()),
    applyAllRepairs: () => call("applyAll", {}),
    previewRepairs: async () => documents.preview(await call("preview", { all: true })),
    openExplorer,
    showDerivation: () => call("show", { ...cursor(), kind: "derivation" }),
    showMetaTheory: () => call("show", { kind: "meta" }),
    showDenials: () => call("show", { kind: "denials" }),
    showModels: () => call("show", { kind: "models" }),
    openExample,
    createTheory,
    restartServer: () => server.restart(),
    showLog: () => server.log.show(),
  };

  return vscode.Disposable.from(
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(
        `alp.${name}`,
        async (clicked?: unknown, selected?: vscode.Uri[]) => {
          try {
            await run(clicked, selected);
          } catch (error) {
            void vscode.window.showWarningMessage(messageOf(error));
          }
        },
      ),
    ),
  );
}

/** The workspace's tables to tick, or else any files. */
async function pickTables(): Promise<vscode.Uri[]> {
  const found = await vscode.workspace.findFiles(
    "**/*.{csv,tsv,db,sqlite,sqlite3}",
    "**/node_modules/**",
    1000,
  );
  const title = "Which tables should the theory load?";
  if (found.length === 0)
    return (await vscode.window.showOpenDialog({ title, canSelectMany: true })) ?? [];
  const active = vscode.window.activeTextEditor?.document.uri.toString();
  const items = found
    .map((uri) => ({
      uri,
      label: vscode.workspace.asRelativePath(uri),
      picked: uri.toString() === active,
    }))
    .sort((one, other) => one.label.localeCompare(other.label));
  const picked = await vscode.window.showQuickPick(items, { title, canPickMany: true });
  return picked?.map(({ uri }) => uri) ?? [];
}
