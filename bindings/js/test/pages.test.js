/**
 * The web page of a document, in browsers. It lies here for the tools, and needs no build of the package.
 * `MATHPRESS_PAGE` names the page of tests/cases/documents/web.tex.
 */

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium, firefox, seriousFaults } from "./browsers.js";

const ADDRESS = pathToFileURL(process.env.MATHPRESS_PAGE).href;
const [PHONE, DESK] = [{ width: 360, height: 700 }, { width: 1400, height: 800 }];

for (const launch of [chromium, firefox]) {
  describe(launch.name, () => {
    let browser;
    before(async () => (browser = await launch()));
    after(() => browser.close());

    async function open(size, scheme) {
      const page = await browser.newPage();
      await page.setViewport(size);
      if (scheme) {
        await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
      }
      await page.goto(ADDRESS);
      await page.evaluate(() => document.fonts.ready.then(() => {}));
      return page;
    }
    const box = (page, selector) => page.$eval(selector, (element) => element.getBoundingClientRect().toJSON());
    const isShown = (page, selector) => page.$eval(selector, (element) => element.checkVisibility());

    test("every font in the page is sound and is used", async () => {
      const fonts = await (await open(DESK)).evaluate(() => [...document.fonts].map(({ status }) => status));
      assert.ok(fonts.length >= 5);
      assert.deepEqual(new Set(fonts), new Set(["loaded"]));
    });

    test("the contents stand beside the text on a desk, and are folded on a phone", async () => {
      const desk = await open(DESK);
      assert.ok(await isShown(desk, ".contents a"));
      assert.ok((await box(desk, ".contents")).right <= (await box(desk, "main")).left + 1);
      const phone = await open(PHONE);
      assert.ok(!(await isShown(phone, ".contents a")));
      await phone.click(".contents summary");
      assert.ok(await isShown(phone, ".contents a"));
    });

    test("long formulas scroll on a phone, and the page does not", async () => {
      const page = await open(PHONE);
      const excess = (selector) => page.$eval(selector, (element) => element.scrollWidth - element.clientWidth);
      assert.equal(await excess("html"), 0);
      assert.ok((await excess(".display")) > 50 && (await excess(".long")) > 50);
      assert.ok((await box(page, ".long")).right <= PHONE.width);
    });

    test("a note and a reference open and shut without moving the text", async () => {
      const page = await open(PHONE);
      const cases = [['a[href="#note~2"]', '[id="note~2"]'], ['a[href="#cite:old"]', ".bibliography li"]];
      for (const [link, card] of cases) {
        await page.$eval(link, (element) => element.scrollIntoView({ block: "center" }));
        const { top } = await box(page, link);
        await page.click(link);
        assert.ok(Math.abs((await box(page, card)).bottom - PHONE.height) < 20);
        assert.equal((await box(page, link)).top, top);
        await page.click(".closer a");
        assert.ok((await box(page, card)).top > PHONE.height);
        assert.equal((await box(page, link)).top, top);
      }
    });

    if (launch === chromium) {
      test("axe-core finds no serious fault, light or dark", async () => {
        for (const [size, scheme] of [[PHONE, "light"], [PHONE, "dark"], [DESK, "light"], [DESK, "dark"]]) {
          assert.deepEqual(await seriousFaults(await open(size, scheme)), [], `${size.width} ${scheme}`);
        }
      });
    }
  });
}
