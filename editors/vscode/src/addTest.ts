// "Add a Test": the user writes an input, sees what the program prints, corrects that, and saves.
// Each of the two texts gets an editor, since an input box takes only one line.

import * as path from "node:path";
import * as vscode from "vscode";
import { saveTestRequest, tryInputRequest } from "./protocol";
import { type ScratchFiles, scratchScheme } from "./scratchFiles";
import { activeFile, type Server } from "./server";

/** What a scratch file is for. It holds the input until `stdin` is known, and then the output. */
interface Draft {
  program: vscode.Uri;
  stdin?: string;
  /** How the run went wrong, if it did. */
  problem?: string;
}

const next = "faultline.addTest.next";

export class AddTest implements vscode.Disposable, vscode.CodeLensProvider {
  private readonly drafts = new Map<string, Draft>();
  private readonly busy = new Set<Draft>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly files: ScratchFiles,
  ) {
    this.subscriptions = vscode.Disposable.from(
      vscode.languages.registerCodeLensProvider({ scheme: scratchScheme }, this),
      vscode.commands.registerCommand("faultline.addTest", (uri: unknown) => this.start(uri)),
      vscode.commands.registerCommand(next, (uri?: vscode.Uri) => this.advance(uri)),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  provideCodeLenses({ uri }: vscode.TextDocument): vscode.CodeLens[] {
    const draft = this.drafts.get(uri.toString());
    if (!draft) return [];
    const [action, advice] =
      draft.stdin === undefined
        ? ["$(play) Run with this input", "Type what the program reads."]
        : ["$(check) Save the test", "Correct this to what it should print."];
    const top = new vscode.Range(0, 0, 0, 0);
    return [
      new vscode.CodeLens(top, { title: action, command: next, arguments: [uri] }),
      new vscode.CodeLens(top, { title: advice, command: "" }),
    ];
  }

  private async start(uri: unknown): Promise<void> {
    const program = typeof uri === "string" ? vscode.Uri.parse(uri) : activeFile();
    if (program) await this.ask("Input", "", { program }, vscode.ViewColumn.Beside);
  }

  private async ask(
    what: string,
    text: string,
    draft: Draft,
    viewColumn: vscode.ViewColumn,
  ): Promise<void> {
    const uri = this.files.create(`${what} of ${path.basename(draft.program.fsPath)}.txt`, text);
    this.drafts.set(uri.toString(), draft);
    await vscode.window.showTextDocument(uri, { viewColumn, preview: false });
    if (draft.problem) void vscode.window.showWarningMessage(draft.problem);
  }

  /** If a step fails, its text stays open for another try. */
  private async advance(uri = vscode.window.activeTextEditor?.document.uri): Promise<void> {
    const draft = uri && this.drafts.get(uri.toString());
    if (!draft || this.busy.has(draft)) return;
    this.busy.add(draft);
    try {
      // Read before anything saves it, since saving may trim its white space.
      const text = (await vscode.workspace.openTextDocument(uri)).getText().replace(/\r\n/g, "\n");
      if (draft.stdin === undefined) await this.run(draft.program, text);
      else await this.save(draft.program, draft.stdin, text);
      this.drafts.delete(uri.toString());
      await this.files.discard(uri);
    } catch (error) {
      void vscode.window.showErrorMessage(error instanceof Error ? error.message : String(error));
    } finally {
      this.busy.delete(draft);
    }
  }

  private async run(program: vscode.Uri, typed: string): Promise<void> {
    // At a terminal, the last line would have ended with Enter too.
    const stdin = typed === "" || typed.endsWith("\n") ? typed : `${typed}\n`;
    await (await vscode.workspace.openTextDocument(program)).save();
    const client = await this.server.running();
    const { stdout, problem } = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: "Running the program" },
      () => client.sendRequest(tryInputRequest, { uri: program.toString(), stdin }),
    );
    await this.ask("Output", stdout, { program, stdin, problem }, vscode.ViewColumn.Active);
  }

  private async save(program: vscode.Uri, stdin: string, stdout: string): Promise<void> {
    const client = await this.server.running();
    const uri = program.toString();
    const sidecar = await client.sendRequest(saveTestRequest, { uri, stdin, stdout });
    const name = path.basename(vscode.Uri.parse(sidecar).fsPath);
    void vscode.window.showInformationMessage(`The test is saved in ${name}.`);
  }
}
