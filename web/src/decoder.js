// Takes each file to the module and the model that it needs.

import { drawn, pixelsOf } from "./canvas.js";
import { NEWEST_MODEL } from "./files.js";
import { Instance } from "./instance.js";

/** @import { Load } from "./assets.js" */
/** @import { Fields } from "./instance.js" */
/** @import { Info, Options } from "./types.js" */

export const STILLS = "hybridwebp.wasm"; // Of format 2. It has the newest model.
const FULL = "hybridwebp-full.wasm";
const JPEGS = "hybridwebp-jpeg.wasm";

const DEFAULT_MAX_PIXELS = 89_478_485; // Pillow's, as in the Python package.
// At 16 bits, a picture of this many takes half of all that WebAssembly can address.
const MOST_PIXELS = 2 ** 28;
const HW_ANIMATION_ALLOWANCE = 32;
const HW_OWN_MODEL = 255;
const HW_BAD_ARGUMENT = 13;

export class DecodeError extends Error {
  name = "DecodeError";
}

/** @typedef {{instance: Instance, decoder: number, models: Set<number>}} Running */

export class Decoder {
  #load;
  /** @type {Map<string, Promise<Running>>} By the module's name. */
  #idle = new Map();

  /** @param {Load} load */
  constructor(load) {
    this.#load = load;
  }

  /** @param {Uint8Array} file */
  async info(file) {
    return describe(await this.#fields(file));
  }

  /**
   * @param {Uint8Array} file
   * @param {Options} [options]
   */
  async decode(file, options = {}) {
    const { info, model, depth } = await this.#admit(file, options);
    if (info.jpegSize) {
      return { ...info, ...(await jpegPixels(await this.jpeg(file, options), depth)) };
    }
    const data = await this.#use(moduleFor(file), model, ({ instance, decoder }) =>
      instance.withCopy(file, (at) =>
        pixels(instance, info, depth, (...room) =>
          instance.c.HwDecode(decoder, at, file.length, depth, ...room),
        ),
      ),
    );
    return { ...info, data };
  }

  /**
   * @param {Uint8Array} file
   * @param {Options} [options]
   */
  async *frames(file, options = {}) {
    const { info, model, depth } = await this.#admit(file, options);
    if (info.frames === 1) {
      yield await this.decode(file, options);
      return;
    }
    // An instance of its own, so that all is freed even if the caller never comes back.
    const { instance, decoder } = await this.#withModel(await this.#start(FULL), model);
    const result = instance.allocate(4);
    instance.check(instance.c.HwOpenFrames(decoder, instance.copy(file), file.length, result));
    const frames = instance.word(result);
    for (let left = info.frames; left > 0; left--) {
      const data = pixels(instance, info, depth, (...room) =>
        instance.c.HwNextFrame(frames, depth, ...room, result),
      );
      yield { ...info, data, duration: instance.word(result) };
    }
  }

  /**
   * @param {Uint8Array} file
   * @param {Options} [options]
   */
  async jpeg(file, options = {}) {
    const size = (await this.#admit(file, options)).info.jpegSize;
    if (!size) throw new DecodeError("the file holds pixels, and no JPEG file: use decode");
    return this.#use(JPEGS, 0, ({ instance, decoder }) =>
      instance.withCopy(file, (at) =>
        instance.filled(size, (to) => instance.c.HwDecodeJpeg(decoder, at, file.length, to, size)),
      ),
    );
  }

  /** @param {Uint8Array} file */
  #fields(file) {
    return this.#use(moduleFor(file), 0, ({ instance, decoder }) =>
      instance.withCopy(file, (at) =>
        instance.reported(() => instance.c.ReportInfo(decoder, at, file.length)),
      ),
    );
  }

  /**
   * @param {Uint8Array} file
   * @param {Options} options
   */
  async #admit(file, { depth = 8, maxPixels = DEFAULT_MAX_PIXELS }) {
    if (depth !== 8 && depth !== 16) throw new RangeError("depth must be 8 or 16");
    if (!(maxPixels >= 1)) throw new RangeError("maxPixels must be at least 1");
    const fields = await this.#fields(file);
    const { width, height, frames, model } = fields.numbers;
    const limit = Math.min(maxPixels, MOST_PIXELS);
    const size = `${width}x${height} pixels`;
    if (width * height > limit) {
      throw new DecodeError(`the picture has ${size}, over the limit of ${limit}`);
    }
    const inAll = HW_ANIMATION_ALLOWANCE * limit;
    if (frames * width * height > inAll) {
      throw new DecodeError(
        `it has ${frames} frames of ${size}, over the limit of ${inAll} in all`,
      );
    }
    return { info: describe(fields), model, depth };
  }

  /**
   * @param {string} name
   * @returns {Promise<Running>}
   */
  async #start(name) {
    const compiled = /** @type {WebAssembly.Module} */ (await this.#load(name));
    const instance = await Instance.start(compiled, DecodeError);
    const models = new Set([0, HW_OWN_MODEL, name === STILLS ? NEWEST_MODEL : 0]); // None to fetch.
    return { instance, decoder: instance.c.HwNewDecoder(BigInt(MOST_PIXELS), 1), models };
  }

  /**
   * @param {Running} running
   * @param {number} number
   */
  async #withModel(running, number) {
    const { instance, decoder, models } = running;
    if (models.has(number)) return running;
    const name = `graph-${number}.bin`;
    const isLent = number === NEWEST_MODEL;
    const model = /** @type {Uint8Array} */ (await (isLent ? this.#lentModel() : this.#load(name)));
    if (models.has(number)) return running; // Another call got there first.
    const status = instance.withCopy(model, (at) =>
      isLent
        ? instance.c.TakeNewestModel(decoder, at)
        : instance.c.HwAddModel(decoder, number, at, model.length),
    );
    if (status === HW_BAD_ARGUMENT) {
      throw new Error(`${name} is not the file that came with this package`);
    }
    instance.check(status);
    models.add(number);
    return running;
  }

  #lentModel() {
    return this.#use(
      STILLS,
      0,
      ({ instance }) => instance.reported(instance.c.ReportNewestModel).spans.model,
    );
  }

  /**
   * @template T
   * @param {string} name
   * @param {number} model
   * @param {(running: Running) => T} work
   * @returns {Promise<T>}
   */
  async #use(name, model, work) {
    const starting = this.#idle.get(name) ?? this.#start(name);
    this.#idle.set(name, starting);
    starting.catch(() => this.#idle.delete(name));
    const running = await this.#withModel(await starting, model);
    try {
      return work(running);
    } catch (error) {
      // A trap leaves its memory in any state.
      if (!(error instanceof DecodeError)) this.#idle.delete(name);
      throw error;
    } finally {
      if (running.instance.isBloated) this.#idle.delete(name);
    }
  }
}

/**
 * By the version, and the tag of the first chunk. Any of them can say that a file is damaged.
 * @param {Uint8Array} file
 */
function moduleFor(file) {
  if (file[12] === 1) return FULL;
  const isLossless = file[13] & 32;
  const tag = String.fromCharCode(file[isLossless ? 23 : file[25] === HW_OWN_MODEL ? 30 : 26]);
  return tag === "F" ? FULL : tag === "J" ? JPEGS : STILLS;
}

/**
 * @param {Instance} instance
 * @param {Info} info
 * @param {number} depth
 * @param {(rgba: number, stride: number, capacity: number) => number} write
 */
function pixels(instance, { width, height }, depth, write) {
  const stride = (4 * width * depth) / 8;
  const { buffer } = instance.filled(stride * height, (to) => write(to, stride, stride * height));
  return depth === 8 ? new Uint8ClampedArray(buffer) : new Uint16Array(buffer);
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
  const context = await drawn(new Blob([jpeg])).catch((cause) => {
    throw new DecodeError("this browser cannot decode the JPEG file that it holds", { cause });
  });
  const { width, height, data } = pixelsOf(context);
  return { width, height, data: depth === 8 ? data : Uint16Array.from(data, (each) => 257 * each) };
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
    frames: numbers.frames,
    loop: numbers.loop,
    duration: numbers.duration,
    cicp: primaries ? { primaries, transfer } : null,
    iccProfile: spans.icc_profile ?? null,
    exif: spans.exif ?? null,
    xmp: spans.xmp ?? null,
    iptc: spans.iptc ?? null,
    text: spans.text ?? null,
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
