// The status bar item: how the program in the active editor is doing.

import * as vscode from "vscode";
import { keyOf, type State, type Summary } from "./protocol";
import type { Server } from "./server";

const looks: Record<State | "unchecked", { icon: string; command: string; hint: string }> = {
  running: { icon: "sync~spin", command: "faultline.cancel", hint: "cancel the run" },
  cancelled: { icon: "circle-slash", command: "faultline.run", hint: "run again" },
  untested: { icon: "beaker", command: "faultline.addTest", hint: "add a test" },
  unchecked: {
    icon: "circle-large-outline",
    command: "faultline.createTests",
    hint: "open the tests",
  },
  pass: { icon: "pass", command: "faultline.run", hint: "run again" },
  fail: { icon: "warning", command: "faultline.pick", hint: "choose a diagnosis" },
  error: { icon: "error", command: "workbench.actions.view.problems", hint: "see why" },
};

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  private readonly summaries = new Map<string, Summary>();
  private readonly subscriptions: vscode.Disposable;

  constructor(server: Server) {
    this.item.name = "faultline";
    this.subscriptions = vscode.Disposable.from(
      this.item,
      server.onSummary((summary) => {
        if (summary.state) this.summaries.set(keyOf(summary.uri), summary);
        else this.summaries.delete(keyOf(summary.uri));
        this.draw();
      }),
      server.onStop(() => {
        this.summaries.clear();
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

  private draw(): void {
    const file = vscode.window.activeTextEditor?.document.uri.toString();
    const summary = file === undefined ? undefined : this.summaries.get(file);
    if (!summary?.state) {
      this.item.hide();
      return;
    }
    const { icon, command, hint } = looks[summary.state];
    this.item.text = `$(${icon}) ${summary.text}`;
    this.item.tooltip = [`faultline: click to ${hint}`, ...summary.errors].join("\n");
    this.item.command = command;
    this.item.show();
  }
}
