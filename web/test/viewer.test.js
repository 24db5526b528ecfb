import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { open, pixelsOf, screenshot } from "./chromium.js";
import { EXPECTED, hash, PACKAGE, pathOf, picture, RESULTS, serve } from "./site.js";

const VIEWER = `${(await serve(PACKAGE)).url}/viewer.html`;

function drop(page, name, bytes) {
  return page.evaluate(
    ([name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    },
    [name, [...bytes]],
  );
}

test("a dropped file shows with its size and settings, even after a bad one", async (t) => {
  const page = await open(t, VIEWER);
  await page.getByText("Drop a .hwebp file here").waitFor();
  await screenshot(page, "viewer-empty");

  await drop(page, "<b>bad</b>.hwebp", picture("truncated"));
  await page.getByText("<b>bad</b>.hwebp: truncated file").waitFor();
  assert.ok(await page.locator("#save").isDisabled());
  await screenshot(page, "viewer-error");

  await drop(page, "<i>good</i>.hwebp", picture("fresh-photo-420"));
  await page.locator("#facts").waitFor();
  assert.equal(hash(await pixelsOf(page, "picture")), EXPECTED["fresh-photo-420"].hashes[8]);
  const facts = await page.locator("#facts").innerText();
  for (const fact of ["<i>good</i>.hwebp", "301 × 203", "Quality\n30", "4:2:0", "K\n16"]) {
    assert.ok(facts.includes(fact), `${fact} is not in ${facts}`);
  }
  await screenshot(page, "viewer");
});

test("a picture larger than the window shrinks, and keeps its shape", async (t) => {
  const page = await open(t, VIEWER);
  await drop(page, "photo.hwebp", picture("fresh-photo"));
  await page.locator("#facts").waitFor();
  for (const viewport of [
    { width: 900, height: 200 },
    { width: 240, height: 700 },
    { width: 300, height: 300 },
  ]) {
    await page.setViewportSize(viewport);
    const { x, y, width, height } = await page.locator("#picture").boundingBox();
    assert.ok(x >= 0 && x + width <= viewport.width && y >= 0 && y + height <= viewport.height);
    assert.ok(Math.abs(width / height - 301 / 203) < 0.02, `${width} by ${height}`);
  }
});

test("a stored JPEG is saved as its original", async (t) => {
  const page = await open(t, VIEWER);
  await page.locator("#chooser").setInputFiles(pathOf("jpeg-wide"));
  await page.locator("#facts").getByText("A JPEG file of").waitFor();
  await screenshot(page, "viewer-jpeg");
  const [saved] = await Promise.all([page.waitForEvent("download"), page.locator("#save").click()]);
  assert.equal(saved.suggestedFilename(), "jpeg-wide.jpg");
  const original = readFileSync(pathOf("jpeg-wide").replace(/hwebp$/, "jpg"));
  assert.ok(original.equals(readFileSync(await saved.path())));
});

// tests/checks/web.py reads the saved files.
test("a chosen file is saved as PNG", async (t) => {
  const page = await open(t, VIEWER, {
    viewport: { width: 280, height: 560 },
    colorScheme: "dark",
  });
  for (const kind of ["photo-metadata", "photo-deep", "letters", "lossless-grey", "photo-alpha"]) {
    await page.locator("#chooser").setInputFiles(pathOf(`fresh-${kind}`));
    await page.locator("#facts").getByText(`fresh-${kind}.hwebp`).waitFor();
    const [saved] = await Promise.all([
      page.waitForEvent("download"),
      page.locator("#save").click(),
    ]);
    assert.equal(saved.suggestedFilename(), `fresh-${kind}.png`);
    await saved.saveAs(join(RESULTS, saved.suggestedFilename()));
  }
  await screenshot(page, "viewer-narrow");
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});
