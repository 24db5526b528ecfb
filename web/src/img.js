// Shows a page's .hwebp pictures: <script type="module" src="hybridwebp/img.js"></script>
//
// It steps in when the browser has tried one and failed. So the browser decides what to load and
// when, by `loading`, `srcset` and <picture>.

import { download } from "./assets.js";
import { convertToBlob } from "./workers.js";

const OURS = /^[^?#]*\.hwebp([?#]|$)|^data:image\/hwebp[;,]/i;

/** @type {Map<string, Promise<Blob>>} The conversions under way, by URL. */
const converting = new Map();
/** @type {WeakMap<HTMLImageElement, string>} */
const awaited = new WeakMap();
/** @type {WeakMap<HTMLImageElement, Set<string>>} */
const blobUrls = new WeakMap();
const revoker = new FinalizationRegistry((/** @type {Set<string>} */ urls) => {
  for (const url of urls) URL.revokeObjectURL(url);
});

if (globalThis.document) {
  addEventListener("error", onError, { capture: true });
  // These two find the pictures that failed unheard: before now, or outside the document.
  showFailedIn(document.documentElement);
  new MutationObserver((changes) => {
    for (const { addedNodes } of changes) addedNodes.forEach(showFailedIn);
  }).observe(document, { childList: true, subtree: true });
}

/** @param {Event} event */
function onError(event) {
  const img = event.target;
  if (!event.isTrusted || !(img instanceof HTMLImageElement) || !OURS.test(sourceOf(img))) return;
  event.stopImmediatePropagation(); // The page hears of it only if we fail too.
  show(img);
}

/** @param {Node} node */
function showFailedIn(node) {
  if (!(node instanceof Element)) return;
  for (const img of node instanceof HTMLImageElement ? [node] : node.querySelectorAll("img")) {
    if (img.complete && !img.naturalWidth && OURS.test(sourceOf(img))) show(img);
  }
}

/** @param {HTMLImageElement} img */
function sourceOf(img) {
  // After a new `src`, `currentSrc` lags behind.
  const hasChoice = img.srcset || img.parentElement instanceof HTMLPictureElement;
  return hasChoice ? img.currentSrc : img.src;
}

/** @param {HTMLImageElement} img */
async function show(img) {
  const url = sourceOf(img);
  if (awaited.get(img) === url) return;
  awaited.set(img, url);
  try {
    const blob = await convert(url, img);
    if (sourceOf(img) === url) substitute(img, url, blob);
  } catch (error) {
    console.warn(`hybridwebp: ${url}: ${/** @type {Error} */ (error).message}`);
    if (sourceOf(img) === url) img.dispatchEvent(new Event("error"));
  } finally {
    if (awaited.get(img) === url) awaited.delete(img);
  }
}

/**
 * @param {string} url
 * @param {HTMLImageElement} img
 */
function convert(url, img) {
  const blob =
    converting.get(url) ??
    download(url, {
      cache: "force-cache", // The browser has only just asked for it.
      credentials: img.crossOrigin === "use-credentials" ? "include" : "same-origin",
      referrerPolicy: /** @type {ReferrerPolicy} */ (img.referrerPolicy),
    })
      .then(async (file) => (await convertToBlob(file)).blob)
      .finally(() => converting.delete(url));
  converting.set(url, blob);
  return blob;
}

/**
 * Puts the picture wherever the element names `url`.
 * @param {HTMLImageElement} img
 * @param {string} url
 * @param {Blob} blob
 */
function substitute(img, url, blob) {
  const blobUrl = URL.createObjectURL(blob);
  const picture = img.parentElement instanceof HTMLPictureElement ? img.parentElement : null;
  const choosers = [...(picture?.querySelectorAll("source") ?? []), img];
  const replaced = (/** @type {string} */ word) =>
    OURS.test(word) && new URL(word, img.baseURI).href === url ? blobUrl : word;
  for (const chooser of choosers.filter(({ srcset }) => srcset)) {
    const srcset = chooser.srcset.replace(/[^\s,]+/g, replaced);
    if (srcset !== chooser.srcset) chooser.srcset = srcset;
  }
  if (img.src === url) img.src = blobUrl;
  const inUse = [img.src, ...choosers.map(({ srcset }) => srcset)].join(" ");
  revokeUnused(urlsOf(img).add(blobUrl), inUse);
}

/**
 * The blob URLs made for an element. They last no longer than it does.
 * @param {HTMLImageElement} img
 */
function urlsOf(img) {
  let urls = blobUrls.get(img);
  if (!urls) {
    urls = new Set();
    blobUrls.set(img, urls);
    revoker.register(img, urls);
  }
  return urls;
}

/**
 * @param {Set<string>} urls
 * @param {string} inUse
 */
function revokeUnused(urls, inUse) {
  for (const url of urls) {
    if (inUse.includes(url)) continue;
    URL.revokeObjectURL(url);
    urls.delete(url);
  }
}
