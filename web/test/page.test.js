import assert from "node:assert/strict";
import test from "node:test";
import { addImage, assertDecodes, open, pixelsOf, screenshot, shown } from "./chromium.js";
import { EXPECTED, hash, SITE, serve } from "./site.js";

const SCRIPT = "/node_modules/hybridwebp/img.js";
const MODEL_1 = "/node_modules/hybridwebp/graph-1.bin";

async function openEmpty(t, scriptOrigin = "") {
  const site = await serve();
  const page = await open(t, `${site.url}/empty.html`);
  await page.addScriptTag({ type: "module", url: scriptOrigin + SCRIPT });
  return { site, page };
}

async function assertShows(page, id, name) {
  assert.equal(hash(await pixelsOf(page, id)), EXPECTED[name].hashes[8], name);
}

test("one line shows a page's pictures, and leaves the alt text of bad ones", async (t) => {
  const site = await serve();
  const page = await open(t, `${site.url}/page.html`);
  await assertShows(page, "photo", "fresh-photo");
  await assertShows(page, "grey", "fresh-letters");
  await assertShows(page, "chosen", "fresh-lossless-drawn");
  await shown(page, "alpha");
  await shown(page, "dense");
  assert.equal((await page.locator("#dense").boundingBox()).width, 301 / 2);
  await screenshot(page, "page");
  for (const [id, cause] of [
    ["truncated", "truncated file"],
    ["missing", "HTTP status 404"],
  ]) {
    assert.equal(await page.locator(`#${id}`).getAttribute("src"), `pictures/${id}.hwebp`);
    const saysWhy = (text) => text.includes(`${id}.hwebp`) && text.includes(cause);
    while (!page.warnings.some(saysWhy)) await page.waitForEvent("console");
  }
  assert.ok(page.workers().length > 0);
  assert.ok(!site.requested.includes(MODEL_1));

  assert.ok(!site.requested.includes("/pictures/fresh-lossless.hwebp"), "a lazy one came early");
  await page.locator("#lazy").scrollIntoViewIfNeeded();
  await shown(page, "lazy");
});

test("a stored JPEG shows as the JPEG does, and only that fetches its decoder", async (t) => {
  const { site, page } = await openEmpty(t);
  const fetchedIt = () => site.requested.some((path) => path.endsWith("-jpeg.wasm"));
  await addImage(page, "lossy", "pictures/fresh-photo.hwebp");
  await shown(page, "lossy");
  assert.ok(!fetchedIt());
  await addImage(page, "stored", "pictures/jpeg-wide.hwebp");
  const original = await (await fetch(`${site.url}/pictures/jpeg-wide.jpg`)).arrayBuffer();
  const url = await page.evaluate(
    (bytes) => URL.createObjectURL(new Blob([Uint8Array.from(bytes)])),
    [...new Uint8Array(original)],
  );
  await addImage(page, "original", url);
  const expected = hash(await pixelsOf(page, "original"));
  assert.equal(hash(await pixelsOf(page, "stored")), expected);
  assert.ok(fetchedIt());
  const decoded = await page.evaluate(async () => {
    const { decode } = await import("/node_modules/hybridwebp/index.js");
    return [...(await decode(await (await fetch("pictures/jpeg-wide.hwebp")).arrayBuffer())).data];
  });
  assert.equal(hash(Uint8Array.from(decoded)), expected);
});

test("pictures show when added or changed later, and only format 1 fetches its model", async (t) => {
  const { site, page } = await openEmpty(t);
  await addImage(page, "late", "pictures/fresh-photo-paper.hwebp");
  await assertShows(page, "late", "fresh-photo-paper");
  assert.ok(!site.requested.includes(MODEL_1));

  const before = await page.locator("#late").getAttribute("src");
  await page.evaluate(() => {
    document.getElementById("late").src = "pictures/fresh-photo.hwebp";
    document.getElementById("late").src = "pictures/graph-K4.hwebp";
  });
  await page.waitForFunction(() => document.getElementById("late").src.startsWith("blob:"));
  await assertShows(page, "late", "graph-K4");
  assert.ok(site.requested.includes(MODEL_1));
  await assert.rejects(
    page.evaluate((url) => fetch(url), before),
    /fetch/,
    "the old blob was kept",
  );

  await page.evaluate(async () => {
    const img = Object.assign(new Image(), { id: "detached", src: "pictures/fresh-photo.hwebp" });
    await img.decode().catch(() => {});
    document.body.append(img);
  });
  await assertShows(page, "detached", "fresh-photo");
});

test("the page hears `load` from a good picture, and one `error` from a bad one", async (t) => {
  const { page } = await openEmpty(t);
  const heard = await page.evaluate(async () => {
    const heard = [];
    for (const name of ["truncated", "fresh-photo"]) {
      const img = document.body.appendChild(new Image());
      await new Promise((resolve) => {
        img.onload = img.onerror = (event) => resolve(heard.push(event.type));
        img.src = `pictures/${name}.hwebp`;
      });
    }
    return heard;
  });
  assert.deepEqual(heard, ["error", "load"]);
});

test("the browser manages colour, by the profile or the tag", async (t) => {
  const { page } = await openEmpty(t);
  for (const [name, least, most] of [
    ["srgb", 128, 128],
    ["linear-profile", 187, 189],
    ["linear-tag", 187, 189],
    ["linear-grey-tag", 187, 189],
    ["pq", 20, 50], // 5 nits, and 64 if the tag is ignored. Each browser has its own tone curve.
  ]) {
    await addImage(page, name, `pictures/${name}.hwebp`);
    const [red] = await pixelsOf(page, name);
    assert.ok(red >= least && red <= most, `${name} shows as ${red}`);
  }
});

test("the script may come from another origin", async (t) => {
  const { page } = await openEmpty(t, (await serve()).url);
  await addImage(page, "photo", "pictures/graph-K4.hwebp");
  await assertShows(page, "photo", "graph-K4");
});

test("the documented Content Security Policy is enough", async (t) => {
  const site = await serve(SITE, {
    "content-security-policy":
      "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' blob:",
  });
  await shown(await open(t, `${site.url}/page.html`), "photo");
});

test("decode works with no bundler, and tries a failed download again", async (t) => {
  const site = await serve();
  const page = await open(t, `${site.url}/empty.html`);
  await page.evaluate(async () => {
    globalThis.decode = (await import("hybridwebp")).decode;
  });
  site.refused.add(MODEL_1);
  await assert.rejects(assertDecodes(page, "graph-K4", ""), /graph-1.bin: HTTP status 404/);
  site.refused.clear();
  for (const name of Object.keys(EXPECTED)) await assertDecodes(page, name, "");
});
