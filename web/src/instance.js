// One running copy of the C decoder. Only this file touches its memory.

/**
 * The functions of hybridwebp.h and bindings.c. Pointers are offsets into `memory`.
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(size: number) => number} malloc
 * @property {(pointer: number) => void} free
 * @property {(maxPixels: bigint, threads: number) => number} HwNewDecoder
 * @property {(status: number) => number} HwStatusMessage
 * @property {(decoder: number, number: number, data: number, size: number) => number} HwAddModel
 * @property {(decoder: number, file: number, size: number) => number} ReportInfo
 * @property {(decoder: number, file: number, size: number, depth: number, rgba: number,
 *   stride: number, capacity: number) => number} HwDecode
 * @property {(decoder: number, file: number, size: number, jpeg: number,
 *   capacity: number) => number} HwDecodeJpeg Only the module for JPEG files has it.
 *
 * The fields of an HwInfo, under their names in C.
 * @typedef {object} Fields
 * @property {Record<string, number>} numbers
 * @property {Record<string, Uint8Array<ArrayBuffer> | undefined>} spans
 */

// At 16 bits, a picture of this many takes half of all that WebAssembly can address.
export const MOST_PIXELS = 2 ** 28;
// Its memory never shrinks, so an instance that has grown past this is not kept.
const MOST_IDLE_BYTES = 2 ** 28;
const HW_OK = 0;
const HW_OUT_OF_MEMORY = 1;

export class DecodeError extends Error {
  name = "DecodeError";
}

export class Instance {
  /** @type {Fields} */
  #fields = { numbers: {}, spans: {} };
  #c = /** @type {Exports} */ ({});
  #decoder = 0;
  #models = new Set();

  /** @param {WebAssembly.Module} compiled */
  static async start(compiled) {
    const self = new Instance();
    const host = {
      number: (/** @type {number} */ name, /** @type {number} */ value) => {
        self.#fields.numbers[self.#text(name)] = value;
      },
      bytes: (/** @type {number[]} */ ...[name, data, size]) => {
        self.#fields.spans[self.#text(name)] = self.#view(data, size >>> 0).slice();
      },
    };
    const { exports } = await WebAssembly.instantiate(compiled, { host });
    self.#c = /** @type {Exports} */ (exports);
    self.#decoder = self.#c.HwNewDecoder(BigInt(MOST_PIXELS), 1);
    return self;
  }

  get isBloated() {
    return this.#c.memory.buffer.byteLength > MOST_IDLE_BYTES;
  }

  /** @param {Uint8Array} file */
  readInfo(file) {
    this.#fields = { numbers: {}, spans: {} };
    this.#withCopy(file, (at) => this.#check(this.#c.ReportInfo(this.#decoder, at, file.length)));
    return this.#fields;
  }

  /**
   * @param {number} number
   * @param {Uint8Array} model
   */
  addModel(number, model) {
    if (this.#models.has(number)) return;
    this.#withCopy(model, (at) => {
      const status = this.#c.HwAddModel(this.#decoder, number, at, model.length);
      if (status === HW_OK || status === HW_OUT_OF_MEMORY) return this.#check(status);
      throw new Error(`graph-${number}.bin is not the file that came with this package`);
    });
    this.#models.add(number);
  }

  /**
   * @param {Uint8Array} file
   * @param {{width: number, height: number}} size
   * @param {number} depth
   */
  decode(file, { width, height }, depth) {
    const stride = (4 * width * depth) / 8;
    const capacity = stride * height;
    return this.#withCopy(file, (at) =>
      this.#withRoom(capacity, (rgba) => {
        const { HwDecode } = this.#c;
        this.#check(HwDecode(this.#decoder, at, file.length, depth, rgba, stride, capacity));
        return this.#view(rgba, capacity).slice().buffer;
      }),
    );
  }

  /**
   * @param {Uint8Array} file
   * @param {number} size
   */
  decodeJpeg(file, size) {
    return this.#withCopy(file, (at) =>
      this.#withRoom(size, (jpeg) => {
        this.#check(this.#c.HwDecodeJpeg(this.#decoder, at, file.length, jpeg, size));
        return this.#view(jpeg, size).slice();
      }),
    );
  }

  /** @param {number} status */
  #check(status) {
    if (status !== HW_OK) throw new DecodeError(this.#text(this.#c.HwStatusMessage(status)));
  }

  /**
   * Good only until the memory next grows. Pointers past 2 GB arrive negative.
   * @param {number} pointer
   * @param {number} [size]
   */
  #view(pointer, size) {
    return new Uint8Array(this.#c.memory.buffer, pointer >>> 0, size);
  }

  /** @param {number} pointer */
  #text(pointer) {
    const rest = this.#view(pointer);
    return String.fromCharCode(...rest.subarray(0, rest.indexOf(0)));
  }

  /**
   * @template T
   * @param {number} size
   * @param {(pointer: number) => T} use
   */
  #withRoom(size, use) {
    const pointer = size < 2 ** 32 ? this.#c.malloc(size) : 0;
    if (!pointer) this.#check(HW_OUT_OF_MEMORY);
    try {
      return use(pointer);
    } finally {
      this.#c.free(pointer);
    }
  }

  /**
   * @template T
   * @param {Uint8Array} bytes
   * @param {(pointer: number) => T} use
   */
  #withCopy(bytes, use) {
    return this.#withRoom(bytes.length, (pointer) => {
      this.#view(pointer).set(bytes);
      return use(pointer);
    });
  }
}
