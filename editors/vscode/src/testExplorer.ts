// The Test Explorer: an item for each C file with tests, and under it one for each test.
// Sidecars are found by name; tests in other formats appear once their C file has been opened.

import * as fs from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { keyOf, placeOf, type Status, type Test, toLocation } from "./protocol";
import type { Server } from "./server";

const sidecars = "**/*.tests.toml";

function cFileOf(sidecar: vscode.Uri): vscode.Uri {
  return sidecar.with({ path: sidecar.path.replace(/\.tests\.toml$/, ".c") });
}

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("faultline", "faultline");
  /** Programs whose results belong to a run that the user started here. */
  private readonly requested = new Set<string>();
  /** The results that each program shows, so that the same ones do not count as another run. */
  private readonly shown = new Map<string, string>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    const watcher = vscode.workspace.createFileSystemWatcher(sidecars, false, true, false);
    this.subscriptions = vscode.Disposable.from(
      this.controller,
      watcher,
      watcher.onDidCreate((sidecar) => {
        this.addProgramOf(sidecar);
      }),
      watcher.onDidDelete((sidecar) => {
        this.forget(cFileOf(sidecar).toString());
      }),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.discover()),
      server.onStatus((status) => {
        this.follow(status);
      }),
    );
    this.controller.refreshHandler = () => this.discover();
    this.controller.resolveHandler = async (item) => {
      if (item?.uri) await server.execute("faultline.status", item.uri);
      else await this.discover();
    };
    const run = this.run.bind(this);
    this.controller.createRunProfile("Run and diagnose", vscode.TestRunProfileKind.Run, run, true);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async discover(): Promise<void> {
    for (const sidecar of await vscode.workspace.findFiles(sidecars)) {
      this.addProgramOf(sidecar);
    }
  }

  /** A sidecar that others import has no C file of its own. */
  private addProgramOf(sidecar: vscode.Uri): void {
    const file = cFileOf(sidecar);
    if (fs.existsSync(file.fsPath)) this.program(file);
  }

  private program(file: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(file.toString());
    if (known) return known;
    const item = this.controller.createTestItem(file.toString(), path.basename(file.fsPath), file);
    const folder = path.dirname(vscode.workspace.asRelativePath(file));
    item.description = folder === "." ? undefined : folder;
    item.canResolveChildren = true;
    this.controller.items.add(item);
    return item;
  }

  private forget(id: string): void {
    this.controller.items.delete(id);
    this.shown.delete(id);
  }

  /** Shows the results of the runs that a save or a changed file started. */
  private follow(status: Status): void {
    const id = keyOf(status.uri);
    if (status.state === "untested") {
      this.forget(id);
    } else if (!this.requested.has(id) && hasResults(status)) {
      if (this.shown.get(id) === digest(status)) return;
      const program = this.program(vscode.Uri.parse(id));
      // Focus is preserved, so that a save never opens the results panel.
      const request = new vscode.TestRunRequest([program], undefined, undefined, false, true);
      const run = this.controller.createTestRun(request, undefined, false);
      this.report(run, program, status);
      run.end();
    }
  }

  /** A diagnosis rests on all of a program's tests, so asking for one test runs them all. */
  private async run(
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
  ): Promise<void> {
    if (!request.include) await this.discover();
    const items = request.include ?? [...this.controller.items].map(([, item]) => item);
    const programs = new Set(items.map((item) => item.parent ?? item));
    request.exclude?.forEach((item) => programs.delete(item));
    const run = this.controller.createTestRun(request);
    try {
      for (const program of programs) {
        if (!token.isCancellationRequested) await this.runProgram(run, program, token);
      }
    } finally {
      run.end();
    }
  }

  private async runProgram(
    run: vscode.TestRun,
    program: vscode.TestItem,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const file = vscode.Uri.parse(program.id);
    program.children.forEach((test) => {
      run.started(test);
    });
    this.requested.add(program.id);
    const stop = token.onCancellationRequested(() => this.server.execute("faultline.cancel", file));
    try {
      const status = await this.server.execute("faultline.run", file);
      if (status && hasResults(status)) this.report(run, program, status);
    } finally {
      stop.dispose();
      this.requested.delete(program.id);
    }
  }

  private report(run: vscode.TestRun, program: vscode.TestItem, status: Status): void {
    this.shown.set(program.id, digest(status));
    const results = status.tests.map((test, index) => ({ test, item: this.item(test, index) }));
    program.children.replace(results.map(({ item }) => item));
    const lines = [
      `${program.label}: ${status.summary}`,
      ...status.errors,
      ...bestDiagnosis(status),
    ];
    // The output is shown in a terminal, which control characters would steer.
    run.appendOutput(lines.map((line) => `${line.replace(/\p{Cc}/gu, " ")}\r\n`).join(""));
    program.error = status.errors[0];
    if (status.state === "error") {
      run.errored(program, new vscode.TestMessage(status.errors.join("\n")));
    }
    for (const { test, item } of results) {
      if (test.passed) run.passed(item);
      else run.failed(item, failure(test, status));
    }
  }

  private item(test: Test, index: number): vscode.TestItem {
    const place = test.location ? toLocation(test.location) : undefined;
    const item = this.controller.createTestItem(`${index} ${test.name}`, test.name, place?.uri);
    item.range = place?.range;
    item.sortText = String(index).padStart(8, "0");
    return item;
  }
}

function hasResults({ state }: Status): boolean {
  return state === "pass" || state === "fail" || state === "error";
}

function digest({ tests, errors, diagnoses }: Status): string {
  return JSON.stringify([tests, errors, diagnoses[0]?.map((fault) => fault.message)]);
}

function failure(test: Test, status: Status): vscode.TestMessage[] {
  const reason =
    test.expected !== null && test.actual !== null
      ? vscode.TestMessage.diff(test.reason, test.expected, test.actual)
      : new vscode.TestMessage(test.reason);
  const faults = bestDiagnosis(status);
  return faults.length > 0 ? [reason, new vscode.TestMessage(faults.join("\n"))] : [reason];
}

function bestDiagnosis({ diagnoses, uri }: Status): string[] {
  return (diagnoses[0] ?? []).map((fault) => `${placeOf(fault, uri)}: ${fault.message}`);
}
