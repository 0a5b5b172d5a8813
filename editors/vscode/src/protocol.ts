// What the server adds to LSP. docs/editors.md describes it.

import * as path from "node:path";
import * as vscode from "vscode";
import { type Location, NotificationType } from "vscode-languageclient/node";

export interface Test {
  name: string;
  passed: boolean;
  reason: string;
  location: Location | null;
  expected: string | null;
  actual: string | null;
}

export interface Fault {
  location: Location;
  message: string;
}

export interface Status {
  uri: string;
  parts: string[];
  state: "running" | "cancelled" | "untested" | "pass" | "fail" | "error";
  summary: string;
  tests: Test[];
  diagnoses: Fault[][];
  selected: number;
  errors: string[];
}

export const statusNotification = new NotificationType<Status>("faultline/status");

export function toLocation({ uri, range: { start, end } }: Location): vscode.Location {
  const range = new vscode.Range(start.line, start.character, end.line, end.character);
  return new vscode.Location(vscode.Uri.parse(uri), range);
}

/** The server and VS Code escape different characters in a URI. */
export function keyOf(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

/** "line 9", with the name of the file if that is not the program's C file. */
export function placeOf(fault: Fault, cFile: string): string {
  const { uri, range } = toLocation(fault.location);
  const line = `line ${range.start.line + 1}`;
  return uri.toString() === keyOf(cFile) ? line : `${path.basename(uri.fsPath)} ${line}`;
}

/** Keeps `$(name)` in a program's text from being drawn as an icon. */
export function plain(text: string): string {
  return text.replaceAll("$(", "\\$(");
}
