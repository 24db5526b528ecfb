// Shows a page's .hwebp pictures: <script src="hybridwebp/img.js"></script>
//
// Each such URL gives way at once to `STAND-IN#hwebp=URL`, which the browser can load. So it keeps
// the picture's box, and its `load` event says which candidate of a `srcset` it has chosen. That one
// is decoded, and becomes `PICTURE#hwebp=URL`. A copy of either still names the file.
//
// It imports nothing until then, so that it runs early, as a classic script or as a module.

// biome-ignore lint/suspicious/noRedundantUseStrict: a classic script's functions would be global.
"use strict";

if (globalThis.document && !(Symbol.for("hybridwebp") in document)) {
  Object.assign(document, { [Symbol.for("hybridwebp")]: true }); // Two copies would undo each other.

  const OURS = /^[^?#]*\.hwebp([?#]|$)|^data:image\/hwebp[;,]/i;
  const MARK = "#hwebp=";
  const CANDIDATE = /([^\s,](?:\S*[^\s,])?)(,|\s[^,]*|$)/g; // A URL, and what follows it.
  const LAZY_MARGIN = "300px"; // It counts twice for the page's own scrolling.
  const BLANK = URL.createObjectURL(
    new Blob(['<svg xmlns="http://www.w3.org/2000/svg" width="0" height="0"/>'], {
      type: "image/svg+xml",
    }),
  );

  /**
   * What is known of one file that an element names.
   * @typedef {{written: string, started?: boolean, failed?: boolean, picture?: string}} Source
   */
  /** @type {WeakMap<HTMLImageElement, Map<string, Source>>} By URL. */
  const sourcesOf = new WeakMap();
  const revoker = new FinalizationRegistry((/** @type {Map<string, Source>} */ sources) => {
    for (const { picture } of sources.values()) URL.revokeObjectURL(picture ?? "");
  });
  /** @type {WeakSet<Element>} A browser may load a lazy stand-in at once, so it cannot tell us. */
  const near = new WeakSet();
  const nearing = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        near.add(target);
        nearing.unobserve(target);
        show(/** @type {HTMLImageElement} */ (target));
      }
    },
    { rootMargin: LAZY_MARGIN, scrollMargin: LAZY_MARGIN },
  );

  for (const type of ["load", "error"]) document.addEventListener(type, onOutcome, true);
  addEventListener("beforeprint", () => {
    for (const img of [...document.images].filter((img) => sourcesOf.has(img))) {
      img.loading = "eager";
      show(img);
    }
  });
  new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) {
      (type === "attributes" ? [target] : addedNodes).forEach(takeOver);
    }
  }).observe(document, { subtree: true, childList: true, attributeFilter: ["src", "srcset"] });
  takeOver(document.documentElement);

  /** @param {Node} node */
  function takeOver(node) {
    const root = node instanceof HTMLSourceElement ? node.parentElement : node;
    if (!(root instanceof Element)) return;
    for (const img of root instanceof HTMLImageElement ? [root] : root.querySelectorAll("img")) {
      const isServed = img.complete && img.naturalWidth && OURS.test(img.currentSrc);
      if (isServed) continue; // By the service worker.
      rewrite(img);
      if (!hasChoice(img)) show(img);
    }
  }

  /** @param {Event} event */
  function onOutcome(event) {
    const img = event.target;
    if (!(img instanceof HTMLImageElement)) return;
    const chosen = chosenBy(img);
    const source = sourcesOf.get(img)?.get(fileNamedBy(chosen, img));
    if (!source) return;
    const isFinal = source.failed
      ? !chosen.includes(MARK)
      : img.complete && chosen.startsWith(`${source.picture}#`);
    if (isFinal) {
      source.started &&= !source.failed; // The page may try again.
      source.failed = false;
    } else {
      event.stopImmediatePropagation(); // The page hears nothing of a stand-in.
      show(img);
    }
  }

  /** @param {HTMLImageElement} img */
  async function show(img) {
    const url = fileNamedBy(chosenBy(img), img);
    const source = sourcesOf.get(img)?.get(url);
    if (!source || source.started) return;
    if (img.loading === "lazy" && !near.has(img)) return nearing.observe(img);
    source.started = true;
    try {
      const { fetchAsBlob } = await import("./workers.js");
      const blob = await fetchAsBlob(url, {
        cache: "force-cache", // The browser has most likely just asked for it.
        credentials: img.crossOrigin === "use-credentials" ? "include" : "same-origin",
        referrerPolicy: /** @type {ReferrerPolicy} */ (img.referrerPolicy),
      });
      if (sourcesOf.get(img)?.get(url) === source) source.picture = URL.createObjectURL(blob);
    } catch (error) {
      console.warn(`hybridwebp: ${url}: ${/** @type {Error} */ (error).message}`);
      source.failed = true; // The browser gets the URL back, and fails in its own way.
    }
    rewrite(img);
  }

  /**
   * Makes each of the element's URLs say what is known of its file. Doing so twice changes nothing.
   * @param {HTMLImageElement} img
   */
  function rewrite(img) {
    const known = sourcesOf.get(img) ?? new Map();
    const named = new Set();
    editUrls(img, (written) => {
      const url = fileNamedBy(written, img);
      if (url && !known.has(url)) known.set(url, { written: OURS.test(written) ? written : url });
      named.add(url);
      return written;
    });
    for (const [url, { picture }] of known) {
      if (!named.has(url) && known.delete(url)) URL.revokeObjectURL(picture ?? "");
    }
    if (known.size && !sourcesOf.has(img)) {
      sourcesOf.set(img, known);
      revoker.register(img, known);
    }
    // While another candidate is decoded, the last one stays in view.
    const standIn = [...known.values()].find(({ picture }) => picture)?.picture ?? BLANK;
    editUrls(img, (written) => {
      const url = fileNamedBy(written, img);
      const source = known.get(url);
      if (!source) return written;
      if (source.failed) return source.written;
      return (source.picture ?? standIn) + MARK + encodeURIComponent(url);
    });
  }

  /**
   * @param {HTMLImageElement} img
   * @param {(written: string) => string} edit
   */
  function editUrls(img, edit) {
    const picture = img.parentElement instanceof HTMLPictureElement ? img.parentElement : null;
    for (const chooser of [...(picture?.querySelectorAll("source") ?? []), img]) {
      const before = chooser.getAttribute("srcset") ?? "";
      const srcset = before.replace(CANDIDATE, (_, url, rest) => edit(url) + rest);
      if (srcset !== before) chooser.srcset = srcset;
    }
    const before = img.getAttribute("src")?.trim() ?? "";
    const src = edit(before);
    if (src !== before) img.src = src;
  }

  /**
   * The whole URL of a .hwebp file, or else "".
   * @param {string} written
   * @param {HTMLImageElement} img
   */
  function fileNamedBy(written, img) {
    try {
      if (written.startsWith("blob:")) return decodeURIComponent(written.split(MARK)[1] ?? "");
      return OURS.test(written) ? new URL(written, img.baseURI).href : "";
    } catch {
      return ""; // It is malformed.
    }
  }

  /** @param {HTMLImageElement} img */
  function hasChoice(img) {
    return img.srcset || img.parentElement instanceof HTMLPictureElement;
  }

  /** @param {HTMLImageElement} img */
  function chosenBy(img) {
    return hasChoice(img) ? img.currentSrc : img.src; // After a new `src`, `currentSrc` lags behind.
  }
}
