// The viewer's trial: codes a picture at one quality, with our encoder and with the browser's.

import { drawn, pixelsOf } from "./canvas.js";
import { encode } from "./encode.js";
import { decode } from "./index.js";

/**
 * @typedef {{blob: Blob, size: number, psnr: number}} Coded
 * @typedef {{ours: Coded, webp: Coded | false}} Trial
 */

self.onmessage = async ({ data: { file, quality } }) => {
  try {
    const context = await drawn(file);
    const source = pixelsOf(context);
    const { width, height, data } = source;
    const alpha = data.some((sample, at) => at % 4 === 3 && sample < 255);
    const bytes = await encode({ width, height, data, alpha }, { quality });
    const ours = {
      blob: new Blob([bytes]),
      size: bytes.length,
      psnr: psnr(source, await decode(bytes)),
    };
    // A browser that cannot write this WebP gives a PNG, or fails.
    const settings = { type: "image/webp", quality: quality / 100 };
    const blob = await context.canvas.convertToBlob(settings).catch(() => null);
    const isWebp = blob?.type === settings.type && Math.max(width, height) < 2 ** 14;
    const webp = isWebp && {
      blob,
      size: blob.size - (await profileBytes(blob)),
      psnr: psnr(source, pixelsOf(await drawn(blob))),
    };
    postMessage({ ours, webp });
  } catch (error) {
    postMessage({ problem: /** @type {Error} */ (error).message });
  }
};

/**
 * Chromium adds a profile for sRGB, which should not count against WebP.
 * @param {Blob} webp
 */
async function profileBytes(webp) {
  const head = webp.slice(30, 38); // Of the chunk after VP8X.
  if (!(await head.text()).startsWith("ICCP")) return 0;
  return head.size + new DataView(await head.arrayBuffer()).getUint32(4, true);
}

/**
 * Over R, G and B, with each pixel weighted by its alpha.
 * @param {ImageData} source
 * @param {{data: Uint8ClampedArray}} coded
 */
function psnr({ data }, coded) {
  let [squares, count] = [0, 0];
  for (let at = 0; at < data.length; at++) {
    const weight = at % 4 === 3 ? 0 : data[at | 3];
    squares += weight * (data[at] - coded.data[at]) ** 2;
    count += weight;
  }
  return squares ? 10 * Math.log10((255 ** 2 * count) / squares) : Infinity;
}
