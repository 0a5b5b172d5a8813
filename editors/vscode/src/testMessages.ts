// What the Test Explorer shows for a failing test.

import * as vscode from "vscode";
import { lineName, type Test, toLocation } from "./protocol";

const longestInputInTitle = 60;

/** The first message is the one that "Go to Error" opens, so it stands at the fault. */
export function failureMessages(test: Test): vscode.TestMessage[] {
  const { comparison, fault, stop } = test;
  const title = titleOf(test);
  const first =
    comparison?.expected === undefined
      ? new vscode.TestMessage(title)
      : vscode.TestMessage.diff(title, comparison.expected, comparison.actual);
  const details = new vscode.TestMessage(describe(test));
  const place = fault?.location ?? stop;
  if (place) first.location = toLocation(place);
  details.location = stop ? toLocation(stop) : first.location;
  return [first, details];
}

function titleOf({ comparison, fault, reason }: Test): string {
  const input = comparison?.input.replaceAll("\n", "");
  const given = input && input.length <= longestInputInTitle ? `for ${input} ` : "";
  return `${fault && !fault.certain ? "Perhaps because of this: " : ""}${given}${reason}`;
}

/** All that is known about a failure, as plain text. */
export function describe({ comparison, fault, reason, stop }: Test): string {
  const section = (title: string, text?: string): string | undefined =>
    text === undefined ? undefined : `${title}:\n${text.trimEnd() || "(nothing)"}`;
  const parts = [
    stop ? `${lineName(stop)}: ${reason}` : reason,
    fault && `${lineName(fault.location)}: ${fault.message}`,
    section("Input", comparison?.input === "" ? undefined : comparison?.input),
    section("Expected", comparison?.expected),
    section("Actual", comparison?.actual),
  ];
  return parts.filter(Boolean).join("\n\n");
}
