// What the Test Explorer shows for a failing test.

import * as vscode from "vscode";
import { lineName, type Test, toLocation } from "./protocol";

const longestInputInTitle = 60;

/** "Go to Error" opens the last message. All stand at the fault, and the diff comes last. */
export function failureMessages(test: Test): vscode.TestMessage[] {
  const { comparison, fault, stop } = test;
  const title = titleOf(test);
  const messages = [new vscode.TestMessage([title, ...details(test)].join("\n\n"))];
  if (comparison?.expected !== undefined) {
    messages.push(vscode.TestMessage.diff(title, comparison.expected, comparison.actual));
  }
  const place = fault?.location ?? stop;
  for (const message of messages) message.location = place && toLocation(place);
  return messages;
}

function titleOf({ comparison, fault, reason }: Test): string {
  const input = comparison?.input.replaceAll("\n", "");
  const given = input && input.length <= longestInputInTitle ? `for ${input} ` : "";
  return `${fault && !fault.certain ? "Perhaps because of this: " : ""}${given}${reason}`;
}

/** All that is known about a failure, as plain text. */
export function describe(test: Test): string {
  return [test.reason, ...details(test)].join("\n\n");
}

function details({ comparison, fault, stop }: Test): string[] {
  const section = (title: string, text?: string): string | undefined =>
    text === undefined ? undefined : `${title}:\n${text.trimEnd() || "(nothing)"}`;
  const parts = [
    fault && `${lineName(fault.location)}: ${fault.message}`,
    stop && `The test fails at ${lineName(stop)}.`,
    section("Input", comparison?.input === "" ? undefined : comparison?.input),
    section("Expected", comparison?.expected),
    section("Actual", comparison?.actual),
  ];
  return parts.filter((part) => part !== undefined);
}
