// One running copy of a WebAssembly module. Only this file touches its memory.

/**
 * What C has reported, under its names there.
 * @typedef {object} Fields
 * @property {Record<string, number>} numbers
 * @property {Record<string, Uint8Array<ArrayBuffer> | undefined>} spans
 */

// Its memory never shrinks, so an instance that has grown past this is not worth keeping.
const MOST_IDLE_BYTES = 2 ** 28;
const FIRST_PAGES = 64; // Of 64 kB, for the stack and the data.
const HW_OUT_OF_MEMORY = 1;

export class Instance {
  /** @type {Record<string, (...args: (number | bigint)[]) => number>} Pointers are offsets. */
  c = {};
  /** @type {Record<string, number | undefined>} The answers to host.h's AskNumber. */
  answers = {};
  /** @type {(index: number) => number} */
  askFrame = () => 0;
  /** @type {Fields} */
  #fields = { numbers: {}, spans: {} };
  #memory = new WebAssembly.Memory({ initial: FIRST_PAGES });
  /** @type {new (message: string) => Error} */
  #Refusal = Error;

  /**
   * @param {WebAssembly.Module} compiled
   * @param {new (message: string) => Error} Refusal What a status other than HW_OK throws.
   */
  static async start(compiled, Refusal) {
    const self = new Instance();
    /** @type {Record<string, (...args: number[]) => unknown>} */
    const host = {
      reportNumber(name, value) {
        self.#fields.numbers[self.text(name)] = value;
      },
      reportBytes(name, data, size) {
        self.#fields.spans[self.text(name)] = self.#view(data, size >>> 0).slice();
      },
      askNumber: (name, otherwise) => self.answers[self.text(name)] ?? otherwise,
      askFrame: (index) => self.askFrame(index),
    };
    const env = { memory: self.#memory };
    const { exports } = await WebAssembly.instantiate(compiled, { host, env });
    self.c = /** @type {Instance["c"]} */ (exports);
    self.#Refusal = Refusal;
    return self;
  }

  get isBloated() {
    return this.#memory.buffer.byteLength > MOST_IDLE_BYTES;
  }

  /** @param {number} status */
  check(status) {
    if (status) throw new this.#Refusal(this.text(this.c.HwStatusMessage(status)));
  }

  /** @param {() => number} call */
  reported(call) {
    this.#fields = { numbers: {}, spans: {} };
    this.check(call());
    return this.#fields;
  }

  /** @param {number} pointer */
  text(pointer) {
    const rest = this.#view(pointer);
    return String.fromCharCode(...rest.subarray(0, rest.indexOf(0)));
  }

  /** @param {number} pointer */
  word(pointer) {
    return new DataView(this.#memory.buffer).getUint32(pointer, true);
  }

  /** @param {number} size */
  allocate(size) {
    const pointer = size < 2 ** 32 ? this.c.malloc(size) >>> 0 : 0;
    if (!pointer) this.check(HW_OUT_OF_MEMORY);
    return pointer;
  }

  /** @param {ArrayBufferView} view */
  copy({ buffer, byteOffset, byteLength }) {
    const pointer = this.allocate(byteLength);
    this.#view(pointer).set(new Uint8Array(buffer, byteOffset, byteLength));
    return pointer;
  }

  /**
   * @template T
   * @param {Uint8Array} bytes
   * @param {(pointer: number) => T} use
   */
  withCopy(bytes, use) {
    const pointer = this.copy(bytes);
    try {
      return use(pointer);
    } finally {
      this.c.free(pointer);
    }
  }

  /**
   * The bytes that a call writes.
   * @param {number} size
   * @param {(pointer: number) => number} write
   */
  filled(size, write) {
    const pointer = this.allocate(size);
    try {
      this.check(write(pointer));
      return this.#view(pointer, size).slice();
    } finally {
      this.c.free(pointer);
    }
  }

  /**
   * Good only until the memory next grows. Pointers past 2 GB arrive negative.
   * @param {number} pointer
   * @param {number} [size]
   */
  #view(pointer, size) {
    return new Uint8Array(this.#memory.buffer, pointer >>> 0, size);
  }
}
