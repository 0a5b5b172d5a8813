// A list of the diagnoses of the active file, to choose the one that the squiggles show.

import * as vscode from "vscode";
import { type Fault, placeOf, plain } from "./protocol";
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
    label: plain(`${index + 1}. ${places(faults, status.uri)}`),
    description: index === status.selected ? "shown now" : undefined,
    detail: plain(faults[0]?.message ?? "Its code was changed since the run."),
  }));
  const choice = await vscode.window.showQuickPick(items, {
    placeHolder: "Each diagnosis explains all the failing tests; the likeliest is first",
    matchOnDetail: true,
  });
  if (choice) await server.execute("faultline.show", file, choice.index);
}

function places(faults: Fault[], cFile: string): string {
  const names = [...new Set(faults.map((fault) => placeOf(fault, cFile)))];
  return names.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).join(", ");
}
