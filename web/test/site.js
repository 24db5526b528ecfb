// The folder that tests/checks/web.py has filled, with the tarball installed in it.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";

export const { SITE, RESULTS } = process.env;
if (!SITE) throw new Error("Run these tests with `make check-web`.");

export const PACKAGE = join(SITE, "node_modules", "hybridwebp");
/** EXPECTED has, by each still's name, what Python says of it and the hashes of its RGBA by depth. */
export const {
  files: EXPECTED,
  animations: ANIMATIONS,
  played: PLAYED,
  encodings: ENCODINGS,
  profiles: PROFILES,
} = JSON.parse(readFileSync(join(SITE, "expected.json")));
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

export const hash = (samples) => createHash("sha256").update(samples).digest("hex");
export const pathOf = (name) => join(SITE, "pictures", `${name}.hwebp`);
export const picture = (name) => readFileSync(pathOf(name));
export const gzippedSize = (name) => gzipSync(readFileSync(join(PACKAGE, name))).length;

const MANUAL = readFileSync(join(PACKAGE, "README.md"), "utf8");
/** The manual's blocks of code in one language. */
export const documented = (language) =>
  [...MANUAL.matchAll(/^```(\w+)\n(.*?)\n```/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);

/**
 * A plain file server, which knows no type for .wasm or .hwebp. By path, `files` overrules the
 * folder, and `faults` has the statuses of the next answers.
 */
export async function serve(folder = SITE, headers = {}) {
  const site = { requested: [], files: {}, faults: {} };
  const server = createServer(async (request, response) => {
    const pathname = decodeURI(request.url.split("?")[0]);
    site.requested.push(request.url);
    const body = site.files[pathname] ?? (await readFile(join(folder, pathname)).catch(() => null));
    response.writeHead(site.faults[pathname]?.shift() ?? (body ? 200 : 404), {
      "content-type": TYPES[extname(pathname)] ?? "application/octet-stream",
      "access-control-allow-origin": "*",
      ...headers,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  server.unref();
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}` });
}

/** All that a site has served of the package, counted as often as it was asked for. */
export function assertWithinBudget(t, site) {
  const names = site.requested.flatMap((url) => url.split("/node_modules/hybridwebp/").slice(1));
  assert.deepEqual(
    names.filter((name) => !name.endsWith(".js") || name.includes("encode")),
    ["hybridwebp.wasm"],
  );
  const total = names.reduce((sum, name) => sum + gzippedSize(name), 0);
  t.diagnostic(`${total} bytes, gzipped`);
  assert.ok(total <= 450_000);
}
