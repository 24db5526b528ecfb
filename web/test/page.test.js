// img.js.

import assert from "node:assert/strict";
import {
  addImage,
  assertBlinks,
  assertDecodes,
  assertLazy,
  assertPlays,
  assertShows,
  browserTest,
  pixelsOf,
  printed,
  screenshot,
  shown,
  shows,
  until,
} from "./browsers.js";
import { assertWithinBudget, documented, EXPECTED, hash, SITE, serve } from "./site.js";

const FOLDER = "/node_modules/hybridwebp";
const MODEL_1 = `${FOLDER}/graph-1.bin`;
const SCRIPT = documented("html")[1].split("\n")[0];

async function open(page, body = "", script = SCRIPT, headers = {}) {
  const site = await serve(SITE, headers);
  site.files["/test.html"] = `<!doctype html>${script}<body>${body}`;
  await page.goto(`${site.url}/test.html`);
  return site;
}

const setSource = (page, id, src) =>
  page.$eval(`#${id}`, (img, src) => void Object.assign(img, { src }), src);
const binaries = (site) =>
  site.requested.filter((url) => /\.(wasm|bin)$/.test(url)).map((url) => url.split("/").at(-1));

browserTest(
  "a module shows a page's pictures, and leaves the alt text of bad ones",
  async (page, t) => {
    const site = await serve();
    await page.goto(`${site.url}/page.html`);
    await assertShows(page, "photo", "fresh-photo");
    await assertShows(page, "grey", "fresh-letters");
    await assertShows(page, "chosen", "fresh-lossless-drawn");
    await assertShows(page, "comma", "fresh-photo");
    await shown(page, "alpha");
    await shown(page, "dense");
    assert.ok(Math.abs((await page.$eval("#dense", (img) => img.width)) - 301 / 2) < 1);
    for (const [id, cause] of [
      ["truncated", "truncated file"],
      ["missing", "HTTP status 404"],
    ]) {
      await until(() =>
        page.logged.some((text) => text.includes(`${id}.hwebp`) && text.includes(cause)),
      );
      assert.equal(
        await page.$eval(`#${id}`, (img) => img.getAttribute("src")),
        `pictures/${id}.hwebp`,
      );
    }
    await screenshot(page, "page");
    assertWithinBudget(t, site);

    assert.ok(!site.requested.includes("/pictures/fresh-lossless.hwebp"), "a lazy one came early");
    await page.$eval("#lazy", (img) => img.scrollIntoView());
    await shown(page, "lazy");
  },
);

browserTest("lazy pictures keep their boxes, and few are fetched", async (page) => {
  await assertLazy(page, await serve(), SCRIPT, "hwebp", 6);
});

browserTest(
  "another candidate shows when the window or the colour scheme changes",
  async (page) => {
    await page.setViewport({ width: 301, height: 640 });
    await open(
      page,
      `<img id="sized" srcset="pictures/fresh-photo.hwebp 301w, pictures/fresh-letters.hwebp 900w">
    <picture>
      <source media="(prefers-color-scheme: dark)" srcset="pictures/fresh-lossless-drawn.hwebp">
      <source media="(orientation: landscape)" srcset="pictures/fresh-letters.hwebp">
      <img id="turned" src="pictures/fresh-photo-420.hwebp">
    </picture>`,
    );
    await assertShows(page, "sized", "fresh-photo");
    await assertShows(page, "turned", "fresh-photo-420");
    await page.setViewport({ width: 900, height: 640 });
    await until(() => shows(page, "turned", "fresh-letters"));
    await until(() => page.$eval("#sized", (img) => img.naturalHeight === 191));
    await page.setViewport({ width: 301, height: 640 });
    await until(() => shows(page, "turned", "fresh-photo-420"));
    if (page.browserName === "firefox") return; // Its driver cannot change the scheme.
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
    await until(() => shows(page, "turned", "fresh-lossless-drawn"));
  },
);

browserTest(
  "a stored JPEG shows as the JPEG does, and fetches only its own decoder",
  async (page) => {
    const site = await open(page, '<img id="stored" src="pictures/jpeg-wide.hwebp">');
    await addImage(page, "original", "pictures/jpeg-wide.jpg");
    const expected = hash(await pixelsOf(page, "original"));
    assert.equal(hash(await pixelsOf(page, "stored")), expected);
    const decoded = await page.evaluate(async () => {
      const { decode } = await import("/node_modules/hybridwebp/index.js");
      return (
        await decode(await (await fetch("pictures/jpeg-wide.hwebp")).arrayBuffer())
      ).data.join();
    });
    assert.equal(hash(Uint8Array.from(decoded.split(","), Number)), expected);
    assert.deepEqual(binaries(site), ["hybridwebp-jpeg.wasm"]);
  },
);

browserTest("an animation plays, with the model of the stills", async (page) => {
  const site = await open(page, '<img id="blinking" src="pictures/blinking.hwebp">');
  await assertBlinks(page, "blinking");
  await assertPlays(page, "blinking", "blinking");
  await addImage(page, "filmed", "pictures/filmed.hwebp");
  await assertPlays(page, "filmed", "filmed");
  assert.deepEqual(binaries(site), ["hybridwebp-full.wasm", "hybridwebp.wasm"]);
});

browserTest("pictures may be added, changed, restored and copied", async (page) => {
  const site = await open(page);
  await addImage(page, "late", "pictures/fresh-photo-paper.hwebp");
  await assertShows(page, "late", "fresh-photo-paper");
  assert.ok(!site.requested.includes(MODEL_1));

  const saved = await page.$eval("#late", (img) => img.src);
  await setSource(page, "late", "pictures/fresh-photo.hwebp");
  await setSource(page, "late", "pictures/graph-K4.hwebp");
  await assertShows(page, "late", "graph-K4");
  assert.ok(site.requested.includes(MODEL_1));
  const isKept = await page.evaluate((url) => fetch(url).then(Boolean, () => false), saved);
  assert.ok(!isKept, "the old blob was kept");
  await setSource(page, "late", saved);
  await assertShows(page, "late", "fresh-photo-paper");

  await page.$eval("#late", (img) => {
    img.after(Object.assign(img.cloneNode(), { id: "copy" }));
    img.removeAttribute("src");
  });
  await assertShows(page, "copy", "fresh-photo-paper");
  await page.evaluate(async () => {
    const img = Object.assign(new Image(), { id: "detached", src: "pictures/fresh-photo.hwebp" });
    await img.decode().catch(() => {});
    document.body.append(img);
  });
  await assertShows(page, "detached", "fresh-photo");
});

browserTest(
  "the page hears one `load` from a good picture, and one `error` from a bad one",
  async (page) => {
    const handlers = `onload="heard.push(this.id)" onerror="heard.push('no ' + this.id); this.src = 'pictures/original.png'"`;
    await open(
      page,
      `<script>heard = []</script>
    <img id="good" src="pictures/fresh-photo.hwebp" ${handlers}>
    <img id="bad" src="pictures/truncated.hwebp" ${handlers}>`,
    );
    await assertShows(page, "good", "fresh-photo");
    await until(() => page.evaluate(() => heard.length >= 3));
    assert.deepEqual(await page.evaluate(() => heard.sort()), ["bad", "good", "no bad"]);
  },
);

browserTest("a 503 for the decoder costs no picture", async (page) => {
  const site = await open(page);
  site.faults[`${FOLDER}/hybridwebp.wasm`] = [503];
  await addImage(page, "photo", "pictures/fresh-photo.hwebp");
  await assertShows(page, "photo", "fresh-photo");
});

browserTest("printing keeps the pictures, and fetches the lazy ones", async (page) => {
  await open(
    page,
    `<picture><source media="print" srcset="pictures/fresh-letters.hwebp">
      <img id="photo" src="pictures/fresh-photo.hwebp"></picture>
    <div style="height: 1500px"></div>
    <img id="lazy" src="pictures/fresh-photo-420.hwebp" loading="lazy" width="301" height="203">`,
  );
  await shown(page, "photo");
  assert.ok((await printed(page)) >= 1);
  await assertShows(page, "lazy", "fresh-photo-420");
  assert.equal(await printed(page), 2);
});

browserTest("colours follow the profile or the tag", async (page) => {
  await open(page);
  for (const [name, least, most] of [
    ["srgb", 128, 128],
    ["linear-profile", 187, 189],
    ["linear-tag", 187, 189],
    ["linear-grey-tag", 187, 189],
    ["pq", 20, 50], // 5 nits, and 64 if the tag is ignored. Each browser has its own tone curve.
    ["pq-white", 180, 220],
    ["hlg-white", 180, 220],
  ]) {
    await addImage(page, name, `pictures/${name}.hwebp`);
    const [red] = await pixelsOf(page, name);
    assert.ok(red >= least && red <= most, `${name} shows as ${red}`);
  }
});

browserTest("the script may come from another origin, and twice", async (page) => {
  const script = `<script crossorigin src="${(await serve()).url}${FOLDER}/img.js"></script>`;
  await open(page, '<img id="photo" src="pictures/graph-K4.hwebp">', script + SCRIPT);
  await assertShows(page, "photo", "graph-K4");
});

browserTest("the documented Content Security Policy is enough", async (page) => {
  const headers = { "content-security-policy": documented("http")[0] };
  await open(page, '<img id="pq" src="pictures/pq-white.hwebp">', SCRIPT, headers);
  await shown(page, "pq");
});

browserTest("decode works with no bundler, and tries a failed download again", async (page) => {
  const site = await open(page, "", "");
  await page.evaluate(async () => {
    globalThis.decode = (await import("/node_modules/hybridwebp/index.js")).decode;
  });
  site.faults[MODEL_1] = [404];
  await assert.rejects(assertDecodes(page, "graph-K4", ""), /graph-1.bin: HTTP status 404/);
  for (const name of Object.keys(EXPECTED)) await assertDecodes(page, name, "");
});
