// What the server adds to LSP. docs/protocol.md describes it.

import * as path from "node:path";
import * as vscode from "vscode";
import {
  type Location,
  NotificationType,
  RequestType,
  RequestType0,
  type WorkspaceEdit,
} from "vscode-languageclient/node";

export type State = "running" | "cancelled" | "untested" | "pass" | "fail" | "error";

export interface Place {
  location: Location;
  message: string;
}

export interface Test {
  name: string;
  verdict: "pass" | "fail" | "skip";
  reason: string;
  location: Location | null;
  /** With white space made visible. */
  comparison?: { input: string; expected?: string; actual: string };
  /** Where to look first. */
  fault?: Place & { certain: boolean };
  /** The check that failed, or where the program crashed. */
  stop?: Location;
  cases?: Test[];
}

export interface Candidate {
  index: number;
  proved: boolean;
  places: Place[];
}

export interface Status {
  uri: string;
  state: State;
  summary: string;
  tests: Test[];
  /** Of a library: its test programs, each with the number of `tests` that are its own. */
  programs: { uri: string; tests: number; errors: string[] }[];
  candidates: Candidate[];
  selected: number;
  errors: string[];
}

export interface Summary {
  uri: string;
  /** Null once there is nothing to say about the file. */
  state: State | "unchecked" | null;
  text: string;
  errors: string[];
}

export interface FixPreview {
  title: string;
  files: { uri: string; text: string }[];
  edit: WorkspaceEdit;
}

export const capabilities = {
  faultlineStatus: true,
  faultlineSummary: true,
  faultlineKeepResults: true,
  faultlineDiagnosticInHover: true,
  faultlineHoverLinks: "command",
  faultlineCommands: ["faultline.addTest", "faultline.previewFix"],
};

export const statusNotification = new NotificationType<Status>("faultline/status");
export const summaryNotification = new NotificationType<Summary>("faultline/summary");
export const tabsNotification = new NotificationType<{ uris: string[] }>("faultline/tabs");
export const programsRequest = new RequestType0<string[], void>("faultline/programs");
export const tryInputRequest = new RequestType<
  { uri: string; stdin: string },
  { stdout: string; problem?: string },
  void
>("faultline/tryInput");
export const saveTestRequest = new RequestType<
  { uri: string; stdin: string; stdout: string },
  string,
  void
>("faultline/saveTest");

export function toLocation({ uri, range: { start, end } }: Location): vscode.Location {
  const range = new vscode.Range(start.line, start.character, end.line, end.character);
  return new vscode.Location(vscode.Uri.parse(uri), range);
}

/** The server and VS Code escape different characters in a URI. */
export function keyOf(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

/** "line 9", with the name of the file unless that is `reading`. */
export function lineName(location: Location, reading?: string): string {
  const { uri, range } = toLocation(location);
  const line = `line ${range.start.line + 1}`;
  const isSameFile = reading !== undefined && uri.toString() === keyOf(reading);
  return isSameFile ? line : `${path.basename(uri.fsPath)} ${line}`;
}

/** Keeps `$(name)` in a program's text from being drawn as an icon. */
export function plain(text: string): string {
  return text.replaceAll("$(", "\\$(");
}
