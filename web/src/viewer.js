// The script of viewer.html. It shows a .hwebp file, and tries the codec on any other picture.

import { factsOf, list } from "./viewer-facts.js";
import { fit } from "./viewer-zoom.js";
import { convertToBlob } from "./workers.js";

/** @import { Coded, Trial } from "./encode-worker.js" */

const byId = (/** @type {string} */ id) => /** @type {any} */ (document.getElementById(id));
/** @type {HTMLInputElement[]} */
const [chooser, save, quality, beside] = ["chooser", "save", "quality", "beside"].map(byId);
/** @type {HTMLImageElement[]} */
const [picture, other] = ["picture", "other"].map(byId);
/** @type {HTMLElement[]} */
const [status, facts, panes, controls] = ["status", "facts", "panes", "controls"].map(byId);

/** @type {File} The last to be chosen, which may not be the last to be decoded. */
let chosen;
/** @type {Trial | undefined} */
let trial;
/** @type {Worker | undefined} */
let encoder;
let isEncoding = false;
let savedUrl = "";

status.textContent =
  "Drop a .hwebp file here to see it, or a PNG or JPEG to try the codec. It stays on your computer.";
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
});
chooser.addEventListener("change", () => {
  open(chooser.files?.[0]);
  chooser.value = ""; // Or choosing the same file again would do nothing.
});
quality.addEventListener("input", () => reporting(chosen, tryQualities));
beside.addEventListener("change", () => reporting(chosen, showOther));

/** @param {File | undefined} file */
function open(file) {
  if (!file) return;
  chosen = file;
  trial = undefined;
  panes.hidden = controls.hidden = facts.hidden = save.disabled = true;
  status.textContent = `Opening ${file.name}…`;
  reporting(file, async () => {
    const isOurs = /\.hwebp$/i.test(file.name) || (await file.slice(1, 4).text()) === "HWP";
    if (chosen !== file) return;
    document.body.classList.toggle("trying", !isOurs);
    if (isOurs) return view(file);
    await display(other, file).catch(() => {
      throw new Error("it is no .hwebp file, and no picture that this browser reads");
    });
    if (chosen === file) await tryQualities();
  });
}

/** @param {File} file */
async function view(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const { info, blob } = await convertToBlob(bytes);
  if (chosen !== file) return;
  await display(picture, blob);
  if (chosen !== file) return;
  save.textContent = info.jpegSize ? "Save the JPEG" : "Save as PNG";
  save.onclick = () =>
    reporting(file, async () => {
      const kept = (await convertToBlob(bytes, { toKeep: true })).blob;
      download(kept, renamed(file, info.jpegSize ? "jpg" : "png"));
    });
  reveal(factsOf(file, info));
}

/** One encoding at a time, until the slider and the file have stopped changing. */
async function tryQualities() {
  byId("quality-text").value = quality.value;
  save.disabled = true;
  panes.ariaBusy = "true";
  if (isEncoding) return;
  const [file, wanted] = [chosen, quality.valueAsNumber];
  const isStale = () => chosen !== file || quality.valueAsNumber !== wanted;
  isEncoding = true;
  try {
    const result = await encodeBoth(file, wanted);
    const { info, blob } = await convertToBlob(
      new Uint8Array(await result.ours.blob.arrayBuffer()),
    );
    if (chosen === file) await display(picture, blob);
    if (isStale()) return;
    trial = result;
    await showOther();
    if (isStale()) return;
    save.textContent = "Save as .hwebp";
    save.onclick = () => download(result.ours.blob, renamed(file, "hwebp"));
    reveal({
      File: `${file.name}, ${file.size.toLocaleString("en")} bytes`,
      Pixels: `${info.width} × ${info.height}`,
      hybridwebp: summary(result.ours) + (info.settings.lossless ? ", as lossless is smaller" : ""),
      "This browser's WebP": result.webp ? summary(result.webp) : "It cannot write one",
      Note: "Both are stills of 8 bits in sRGB, without metadata. A higher dB is nearer the original.",
    });
  } catch (error) {
    if (!isStale()) throw error;
  } finally {
    isEncoding = false;
    if (isStale() && document.body.matches(".trying")) reporting(chosen, tryQualities);
  }
}

/**
 * @param {File} file
 * @param {number} quality
 * @returns {Promise<Trial>}
 */
function encodeBoth(file, quality) {
  encoder ??= new Worker(new URL("./encode-worker.js", import.meta.url), { type: "module" });
  const worker = encoder;
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) =>
      data.problem ? reject(new Error(data.problem)) : resolve(data);
    worker.onerror = () => {
      encoder = undefined;
      reject(new Error("cannot start the encoder's worker"));
    };
    worker.postMessage({ file, quality });
  });
}

async function showOther() {
  const webp = beside.value === "webp" && trial?.webp;
  byId("other-name").textContent = webp ? "WebP" : "Original";
  await display(other, webp ? webp.blob : chosen);
}

/** @param {Coded} coded */
function summary({ size, psnr }) {
  const likeness = psnr === Infinity ? "exact" : `${psnr.toFixed(1)} dB`;
  return `${size.toLocaleString("en")} bytes, ${likeness}`;
}

/**
 * @param {HTMLImageElement} img
 * @param {Blob} blob
 */
async function display(img, blob) {
  URL.revokeObjectURL(img.src);
  const src = URL.createObjectURL(blob);
  img.src = src;
  await img.decode().catch((error) => {
    if (img.src === src && !img.naturalWidth) throw error;
  });
}

/** @param {Parameters<typeof list>[1]} entries */
function reveal(entries) {
  const isNew = panes.hidden;
  list(facts, entries);
  picture.alt = chosen.name;
  panes.hidden = controls.hidden = facts.hidden = save.disabled = false;
  panes.ariaBusy = null;
  status.textContent = "";
  if (isNew) fit({ width: picture.naturalWidth, height: picture.naturalHeight });
}

/**
 * @param {File} file
 * @param {string} suffix
 */
function renamed(file, suffix) {
  return `${file.name.replace(/\.[^.]*$/, "")}.${suffix}`;
}

/**
 * @param {Blob} blob
 * @param {string} download
 */
function download(blob, download) {
  URL.revokeObjectURL(savedUrl);
  savedUrl = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href: savedUrl, download }).click();
}

/**
 * @param {File} file
 * @param {() => Promise<void>} work
 */
function reporting(file, work) {
  work().catch((error) => {
    if (chosen === file) status.textContent = `${file.name}: ${error.message}`;
  });
}
