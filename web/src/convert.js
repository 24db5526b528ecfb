// Turns a .hwebp file into one that browsers show: its stored JPEG, a PNG or an animated PNG.

import { toPng } from "./png.js";

/**
 * @param {import("./decoder.js").Decoder} decoder
 * @param {Uint8Array} file
 * @param {boolean} [toKeep]
 */
export async function convert(decoder, file, toKeep = false) {
  const info = await decoder.info(file);
  const blob = info.jpegSize
    ? new Blob([await decoder.jpeg(file)], { type: "image/jpeg" })
    : await toPng(decoder.frames(file, { depth: info.depth }), toKeep);
  return { info, blob };
}
