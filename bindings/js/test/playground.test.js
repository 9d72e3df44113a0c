/** The playground in Chromium, and with it the package in a browser. Run `./build` first. */

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

import { chromium, seriousFaults, serve } from "./browsers.js";

const [server, address] = await serve(fileURLToPath(new URL("../pkg", import.meta.url)));
const downloadPath = mkdtempSync(join(tmpdir(), "mathpress-"));
const browser = await chromium();
const context = await browser.createBrowserContext({ downloadBehavior: { policy: "allow", downloadPath } });
after(async () => {
  await browser.close();
  server.close();
  rmSync(downloadPath, { recursive: true });
});

async function typed(tex) {
  const page = await context.newPage();
  await page.goto(`${address}/index.html#tex=`);
  await page.waitForSelector("#formula math");
  await page.type("#tex", tex);
  return page;
}
const texts = (page, selector) => page.$$eval(selector, (all) => all.map(({ textContent }) => textContent));

test("typing shows the formula and its groups", async () => {
  const page = await typed("2x+1");
  assert.deepEqual(await texts(page, "#formula mrow"), ["2\u2062x"]);
  assert.deepEqual(await texts(page, "#groups .group .group .token"), ["2", "times", "x"]);
  await page.hover("#groups .mi");
  assert.deepEqual(await texts(page, "#formula .lit"), ["x"]);
});

test("an error is marked at its place", async () => {
  const page = await typed("é+\n\\alpah b");
  assert.deepEqual(await texts(page, "#marks mark.error"), ["\\alpah"]);
  assert.match((await texts(page, "#faults li"))[0], /^2:1 error: undefined command .*did you mean/);
  assert.deepEqual(await seriousFaults(page), []);
});

test("the formula can be saved as a PDF", { timeout: 300_000 }, async ({ signal }) => {
  await (await typed("\\sqrt2")).click("#download");
  const file = join(downloadPath, "formula.pdf");
  while (!existsSync(file)) {
    await setTimeout(100, undefined, { signal });
  }
  assert.match(readFileSync(file, "latin1"), /^%PDF-.*NewCMMath.*%%EOF/s);
});
