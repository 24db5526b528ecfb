import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { build, createServer } from "vite";
import { addImage, assertDecodes, open, shown } from "./chromium.js";
import { SITE, serve } from "./site.js";

const settings = { root: join(SITE, "app"), configFile: false, logLevel: "warn" };
const pictures = await serve();

async function assertWorks(t, url) {
  const page = await open(t, url);
  await page.waitForFunction(() => globalThis.decode);
  for (const name of ["fresh-photo", "graph-K4"]) {
    await assertDecodes(page, name, pictures.url);
    await addImage(page, name, `${pictures.url}/pictures/${name}.hwebp`);
    await shown(page, name);
  }
}

test("Vite builds a page that works", async (t) => {
  await build(settings);
  const built = join(settings.root, "dist");
  assert.ok(readdirSync(join(built, "assets")).some((name) => name.startsWith("graph-1")));
  await assertWorks(t, `${(await serve(built)).url}/index.html`);
});

test("Vite's development server needs no settings", async (t) => {
  const server = await createServer({ ...settings, server: { host: "127.0.0.1", port: 0 } });
  t.after(() => server.close());
  await server.listen();
  await assertWorks(t, server.resolvedUrls.local[0]);
});
