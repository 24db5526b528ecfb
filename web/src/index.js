// The package's public face. types.d.ts documents it.

import { compiledDecoder, model1 } from "./assets.js";
import { DecodeError, Instance, MOST_PIXELS } from "./instance.js";

/** @import { Fields } from "./instance.js" */
/** @import { Bytes, Info, Options } from "./types.js" */

export { DecodeError };

const DEFAULT_MAX_PIXELS = 89_478_485; // Pillow's, as in the Python package.

/** @type {Instance | undefined} */
let idle;

/**
 * @param {Bytes} bytes
 * @param {Options} [options]
 */
export async function decode(bytes, { depth = 8, maxPixels = DEFAULT_MAX_PIXELS } = {}) {
  if (depth !== 8 && depth !== 16) throw new RangeError("depth must be 8 or 16");
  if (!(maxPixels >= 1)) throw new RangeError("maxPixels must be at least 1");
  const file = copied(bytes);
  const fields = await withInstance((instance) => instance.readInfo(file));
  const described = describe(fields);
  const { width, height } = described;
  const limit = Math.min(maxPixels, MOST_PIXELS);
  if (width * height > limit) {
    throw new DecodeError(`the picture has ${width}x${height} pixels, over the limit of ${limit}`);
  }
  const model = fields.numbers.model === 1 ? await model1() : undefined;
  const rgba = await withInstance((instance) => {
    if (model) instance.addModel(1, model);
    return instance.decode(file, described, depth);
  });
  return { ...described, data: depth === 8 ? new Uint8ClampedArray(rgba) : new Uint16Array(rgba) };
}

/** @param {Bytes} bytes */
export async function info(bytes) {
  const file = copied(bytes);
  return describe(await withInstance((instance) => instance.readInfo(file)));
}

/**
 * A copy, because the caller may reuse its buffer while we wait.
 * @param {Bytes} bytes
 */
function copied(bytes) {
  if (ArrayBuffer.isView(bytes)) {
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice();
  }
  // `instanceof` would refuse a buffer from another frame.
  if (!String(bytes?.[Symbol.toStringTag]).endsWith("ArrayBuffer")) {
    throw new TypeError("expected a file's bytes, as a Uint8Array or an ArrayBuffer");
  }
  return new Uint8Array(bytes).slice();
}

/**
 * @template T
 * @param {(instance: Instance) => T} work
 */
async function withInstance(work) {
  if (!idle) {
    const started = await Instance.start(await compiledDecoder());
    idle ??= started; // Another call may have got there first.
  }
  const instance = idle;
  try {
    return work(instance);
  } catch (error) {
    if (!(error instanceof DecodeError)) idle = undefined; // A trap leaves its memory in any state.
    throw error;
  } finally {
    if (instance.isBloated) idle = undefined;
  }
}

/**
 * @param {Fields} fields
 * @returns {Info}
 */
function describe({ numbers, spans }) {
  const { width, height, primaries, transfer, version, method, K } = numbers;
  const lossless = Boolean(numbers.is_lossless);
  const grey = Boolean(numbers.is_grey);
  const tune = numbers.tune ? "psnr" : "perceptual";
  const chroma = numbers.has_full_chroma ? "444" : "420";
  return {
    width,
    height,
    depth: numbers.depth === 16 ? 16 : 8,
    grey,
    alpha: Boolean(numbers.has_alpha),
    cicp: primaries ? { primaries, transfer } : null,
    iccProfile: spans.icc_profile ?? null,
    exif: spans.exif ?? null,
    xmp: spans.xmp ?? null,
    dpi: numbers.dpi_x ? { x: numbers.dpi_x, y: numbers.dpi_y } : null,
    settings: {
      version,
      profile: numbers.profile ? "graph" : "paper",
      lossless,
      quality: lossless ? null : Math.round(100 * numbers.quality) / 100,
      tune: lossless || version === 1 ? null : tune,
      chroma: grey ? null : chroma,
      method,
      K,
    },
  };
}
