// The chunks of a PNG that describe its picture, as `hybridwebp decode` writes them.

import { ascii, chunk, deflated, words } from "./chunks.js";
import { tagProfile } from "./icc.js";

/** @import { Part } from "./chunks.js" */
/** @import { Info } from "./types.js" */

const METRES_PER_INCH = 0.0254;
const MOST_KEYWORD_LETTERS = 79;

/**
 * @param {Info} info
 * @param {boolean} grey
 * @param {boolean} keepsTag Without it, a profile says the same, and tone-maps HDR.
 */
export async function colourChunks({ cicp, iccProfile }, grey, keepsTag) {
  const profile = (keepsTag && iccProfile) || (cicp && tagProfile(cicp, grey));
  const chunks = [];
  if (cicp && keepsTag) {
    chunks.push(chunk("cICP", [Uint8Array.of(cicp.primaries, cicp.transfer, 0, 1)]));
  }
  if (profile && String.fromCharCode(...profile.subarray(16, 20)) === (grey ? "GRAY" : "RGB ")) {
    chunks.push(chunk("iCCP", [ascii("ICC profile\0\0"), ...(await deflated(profile))]));
  }
  return chunks;
}

/** @param {Info} info */
export function metadataChunks({ dpi, exif, xmp, iptc, text }) {
  const chunks = [];
  if (dpi) {
    const perMetre = [dpi.x, dpi.y].map((dots) => Math.round(dots / METRES_PER_INCH));
    chunks.push(chunk("pHYs", [words(...perMetre), Uint8Array.of(1)]));
  }
  if (exif) chunks.push(chunk("eXIf", [exif]));
  if (xmp) chunks.push(textChunk("XML:com.adobe.xmp", xmp));
  const captions = text ? new TextDecoder().decode(text).split("\0") : [];
  for (let at = 0; at + 1 < captions.length; at += 2) {
    chunks.push(textChunk(captions[at], new TextEncoder().encode(captions[at + 1])));
  }
  if (iptc) {
    const digits = Array.from(iptc, (byte) => byte.toString(16).padStart(2, "0")).join("");
    const lines = [
      "",
      "iptc",
      `${iptc.length}`.padStart(8),
      ...(digits.match(/.{1,72}/g) ?? []),
      "",
    ];
    chunks.push(textChunk("Raw profile type iptc", ascii(lines.join("\n"))));
  }
  return chunks;
}

/**
 * @param {string} keyword
 * @param {Part} utf8
 */
function textChunk(keyword, utf8) {
  const latin1 = keyword.replace(/[\u0100-\u{10ffff}]/gu, "?").slice(0, MOST_KEYWORD_LETTERS);
  return chunk("iTXt", [ascii(`${latin1 || "?"}\0\0\0\0\0`), utf8]);
}
