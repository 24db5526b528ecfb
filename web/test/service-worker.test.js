// The manual's first recipe.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  addImage,
  assertBlinks,
  assertLazy,
  assertShows,
  browserTest,
  pixelsOf,
  printed,
  shows,
  until,
} from "./browsers.js";
import { assertWithinBudget, documented, hash, picture, SITE, serve } from "./site.js";

const RECIPE = documented("html")[0];
const SCRIPT = RECIPE.split("\n")[0];
const WASM = "/node_modules/hybridwebp/hybridwebp.wasm";
const ORDINARY = readFileSync(join(SITE, "pictures", "original.png"));

async function recipeSite(headers) {
  const site = await serve(SITE, headers);
  Object.assign(site.files, {
    "/index.html": `<!doctype html>${RECIPE.replace("<img", '<img id="photo"')}`,
    "/pictures.js": documented("js")[0],
    "/photo.jpg": ORDINARY,
    "/photo.hwebp": picture("fresh-photo"),
  });
  return site;
}

const controlled = (page) =>
  until(() => page.evaluate(() => Boolean(navigator.serviceWorker.controller)));
const pictures = (site) => site.requested.filter((url) => /\.(jpg|hwebp)/.test(url));

async function visit(page, site, path = "/index.html") {
  await page.goto("about:blank");
  site.requested.length = 0;
  await page.goto(site.url + path);
  return hash(await pixelsOf(page, "photo"));
}

browserTest("the first visit gets the ordinary file, and the next its twin", async (page, t) => {
  const policy = documented("http")[0].replaceAll(" blob:", "");
  const site = await recipeSite({ "content-security-policy": policy, "cache-control": "no-store" });
  const ordinary = await visit(page, site);
  await controlled(page);
  assert.deepEqual(pictures(site), ["/photo.jpg"]);
  assertWithinBudget(t, site);

  if (page.browserName === "chromium") {
    const session = await page.createCDPSession();
    await session.send("ServiceWorker.enable");
    await session.send("ServiceWorker.stopAllWorkers"); // As happens between visits.
  }
  await visit(page, site);
  await assertShows(page, "photo", "fresh-photo");
  assert.deepEqual(pictures(site), ["/photo.hwebp"]);
  assert.ok(!site.requested.includes(WASM));

  for (const [name, twin] of [
    ["missing"],
    ["damaged", picture("truncated")],
    ["foreign", "<html>"],
  ]) {
    Object.assign(site.files, { [`/${name}.jpg`]: ORDINARY, [`/${name}.hwebp`]: twin });
    await addImage(page, name, `${name}.jpg`);
    assert.equal(hash(await pixelsOf(page, name)), ordinary);
  }
  await addImage(page, "direct", "pictures/graph-K4.hwebp");
  await assertShows(page, "direct", "graph-K4");
  await addImage(page, "blinking", "pictures/blinking.gif");
  await assertBlinks(page, "blinking");
  await addImage(page, "hdr", "pictures/pq-white.png");
  assert.ok((await pixelsOf(page, "hdr"))[0] > 185);
});

browserTest("no picture breaks or moves, on a first visit or a later one", async (page) => {
  const site = await recipeSite({ "cache-control": "no-store" });
  site.files["/pictures/fresh-photo.jpg"] = ORDINARY;
  const most = 14; // As many as the browser itself wants.
  await assertLazy(page, site, SCRIPT, "jpg", most);
  await controlled(page);
  await page.goto("about:blank");
  await assertLazy(page, site, SCRIPT, "jpg", most);
  assert.ok(pictures(site).every((url) => url.includes(".hwebp")));

  site.files["/turned.html"] = `<!doctype html><picture>
    <source media="(orientation: landscape)" srcset="pictures/fresh-letters.jpg">
    <img id="photo" src="photo.jpg"></picture>
    <p style="background: url(pictures/fresh-photo-420.jpg)">Text`;
  await visit(page, site, "/turned.html");
  await page.setViewport({ width: 700, height: 390 });
  await until(() => shows(page, "photo", "fresh-letters"));
  assert.ok(site.requested.includes("/pictures/fresh-photo-420.hwebp"));
  assert.ok((await printed(page)) >= 1);
});

browserTest("while the decoder cannot be had, pictures are the ordinary files", async (page) => {
  const site = await recipeSite({ "cache-control": "no-store" });
  site.faults[WASM] = Array(99).fill(404);
  const ordinary = await visit(page, site);
  await controlled(page);
  assert.equal(await visit(page, site), ordinary);
  site.faults[WASM] = [503];
  await until(async () => (await visit(page, site)) !== ordinary);
  await assertShows(page, "photo", "fresh-photo");
});

browserTest("without script or WebAssembly, the picture shows", async (page) => {
  for (const policy of ["script-src 'none'", "script-src 'self'"]) {
    const site = await recipeSite({
      "content-security-policy": policy,
      "cache-control": "no-store",
    });
    await visit(page, site);
    if (policy.includes("self")) await controlled(page);
    await visit(page, site);
    assert.deepEqual(pictures(site), ["/photo.jpg"]);
  }
  page.thrown = page.thrown.filter((error) => !/Content-Security-Policy/.test(error));
});

browserTest("a site's own service worker is not replaced, and may serve a folder", async (page) => {
  const site = await recipeSite({ "cache-control": "no-store" });
  site.files["/own.js"] = documented("js")[0].replace(/worker: \S+/, 'under: "/pictures/"');
  site.files["/own.html"] =
    '<script>navigator.serviceWorker.register("own.js", { type: "module" })</script>';
  await page.goto(`${site.url}/own.html`);
  await page.evaluate(() => navigator.serviceWorker.ready.then(Boolean));
  await visit(page, site);
  await until(() => page.logged.some((text) => text.includes("has a service worker already")));
  await addImage(page, "twin", "pictures/fresh-letters.jpg");
  await assertShows(page, "twin", "fresh-letters");
  assert.deepEqual(pictures(site), ["/photo.jpg", "/pictures/fresh-letters.hwebp"]);
});
