// Completes the keys of a sidecar, from its JSON schema.

import * as vscode from "vscode";
import schema from "../schemas/tests.schema.json";

export const sidecarKeys: vscode.CompletionItemProvider = {
  provideCompletionItems(document, position) {
    const before = document.getText(new vscode.Range(new vscode.Position(0, 0), position));
    const isInLongString = (before.match(/"""|'''/g)?.length ?? 0) % 2 === 1;
    if (isInLongString || !/(^|\n)[ \t]*\w*$/.test(before)) return undefined;
    const isInTest = /^\s*\[\[test\]\]/m.test(before);
    const keys: Record<string, { description: string }> = isInTest
      ? schema.definitions.test.properties
      : schema.properties;
    return Object.entries(keys).map(([key, { description }]) => {
      const item = new vscode.CompletionItem(key, vscode.CompletionItemKind.Property);
      item.insertText = key === "test" ? "[[test]]\n" : `${key} = `;
      item.documentation = description;
      return item;
    });
  },
};
