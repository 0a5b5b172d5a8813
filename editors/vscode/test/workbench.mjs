// A clean VS Code with the packaged extension, served by code-server and shown in Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

const { CHROMIUM, CODE_SERVER, SCRATCH, SCREENSHOTS } = process.env;
const PATIENCE = 120_000;
export const folder = join(SCRATCH, "aulas de programação");

const settings = {
  // No result may depend on the speed of the machine.
  "faultline.timeout": 600,
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.reduceMotion": "on",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "extensions.ignoreRecommendations": true,
  "chat.commandCenter.enabled": false,
  "breadcrumbs.enabled": false,
  "workbench.editor.enablePreview": false,
  "editor.occurrencesHighlight": "off",
  "editor.autoClosingBrackets": "never",
  "editor.quickSuggestions": false,
  "editor.hover.above": false,
  "testing.automaticallyOpenTestResults": "neverOpen",
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
};

// Nothing is there, so the bundled server has to run for as long as the folder is not trusted.
const machineSettings = { "faultline.server.path": "${workspaceFolder}/planted" };

async function serve() {
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_CONFIG_HOME: SCRATCH,
    XDG_DATA_HOME: SCRATCH,
  };
  const code = [
    CODE_SERVER,
    "--user-data-dir",
    join(SCRATCH, "user"),
    "--extensions-dir",
    join(SCRATCH, "extensions"),
  ];
  execFileSync("node", [...code, "--install-extension", join(SCRATCH, "faultline.vsix")], { env });
  const quiet = ["--disable-telemetry", "--disable-update-check"];
  const server = spawn(
    "node",
    [...code, "--bind-addr", "127.0.0.1:0", "--auth", "none", ...quiet],
    {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    },
  );
  process.on("exit", () => process.kill(-server.pid, "SIGKILL"));
  const address = await new Promise((resolve, reject) => {
    once(server, "exit").then(() => reject(new Error("code-server ended")));
    createInterface(server.stdout).on("line", (line) => {
      const match = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(line);
      if (match) resolve(match[1]);
    });
  });
  server.unref();
  server.stdout.unref();
  return address;
}

export class Workbench {
  static async start() {
    for (const [scope, values] of Object.entries({ User: settings, Machine: machineSettings })) {
      mkdirSync(join(SCRATCH, "user", scope), { recursive: true });
      writeFileSync(join(SCRATCH, "user", scope, "settings.json"), JSON.stringify(values));
    }
    const address = await serve();
    const browser = await chromium.launch({ executablePath: CHROMIUM });
    const page = await browser.newPage({
      viewport: { width: 1280, height: 800 },
      serviceWorkers: "block",
    });
    page.setDefaultTimeout(PATIENCE);
    await page.route(
      (url) => url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    const startUp = { timeout: 300_000 };
    await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`, startUp);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor(startUp);
    return Object.assign(new Workbench(), { browser, page });
  }

  /** The first visible element that matches and holds the text. */
  find(selector, hasText) {
    return this.page.locator(selector, { hasText }).filter({ visible: true }).first();
  }

  /** Repeats steps that VS Code may drop or undo while it is still busy, until they go through. */
  async retry(steps) {
    const deadline = Date.now() + PATIENCE;
    // A loaded machine needs longer for each try.
    for (let timeout = 3000; ; timeout += 3000) {
      try {
        return await steps({ timeout });
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await this.page.keyboard.press("Escape");
      }
    }
  }

  /** Repeats an action until its effect shows. */
  until(action, locator) {
    return this.retry(async (briefly) => {
      await action();
      await locator.waitFor(briefly);
    });
  }

  /** Types into the quick input, and takes the row that holds `label`. */
  choose(typed, label) {
    // The input closes whenever an editor takes the focus, which can happen late.
    return this.retry(async (briefly) => {
      await this.page.keyboard.press("F1");
      await this.find(".quick-input-box input").fill(typed, briefly);
      await this.find(".quick-input-list .monaco-list-row", label).click(briefly);
    });
  }

  command(title) {
    return this.choose(`>${title}`, title);
  }

  async open(name) {
    await this.choose(name, new RegExp(`^${basename(name)}`));
    await this.find(`.monaco-editor.focused[data-uri$="${name}"]`).waitFor();
  }

  /** Replaces the workspace's settings, and returns to the file that was open. */
  async configure(workspaceSettings) {
    await this.command("Preferences: Open Workspace Settings (JSON)");
    await this.find('.monaco-editor.focused[data-uri$="settings.json"]').waitFor();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(JSON.stringify(workspaceSettings));
    const unsaved = this.find(".tab.dirty", "settings.json");
    await unsaved.waitFor();
    await this.page.keyboard.press("Control+s");
    await unsaved.waitFor({ state: "hidden" });
    const tab = this.find(".tab", "settings.json");
    await tab.getByLabel(/^Close/).click();
    await tab.waitFor({ state: "hidden" });
  }

  async goTo(line, column) {
    await this.choose(`:${line}:${column}`, `Go to line ${line}`);
    await this.status(`Ln ${line}, Col ${column}`).waitFor();
  }

  /** Types over the character at a place. */
  async overtype(line, column, text) {
    await this.goTo(line, column);
    await this.page.keyboard.press("Delete");
    await this.page.keyboard.type(text);
  }

  async quickFix(title) {
    const row = this.find(".action-widget .monaco-list-row.action", title);
    await this.until(() => this.page.keyboard.press("Control+."), row);
    // The menu ignores the mouse until it has moved.
    const { x, y, height } = await row.boundingBox();
    await this.page.mouse.move(x + 40, y + height / 2, { steps: 3 });
    await row.click();
  }

  /** Waits until unsaved text is backed up, and reloads the window. */
  async reload() {
    const backups = join(SCRATCH, "user", "User", "Backups");
    await this.retry(async () => {
      await this.page.waitForTimeout(200);
      const entries = readdirSync(backups, { recursive: true, withFileTypes: true });
      if (!entries.some((entry) => entry.isFile())) throw new Error("there is no backup");
    });
    this.page.once("dialog", (dialog) => dialog.accept());
    await this.page.reload();
  }

  /** Opens the Test Explorer, with only the tests whose names hold `filter`. */
  async showTests(filter = "") {
    await this.command("Testing: Focus on Test Explorer View");
    await this.find(".testing-filter-wrapper .monaco-editor").click();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.press("Delete");
    await this.page.keyboard.insertText(filter);
    await this.page.keyboard.press("Escape");
  }

  /** A row of the Test Explorer, in a state such as "Failed" if one is given. */
  test(label, state = "") {
    return this.find(`.test-explorer .monaco-list-row[aria-label*="(${state}"]`, label);
  }

  async runTest(label) {
    await this.test(label).hover();
    await this.test(label).getByLabel("Run Test").click();
  }

  /** VS Code opens a row by itself when a test in it fails, so one click may close it instead. */
  async expand(label, state) {
    await this.test(label, state).waitFor();
    const open = this.test(label).and(this.page.locator('[aria-expanded="true"]'));
    await this.retry(async (briefly) => {
      if ((await open.count()) === 0) {
        await this.test(label).locator(".monaco-tl-twistie").click(briefly);
      }
      await open.waitFor(briefly);
    });
  }

  /** Clicks a failing test in the row `parent`, as a user does who wants to see why. */
  goToError(parent, row) {
    return this.retry(async (briefly) => {
      await this.expand(parent, "Failed");
      await row.click(briefly);
      await this.find(".test-output-peek").waitFor(briefly);
    });
  }

  noProblems() {
    return this.find('.statusbar-item[aria-label^="No Problems"]').waitFor();
  }

  /** Of a notification. */
  button(title) {
    return this.find(".notifications-toasts .monaco-button", title);
  }

  lens(text) {
    return this.find(".codelens-decoration a", text);
  }

  status(text) {
    return this.find(".statusbar-item", text);
  }

  /** Waits until the warnings on the screen pass a check, given the text above each. */
  async squiggles(check) {
    const deadline = Date.now() + PATIENCE;
    for (;;) {
      const texts = await this.page.evaluate(underlinedTexts);
      if (check(texts)) return;
      if (Date.now() > deadline) throw new Error(`the squiggles are ${JSON.stringify(texts)}`);
      await this.page.waitForTimeout(50);
    }
  }

  async screenshot(name) {
    if (SCREENSHOTS) await this.page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
  }
}

/* global document, NodeFilter -- this runs in the browser */
function underlinedTexts() {
  const boxes = [...document.querySelectorAll(".squiggly-warning")].map((it) =>
    it.getBoundingClientRect(),
  );
  const characters = [];
  const walker = document.createTreeWalker(
    document.querySelector(".part.editor .view-lines"),
    NodeFilter.SHOW_TEXT,
  );
  while (walker.nextNode()) {
    const node = walker.currentNode;
    for (let at = 0; at < node.length; at++) {
      const range = document.createRange();
      range.setStart(node, at);
      range.setEnd(node, at + 1);
      const { x, y, width, height } = range.getBoundingClientRect();
      characters.push({ x: x + width / 2, y: y + height / 2, text: node.data[at] });
    }
  }
  const inside =
    (box) =>
    ({ x, y }) =>
      box.left < x && x < box.right && box.top < y && y < box.bottom;
  return boxes
    .sort((a, b) => a.top - b.top || a.left - b.left)
    .map((box) =>
      characters
        .filter(inside(box))
        .map(({ text }) => text)
        .join("")
        .replaceAll("\u00a0", " "),
    );
}
