// The folder that tests/checks/web.py has filled, with the tarball installed in it.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

export const { SITE, RESULTS } = process.env;
if (!SITE) throw new Error("Run these tests with `make check-web`.");

export const PACKAGE = join(SITE, "node_modules", "hybridwebp");
/** By each picture's name: what Python says of it, and the hashes of its RGBA by depth. */
export const EXPECTED = JSON.parse(readFileSync(join(SITE, "expected.json")));
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

export const hash = (samples) => createHash("sha256").update(samples).digest("hex");
export const pathOf = (name) => join(SITE, "pictures", `${name}.hwebp`);
export const picture = (name) => readFileSync(pathOf(name));

/** A plain file server, which knows no type for .wasm or .hwebp. */
export async function serve(folder = SITE, headers = {}) {
  const requested = [];
  const refused = new Set();
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    requested.push(pathname);
    const body = await readFile(join(folder, pathname)).catch(() => null);
    response.writeHead(body && !refused.has(pathname) ? 200 : 404, {
      "content-type": TYPES[extname(pathname)] ?? "application/octet-stream",
      "access-control-allow-origin": "*",
      ...headers,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  server.unref();
  return { url: `http://127.0.0.1:${server.address().port}`, requested, refused };
}
