// Puts the extension together. The server's own commands are registered by the language client.

import * as vscode from "vscode";
import { pickDiagnosis } from "./picker";
import { chosenBinary, Server } from "./server";
import { StatusBar } from "./statusBar";
import { TestExplorer } from "./testExplorer";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("faultline");
  const server = new Server(context, output);
  running = server;
  context.subscriptions.push(
    output,
    new StatusBar(server),
    new TestExplorer(server),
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
