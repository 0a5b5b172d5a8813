// Puts the extension together. The server's own commands are registered by the language client.

import * as vscode from "vscode";
import { AddTest } from "./addTest";
import { pickDiagnosis } from "./picker";
import { previewFix } from "./previewFix";
import type { FixPreview } from "./protocol";
import { ScratchFiles, scratchScheme } from "./scratchFiles";
import { chosenBinary, Server } from "./server";
import { sidecarKeys } from "./sidecarKeys";
import { StatusBar } from "./statusBar";
import { TestExplorer } from "./testExplorer";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("faultline");
  const server = new Server(context, output);
  const scratch = new ScratchFiles();
  running = server;
  context.subscriptions.push(
    output,
    new StatusBar(server),
    new TestExplorer(server),
    new AddTest(server, scratch),
    vscode.workspace.registerFileSystemProvider(scratchScheme, scratch),
    vscode.languages.registerCompletionItemProvider({ pattern: "**/*.tests.toml" }, sidecarKeys),
    vscode.window.tabGroups.onDidChangeTabs(() => server.announceTabs()),
    vscode.window.tabGroups.onDidChangeTabGroups(() => server.announceTabs()),
    vscode.commands.registerCommand("faultline.previewFix", (fix: FixPreview) =>
      previewFix(server, scratch, fix),
    ),
    vscode.commands.registerCommand("faultline.pick", () => pickDiagnosis(server)),
    vscode.commands.registerCommand("faultline.restart", () => server.restart()),
    vscode.commands.registerCommand("faultline.showOutput", () => {
      output.show(true);
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(async () => {
      if (chosenBinary()) await server.restart();
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("faultline.server.path")) await server.restart();
      else if (change.affectsConfiguration("faultline")) await server.announceSettings();
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
