// Finds, starts and restarts `alp lsp`, and tells the user what to do when that fails.
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { messageOf } from "./messages";
import type { Answer, Arguments, Command, Document, State } from "./protocol";

/** A second crash this soon after the first is likely to come again, so the user decides. */
const CRASH_WINDOW_MS = 60_000;

export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("ALP", { log: true });
  readonly states = new vscode.EventEmitter<State>();
  readonly documents = new vscode.EventEmitter<Document>();
  /** Fires when a server has started or gone; whatever was known from the last one is void. */
  readonly resets = new vscode.EventEmitter<void>();
  /** Why no server runs, if none does. */
  problem?: string;
  /** Answers `alp/open`. */
  openData?: (uris: vscode.Uri[]) => Promise<unknown>;

  private client?: Client;
  private starting = Promise.resolve();
  private lastCrash = 0;

  constructor(private readonly extensionPath: string) {}

  restart(): Promise<void> {
    this.starting = this.starting.then(() => this.start());
    return this.starting;
  }

  async call<C extends Command>(command: C, uri: string, rest: Arguments<C>): Promise<Answer<C>> {
    await this.starting;
    if (!this.client) throw new Error(this.problem);
    return (await this.client.sendRequest(lsp.ExecuteCommandRequest.type, {
      command: `alp.${command}`,
      arguments: [{ ...rest, uri }],
    })) as Answer<C>;
  }

  async notify<P>(type: lsp.ProtocolNotificationType<P, unknown>, params: P): Promise<void> {
    await this.client?.sendNotification(type.method, params).catch((error: unknown) => {
      this.log.warn(messageOf(error));
    });
  }

  onSettingsChanged(change: vscode.ConfigurationChangeEvent): void {
    if (["alp.serverPath", "alp.logLevel"].some((name) => change.affectsConfiguration(name))) {
      void this.restart();
    } else if (change.affectsConfiguration("alp")) {
      const settings = { alp: vscode.workspace.getConfiguration().get("alp") };
      void this.notify(lsp.DidChangeConfigurationNotification.type, { settings });
    }
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
  }

  dispose(): void {
    vscode.Disposable.from(this.states, this.documents, this.resets, this.log).dispose();
  }

  private async start(): Promise<void> {
    await this.stop();
    this.problem = undefined;
    this.resets.fire();
    const { command, remedy } = locate(this.extensionPath);
    try {
      const { stdout } = await promisify(execFile)(command, ["--version"], { timeout: 30_000 });
      if (!/^alp \d/.test(stdout)) throw new Error("it is some other program");
      this.log.info(`Starting ${stdout.trim()} at ${command}`);
      this.client = this.connect(command);
      await this.client.start();
      // The library sets its own handler as it starts.
      this.client.onNotification(lsp.ShowMessageNotification.type, showMessage);
    } catch (error) {
      const missing = (error as NodeJS.ErrnoException).code === "ENOENT";
      const cause = missing ? "was not found" : `did not start (${messageOf(error).trim()})`;
      this.fail(`The ALP server ${command} ${cause}. ${remedy}`);
    }
  }

  private connect(command: string): Client {
    const client: Client = new Client(
      "alp",
      "ALP",
      { command, args: ["lsp"], options: { env: environment() } },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "alp" })),
        outputChannel: this.log,
        // The library would call each line of the server's log an error.
        stdioOptions: { stdout: copyLines, stderr: copyLines },
        revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
        initializationOptions: vscode.workspace.getConfiguration().get("alp"),
        initializationFailedHandler: () => false,
        errorHandler: {
          error: () => ({ action: lsp.ErrorAction.Continue, handled: true }),
          closed: () => {
            if (this.client === client) this.crashed();
            return { action: lsp.CloseAction.DoNotRestart, handled: true };
          },
        },
      },
    );
    client.registerFeature(drawsRepairs);
    client.onNotification("alp/state", (state: State) => this.states.fire(state));
    client.onNotification("alp/document", (shown: Document) => this.documents.fire(shown));
    client.onRequest("alp/open", async ({ uris }: { uris: string[] }) => {
      await this.openData?.(uris.map((uri) => vscode.Uri.parse(uri)));
      return null;
    });
    return client;
  }

  private crashed(): void {
    const again = Date.now() - this.lastCrash < CRASH_WINDOW_MS;
    this.lastCrash = Date.now();
    this.client = undefined;
    if (again) {
      this.fail(
        "The ALP server crashed again. Your files are unchanged. See the log, then restart it.",
      );
    } else {
      void offer("The ALP server crashed and is being restarted. Compute the repairs again.", [
        "Show Log",
      ]);
      void this.restart();
    }
  }

  private fail(problem: string): void {
    this.client = undefined;
    this.problem = problem;
    this.log.error(problem);
    this.resets.fire();
    void offer(problem, ["Restart Server", "Open Settings", "Show Log"]);
  }
}

/** The library's own pop-ups give no remedy, so its errors go to the log alone. */
class Client extends lsp.LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

const drawsRepairs: lsp.StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { alp: { state: true, marks: true, documents: true, open: true } };
  },
  getState: () => ({ kind: "static" }),
  initialize: () => undefined,
  clear: () => undefined,
};

/** VS Code cuts a message to one line unless it has a button, and Apply's report is longer. */
async function showMessage({ type, message }: lsp.ShowMessageParams): Promise<void> {
  if (type === lsp.MessageType.Error) {
    await offer(message, ["Show Log"]);
  } else if (type === lsp.MessageType.Warning) {
    await vscode.window.showWarningMessage(message, "OK");
  } else {
    const label = unsaved().length > 0 ? "Save All" : "OK";
    if ((await vscode.window.showInformationMessage(message, label)) !== "Save All") return;
    // `workspace.saveAll` would miss a file whose tab is not open yet.
    for (const document of unsaved()) {
      if (!(await document.save()))
        void vscode.window.showErrorMessage(`${document.fileName} was not saved.`);
    }
  }
}

function unsaved(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(({ isDirty, isUntitled }) => isDirty && !isUntitled);
}

const remedies = {
  "Restart Server": ["alp.restartServer"],
  "Open Settings": ["workbench.action.openSettings", "alp.serverPath"],
  "Show Log": ["alp.showLog"],
} as const;

async function offer(message: string, choices: (keyof typeof remedies)[]): Promise<void> {
  const choice = await vscode.window.showErrorMessage(message, ...choices);
  if (!choice) return;
  const [command, ...rest] = remedies[choice];
  await vscode.commands.executeCommand(command, ...rest);
}

function copyLines(input: NodeJS.ReadableStream, log: vscode.LogOutputChannel): void {
  createInterface({ input }).on("line", (line) => log.info(line));
}

function environment(): NodeJS.ProcessEnv {
  const level = vscode.workspace.getConfiguration("alp").get<string>("logLevel", "off");
  return level === "off" ? process.env : { ...process.env, ALP_LOG: level };
}

function locate(extensionPath: string): { command: string; remedy: string } {
  // The manifest restricts this setting: VS Code withholds an untrusted workspace's value.
  const setting = vscode.workspace.getConfiguration("alp").get("serverPath", "").trim();
  if (setting) {
    return {
      command: expand(setting),
      remedy: "Correct the setting alp.serverPath, or clear it to use the extension's own server.",
    };
  }
  const bundled = path.join(extensionPath, "bin", process.platform === "win32" ? "alp.exe" : "alp");
  return {
    command: fs.existsSync(bundled) ? bundled : "alp",
    remedy: "Install the extension built for this platform, or set alp.serverPath.",
  };
}

/** A bare name is looked up on PATH. Only a trusted workspace may be the base of a relative path. */
function expand(setting: string): string {
  if (path.basename(setting) === setting) return setting;
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  const expanded = setting.replace(/^~(?=[/\\])/, os.homedir());
  return path.resolve(folder?.uri.fsPath ?? os.homedir(), expanded);
}
