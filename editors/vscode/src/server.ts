// Finds, starts and restarts the language server.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  ExecuteCommandRequest,
  LanguageClient,
  type LanguageClientOptions,
  RevealOutputChannelOn,
  State,
  type StaticFeature,
} from "vscode-languageclient/node";
import {
  capabilities,
  type Status,
  statusNotification,
  type Summary,
  summaryNotification,
  tabsNotification,
} from "./protocol";
import { filesOf } from "./scratchFiles";

const extras: StaticFeature = {
  fillClientCapabilities: (client) => {
    client.experimental = capabilities;
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export class Server {
  private client: LanguageClient | undefined;
  private restarting = Promise.resolve();
  private readonly statuses = new vscode.EventEmitter<Status>();
  private readonly summaries = new vscode.EventEmitter<Summary>();
  private readonly stops = new vscode.EventEmitter<void>();
  readonly onStatus = this.statuses.event;
  readonly onSummary = this.summaries.event;
  readonly onStop = this.stops.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly output: vscode.OutputChannel,
  ) {}

  /** Restarts take turns, because two clients would register the same commands. */
  restart(): Promise<void> {
    this.restarting = this.restarting.then(() => this.stop()).then(() => this.start());
    return this.restarting;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => {
      this.output.appendLine(`The server did not stop in good order: ${String(error)}`);
    });
  }

  /** The client, once any restart is over. */
  async running(): Promise<LanguageClient> {
    await this.restarting;
    if (!this.client) throw new Error("The faultline server is not running.");
    return this.client;
  }

  /** Those of the server's commands that wait for a run answer with its status. */
  async execute(command: string, file: vscode.Uri, index?: number): Promise<Status | undefined> {
    await this.restarting;
    const params = { command, arguments: [file.toString(), index] };
    const answer: unknown = await this.client?.sendRequest(ExecuteCommandRequest.type, params);
    return (answer ?? undefined) as Status | undefined;
  }

  /** The server then asks for them. */
  async announceSettings(): Promise<void> {
    await this.client?.sendNotification(DidChangeConfigurationNotification.type, {
      settings: null,
    });
  }

  /**
   * VS Code keeps documents open for minutes after their tab is closed, and the server is never
   * sent files such as `1.in`. So it is the tabs that say which programs the user has open.
   */
  async announceTabs(client = this.client): Promise<void> {
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    const uris = tabs.flatMap(filesOf).map(String);
    if (client?.isRunning()) await client.sendNotification(tabsNotification, { uris });
  }

  private async start(): Promise<void> {
    const command = this.binary();
    this.output.appendLine(`Starting ${command}`);
    // The client's own complaints would crowd out the message that says what is wrong.
    if (path.isAbsolute(command) && !fs.existsSync(command)) {
      void offerSettings(command, "exist");
      return;
    }
    const client = new LanguageClient("faultline", { command, args: ["lsp"] }, this.options());
    client.registerFeature(extras);
    client.onNotification(statusNotification, (status) => {
      this.statuses.fire(status);
    });
    client.onNotification(summaryNotification, (summary) => {
      this.summaries.fire(summary);
    });
    client.onDidChangeState(({ newState }) => {
      const started = newState === State.Running;
      void vscode.commands.executeCommand("setContext", "faultline.started", started);
      if (started) void this.announceTabs(client);
      else this.stops.fire();
    });
    try {
      await client.start();
      this.client = client;
      await this.announceTabs();
    } catch (error) {
      this.output.appendLine(String(error));
      void offerSettings(command, "start");
    }
  }

  private options(): LanguageClientOptions {
    return {
      documentSelector: [
        { scheme: "file", language: "c" },
        { scheme: "file", pattern: "**/*.{h,tests.toml}" },
      ],
      outputChannel: this.output,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      initializationOptions: () => vscode.workspace.getConfiguration("faultline"),
      markdown: { isTrusted: { enabledCommands: ["faultline.show"] }, supportHtml: false },
      middleware: {
        // The palette and key bindings give no arguments: they mean the file being edited.
        executeCommand: (command, args, next): unknown => {
          if (typeof args[0] === "string") return next(command, args);
          const file = activeFile();
          return file && next(command, [file.toString()]);
        },
      },
    };
  }

  private binary(): string {
    const name = process.platform === "win32" ? "faultline.exe" : "faultline";
    return chosenBinary() ?? this.context.asAbsolutePath(path.join("server", name));
  }
}

export function chosenBinary(): string | undefined {
  const setting = vscode.workspace.getConfiguration("faultline").get("server.path", "").trim();
  const chosen = setting.replace(/^~(?=[\\/])/, () => os.homedir());
  // The server starts in the workspace's folder, so even the user's own setting could name a
  // program that came with an untrusted one.
  if (!chosen || !(vscode.workspace.isTrusted || path.isAbsolute(chosen))) return undefined;
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "";
  return chosen.replace(/^\$\{workspaceFolder\}/, () => folder);
}

export function activeFile(): vscode.Uri | undefined {
  const uri = vscode.window.activeTextEditor?.document.uri;
  if (uri?.scheme === "file") return uri;
  void vscode.window.showInformationMessage("Open a saved C file or its tests first.");
  return undefined;
}

async function offerSettings(command: string, problem: "exist" | "start"): Promise<void> {
  const message = `The faultline server ${command} does not ${problem}.`;
  if (await vscode.window.showErrorMessage(message, "Choose a Server")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "faultline.server.path");
  }
}
