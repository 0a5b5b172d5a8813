// One session in a real VS Code, on a copy of test-workspace/. Each step builds on the last.
// It is in Restricted Mode until a step trusts the folder.

import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { folder, Workbench } from "./workbench.mjs";

const conditions = [
  "first < second && first >= third",
  "second > first && second < third",
  "third < first && third > second",
];

let code;
let failed = false;
before(async () => (code = await Workbench.start()));
after(() => code?.browser.close());

function step(name, body) {
  test(name, async () => {
    assert(!failed, "an earlier step failed");
    try {
      await body();
    } catch (error) {
      failed = true;
      throw error;
    } finally {
      await code.screenshot(name);
    }
  });
}

step("opening a file shows its faults", async () => {
  await code.open("01-max-of-three.c");
  await code.squiggles((texts) => isDeepStrictEqual(texts, conditions));
  await code.status(/tests fail · diagnosis 1 of \d+[^…]*$/).waitFor();
  await code.command("faultline: Run Again");
  await code.lens("Run again").waitFor();
});

step("a hover gives the reason and the alternatives", async () => {
  await code.goTo(13, 12);
  const hover = code.find(".monaco-hover", "Other diagnoses");
  await code.until(() => code.command("Show or Focus Hover"), hover);
  const text = await hover.innerText();
  assert.match(text, /"first is largest" needs false/);
  assert.match(text, /together with line 9 and line 11/);
});

step("a lens and the status bar step through the diagnoses", async () => {
  await code.page.keyboard.press("Escape");
  await code.lens("Next diagnosis").click();
  await code.lens("diagnosis 2 of").waitFor();
  await code.squiggles((texts) => !isDeepStrictEqual(texts, conditions));
  await code.status("diagnosis 2 of").click();
  const first = code.find(".quick-input-list .monaco-list-row", "1. line 9, line 11, line 13");
  await first.waitFor();
  await code.screenshot("the list of diagnoses");
  await first.click();
  await code.squiggles((texts) => isDeepStrictEqual(texts, conditions));
});

step("the quick fix refines the fault", async () => {
  await code.goTo(9, 12);
  await code.quickFix("Refine this fault");
  await code.squiggles((texts) => texts[0] === "first < second");
});

step("saving the mended file clears the squiggles", async () => {
  await code.overtype(9, 15, ">");
  await code.overtype(11, 34, ">");
  await code.overtype(13, 15, ">");
  await code.page.keyboard.press("Control+s");
  await code.lens("all 3 tests pass").waitFor();
  await code.status("all 3 tests pass").waitFor();
  await code.squiggles((texts) => texts.length === 0);
});

step("the sidecar has a verdict over each test", async () => {
  await code.open("02-off-by-one.tests.toml");
  await code.lens("✗ fails").waitFor();
  await code.squiggles((texts) => texts.includes("[[test]]"));
});

step("a setting hides the suggestion, which makes the tests pass", async () => {
  const suggestion = "a suggestion that passes these tests";
  const row = (text) => code.find(".action-widget .monaco-list-row", text);
  await code.open("02-off-by-one.c");
  await code.lens("diagnosis 1 of").click();
  // Going to the fault takes the focus, and with it whatever is being typed elsewhere.
  await code.status("Ln 10, Col 21").waitFor();
  await code.configure({ "faultline.fixes": false, "faultline.maxDiagnoses": 2 });
  await code.status(/diagnosis 1 of 2\s*$/).waitFor();
  await code.until(() => code.page.keyboard.press("Control+."), row("Refine this fault"));
  assert.equal(await row(suggestion).count(), 0);
  await code.page.keyboard.press("Escape");
  await code.configure({ "faultline.maxDiagnoses": 3 });
  await code.status(/diagnosis 1 of 3\s*$/).waitFor();
  await code.quickFix(suggestion);
  await code.find(".tab.active.dirty").waitFor();
  await code.page.keyboard.press("Control+s");
  await code.status(/all \d+ tests pass/).waitFor();
});

step("tests in .in and .out files are found", async () => {
  await code.open(readdirSync(join(folder, "14-in-out-pairs")).find((it) => it.endsWith(".c")));
  await code.status("diagnosis 1 of").waitFor();
  await code.squiggles((texts) => texts.length > 0);
});

step("only a trusted folder may supply the server", async () => {
  await code.status("Restricted Mode").click();
  await code.find(".workspace-trust-editor .monaco-button", /^Trust$/).click();
  await code.find(".notifications-toasts", "planted does not exist").waitFor();
  assert.equal(await code.find(".notifications-toasts", "faultline client").count(), 0);
});

step("a setting overrides the bundled server", async () => {
  await code.configure({ "faultline.server.path": join(folder, "missing") });
  await code.find(".notifications-toasts", "missing does not exist").waitFor();
  await code.configure({ "faultline.server.path": process.env.FAULTLINE });
  await code.open("05-wrong-constant.c");
  await code.status("diagnosis 1 of").waitFor();
  await code.command("faultline: Show Output");
  await code.find(".output-view", /05-wrong-constant\.c/).waitFor();
});

step("the Test Explorer runs a file that is not open", async () => {
  await code.command("Testing: Focus on Test Explorer View");
  const row = code.find(".test-explorer .monaco-list-row", "03-missing-newline.c");
  await row.hover();
  await row.getByLabel("Run Test").click();
  await code.find('.test-explorer [aria-label^="03-missing-newline.c (Failed)"]').waitFor();
  await code.find('.test-explorer [aria-label^="01-max-of-three.c (Passed)"]').waitFor();
});

step("a file without tests gets them from the status bar", async () => {
  writeFileSync(join(folder, "fresh.c"), "int main(void) { return 0; }\n");
  await code.open("fresh.c");
  await code.status("no tests").click();
  await code.find(".tab.active", "fresh.tests.toml").waitFor();
});
