// Files that exist only in memory, for text that the extension shows or asks for in an editor.

import * as vscode from "vscode";

export const scratchScheme = "faultline";

export class ScratchFiles implements vscode.FileSystemProvider {
  private readonly files = new Map<string, { content: Uint8Array; mtime: number }>();
  private count = 0;
  /** Nobody but their editor changes these files. */
  readonly onDidChangeFile = new vscode.EventEmitter<vscode.FileChangeEvent[]>().event;

  /** A new file, whose tab is titled `name`. */
  create(name: string, text: string): vscode.Uri {
    const path = `/${Date.now()}-${this.count++}/${name}`;
    const uri = vscode.Uri.from({ scheme: scratchScheme, path });
    this.writeFile(uri, Buffer.from(text));
    return uri;
  }

  /** Closes the file's tabs, without a question about unsaved text, and deletes it. */
  async discard(uri: vscode.Uri): Promise<void> {
    const isIt = (other: vscode.Uri): boolean => other.toString() === uri.toString();
    await vscode.workspace.textDocuments.find((document) => isIt(document.uri))?.save();
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    await vscode.window.tabGroups.close(tabs.filter((tab) => filesOf(tab).some(isIt)));
    this.delete(uri);
  }

  stat(uri: vscode.Uri): vscode.FileStat {
    const { content, mtime } = this.file(uri);
    return { type: vscode.FileType.File, ctime: 0, mtime, size: content.length };
  }

  readFile(uri: vscode.Uri): Uint8Array {
    return this.file(uri).content;
  }

  writeFile(uri: vscode.Uri, content: Uint8Array): void {
    this.files.set(uri.path, { content, mtime: Date.now() });
  }

  delete(uri: vscode.Uri): void {
    this.files.delete(uri.path);
  }

  watch(): vscode.Disposable {
    return vscode.Disposable.from();
  }

  readDirectory(): [] {
    return [];
  }

  createDirectory(uri: vscode.Uri): never {
    throw vscode.FileSystemError.NoPermissions(uri);
  }

  rename(uri: vscode.Uri): never {
    throw vscode.FileSystemError.NoPermissions(uri);
  }

  private file(uri: vscode.Uri): { content: Uint8Array; mtime: number } {
    const file = this.files.get(uri.path);
    if (!file) throw vscode.FileSystemError.FileNotFound(uri);
    return file;
  }
}

export function filesOf({ input }: vscode.Tab): vscode.Uri[] {
  if (input instanceof vscode.TabInputTextDiff) return [input.original, input.modified];
  return input instanceof vscode.TabInputText ? [input.uri] : [];
}
