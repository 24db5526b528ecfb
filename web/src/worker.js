// Turns .hwebp files into PNGs, away from the page's thread. workers.js starts it.

import { decode, info } from "./index.js";
import { toPng } from "./png.js";

self.onmessage = async ({ data: { file, compress } }) => {
  try {
    const described = await info(file);
    const png = await toPng(await decode(file, { depth: described.depth }), compress);
    postMessage({ info: described, png });
  } catch (error) {
    postMessage({ problem: /** @type {Error} */ (error).message });
  }
};
