// The package's public face. types.d.ts documents it.

import { load } from "./assets.js";
import { Decoder } from "./decoder.js";

/** @import { Bytes, Options } from "./types.js" */

export { DecodeError } from "./decoder.js";

const decoder = new Decoder(load);

export const decode = /** @type {typeof import("./types.js").decode} */ (
  async (bytes, options) => decoder.decode(copied(bytes), options)
);

/** @type {(bytes: Bytes, options?: Options) => AsyncGenerator<unknown>} */
export const decodeFrames = (bytes, options) => decoder.frames(copied(bytes), options);

/** @type {(bytes: Bytes, options?: Options) => Promise<Uint8Array>} */
export const decodeJpeg = async (bytes, options) => decoder.jpeg(copied(bytes), options);

/** @param {Bytes} bytes */
export const info = async (bytes) => decoder.info(copied(bytes));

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
