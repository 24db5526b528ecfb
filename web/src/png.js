// Wraps decoded frames as a PNG, from which a browser takes their colour space and timing too.

import { ascii, chunk, deflated, stored, words } from "./chunks.js";
import { HDR_CURVES } from "./icc.js";
import { colourChunks, metadataChunks } from "./labels.js";

/** @import { Part } from "./chunks.js" */
/** @typedef {import("./types.js").Picture<Uint8ClampedArray | Uint16Array>} Picture */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */

const SIGNATURE = ascii("\x89PNG\r\n\x1a\n");
const HAS_COLOUR = 2;
const HAS_ALPHA = 4;
const FILTER_SUB = 1;
const LONGEST_DELAY = 65535;
// Compressing takes longer than decoding did, so only a long animation's later frames get it.
const MOST_UNCOMPRESSED_BYTES = 2 ** 26;
const MOST_ANIMATION_BYTES = 2 ** 29;
const FRAMES_BETWEEN_PAUSES = 8;

/** @type {Promise<boolean> | undefined} */
let showsHdr;

/**
 * @param {AsyncIterable<Picture> | Picture[]} frames
 * @param {boolean} toKeep It is then compressed, and does not depend on what this browser shows.
 */
export async function toPng(frames, toKeep) {
  const parts = [new Blob([SIGNATURE])];
  let size = 0;
  let sequence = 0;
  let before;
  for await (const frame of frames) {
    if (size > MOST_ANIMATION_BYTES) throw new Error("the animation is too long for one PNG");
    const chunks = before ? [] : await header(frame, toKeep);
    const box = before ? changedBox(before, frame) : { ...frame, left: 0, top: 0 };
    if (frame.frames > 1) {
      const place = words(sequence++, box.width, box.height, box.left, box.top);
      chunks.push(chunk("fcTL", [place, delay(frame.duration), Uint8Array.of(0, 0)]));
    }
    const data = await imageData(frame, box, toKeep || size > MOST_UNCOMPRESSED_BYTES);
    chunks.push(before ? chunk("fdAT", [words(sequence++), ...data]) : chunk("IDAT", data));
    size += parts[parts.push(new Blob(chunks.flat())) - 1].size;
    before = frame;
    // A service worker has other requests to answer.
    if (parts.length % FRAMES_BETWEEN_PAUSES === 0) await new Promise((go) => setTimeout(go));
  }
  return new Blob([...parts, ...chunk("IEND", [])], { type: "image/png" });
}

/**
 * @param {Picture} picture
 * @param {boolean} toKeep
 */
async function header(picture, toKeep) {
  const { width, height, data, alpha, cicp, frames, loop } = picture;
  const grey = isGrey(picture);
  const colourType = (grey ? 0 : HAS_COLOUR) | (alpha ? HAS_ALPHA : 0);
  const layout = Uint8Array.of(8 * data.BYTES_PER_ELEMENT, colourType, 0, 0, 0);
  const mayFail = !toKeep && cicp && cicp.transfer in HDR_CURVES;
  if (mayFail) showsHdr ??= tryHdr(picture);
  return [
    chunk("IHDR", [words(width, height), layout]),
    ...(await colourChunks(picture, grey, !mayFail || Boolean(await showsHdr))),
    ...metadataChunks(picture),
    ...(frames > 1 ? [chunk("acTL", [words(frames, loop)])] : []),
  ];
}

/**
 * Whether this browser shows PQ's paper white as a light grey. Firefox shows it nearly black.
 * @param {Picture} like
 */
async function tryHdr(like) {
  const data = Uint16Array.of(0x94a7, 0x94a7, 0x94a7, 0xffff);
  const cicp = { primaries: 9, transfer: 16 };
  const swatch = { ...like, width: 1, height: 1, frames: 1, grey: false, cicp, data };
  const context = new OffscreenCanvas(1, 1).getContext("2d");
  context?.drawImage(await createImageBitmap(await toPng([swatch], true)), 0, 0);
  return Number(context?.getImageData(0, 0, 1, 1).data[0]) > 170;
}

/**
 * A browser ignores a profile that does not suit the PNG's channels.
 * @param {Picture} picture
 */
function isGrey({ grey, iccProfile }) {
  return grey && String.fromCharCode(...(iccProfile?.subarray(16, 20) ?? [])) !== "RGB ";
}

/**
 * A fraction of a second, with 16 bits for each part.
 * @param {number} milliseconds
 */
function delay(milliseconds) {
  const unit = [1, 10, 100].find((unit) => milliseconds / unit <= LONGEST_DELAY) ?? 1000;
  return words((Math.min(Math.round(milliseconds / unit), LONGEST_DELAY) << 16) | (1000 / unit));
}

/**
 * It has at least one pixel, as PNG demands.
 * @param {Picture} before
 * @param {Picture} frame
 * @returns {Box}
 */
function changedBox(before, { width, height, data }) {
  const [old, now] = [before.data, data].map(({ buffer }) => new Int32Array(buffer));
  const step = data.BYTES_PER_ELEMENT; // The words of one pixel.
  let [left, right, top, bottom] = [width - 1, 0, height - 1, 0];
  for (let y = 0; y < height; y++) {
    const start = y * width * step;
    let first = start;
    let last = start + width * step - 1;
    while (first <= last && old[first] === now[first]) first++;
    if (first > last) continue;
    while (old[last] === now[last]) last--;
    left = Math.min(left, Math.floor((first - start) / step));
    right = Math.max(right, Math.floor((last - start) / step));
    [top, bottom] = [Math.min(top, y), y];
  }
  return { left, top, width: Math.max(1, right + 1 - left), height: Math.max(1, bottom + 1 - top) };
}

/**
 * Each row is a filter byte, and then big-endian samples.
 * @param {Picture} picture
 * @param {Box} box
 * @param {boolean} compress
 */
async function imageData(picture, { left, top, width, height }, compress) {
  const { data, alpha } = picture;
  const channels = [0, ...(isGrey(picture) ? [] : [1, 2]), ...(alpha ? [3] : [])];
  const size = data.BYTES_PER_ELEMENT;
  const step = channels.length * size;
  const stride = 1 + width * step;
  const rows = new Uint8Array(height * stride);
  for (let y = 0; y < height; y++) {
    for (let byte = 0; byte < step; byte++) {
      const shift = 8 * (size - 1 - (byte % size));
      let from = 4 * (picture.width * (top + y) + left) + channels[Math.floor(byte / size)];
      for (let to = y * stride + 1 + byte; to < (y + 1) * stride; to += step, from += 4) {
        rows[to] = data[from] >> shift;
      }
    }
  }
  if (!compress) return stored(rows);
  subtractLeft(rows, stride, step);
  return deflated(rows);
}

/**
 * @param {Part} rows
 * @param {number} stride
 * @param {number} step The bytes of one pixel.
 */
function subtractLeft(rows, stride, step) {
  for (let start = 0; start < rows.length; start += stride) {
    rows[start] = FILTER_SUB;
    for (let at = start + stride - 1; at > start + step; at--) rows[at] -= rows[at - step];
  }
}
