// Answers a page's requests for pictures. service-worker.d.ts documents it.

import { download, loader } from "./assets.js";
import { convert } from "./convert.js";
import { Decoder, STILLS } from "./decoder.js";
import { BUILD, FILES } from "./files.js";

/** @typedef {{request: Request, waitUntil(work: Promise<unknown>): void}} WorkerEvent */

const PICTURE = /\.(avif|gif|hwebp|jpe?g|png|webp)$/i;
// A browser ends a service worker that has not answered in about half a minute.
const PATIENCE_MILLISECONDS = 20_000;

/** @type {any} TypeScript cannot know a page's globals and a service worker's at once. */
const scope = globalThis;
const cachePrefix = `hybridwebp ${scope.registration?.scope} `;
const cacheName = cachePrefix + BUILD;

// A service worker is started many times, and must not fetch its decoder each time.
const load = loader(async (name) => {
  const cache = await caches.open(cacheName);
  const kept = await cache.match(FILES[name]);
  if (kept) return new Uint8Array(await kept.arrayBuffer());
  const bytes = await download(FILES[name], { cache: "no-cache" });
  await cache.put(FILES[name], new Response(bytes));
  return bytes;
});
const decoder = new Decoder(load);

/** @param {import("./service-worker.js").ServeOptions} [options] */
export function servePictures({ worker, under = "./" } = {}) {
  if (!globalThis.WebAssembly) return;
  if (!scope.registration) return void (worker && register(worker).catch(warn));
  const prefix = new URL(under, location.href).href;
  scope.addEventListener("install", (/** @type {WorkerEvent} */ event) => {
    event.waitUntil(load(STILLS).catch(warn));
    if (worker) scope.skipWaiting();
  });
  scope.addEventListener("activate", (/** @type {WorkerEvent} */ event) => {
    event.waitUntil(Promise.all([dropOldDecoders(), worker && scope.clients.claim()]));
  });
  scope.addEventListener("fetch", (/** @type {WorkerEvent & {respondWith: Function}} */ event) => {
    const { destination, url } = event.request;
    const twin = new URL(url);
    twin.pathname = twin.pathname.replace(PICTURE, ".hwebp");
    const isOurs =
      twin.pathname.endsWith(".hwebp") && (twin.href === url || url.startsWith(prefix));
    if (destination !== "image" || !isOurs) return;
    const answering = answer(event, twin.href).catch((error) => warn(error, twin));
    event.respondWith(answering.then((response) => response ?? fetch(event.request)));
  });
}

/** @param {string} worker */
async function register(worker) {
  if (!globalThis.navigator?.serviceWorker) return;
  // The first visit's own pictures come first.
  if (document.readyState !== "complete") await new Promise((go) => addEventListener("load", go));
  const folder = new URL("./", worker).href;
  const present = await navigator.serviceWorker.getRegistration(folder);
  const script = present?.scope === folder && present.active?.scriptURL;
  if (script && new URL(script).pathname !== new URL(worker).pathname) {
    throw new Error(`this site has a service worker already: call servePictures() in ${script}`);
  }
  await navigator.serviceWorker.register(worker, { type: "module" });
}

async function dropOldDecoders() {
  for (const name of await caches.keys()) {
    if (name.startsWith(cachePrefix) && name !== cacheName) await caches.delete(name);
  }
}

/**
 * Nothing, if the server is to answer.
 * @param {WorkerEvent} event
 * @param {string} twin
 */
async function answer(event, twin) {
  const { url, mode, credentials, cache, referrer, referrerPolicy } = event.request;
  if (twin !== url && !(await caches.match(FILES[STILLS], { cacheName }))) {
    return void event.waitUntil(load(STILLS).catch(warn)); // No ordinary picture waits for it.
  }
  await load(STILLS);
  const response = await fetch(twin, {
    credentials: mode === "cors" ? credentials : "same-origin",
    ...{ cache, referrer, referrerPolicy },
  });
  if (!response.ok) return;
  const converting = convert(decoder, new Uint8Array(await response.arrayBuffer()));
  /** @type {Promise<never>} */
  const late = new Promise((_, reject) => {
    setTimeout(reject, PATIENCE_MILLISECONDS, new Error("it takes too long to decode"));
  });
  return new Response((await Promise.race([converting, late])).blob);
}

/**
 * @param {Error} error
 * @param {URL} [url]
 */
function warn(error, url) {
  console.warn(`hybridwebp: ${url ? `${url}: ` : ""}${error.message}`);
}
