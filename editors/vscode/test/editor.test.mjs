// One session in a real VS Code, on a copy of test-workspace/. Each step builds on the last.
// It is in Restricted Mode until a step trusts the folder.

import assert from "node:assert/strict";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

step("the tests are listed before any file is opened", async () => {
  await code.showTests();
  await code.test("01-max-of-three.c").waitFor();
  await code.test("longest-run.c").waitFor();
  await code.command("View: Show Explorer");
});

step("opening a file shows its faults", async () => {
  await code.open("01-max-of-three.c");
  await code.squiggles((texts) => isDeepStrictEqual(texts, conditions));
  await code.status(/tests fail · diagnosis 1 of \d+[^…]*$/).waitFor();
  await code.command("faultline: Run Again");
  await code.lens("Run again").waitFor();
});

step("a hover gives the reason, and the alternatives as links", async () => {
  await code.goTo(13, 12);
  const hover = code.find(".monaco-hover", "best first");
  await code.until(() => code.command("Show or Focus Hover"), hover);
  const text = await hover.innerText();
  assert.match(text, /"first is largest" needs false/);
  assert.match(text, /together with line 9 and line 11/);
  const link = hover.locator("li a").first();
  const [frame, box] = [await hover.boundingBox(), await link.boundingBox()];
  assert(box.y + box.height < frame.y + frame.height, "the first alternative is out of view");
  await code.screenshot("the hover");
  await link.click();
  await code.lens(/ 2 of \d+$/).waitFor();
  await code.page.keyboard.press("Escape");
  await code.lens("Previous").click();
  await code.lens("diagnosis 1 of").waitFor();
});

step("a lens and the status bar step through the diagnoses", async () => {
  await code.page.keyboard.press("Escape");
  await code.lens("Next diagnosis").click();
  await code.lens(/ 2 of \d+$/).waitFor();
  await code.squiggles((texts) => !isDeepStrictEqual(texts, conditions));
  await code.status(/ 2 of \d+\s*$/).click();
  const first = code.find(".quick-input-list .monaco-list-row", "1. line 9, line 11, line 13");
  await first.waitFor();
  await code.screenshot("the list of diagnoses");
  await first.click();
  await code.squiggles((texts) => isDeepStrictEqual(texts, conditions));
});

step("a suggestion with several edits has a preview", async () => {
  await code.goTo(9, 12);
  await code.quickFix("Preview the ");
  await code.find(".monaco-diff-editor .line-insert").waitFor();
  await code.screenshot("the preview");
  await code.button("Apply").click();
  await code.find(".tab.active.dirty", "01-max-of-three.c").waitFor();
  await code.find(".tab", "with the suggestion").waitFor({ state: "hidden" });
  await code.command("File: Revert File");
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
  await code.status("faultline tests").waitFor();
});

step("a setting hides the suggestion, which makes the tests pass", async () => {
  const suggestion = "a suggestion that passes these tests";
  const row = (text) => code.find(".action-widget .monaco-list-row", text);
  await code.open("02-off-by-one.c");
  await code.lens("diagnosis 1 of").click();
  // Going to the fault takes the focus, and with it whatever is being typed elsewhere.
  await code.status("Ln 10, Col 21").waitFor();
  await code.configure({ "faultline.fixes": false });
  await code.retry(async (briefly) => {
    await code.page.keyboard.press("Control+.");
    await row("Refine this fault").waitFor(briefly);
    assert.equal(await row(suggestion).count(), 0);
  });
  await code.page.keyboard.press("Escape");
  await code.configure({});
  await code.quickFix(suggestion);
  await code.find(".tab.active.dirty").waitFor();
  await code.page.keyboard.press("Control+s");
  await code.status(/all \d+ tests pass/).waitFor();
});

step("unsaved text is not taken for the file after a reload", async () => {
  await code.command("View: Close All Editors");
  await code.open("longest-run.c");
  await code.status("diagnosis 1 of").waitFor();
  await code.overtype(16, 19, "1");
  await code.status("edited since the run").waitFor();
  await code.reload();
  await code.find(".tab.dirty", "longest-run.c").click();
  await code.status(/tests fail.*edited since the run/).waitFor();
  await code.command("File: Revert File");
  await code.command("faultline: Run Again");
  await code.status(/tests fail · diagnosis 1 of \d+\s*$/).waitFor();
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

step("the Test Explorer runs a closed file, and follows its changes on the disk", async () => {
  await code.command("View: Close All Editors");
  await code.command("View: Toggle Panel Visibility");
  await code.showTests();
  await code.runTest("03-missing-newline.c");
  await code.test("03-missing-newline.c", "Failed").waitFor();
  await code.runTest("01-max-of-three.c");
  await code.test("01-max-of-three.c", "Passed").waitFor();
  const file = join(folder, "01-max-of-three.c");
  writeFileSync(file, readFileSync(file, "utf8").replace("first > second", "first < second"));
  await code.test("01-max-of-three.c", "Failed").waitFor();
  rmSync(file);
  await code.test("01-max-of-three.c").waitFor({ state: "hidden" });
});

step("a failing test leads to the fault, with the whole output in a diff", async () => {
  await code.showTests("longest-run.c");
  await code.runTest("longest-run.c");
  const failing = code.find('.test-explorer [aria-level="2"][aria-label*="(Failed)"]');
  await code.goToError("longest-run.c", failing);
  await code.find(".tab.active", "longest-run.c").waitFor();
  await code.find(".test-output-peek .monaco-diff-editor", "3↵").waitFor();
  await code.find(".test-output-peek", "1·4·4·4·2").waitFor();
});

step("the diagnosis lasts while any file of the program has a tab", async () => {
  await code.open("2.in");
  await code.command("View: Close Other Editors in Group");
  await code.status("diagnosis 1 of").waitFor();
  await code.command("View: Close All Editors");
  await code.noProblems();
});

step("a new sidecar keeps the tests that exist", async () => {
  await code.open("longest-run.c");
  await code.command("faultline: Create or Open the Tests");
  await code.find(".tab.active", "longest-run.tests.toml").waitFor();
  await code.status("of 4 tests fail").waitFor();
});

step("a header that is open alone leads to the fault", async () => {
  await code.command("View: Close All Editors");
  await code.open("stock.h");
  await code.lens("diagnosis 1 of").click();
  await code.find(".tab.active", /\.c$/).waitFor();
  await code.squiggles((texts) => texts.length > 0);
  await code.command("View: Close All Editors");
  await code.noProblems();
});

step("a library's source shows its failing cases", async () => {
  await code.open("src/slot.c");
  await code.status(/2 of 7 tests fail · diagnosis 1 of \d+\s*$/).waitFor();
  await code.squiggles((texts) => texts.length === 1 && texts[0].includes("a.start <= b.end"));
  await code.showTests("test_");
  await code.expand("test_slot.c", "Failed");
  await code.expand("test_agenda.c", "Failed");
  await code.test("test_parses_a_slot", "Passed").waitFor();
  await code.command("Notifications: Clear All Notifications");
  await code.goTo(25, 20);
  await code.until(
    () => code.command("Show or Focus Hover"),
    code.find(".monaco-hover", "A suggestion"),
  );
  await code.screenshot("a library");
  await code.page.keyboard.press("Escape");
  await code.goToError("test_slot.c", code.test("test_one_may_start_as_another_ends", "Failed"));
  await code.find(".tab.active", /^slot\.c/).waitFor();
  await code.screenshot("a failing case");
  await code.open("test_slot.c");
  await code.lens("✓ passes").waitFor();
  await code.lens("✗ fails").waitFor();
});

step("a starter says that it checks nothing, and its keys are completed", async () => {
  mkdirSync(join(folder, "new"));
  writeFileSync(join(folder, "new", "empty.c"), "int main(void) { return 0; }\n");
  await code.open("empty.c");
  await code.command("faultline: Create or Open the Tests");
  await code.lens("○ checks nothing").waitFor();
  await code.status("1 test checks nothing").waitFor();
  await code.page.keyboard.press("Control+End");
  const key = code.find(".suggest-widget .monaco-list-row", "returns");
  await code.until(() => code.page.keyboard.press("Control+Space"), key);
  await code.page.keyboard.press("Escape");
});

step("a test is added by correcting what the program prints", async () => {
  copyFileSync(join(folder, "14-in-out-pairs", "longest-run.c"), join(folder, "new", "fresh.c"));
  await code.open("fresh.c");
  await code.lens("Add a test").click();
  await code.lens("Run with this input").waitFor();
  await code.page.keyboard.insertText("3\n1 2 2");
  await code.lens("Run with this input").click();
  await code.lens("Save the test").waitFor();
  await code.find(".tab", "Input of").waitFor({ state: "hidden" });
  await code.page.keyboard.press("Delete");
  await code.page.keyboard.type("2");
  await code.screenshot("adding a test");
  await code.lens("Save the test").click();
  await code.lens("the test fails").waitFor();
  assert.match(readFileSync(join(folder, "new", "fresh.tests.toml"), "utf8"), /stdout = "2\\n"/);
});

step("a renamed file takes its sidecar along, and a deleted folder leaves no tests", async () => {
  await code.command("File: Reveal Active File in Explorer View");
  await code.find(".explorer-folders-view .monaco-list-row.focused", "fresh.c").waitFor();
  await code.page.keyboard.press("F2");
  await code.find(".explorer-folders-view input").fill("streak.c");
  await code.page.keyboard.press("Enter");
  await code.button("Rename").click();
  await code.find(".explorer-folders-view .monaco-list-row", "streak.tests.toml").waitFor();
  assert(!existsSync(join(folder, "new", "fresh.tests.toml")));
  await code.showTests("fresh, streak");
  await code.test("streak.c", "Failed").waitFor();
  await code.test("fresh.c").waitFor({ state: "hidden" });
  rmSync(join(folder, "new"), { recursive: true });
  await code.test("streak.c").waitFor({ state: "hidden" });
});
