// The script of viewer.html.

import { convertToBlob } from "./workers.js";

/** @type {Record<number, string>} The commonest code points of H.273. */
const PRIMARIES = { 1: "BT.709", 9: "BT.2020", 11: "DCI-P3", 12: "Display P3" };
/** @type {Record<number, string>} */
const TRANSFERS = { 1: "BT.709 curve", 8: "linear", 13: "sRGB curve", 16: "PQ", 18: "HLG" };

const chooser = /** @type {HTMLInputElement} */ (document.getElementById("chooser"));
const save = /** @type {HTMLButtonElement} */ (document.getElementById("save"));
const picture = /** @type {HTMLImageElement} */ (document.getElementById("picture"));
const status = /** @type {HTMLElement} */ (document.getElementById("status"));
const facts = /** @type {HTMLElement} */ (document.getElementById("facts"));

/** @type {File | undefined} The last to be chosen, which may not be the last to be decoded. */
let chosen;
let savedUrl = "";

status.textContent = "Drop a .hwebp file here. It stays on your computer.";
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  view(event.dataTransfer?.files[0]);
});
chooser.addEventListener("change", () => {
  view(chooser.files?.[0]);
  chooser.value = ""; // Or choosing the same file again would do nothing.
});

/** @param {File | undefined} file */
async function view(file) {
  if (!file) return;
  chosen = file;
  picture.hidden = facts.hidden = save.disabled = true;
  status.textContent = `Decoding ${file.name}…`;
  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const { info, blob } = await convertToBlob(bytes);
    if (chosen !== file) return;
    URL.revokeObjectURL(picture.src);
    picture.src = URL.createObjectURL(blob);
    picture.alt = file.name;
    await picture.decode();
    if (chosen !== file) return;
    list(factsOf(file, info));
    save.textContent = info.jpegSize ? "Save the JPEG" : "Save as PNG";
    save.onclick = () => saveDecoded(file, bytes);
    picture.hidden = facts.hidden = save.disabled = false;
    status.textContent = "";
  } catch (error) {
    report(file, error);
  }
}

/**
 * @param {File} file
 * @param {Uint8Array} bytes
 */
async function saveDecoded(file, bytes) {
  save.disabled = true;
  try {
    const { blob } = await convertToBlob(bytes, { compress: true });
    URL.revokeObjectURL(savedUrl);
    savedUrl = URL.createObjectURL(blob);
    const suffix = blob.type === "image/jpeg" ? "jpg" : "png";
    const download = `${file.name.replace(/\.hwebp$/i, "")}.${suffix}`;
    Object.assign(document.createElement("a"), { href: savedUrl, download }).click();
  } catch (error) {
    report(file, error);
  }
  if (chosen === file) save.disabled = false;
}

/**
 * @param {File} file
 * @param {unknown} error
 */
function report(file, error) {
  const { message } = /** @type {Error} */ (error);
  if (chosen === file) status.textContent = `${file.name}: ${message}`;
}

/**
 * @param {File} file
 * @param {import("./types.js").Info} info
 */
function factsOf(file, info) {
  const { width, height, depth, grey, alpha, cicp, iccProfile, jpegSize, settings } = info;
  const bitsPerPixel = ((8 * file.size) / (width * height)).toFixed(2);
  const tag = cicp && [
    PRIMARIES[cicp.primaries] ?? `Primaries ${cicp.primaries}`,
    TRANSFERS[cicp.transfer] ?? `transfer ${cicp.transfer}`,
  ];
  return {
    File: file.name,
    Pixels: `${width} × ${height}`,
    Size: `${file.size.toLocaleString("en")} bytes, ${bitsPerPixel} bits per pixel`,
    Samples: `${depth}-bit ${grey ? "grey" : "colour"}${alpha ? " with alpha" : ""}`,
    Holds: jpegSize && `A JPEG file of ${jpegSize.toLocaleString("en")} bytes`,
    Colour: jpegSize ? null : (tag?.join(", ") ?? (iccProfile ? "ICC profile" : "sRGB")),
    Format: `Version ${settings.version}, ${settings.profile} profile`,
    Quality: settings.quality ?? "Lossless",
    Tuning: settings.tune,
    Chroma: settings.chroma?.split("").join(":"),
    Method: settings.method,
    K: settings.K,
  };
}

/** @param {Record<string, string | number | null | undefined>} entries */
function list(entries) {
  facts.replaceChildren();
  for (const [name, value] of Object.entries(entries)) {
    if (value === null || value === undefined) continue;
    facts.appendChild(document.createElement("dt")).textContent = name;
    facts.appendChild(document.createElement("dd")).textContent = String(value);
  }
}
