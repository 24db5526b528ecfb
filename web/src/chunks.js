// The bytes of a PNG file: its chunks and its zlib streams.

/** @typedef {Uint8Array<ArrayBuffer>} Part */

const MOST_STORED_BYTES = 65535;
const ADLER_MODULUS = 65521;
const ADLER_RUN = 3800; // Bytes whose sums stay below 2^31.
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** @param {Part} bytes */
export async function deflated(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream("deflate"));
  return [new Uint8Array(await new Response(stream).arrayBuffer())];
}

/**
 * A zlib stream that is not compressed, which CompressionStream cannot make.
 * @param {Part} bytes
 */
export function stored(bytes) {
  const parts = [Uint8Array.of(0x78, 0x01)];
  for (let at = 0; at < bytes.length; at += MOST_STORED_BYTES) {
    const block = bytes.subarray(at, at + MOST_STORED_BYTES);
    const size = block.length;
    const isLast = Number(at + size === bytes.length);
    parts.push(Uint8Array.of(isLast, size, size >> 8, ~size, ~size >> 8), block);
  }
  return [...parts, words(adler32(bytes))];
}

/** @param {Part} bytes */
function adler32(bytes) {
  let low = 1;
  let high = 0;
  for (let start = 0; start < bytes.length; start += ADLER_RUN) {
    const end = Math.min(start + ADLER_RUN, bytes.length);
    for (let at = start; at < end; at++) {
      low += bytes[at];
      high += low;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return (high << 16) | low;
}

/**
 * @param {string} type
 * @param {Part[]} parts
 */
export function chunk(type, parts) {
  const checked = [ascii(type), ...parts];
  let crc = -1;
  for (const part of checked) {
    for (let at = 0; at < part.length; at++) crc = CRC_TABLE[(crc ^ part[at]) & 255] ^ (crc >>> 8);
  }
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  return [words(size), ...checked, words(~crc)];
}

/** @param {number[]} numbers */
export function words(...numbers) {
  return Uint8Array.from(numbers.flatMap((word) => [word >> 24, word >> 16, word >> 8, word]));
}

/** @param {string} text */
export function ascii(text) {
  return Uint8Array.from(text, (letter) => letter.charCodeAt(0));
}
