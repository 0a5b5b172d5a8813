// The status bar item: how the program in the active editor is doing.

import * as vscode from "vscode";
import { keyOf, type Status } from "./protocol";
import type { Server } from "./server";

const looks: Record<Status["state"], { icon: string; command: string; hint: string }> = {
  running: { icon: "sync~spin", command: "faultline.cancel", hint: "cancel the run" },
  cancelled: { icon: "circle-slash", command: "faultline.run", hint: "run again" },
  untested: { icon: "beaker", command: "faultline.createTests", hint: "create tests" },
  pass: { icon: "pass", command: "faultline.run", hint: "run again" },
  fail: { icon: "warning", command: "faultline.pick", hint: "choose a diagnosis" },
  error: { icon: "error", command: "workbench.actions.view.problems", hint: "see why" },
};

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  private readonly programs = new Map<string, Status>();
  private readonly subscriptions: vscode.Disposable;

  constructor(server: Server) {
    this.item.name = "faultline";
    this.subscriptions = vscode.Disposable.from(
      this.item,
      server.onStatus((status) => {
        if (status.parts.length > 0) this.programs.set(keyOf(status.uri), status);
        else this.programs.delete(keyOf(status.uri));
        this.draw();
      }),
      server.onStop(() => {
        this.programs.clear();
        this.draw();
      }),
      vscode.window.onDidChangeActiveTextEditor(() => {
        this.draw();
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** The file's own program if that has tests, else one that the file is part of. */
  private statusOf(file: string): Status | undefined {
    const own = this.programs.get(file);
    const isOwner = (status: Status): boolean =>
      status.state !== "untested" && status.parts.some((part) => keyOf(part) === file);
    return own && own.state !== "untested"
      ? own
      : ([...this.programs.values()].find(isOwner) ?? own);
  }

  private draw(): void {
    const file = vscode.window.activeTextEditor?.document.uri.toString();
    const status = file === undefined ? undefined : this.statusOf(file);
    if (!status) {
      this.item.hide();
      return;
    }
    const { icon, command, hint } = looks[status.state];
    this.item.text = `$(${icon}) ${status.summary}`;
    this.item.tooltip = [`faultline: click to ${hint}`, ...status.errors].join("\n");
    this.item.command = command;
    this.item.show();
  }
}
