// The pages as a browser shows them, for a class with markup in its code, its output and its names.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

const require = createRequire(new URL("../../../editors/vscode/", import.meta.url));
const { chromium } = require("playwright-core");

const MARKUP = "</td></pre><script>document.title='changed'</script><img src=x><i>&amp;";
const MARKED_NAME = `<i>"bo"&amp; <img src=x>#?.c`;
const TEST_NAME = `"><i>large`;
const RIGHT = `#include <stdio.h>
int main(void) {
    int a, b;
    scanf("%d %d", &a, &b);
    int sum = a + b;
    printf("%d\\n", sum);
}
`;
const SUBMISSIONS = {
  "ana.c": RIGHT,
  [MARKED_NAME]: `/* ${MARKUP} */\n${RIGHT.replace('"%d\\n"', `"${MARKUP}%d\\n"`)}`,
  "cy.c": RIGHT.replace("a + b", "a - b") + `// ${"wide".repeat(200)}\n`,
  "di.c": `#error ${MARKUP}\n`,
};
const TESTS = `
[[test]]
name = "small"
stdin = "1 2 ${MARKUP}"
stdout = "3\\n"

[[test]]
name = '${TEST_NAME}'
stdin = "40 15"
stdout = "55\\n"
`;
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

const scratch = mkdtempSync(join(tmpdir(), "faultline-pages-"));
const requests = [];
let browser, page;

before(async () => {
  mkdirSync(join(scratch, "class"));
  for (const [name, text] of Object.entries(SUBMISSIONS)) {
    writeFileSync(join(scratch, "class", name), text);
  }
  writeFileSync(join(scratch, "tests.toml"), TESTS);
  const command = "check class --tests tests.toml --timeout 60 --report pages".split(" ");
  const { stderr } = spawnSync(process.env.FAULTLINE, command, { cwd: scratch, encoding: "utf8" });
  assert.match(stderr, /index\.html/);
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: QUIET });
  // The pages forbid scripts, but the escaping has to hold without that.
  page = await browser.newPage({ bypassCSP: true, offline: true });
  page.on("request", (request) => requests.push(request.url()));
});

after(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true });
});

async function open(submission) {
  await page.goto(pathToFileURL(join(scratch, "pages", "index.html")).href);
  if (submission) {
    await page.locator(".grid").getByRole("link", { name: submission, exact: true }).click();
    await page.waitForURL((url) => !url.pathname.endsWith("index.html"));
  }
}

const texts = (selector) => page.locator(selector).allTextContents();

test("the class's page has a row for each submission, and a column for each test", async () => {
  await open();
  assert.deepEqual(await texts(".grid tbody th"), [MARKED_NAME, "ana.c", "cy.c", "di.c"]);
  assert.deepEqual(await texts(".grid .test"), ["small", TEST_NAME]);
  assert.deepEqual(await texts(".grid tbody .points"), ["0 / 2", "2 / 2", "0 / 2", "0 / 2"]);
  assert.equal((await texts(".grid tbody .cell")).join(""), "✗✗✓✓✗✗––");
});

test("markup in a program, its input, its output and its name is shown as text", async () => {
  await open(MARKED_NAME);
  assert.equal(await page.title(), MARKED_NAME);
  assert.equal((await texts("#file0-1 td"))[1], `/* ${MARKUP} */`);
  assert.equal((await texts("details.test pre"))[0], `1 2 ${MARKUP}`);
  assert.equal((await texts(".diff .removed mark"))[0], MARKUP.replace(" ", "·"));
});

test("a fault is marked, and its link leads to its line", async () => {
  await open("cy.c");
  assert.deepEqual(await texts("mark.fault"), ["sum = a - b"]);
  await page.locator(".findings a").click();
  assert.match((await texts("tr:target"))[0], /^5 +int sum = a - b;$/);
});

test("no page gains an element, loads anything else, or is wider than a phone", async () => {
  await page.setViewportSize({ width: 380, height: 700 });
  for (const submission of [undefined, ...Object.keys(SUBMISSIONS)]) {
    await open(submission);
    assert.equal(await page.locator("script, img, i").count(), 0, submission);
    assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), submission);
    if (submission) {
      assert.equal(await page.locator("a:not([href^='#'])").count(), 0, submission);
    }
  }
  const isPage = (url) => url.startsWith("file:") && url.endsWith(".html");
  assert.ok(requests.every(isPage), requests.join(" "));
});
