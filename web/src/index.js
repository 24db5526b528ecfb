// The package's public face. types.d.ts documents it.

import { compiledDecoder, compiledJpegDecoder, model1 } from "./assets.js";
import { DecodeError, Instance, MOST_PIXELS } from "./instance.js";

/** @import { Fields } from "./instance.js" */
/** @import { Bytes, Info, Options } from "./types.js" */

export { DecodeError };

const DEFAULT_MAX_PIXELS = 89_478_485; // Pillow's, as in the Python package.

/** @type {Map<typeof compiledDecoder, Instance>} */
const idle = new Map();

/**
 * @param {Bytes} bytes
 * @param {Options} [options]
 */
export async function decode(bytes, { depth = 8, maxPixels = DEFAULT_MAX_PIXELS } = {}) {
  if (depth !== 8 && depth !== 16) throw new RangeError("depth must be 8 or 16");
  const file = copied(bytes);
  const fields = await fieldsWithin(file, maxPixels);
  const described = describe(fields);
  if (described.jpegSize) {
    return { ...described, ...(await jpegPixels(await decodeJpeg(file, { maxPixels }), depth)) };
  }
  const model = fields.numbers.model === 1 ? await model1() : undefined;
  const rgba = await withInstance(file, (instance) => {
    if (model) instance.addModel(1, model);
    return instance.decode(file, described, depth);
  });
  return { ...described, data: depth === 8 ? new Uint8ClampedArray(rgba) : new Uint16Array(rgba) };
}

/**
 * @param {Bytes} bytes
 * @param {Options} [options]
 */
export async function decodeJpeg(bytes, { maxPixels = DEFAULT_MAX_PIXELS } = {}) {
  const file = copied(bytes);
  const { jpegSize } = describe(await fieldsWithin(file, maxPixels));
  if (!jpegSize) throw new DecodeError("the file holds pixels, and no JPEG file: use decode");
  return withInstance(file, (instance) => instance.decodeJpeg(file, jpegSize));
}

/** @param {Bytes} bytes */
export async function info(bytes) {
  const file = copied(bytes);
  return describe(await withInstance(file, (instance) => instance.readInfo(file)));
}

/**
 * @param {Uint8Array} file
 * @param {number} maxPixels
 */
async function fieldsWithin(file, maxPixels) {
  if (!(maxPixels >= 1)) throw new RangeError("maxPixels must be at least 1");
  const fields = await withInstance(file, (instance) => instance.readInfo(file));
  const { width, height } = fields.numbers;
  const limit = Math.min(maxPixels, MOST_PIXELS);
  if (width * height > limit) {
    throw new DecodeError(`the picture has ${width}x${height} pixels, over the limit of ${limit}`);
  }
  return fields;
}

/**
 * The browser's own: upright, and in sRGB.
 * @param {Uint8Array<ArrayBuffer>} jpeg
 * @param {number} depth
 */
async function jpegPixels(jpeg, depth) {
  if (!globalThis.createImageBitmap) {
    throw new DecodeError("the file holds a JPEG file, and Node cannot decode one: use decodeJpeg");
  }
  const bitmap = await createImageBitmap(new Blob([jpeg])).catch((cause) => {
    throw new DecodeError("this browser cannot decode the JPEG file that it holds", { cause });
  });
  const { width, height } = bitmap;
  const canvas = new OffscreenCanvas(width, height);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  const { data } = context.getImageData(0, 0, width, height);
  return { width, height, data: depth === 8 ? data : Uint16Array.from(data, (each) => 257 * each) };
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
 * @param {Uint8Array} file
 * @param {(instance: Instance) => T} work
 */
async function withInstance(file, work) {
  // By its version, its lossless flag and its first chunk's tag.
  const holdsJpeg = file[12] === 2 && file[13] & 32 && file[23] === "J".charCodeAt(0);
  const compiled = holdsJpeg ? compiledJpegDecoder : compiledDecoder;
  if (!idle.has(compiled)) {
    const started = await Instance.start(await compiled());
    if (!idle.has(compiled)) idle.set(compiled, started); // Another call may have got there first.
  }
  const instance = /** @type {Instance} */ (idle.get(compiled));
  try {
    return work(instance);
  } catch (error) {
    // A trap leaves its memory in any state.
    if (!(error instanceof DecodeError)) idle.delete(compiled);
    throw error;
  } finally {
    if (instance.isBloated) idle.delete(compiled);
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
    jpegSize: numbers.jpeg_size || null,
    settings: {
      version,
      profile: numbers.profile ? "graph" : "paper",
      lossless,
      quality: lossless ? null : Math.round(100 * numbers.quality) / 100,
      tune: lossless || version === 1 ? null : tune,
      chroma: grey || numbers.jpeg_size ? null : chroma,
      method,
      K,
    },
  };
}
