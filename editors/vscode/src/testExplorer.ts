// The Test Explorer: an item for each C file with tests, and under it its tests and their cases.

import * as fs from "node:fs";
import * as path from "node:path";
import * as vscode from "vscode";
import { keyOf, programsRequest, type Status, type Test, toLocation } from "./protocol";
import type { Server } from "./server";
import { describe, failureMessages } from "./testMessages";

/** How long files must stop coming and going before the workspace is searched again. */
const searchDelayMs = 500;

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("faultline", "faultline");
  /** Programs whose results belong to a run that the user started here. */
  private readonly requested = new Set<string>();
  /** The results that each program shows, so that the same ones do not count as another run. */
  private readonly shown = new Map<string, string>();
  /** The workspace is not searched until the user has looked at the list. */
  private isInUse = false;
  private searchTimer: NodeJS.Timeout | undefined;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    // A folder that is moved or deleted gives one event, and none for the files in it.
    const watcher = vscode.workspace.createFileSystemWatcher("**/*", false, true, false);
    const changes: vscode.Event<unknown>[] = [
      watcher.onDidCreate,
      watcher.onDidDelete,
      vscode.workspace.onDidRenameFiles,
      vscode.workspace.onDidDeleteFiles,
      vscode.workspace.onDidChangeWorkspaceFolders,
    ];
    this.subscriptions = vscode.Disposable.from(
      this.controller,
      watcher,
      ...changes.map((onChange) => onChange(this.searchSoon.bind(this))),
      server.onStatus((status) => {
        this.follow(byProgram(status));
      }),
      server.onStop(() => {
        // Nothing watches these results any more.
        this.controller.invalidateTestResults();
        this.shown.clear();
      }),
    );
    this.controller.refreshHandler = () => this.search();
    this.controller.resolveHandler = async (item) => {
      if (item?.uri) await server.execute("faultline.status", item.uri);
      else await this.search();
    };
    const run = this.run.bind(this);
    this.controller.createRunProfile("Run and diagnose", vscode.TestRunProfileKind.Run, run, true);
  }

  dispose(): void {
    clearTimeout(this.searchTimer);
    this.subscriptions.dispose();
  }

  private searchSoon(): void {
    clearTimeout(this.searchTimer);
    this.searchTimer = setTimeout(() => {
      if (this.isInUse) void this.search();
    }, searchDelayMs);
  }

  /** A program with results stays while its file does: it may lie outside the workspace. */
  private async search(): Promise<void> {
    this.isInUse = true;
    const client = await this.server.running().catch(() => undefined);
    if (!client) return;
    const found = new Set((await client.sendRequest(programsRequest)).map(keyOf));
    for (const [id] of [...this.controller.items]) {
      if (!found.has(id) && !(this.shown.has(id) && exists(id))) this.forget(id);
    }
    for (const id of found) this.program(id);
  }

  private program(id: string): vscode.TestItem {
    const known = this.controller.items.get(id);
    if (known) return known;
    const file = vscode.Uri.parse(id);
    const item = this.controller.createTestItem(id, path.basename(file.fsPath), file);
    const folder = path.dirname(vscode.workspace.asRelativePath(file));
    item.description = folder === "." ? undefined : folder;
    item.canResolveChildren = true;
    this.controller.items.add(item);
    return item;
  }

  private forget(id: string): void {
    const item = this.controller.items.get(id);
    if (item) this.controller.invalidateTestResults(item);
    this.controller.items.delete(id);
    this.shown.delete(id);
  }

  /** Shows the results of the runs that a save or a changed file started. */
  private follow(statuses: Status[]): void {
    const news: { program: vscode.TestItem; status: Status }[] = [];
    for (const status of statuses) {
      const id = keyOf(status.uri);
      if (status.state === "untested" || !exists(id)) {
        this.forget(id);
      } else if (status.state === "cancelled") {
        if (this.shown.delete(id)) this.controller.invalidateTestResults(this.program(id));
      } else if (!this.requested.has(id) && hasResults(status)) {
        if (this.shown.get(id) !== digest(status)) news.push({ program: this.program(id), status });
      }
    }
    if (news.length === 0) return;
    // As a continuous run that preserves the focus, it opens neither a peek nor a panel.
    const programs = news.map(({ program }) => program);
    const request = new vscode.TestRunRequest(programs, undefined, undefined, true, true);
    const run = this.controller.createTestRun(request, undefined, false);
    for (const { program, status } of news) this.report(run, program, status);
    run.end();
  }

  /** A diagnosis rests on all of a program's tests, so asking for one test runs them all. */
  private async run(
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
  ): Promise<void> {
    if (!request.include) await this.search();
    const items = request.include ?? [...this.controller.items].map(([, item]) => item);
    const programs = new Set(items.map(programOf));
    request.exclude?.forEach((item) => programs.delete(item));
    // Results that outlived the window would be about files that nobody has watched.
    const run = this.controller.createTestRun(request, undefined, false);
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
      if (status && hasResults(status) && exists(program.id)) this.report(run, program, status);
    } finally {
      stop.dispose();
      this.requested.delete(program.id);
    }
  }

  private report(run: vscode.TestRun, program: vscode.TestItem, status: Status): void {
    this.shown.set(program.id, digest(status));
    run.appendOutput(
      forTerminal([`${program.label}: ${status.summary}`, ...status.errors].join("\n")),
    );
    const hadError = program.error !== undefined;
    program.error = status.errors[0];
    // The one run of a C suite needs no item between the program and its cases.
    const [only, ...others] = status.tests;
    this.reportTests(
      run,
      program,
      only?.cases && others.length === 0 ? casesOf(only) : status.tests,
    );
    if (status.state === "error") {
      run.errored(program, new vscode.TestMessage(status.errors.join("\n")));
    } else if (hadError) {
      // The item's own state would otherwise stay "errored", above its passing tests.
      run.skipped(program);
    }
  }

  private reportTests(run: vscode.TestRun, parent: vscode.TestItem, tests: Test[]): void {
    const results = tests.map((test, index) => ({ test, item: this.item(test, index) }));
    parent.children.replace(results.map(({ item }) => item));
    for (const { test, item } of results) {
      if (test.cases) {
        this.reportTests(run, item, casesOf(test));
      } else if (test.verdict === "fail") {
        run.appendOutput(forTerminal(`\n${test.name}: ${describe(test)}`), undefined, item);
        run.failed(item, failureMessages(test));
      } else if (test.verdict === "pass") {
        run.passed(item);
      } else {
        run.skipped(item);
      }
    }
  }

  private item(test: Test, index: number): vscode.TestItem {
    const place = test.location ? toLocation(test.location) : undefined;
    const item = this.controller.createTestItem(`${index} ${test.name}`, test.name, place?.uri);
    item.range = place?.range;
    item.description = test.verdict === "skip" ? test.reason : undefined;
    item.sortText = String(index).padStart(8, "0");
    return item;
  }
}

/** A library has no item of its own: its results belong to its test programs. */
function byProgram(status: Status): Status[] {
  const tests = [...status.tests];
  const members = status.programs.map(({ uri, tests: count, errors }): Status => {
    const own = { uri, errors, tests: tests.splice(0, count) };
    const verdict = own.tests.some((test) => test.verdict === "fail") ? "fail" : "pass";
    const state = errors.length > 0 ? "error" : verdict;
    return { ...status, ...own, state: hasResults(status) ? state : status.state };
  });
  return members.length > 0 ? members : [status];
}

/** A run can fail outside all of its cases, and must not look green then. */
function casesOf({ cases = [], ...run }: Test): Test[] {
  const isShown = run.verdict === "pass" || cases.some(({ verdict }) => verdict === "fail");
  return isShown ? cases : [...cases, run];
}

function programOf(item: vscode.TestItem): vscode.TestItem {
  return item.parent ? programOf(item.parent) : item;
}

function exists(id: string): boolean {
  return fs.existsSync(vscode.Uri.parse(id).fsPath);
}

function hasResults({ state }: Status): boolean {
  return state === "pass" || state === "fail" || state === "error";
}

function digest({ tests, errors }: Status): string {
  return JSON.stringify([tests, errors]);
}

/** Control characters would steer the terminal that shows a run's output. */
function forTerminal(text: string): string {
  const lines = text.split("\n");
  return lines.map((line) => `${line.replace(/\p{Cc}/gu, " ")}\r\n`).join("");
}
