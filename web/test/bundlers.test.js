import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build, createServer } from "vite";
import webpack from "webpack";
import { addImage, assertDecodes, assertShows, browserTest, until } from "./browsers.js";
import { documented, SITE, serve } from "./site.js";

const root = join(SITE, "app");
const settings = { root, configFile: false, logLevel: "warn" };

async function assertWorks(page, url, picturesUrl, files) {
  await page.goto(url);
  await until(() => page.evaluate(() => Boolean(globalThis.decode)));
  for (const name of ["fresh-photo", "graph-K4"]) {
    await addImage(page, name, `${picturesUrl}/pictures/${name}.hwebp`);
    await assertShows(page, name, name);
    await assertDecodes(page, name, picturesUrl);
  }
  assert.ok(!files?.requested.some((url) => url.includes("encode")));
  const width = await page.evaluate(
    async () => (await decode(await encode(new ImageData(7, 5)))).width,
  );
  assert.equal(width, 7);
}

/** Each builds into a folder for a base URL, and gives the page. */
const BUNDLERS = {
  async Vite(outDir, base) {
    await build({ ...settings, base, build: { outDir } });
    return readFileSync(join(outDir, "index.html"));
  },
  async webpack(path, publicPath) {
    const config = { mode: "production", entry: join(root, "main.js"), performance: false };
    const stats = await promisify(webpack)({ ...config, output: { path, publicPath } });
    assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString());
    return `<!doctype html><script defer src="${publicPath}main.js"></script>`;
  },
};

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  for (const place of ["its own origin", "a CDN"]) {
    let built;
    browserTest(`${name} builds a page for ${place}, under the documented policy`, async (page) => {
      built ??= (async () => {
        const folder = join(root, `${name} for ${place}`);
        const [files, pictures] = [await serve(folder), await serve()];
        const policy = documented("http")[0].replaceAll(
          "'self'",
          `$& ${files.url} ${pictures.url}`,
        );
        const site = await serve(folder, { "content-security-policy": policy });
        const isCdn = place === "a CDN";
        site.files["/page.html"] = await bundle(folder, isCdn ? `${files.url}/` : "/");
        return { site, pictures, files: isCdn ? files : site };
      })();
      const { site, pictures, files } = await built;
      files.requested.length = 0;
      await assertWorks(page, `${site.url}/page.html`, pictures.url, files);
    });
  }
}

browserTest(
  "Vite's development server needs no settings",
  async (page, t) => {
    const server = await createServer({ ...settings, server: { host: "127.0.0.1", port: 0 } });
    t.after(() => server.close());
    await server.listen();
    await assertWorks(page, server.resolvedUrls.local[0], (await serve()).url);
  },
  ["chromium"],
);
