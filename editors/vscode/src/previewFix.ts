// Shows a suggestion with several edits as a diff, and applies it on request.

import * as path from "node:path";
import * as vscode from "vscode";
import type { FixPreview } from "./protocol";
import type { ScratchFiles } from "./scratchFiles";
import type { Server } from "./server";

export async function previewFix(
  server: Server,
  scratch: ScratchFiles,
  { files, edit }: FixPreview,
): Promise<void> {
  const shown = [];
  for (const { uri, text } of files) {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    const name = path.basename(document.uri.fsPath);
    const changed = scratch.create(name, text);
    shown.push({ document, version: document.version, changed });
    const title = `${name} with the suggestion`;
    const options = { preview: false };
    await vscode.commands.executeCommand("vscode.diff", document.uri, changed, title, options);
  }
  const choice = await vscode.window.showInformationMessage("Apply these edits?", "Apply", "Close");
  if (choice === "Apply") {
    if (shown.every(({ document, version }) => document.version === version)) {
      const { protocol2CodeConverter } = await server.running();
      for (const { document } of shown) await vscode.window.showTextDocument(document);
      await vscode.workspace.applyEdit(await protocol2CodeConverter.asWorkspaceEdit(edit));
    } else {
      void vscode.window.showWarningMessage("The code has changed since, so nothing was applied.");
    }
  }
  for (const { changed } of shown) await scratch.discard(changed);
}
