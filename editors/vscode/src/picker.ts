// A list of the diagnoses of the active file, to choose the one that the squiggles show.

import * as path from "node:path";
import * as vscode from "vscode";
import { type Fault, plain, toLocation } from "./protocol";
import { activeFile, type Server } from "./server";

export async function pickDiagnosis(server: Server): Promise<void> {
  const file = activeFile();
  const status = file && (await server.execute("faultline.status", file));
  if (!status) return;
  if (status.diagnoses.length === 0) {
    void vscode.window.showInformationMessage(`There is no diagnosis: ${status.summary}.`);
    return;
  }
  const items = status.diagnoses.map((faults, index) => ({
    index,
    label: plain(`${index + 1}. ${[...new Set(faults.map(placeOf))].join(", ")}`),
    description: index === status.selected ? "shown now" : undefined,
    detail: plain(faults[0]?.message ?? "Its code was changed since the run."),
  }));
  const choice = await vscode.window.showQuickPick(items, {
    placeHolder: "Each diagnosis explains all the failing tests; the likeliest is first",
    matchOnDetail: true,
  });
  if (choice) await server.execute("faultline.show", file, choice.index);
}

function placeOf(fault: Fault): string {
  const { uri, range } = toLocation(fault.location);
  return `${path.basename(uri.fsPath)}:${range.start.line + 1}`;
}
