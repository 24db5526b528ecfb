// Turns .hwebp files into PNGs or JPEGs, away from the page's thread. workers.js starts it.

import { decode, decodeJpeg, info } from "./index.js";
import { toPng } from "./png.js";

self.onmessage = async ({ data: { file, compress } }) => {
  try {
    const described = await info(file);
    const blob = described.jpegSize
      ? new Blob([await decodeJpeg(file)], { type: "image/jpeg" })
      : await toPng(await decode(file, { depth: described.depth }), compress);
    postMessage({ info: described, blob });
  } catch (error) {
    postMessage({ problem: /** @type {Error} */ (error).message });
  }
};
