// What the viewer says of a .hwebp file.

/** @type {Record<number, string>} The commonest code points of H.273. */
const PRIMARIES = { 1: "BT.709", 9: "BT.2020", 11: "DCI-P3", 12: "Display P3" };
/** @type {Record<number, string>} */
const TRANSFERS = { 1: "BT.709 curve", 8: "linear", 13: "sRGB curve", 16: "PQ", 18: "HLG" };

/**
 * @param {{name: string, size: number}} file
 * @param {import("./types.js").Info} info
 */
export function factsOf(file, info) {
  const { width, height, depth, grey, alpha, cicp, iccProfile, jpegSize, settings } = info;
  const { frames, duration, loop } = info;
  const plays = loop ? `${loop} ${loop === 1 ? "play" : "plays"}` : "for ever";
  const bitsPerPixel = ((8 * file.size) / (width * height * frames)).toFixed(2);
  const tag = cicp && [
    PRIMARIES[cicp.primaries] ?? `Primaries ${cicp.primaries}`,
    TRANSFERS[cicp.transfer] ?? `transfer ${cicp.transfer}`,
  ];
  return {
    File: file.name,
    Pixels: `${width} × ${height}`,
    Frames: frames > 1 ? `${frames} in ${duration / 1000} s, ${plays}` : null,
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

/**
 * @param {Element} facts
 * @param {Record<string, string | number | null | undefined>} entries
 */
export function list(facts, entries) {
  facts.replaceChildren();
  for (const [name, value] of Object.entries(entries)) {
    if (value === null || value === undefined) continue;
    facts.appendChild(document.createElement("dt")).textContent = name;
    facts.appendChild(document.createElement("dd")).textContent = String(value);
  }
}
