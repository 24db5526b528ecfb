// One real browser for each file of tests.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { EXPECTED, RESULTS } from "./site.js";

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => [join(folder, "chromium"), join(folder, "chromium-browser")])
  .find(existsSync);
assert.ok(executablePath, "chromium is not on the PATH");
const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
after(() => browser.close());

/** The page closes with the test, which fails if a script there has thrown. */
export async function open(test, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1000, height: 640 }, ...options });
  const thrown = [];
  page.on("pageerror", (error) => thrown.push(error));
  page.warnings = [];
  page.on(
    "console",
    (message) => message.type() === "warning" && page.warnings.push(message.text()),
  );
  test.after(async () => {
    await page.close();
    assert.deepEqual(thrown, []);
  });
  await page.goto(url);
  return page;
}

export const screenshot = (page, name) => page.screenshot({ path: join(RESULTS, `${name}.png`) });

export function addImage(page, id, src) {
  return page.evaluate(
    (fields) => {
      document.body
        .appendChild(document.createElement("p"))
        .append(Object.assign(new Image(), fields));
    },
    { id, src },
  );
}

export async function shown(page, id) {
  await page.waitForFunction((id) => {
    const img = document.getElementById(id);
    return img.complete && img.naturalWidth > 0 && img.currentSrc.startsWith("blob:");
  }, id);
}

/** What the browser makes of an element, as sRGB. */
export async function pixelsOf(page, id) {
  await shown(page, id);
  const bytes = await page.evaluate((id) => {
    const img = document.getElementById(id);
    const context = new OffscreenCanvas(img.naturalWidth, img.naturalHeight).getContext("2d");
    context.drawImage(img, 0, 0);
    return context.getImageData(0, 0, img.naturalWidth, img.naturalHeight).data.join();
  }, id);
  return Uint8Array.from(bytes.split(","), Number);
}

/** Calls the page's global `decode`. */
export async function assertDecodes(page, name, url) {
  const digest = await page.evaluate(async (url) => {
    const { data } = await decode(await (await fetch(url)).arrayBuffer());
    return [...new Uint8Array(await crypto.subtle.digest("SHA-256", data))];
  }, `${url}/pictures/${name}.hwebp`);
  assert.equal(Buffer.from(digest).toString("hex"), EXPECTED[name].hashes[8], name);
}
