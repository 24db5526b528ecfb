// Real browsers, started once for each file of tests. They reach nothing but this machine.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import test, { after } from "node:test";
import { setTimeout } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { ANIMATIONS, EXPECTED, hash, RESULTS } from "./site.js";

const PATIENCE = 60_000;
const BROWSERS = {
  chromium: {
    programs: ["chromium", "chromium-browser"],
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-gpu",
      "--disable-quic",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
  },
  firefox: {
    programs: ["firefox-esr", "firefox"],
    browser: "firefox",
    extraPrefsFirefox: {
      "network.dns.disabled": true,
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
      "dom.push.connection.enabled": false,
      "dom.ipc.processPrelaunch.enabled": false,
    },
  },
};

const running = {};
after(() => Promise.all(Object.values(running).map(async (browser) => (await browser).close())));

function launch({ programs, ...options }) {
  const executablePath = process.env.PATH.split(delimiter)
    .flatMap((folder) => programs.map((program) => join(folder, program)))
    .find(existsSync);
  assert.ok(executablePath, `${programs[0]} is not on the PATH`);
  return puppeteer.launch({ executablePath, timeout: PATIENCE, ...options });
}

/** `work` gets a blank page. The test fails if a script there leaves an error in `page.thrown`. */
export function browserTest(name, work, browsers = Object.keys(BROWSERS)) {
  for (const browser of browsers) {
    test(`${browser}: ${name}`, async (t) => {
      running[browser] ??= launch(BROWSERS[browser]);
      const page = await (await running[browser]).newPage();
      t.after(() => page.close());
      Object.assign(page, { browserName: browser, logged: [], thrown: [] });
      page.setDefaultTimeout(PATIENCE);
      page.on("pageerror", (error) => page.thrown.push(error));
      page.on("console", (message) => page.logged.push(message.text()));
      await page.setViewport({ width: 1000, height: 640 });
      await work(page, t);
      assert.deepEqual(page.thrown, []);
    });
  }
}

/** Gives the first truthy answer. */
export async function until(isSo) {
  for (const start = Date.now(); ; await setTimeout(30)) {
    const answer = await isSo();
    if (answer) return answer;
    assert.ok(Date.now() - start < PATIENCE, `never true: ${isSo}`);
  }
}

export function screenshot(page, name) {
  return page.screenshot({ path: join(RESULTS, `${name}-${page.browserName}.png`) });
}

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

export function shown(page, id) {
  return until(() => page.$eval(`#${id}`, (img) => img.complete && img.naturalWidth > 0));
}

/** What the browser makes of an element, as sRGB. */
export async function pixelsOf(page, id) {
  // It waits and reads in one call, since between two the browser may start on another candidate.
  const bytes = await until(() =>
    page.$eval(`#${id}`, (img) => {
      if (!img.complete || !img.naturalWidth) return null;
      const context = new OffscreenCanvas(img.naturalWidth, img.naturalHeight).getContext("2d");
      context.drawImage(img, 0, 0);
      return context.getImageData(0, 0, img.naturalWidth, img.naturalHeight).data.join();
    }),
  );
  return Uint8Array.from(bytes.split(","), Number);
}

export async function shows(page, id, name) {
  return hash(await pixelsOf(page, id)) === EXPECTED[name].hashes[8];
}

export async function assertShows(page, id, name) {
  assert.ok(await shows(page, id, name), `#${id} is not ${name}`);
}

/** The browser's own decoder must find the frames, their timing and the plays at the element's URL. */
export async function assertPlays(page, id, name) {
  await shown(page, id);
  const found = await page.$eval(`#${id}`, async (img) => {
    const data = await (await fetch(img.currentSrc)).arrayBuffer();
    const decoder = new ImageDecoder({ type: "image/png", data });
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const { frameCount, repetitionCount } = decoder.tracks.selectedTrack;
    const [durations, pixels] = [[], []];
    for (let frameIndex = 0; frameIndex < frameCount; frameIndex++) {
      const { image } = await decoder.decode({ frameIndex });
      const size = [image.displayWidth, image.displayHeight];
      const context = new OffscreenCanvas(...size).getContext("2d");
      context.drawImage(image, 0, 0);
      durations.push(Math.round(image.duration / 1000));
      pixels.push(context.getImageData(0, 0, ...size).data.join());
      image.close();
    }
    return { durations, pixels, loop: repetitionCount + 1 };
  });
  const { durations, loop, hashes } = ANIMATIONS[name];
  assert.deepEqual([found.durations, found.loop], [durations, loop]);
  assert.deepEqual(
    found.pixels.map((text) => hash(Uint8Array.from(text.split(","), Number))),
    hashes,
  );
}

/** On the screen, the element must reach the last frame of "blinking". */
export async function assertBlinks(page, id) {
  await shown(page, id);
  const element = await page.$(`#${id}`);
  await until(async () => {
    const png = await element.screenshot({ encoding: "base64" });
    const grey = await page.evaluate(async (png) => {
      const bytes = Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0));
      const context = new OffscreenCanvas(9, 9).getContext("2d");
      context.drawImage(await createImageBitmap(new Blob([bytes])), 0, 0);
      return context.getImageData(8, 8, 1, 1).data[0];
    }, png);
    return grey === 240; // A browser that does not play it shows 0 for ever.
  });
}

/** How many pictures a print of the page has. */
export async function printed(page) {
  return Buffer.from(await page.pdf())
    .toString("latin1")
    .match(/\/Width 3\d\d\b/g)?.length;
}

/** Calls the page's global `decode`. */
export async function assertDecodes(page, name, url) {
  const digest = await page.evaluate(async (url) => {
    const { data } = await decode(await (await fetch(url)).arrayBuffer());
    return [...new Uint8Array(await crypto.subtle.digest("SHA-256", data))];
  }, `${url}/pictures/${name}.hwebp`);
  assert.equal(Buffer.from(digest).toString("hex"), EXPECTED[name].hashes[8], name);
}

/** Thirty lazy pictures on a phone: none may break or move, and only the first few are fetched. */
export async function assertLazy(page, site, script, suffix, most) {
  const imgs = Array.from(
    { length: 30 },
    (_, n) =>
      `<p><img id="p${n}" src="pictures/fresh-photo.${suffix}?${n}" width="301" height="203" loading="lazy" alt="Photo ${n}">`,
  );
  const watch = `faults = [];
    document.addEventListener("DOMContentLoaded", function check() {
      for (const img of document.images) if (Math.abs(img.height - 374 * 203 / 301) > 1) faults.push(img.id);
      requestAnimationFrame(check);
    });
    for (const img of document.images) img.onerror = () => faults.push("error");`;
  site.files["/lazy.html"] =
    `<!doctype html>${script}<style>img { width: 374px; height: auto }</style>
    ${imgs.join("")}<script>${watch}</script>`;
  await page.setViewport({ width: 390, height: 700 });
  site.requested.length = 0;
  await page.goto(`${site.url}/lazy.html`);
  for (const id of ["p0", "p1", "p2", "p3"]) await shown(page, id);
  const fetched = new Set(site.requested.filter((url) => url.includes("fresh-photo")));
  assert.ok(fetched.size <= most, `${fetched.size} were fetched`);
  await page.$eval("#p29", (img) => img.scrollIntoView());
  await shown(page, "p29");
  assert.deepEqual(await page.evaluate(() => faults), []);
}
