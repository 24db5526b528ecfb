// The ICC profile that says what a colour tag says. `make check-web` holds it to the bytes of
// hybridwebp/picture/colour/profiles.py, which explains the numbers.

import { ascii, words } from "./chunks.js";

/** @typedef {number[][]} Matrix */

const D50 = [0.9642, 1, 0.8249];
const D65 = [0.3127, 0.329];
const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];
const SMPTE_C = [...D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07];
/** @type {Record<number, number[]>} White, red, green and blue, each as x and y. */
const PRIMARIES = {
  1: [...D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06],
  4: [0.31, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08],
  5: [...D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06],
  6: SMPTE_C,
  7: SMPTE_C,
  8: [0.31, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049],
  9: [...D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046],
  10: [1 / 3, 1 / 3, 1, 0, 0, 1, 0, 0],
  11: [0.314, 0.351, ...P3],
  12: [...D65, ...P3],
  22: [...D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077],
};
/** @type {Record<number, number[]>} ICC's parametric curves. */
const CURVES = {
  ...Object.fromEntries([1, 6, 11, 12, 14, 15].map((transfer) => [transfer, [2.4]])),
  4: [2.2],
  5: [2.8],
  7: [1 / 0.45, 1 / 1.1115, 0.1115 / 1.1115, 1 / 4, 0.0912],
  8: [1],
  13: [2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045],
  17: [2.6, (52.37 / 48) ** (1 / 2.6), 0, 0, 0],
};
/** @type {Record<number, (level: number) => number>} The nits of a grey in PQ and in HLG. */
export const HDR_CURVES = {
  16(level) {
    const root = level ** (32 / 2523);
    const ratio = Math.max(0, root - 3424 / 4096) / (2413 / 128 - (2392 / 128) * root);
    return 10_000 * ratio ** (16384 / 2610);
  },
  18(level) {
    const upper = (Math.exp((level - 0.55991073) / 0.17883277) + 0.28466892) / 12;
    return 1000 * (level <= 0.5 ? level ** 2 / 3 : upper) ** 1.2;
  },
};
const PAPER_WHITE_NITS = 203;
const KNEE = 0.35;
const HDR_CURVE_POINTS = 1024;
const BRADFORD = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];
const HEADER_BYTES = 128;

/**
 * For HDR its curve tone-maps. It is null for a tag that H.273 does not define.
 * @param {{primaries: number, transfer: number}} tag
 * @param {boolean} grey
 */
export function tagProfile({ primaries, transfer }, grey) {
  const [parameters, nits] = [CURVES[transfer], HDR_CURVES[transfer]];
  if (!PRIMARIES[primaries] || !(parameters || nits)) return null;
  const curve = parameters
    ? tag("para", words(parameters.length > 1 ? 3 << 16 : 0), fixed(parameters))
    : toneCurve(nits);
  const tags = Object.entries({
    desc: textTag(`H.273 primaries ${primaries}, transfer ${transfer}`),
    cprt: textTag("CC0"),
    wtpt: tag("XYZ ", fixed(D50)),
    ...(grey ? { kTRC: curve } : { ...gamut(primaries), rTRC: curve, gTRC: curve, bTRC: curve }),
    ...(parameters ? {} : { cicp: tag("cicp", [primaries, transfer, 0, 1]) }),
  });
  const start = HEADER_BYTES + 4 + 12 * tags.length;
  const table = [...words(tags.length)];
  const body = [];
  for (const [name, data] of tags) {
    table.push(...ascii(name), ...words(start + body.length, data.length));
    body.push(...data, ...new Uint8Array(-data.length & 3));
  }
  const profile = Uint8Array.from([...new Uint8Array(HEADER_BYTES), ...table, ...body]);
  profile.set(words(profile.length, 0, parameters ? 0x0430_0000 : 0x0440_0000));
  profile.set(ascii(`mntr${grey ? "GRAY" : "RGB "}XYZ \x07\xd0\0\x01\0\x01\0\0\0\0\0\0acsp`), 12);
  profile.set(fixed(D50), 68);
  return profile;
}

/** @param {(level: number) => number} nits */
function toneCurve(nits) {
  const points = Array.from({ length: HDR_CURVE_POINTS }, (_, at) => {
    const light = nits(at / (HDR_CURVE_POINTS - 1)) / PAPER_WHITE_NITS;
    const over = light - KNEE;
    const point = Math.round(65535 * (over > 0 ? KNEE + over / (1 + over / (1 - KNEE)) : light));
    return [point >> 8, point & 255];
  });
  return tag("curv", words(HDR_CURVE_POINTS), points.flat());
}

/** @param {number} primaries */
function gamut(primaries) {
  const [white, ...colours] = [0, 2, 4, 6].map((at) => {
    const [x, y] = PRIMARIES[primaries].slice(at);
    return [x, y, 1 - x - y].map((part) => (at ? part : part / y));
  });
  const [from, to] = [white, D50].map((colour) => apply(BRADFORD, colour));
  const adapted = (/** @type {number[]} */ colour) =>
    solve(
      BRADFORD,
      apply(BRADFORD, colour).map((cone, i) => (cone * to[i]) / from[i]),
    );
  const shares = solve(transposed(colours), white);
  const [rXYZ, gXYZ, bXYZ] = colours.map((colour, i) =>
    tag("XYZ ", fixed(adapted(colour.map((part) => part * shares[i])))),
  );
  const columns = [0, 1, 2].map((axis) => adapted([0, 1, 2].map((i) => Number(i === axis))));
  return { rXYZ, gXYZ, bXYZ, chad: tag("sf32", fixed(transposed(columns).flat())) };
}

/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(matrix: Matrix, vector: number[]) => number[]} */
const apply = (matrix, vector) => matrix.map((row) => dot(row, vector));
/** @type {(matrix: Matrix) => Matrix} */
const transposed = (matrix) => matrix.map((_, i) => matrix.map((row) => row[i]));
/** @type {(matrix: Matrix) => number} */
const determinant = ([a, b, c]) =>
  dot(a, [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]]);
/** @type {(matrix: Matrix, result: number[]) => number[]} By Cramer's rule. */
const solve = (matrix, result) =>
  result.map((_, i) => determinant(transposed(matrix).with(i, result)) / determinant(matrix));

/** @param {number[]} numbers */
const fixed = (numbers) => words(...numbers.map((number) => Math.round(65536 * number)));
/** @type {(type: string, ...parts: Iterable<number>[]) => number[]} */
const tag = (type, ...parts) => [ascii(type), words(0), ...parts].flatMap((part) => [...part]);

/** @param {string} text */
function textTag(text) {
  const utf16 = ascii(text.replace(/./g, "\0$&"));
  return tag("mluc", words(1, 12), ascii("enUS"), words(utf16.length, 28), utf16);
}
