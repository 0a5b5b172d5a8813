// A list of the diagnoses and suspects of the active file, to choose the one that is underlined.

import * as vscode from "vscode";
import { lineName, type Place, plain } from "./protocol";
import { activeFile, type Server } from "./server";

export async function pickDiagnosis(server: Server): Promise<void> {
  const file = activeFile();
  const status = file && (await server.execute("faultline.status", file));
  if (!status) return;
  if (status.candidates.length === 0) {
    void vscode.window.showInformationMessage(`There is no diagnosis: ${status.summary}.`);
    return;
  }
  const items = status.candidates.map(({ index, proved, places }, rank) => ({
    index,
    label: plain(`${rank + 1}. ${lineNames(places, file)}`),
    description: [!proved && "not proved", index === status.selected && "shown now"]
      .filter(Boolean)
      .join(" · "),
    detail: plain(places[0]?.message ?? "Its code was changed since the run."),
  }));
  const choice = await vscode.window.showQuickPick(items, {
    title: plain(status.summary),
    placeHolder: "The likeliest is first",
    matchOnDetail: true,
  });
  if (choice) await server.execute("faultline.show", vscode.Uri.parse(status.uri), choice.index);
}

function lineNames(places: Place[], reading: vscode.Uri): string {
  const names = [...new Set(places.map(({ location }) => lineName(location, reading.toString())))];
  return names.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).join(", ");
}
