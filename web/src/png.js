// Wraps a decoded picture as a PNG, from which a browser takes its colour space too.

/** @typedef {import("./types.js").Picture<Uint8ClampedArray | Uint16Array>} Picture */
/** @typedef {Uint8Array<ArrayBuffer>} Part */

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10);
const HAS_COLOUR = 2;
const HAS_ALPHA = 4;
const FILTER_SUB = 1;
const MOST_STORED_BYTES = 65535;
const ADLER_MODULUS = 65521;
const ADLER_RUN = 3800; // Bytes whose sums stay below 2^31.
const METRES_PER_INCH = 0.0254;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/**
 * @param {Picture} picture
 * @param {boolean} compress For a file to keep. It takes longer than the decoding did.
 */
export async function toPng(picture, compress) {
  const { width, height, alpha, cicp, dpi, iccProfile } = picture;
  // A browser ignores a profile that does not suit the PNG's channels.
  const space = String.fromCharCode(...(iccProfile?.subarray(16, 20) ?? []));
  const grey = picture.grey && space !== "RGB ";
  const channels = [0, ...(grey ? [] : [1, 2]), ...(alpha ? [3] : [])];
  const depth = 8 * picture.data.BYTES_PER_ELEMENT;
  const colourType = (grey ? 0 : HAS_COLOUR) | (alpha ? HAS_ALPHA : 0);

  const chunks = [chunk("IHDR", [words(width, height), Uint8Array.of(depth, colourType, 0, 0, 0)])];
  if (cicp) chunks.push(chunk("cICP", [Uint8Array.of(cicp.primaries, cicp.transfer, 0, 1)]));
  if (iccProfile && space === (grey ? "GRAY" : "RGB ")) {
    chunks.push(chunk("iCCP", [ascii("ICC profile\0\0"), ...(await deflated(iccProfile))]));
  }
  if (dpi) {
    const perMetre = [dpi.x, dpi.y].map((dots) => Math.round(dots / METRES_PER_INCH));
    chunks.push(chunk("pHYs", [words(...perMetre), Uint8Array.of(1)]));
  }
  const rows = scanlines(picture, channels);
  if (compress) subtractLeft(rows, rows.length / height, (channels.length * depth) / 8);
  chunks.push(chunk("IDAT", compress ? await deflated(rows) : stored(rows)), chunk("IEND", []));
  return new Blob([SIGNATURE, ...chunks.flat()], { type: "image/png" });
}

/**
 * Each row is a filter byte of 0, and then big-endian samples.
 * @param {Picture} picture
 * @param {number[]} channels
 */
function scanlines({ width, height, data }, channels) {
  const size = data.BYTES_PER_ELEMENT;
  const step = channels.length * size;
  const stride = 1 + width * step;
  const rows = new Uint8Array(height * stride);
  for (let y = 0; y < height; y++) {
    for (let byte = 0; byte < step; byte++) {
      const shift = 8 * (size - 1 - (byte % size));
      let from = 4 * width * y + channels[Math.floor(byte / size)];
      for (let to = y * stride + 1 + byte; to < (y + 1) * stride; to += step, from += 4) {
        rows[to] = data[from] >> shift;
      }
    }
  }
  return rows;
}

/**
 * @param {Part} rows
 * @param {number} stride
 * @param {number} step The bytes of one pixel.
 */
function subtractLeft(rows, stride, step) {
  for (let start = 0; start < rows.length; start += stride) {
    rows[start] = FILTER_SUB;
    for (let at = start + stride - 1; at > start + step; at--) rows[at] -= rows[at - step];
  }
}

/** @param {Part} bytes */
async function deflated(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream("deflate"));
  return [new Uint8Array(await new Response(stream).arrayBuffer())];
}

/**
 * A zlib stream that is not compressed, which CompressionStream cannot make.
 * @param {Part} bytes
 */
function stored(bytes) {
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
function chunk(type, parts) {
  const checked = [ascii(type), ...parts];
  let crc = -1;
  for (const part of checked) {
    for (let at = 0; at < part.length; at++) crc = CRC_TABLE[(crc ^ part[at]) & 255] ^ (crc >>> 8);
  }
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  return [words(size), ...checked, words(~crc)];
}

/** @param {number[]} numbers */
function words(...numbers) {
  return Uint8Array.from(numbers.flatMap((word) => [word >> 24, word >> 16, word >> 8, word]));
}

/** @param {string} text */
function ascii(text) {
  return Uint8Array.from(text, (letter) => letter.charCodeAt(0));
}
