import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { assertBlinks, assertShows, browserTest, pixelsOf, screenshot, until } from "./browsers.js";
import { hash, PACKAGE, pathOf, picture, RESULTS, SITE, serve } from "./site.js";

const { decode, encode } = await import(pathToFileURL(join(SITE, "entry.js")));

async function open(page) {
  const site = await serve(PACKAGE);
  await page.goto(`${site.url}/viewer.html`);
  return site;
}

// biome-ignore lint/performance/useDomNodeTextContent: it is what a visitor sees.
const textOf = (page, id) => page.$eval(`#${id}`, (element) => element.innerText);
const says = (page, id, text) => until(async () => (await textOf(page, id)).includes(text));
const ready = (page) => until(() => page.$eval("#save", (button) => !button.disabled));
const boxOf = (page, id) => page.$eval(`#${id}`, (img) => img.getBoundingClientRect().toJSON());

function drop(page, name, bytes) {
  return page.evaluate(
    (name, base64) => {
      const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
      const dataTransfer = { files: [new File([bytes], name)] };
      dispatchEvent(Object.assign(new Event("drop"), { dataTransfer }));
    },
    name,
    Buffer.from(bytes).toString("base64"),
  );
}

/** The name and the bytes of what the button hands to the browser. */
async function saved(page) {
  await ready(page);
  const [name, bytes] = await page.evaluate(async () => {
    const link = await new Promise((resolve) => {
      HTMLAnchorElement.prototype.click = function () {
        resolve(this);
      };
      document.getElementById("save").click();
    });
    return [link.download, new Uint8Array(await (await fetch(link.href)).arrayBuffer()).join()];
  });
  return { name, bytes: Buffer.from(bytes.split(",")) };
}

browserTest(
  "a dropped file shows with its size and settings, even after a bad one",
  async (page) => {
    const site = await open(page);
    await says(page, "status", "Drop a .hwebp file here");
    await drop(page, "notes.txt", "Some words");
    await says(page, "status", "notes.txt: it is no .hwebp file");
    await drop(page, "<b>bad</b>.hwebp", picture("truncated"));
    await says(page, "status", "<b>bad</b>.hwebp: truncated file");
    assert.ok(await page.$eval("#save", (button) => button.disabled));

    await drop(page, "<i>good</i>.hwebp", picture("fresh-photo-420"));
    await ready(page);
    await assertShows(page, "picture", "fresh-photo-420");
    const facts = await textOf(page, "facts");
    for (const fact of ["<i>good</i>.hwebp", "301 × 203", "Quality\n30", "4:2:0", "K\n16"]) {
      assert.ok(facts.includes(fact), `${fact} is not in ${facts}`);
    }
    await screenshot(page, "viewer");
    for (const viewport of [
      { width: 900, height: 200 },
      { width: 240, height: 700 },
      { width: 300, height: 400 },
    ]) {
      await page.setViewport(viewport);
      await until(async () => {
        const { right, bottom, width, height } = await boxOf(page, "picture");
        const fits = right <= viewport.width && bottom <= viewport.height;
        return fits && width < 301 && Math.abs(width / height - 301 / 203) < 0.02;
      });
    }

    await page.setViewport({ width: 1000, height: 640 });
    await drop(page, "blinking.hwebp", picture("blinking"));
    await says(page, "facts", "4 in 1.8 s, 2 plays");
    await assertBlinks(page, "picture");
    assert.ok(!site.requested.some((url) => url.includes("encode")));
  },
);

browserTest("a PNG is coded at the slider's quality, compared and saved", async (page) => {
  await open(page);
  await (await page.$("#chooser")).uploadFile(join(SITE, "pictures", "original.png"));
  await says(page, "facts", "original.png");
  assert.match(
    await textOf(page, "facts"),
    /hybridwebp\n[\d,]+ bytes, .* dB\n.*WebP\n[\d,]+ bytes/,
  );
  await page.focus("#quality");
  for (const key of ["Home", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  const { name, bytes } = await saved(page);
  assert.equal(name, "original.hwebp");
  const data = await pixelsOf(page, "other");
  assert.ok(
    bytes.equals(await encode({ width: 301, height: 203, data, alpha: false }, { quality: 2 })),
  );
  assert.equal(hash(await pixelsOf(page, "picture")), hash((await decode(bytes)).data));
  await says(page, "facts", `${bytes.length.toLocaleString("en")} bytes`);

  const { x, y } = await boxOf(page, "picture");
  await page.mouse.move(x + 150, y + 60);
  await page.mouse.wheel({ deltaY: -600 });
  await until(async () => (await boxOf(page, "picture")).width > 600);
  const scrolls = () => page.$$eval(".pane", (panes) => panes.map((pane) => pane.scrollLeft));
  const [before] = await scrolls();
  await page.mouse.down();
  await page.mouse.move(x + 100, y + 60, { steps: 2 });
  await page.mouse.up();
  await until(async () => (await scrolls()).every((left) => Math.abs(left - before - 50) < 2));
  await page.select("#beside", "webp");
  await says(page, "other-name", "WebP");
  assert.notEqual(hash(await pixelsOf(page, "other")), hash(data));
  await screenshot(page, "viewer-trial");
  await page.setViewport({ width: 360, height: 720 });
  await screenshot(page, "viewer-narrow");
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

// tests/checks/web.py reads the PNG files.
browserTest("a file is saved as a PNG, or as its stored JPEG", async (page) => {
  await open(page);
  const kinds = [
    "described",
    "photo-metadata",
    "photo-deep",
    "letters",
    "lossless-grey",
    "photo-alpha",
  ];
  for (const kind of kinds) {
    await drop(page, `fresh-${kind}.hwebp`, picture(`fresh-${kind}`));
    const { name, bytes } = await saved(page);
    assert.equal(name, `fresh-${kind}.png`);
    writeFileSync(join(RESULTS, name), bytes);
  }
  await drop(page, "jpeg-wide.hwebp", picture("jpeg-wide"));
  await says(page, "facts", "A JPEG file of");
  const bytes = readFileSync(pathOf("jpeg-wide").replace(/hwebp$/, "jpg"));
  assert.deepEqual(await saved(page), { name: "jpeg-wide.jpg", bytes });
});
