// Starts real VS Code (code-server, on loopback) in a clean profile and drives it through Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const root = path.resolve(import.meta.dirname, "../../..");
export const example = (name) => fs.readFileSync(path.join(root, "examples", name), "utf8");

/** Only a failure waits this long. */
const PATIENCE = Number(process.env.ALP_PATIENCE_MS ?? 90_000);

const quietSettings = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.enableExperiments": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "workbench.reduceMotion": "on",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.cursorBlinking": "solid",
  "security.workspace.trust.startupPrompt": "never",
};

function required(name) {
  if (!process.env[name]) throw new Error(`${name} is not set: run this through tests/run`);
  return process.env[name];
}

/** Repeats the check until it stops throwing. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}

export class Workbench {
  /** `files` maps names in the workspace to their text. */
  static async start({ files, settings = {}, trusted = true, size = [1400, 900], scale = 1 }) {
    const workbench = new Workbench();
    try {
      workbench.#prepare(files, settings);
      await workbench.#serve(trusted);
      await workbench.#browse(size, scale);
      return workbench;
    } catch (error) {
      await workbench.stop();
      throw error;
    }
  }

  home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "alp-vscode-")));
  folder = path.join(this.home, "repairs");
  /** What the browser blocked because it broke a content security policy, or left this server. */
  blocked = [];
  #server;
  #browser;
  #url;

  #prepare(files, settings) {
    for (const [name, text] of Object.entries(files)) this.write(name, text);
    this.write("../data/User/settings.json", JSON.stringify({ ...quietSettings, ...settings }));
    this.write("../config.yaml", "auth: none\n");
  }

  async #serve(trusted) {
    const withoutAlp = process.env.PATH.split(path.delimiter).filter(
      (folder) => !fs.existsSync(path.join(folder, "alp")),
    );
    const env = {
      PATH: withoutAlp.join(path.delimiter),
      HOME: this.home,
      LANG: "C.UTF-8",
      EXTENSIONS_GALLERY: "{}",
    };
    const codeServer = [
      path.join(required("ALP_CODE_SERVER"), "out/node/entry.js"),
      `--config=${this.home}/config.yaml`,
      `--user-data-dir=${this.home}/data`,
      `--extensions-dir=${this.home}/extensions`,
    ];
    execFileSync(process.execPath, [...codeServer, "--install-extension", required("ALP_VSIX")], {
      env,
    });

    const flags = ["telemetry", "update-check", "getting-started-override", "proxy"];
    if (trusted) flags.push("workspace-trust");
    this.#server = spawn(
      process.execPath,
      [...codeServer, "--bind-addr=127.0.0.1:0", ...flags.map((flag) => `--disable-${flag}`)],
      { env, detached: true },
    );
    // The server has a process group of its own, which Ctrl-C does not reach.
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.once(signal, () => this.stop().finally(() => process.exit(1)));
    }
    let log = "";
    for (const stream of [this.#server.stdout, this.#server.stderr]) {
      stream.on("data", (text) => (log += text));
    }
    this.#url = await eventually(() => {
      const url = log.match(/listening on (http:\/\/127\.0\.0\.1:\d+)/)?.[1];
      if (!url) throw new Error(`code-server did not start:\n${log}`);
      return url;
    });
  }

  async #browse([width, height], deviceScaleFactor) {
    this.#browser = await chromium.launch({
      executablePath: required("ALP_CHROMIUM"),
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    this.page = await this.#browser.newPage({ viewport: { width, height }, deviceScaleFactor });
    this.page.setDefaultTimeout(PATIENCE);
    this.page.on("console", (message) => {
      if (/Content Security Policy/.test(message.text())) this.blocked.push(message.text());
    });
    await this.page.goto(`${this.#url}/?folder=${this.folder}`);
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  }

  async stop() {
    await this.#browser?.close();
    if (this.#server?.exitCode === null && this.#server.signalCode === null) {
      process.kill(-this.#server.pid, "SIGKILL");
      await once(this.#server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 10 });
  }

  /** Runs a test's body; a failure leaves a screenshot in target/editor-tests. */
  async watch(name, body) {
    try {
      await body();
    } catch (error) {
      const file = path.join(root, "target/editor-tests", `${name.replace(/\W+/g, "-")}.png`);
      await this.page.screenshot({ path: file });
      throw error;
    }
  }

  write(name, text, mode) {
    const file = path.join(this.folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode });
  }

  read(name) {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  /** Types into the quick-open box and takes the row with this label. */
  async #quickOpen(typed, label) {
    const input = this.page.locator(".quick-input-widget input");
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      // Clicking works wherever the focus is; a key pressed inside a webview may not arrive.
      await this.page.locator(".command-center-quick-pick").click({ timeout: 5000 });
      await input.fill(typed, { timeout: 5000 });
      await this.row(label).click({ timeout: 5000 });
    });
  }

  /** A row of the open quick pick. */
  row(label) {
    return this.page
      .locator(".quick-input-list .label-name")
      .getByText(label, { exact: true })
      .first();
  }

  async command(title) {
    await this.#quickOpen(`>${title}`, title);
  }

  async open(name) {
    await this.#quickOpen(name, name);
    await this.editor(name).locator(".view-line").first().waitFor();
  }

  async closeAll() {
    const tabs = this.page.locator(".tab");
    await eventually(async () => {
      if ((await tabs.count()) === 0) return;
      await this.command("View: Revert and Close Editor");
      throw new Error("an editor stays open");
    });
  }

  editor(name) {
    return this.page.locator(`.monaco-editor[data-uri*="/${name}"]`);
  }

  /** The lines on screen, from the top, without anything that is only drawn. */
  text(name) {
    return this.editor(name)
      .locator(".view-lines > .view-line")
      .evaluateAll((lines) =>
        lines
          .sort((a, b) => a.offsetTop - b.offsetTop)
          .map((line) => line.textContent.replaceAll("\u00a0", " "))
          .join("\n"),
      );
  }

  /** What is drawn struck through, and the ghost texts. */
  marks(name) {
    return this.editor(name)
      .locator(".view-line span")
      .evaluateAll((spans) => {
        const style = (span, part) => span.ownerDocument.defaultView.getComputedStyle(span, part);
        const plain = (text) => text.replaceAll("\u00a0", " ");
        const struck = spans.filter((span) => style(span).textDecorationLine === "line-through");
        const ghosts = spans
          .map((span) => style(span, "::after").content)
          .filter((text) => text !== "none");
        return {
          struck: plain(struck.map((span) => span.textContent).join("")),
          ghosts: ghosts.map((text) => plain(text.slice(1, -1))),
        };
      });
  }

  /** Replaces the settings of the machine that runs the extension, as a user would: in their editor. */
  async configure(settings) {
    await this.#quickOpen(">Open Remote Settings (JSON)", /Open Remote Settings \(JSON\)/);
    await this.editor("settings.json").locator(".view-line").first().click();
    await this.page.keyboard.press("Control+A");
    await this.page.keyboard.insertText(JSON.stringify(settings));
    await this.command("File: Save");
    await this.page
      .locator(".tab.dirty", { hasText: "settings.json" })
      .waitFor({ state: "detached" });
    await this.command("View: Close Editor");
  }

  async cursorAt(line) {
    await this.page
      .locator(".active-line-number")
      .getByText(String(line), { exact: true })
      .waitFor();
  }

  lens(text) {
    return this.page.locator(".codelens-decoration > :visible", { hasText: text }).first();
  }

  /** VS Code loses a click that meets its redrawing of the lenses, so a user would click again. */
  async clickLens(text, outcome) {
    await eventually(async () => {
      if (!(await outcome.isVisible())) await this.lens(text).click({ timeout: 10_000 });
      await outcome.waitFor({ timeout: 10_000 });
    });
  }

  toast(text) {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  get status() {
    return this.page.locator('.statusbar-item[id$="alp.status"]');
  }

  get explorer() {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }
}
