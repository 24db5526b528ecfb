// The C encoder. encode.d.ts documents it.

import { loader, read } from "./assets.js";
import { Instance } from "./instance.js";

/** @import { EncodeSettings, Source } from "./encode.js" */

const DEFAULT_DURATION = 100;
const MOST_WHOLE = 2 ** 31 - 1;
const MOST_SIDE = 65535;
const [FLAG, WHOLE, REAL] = ["true or false", "a whole number", "a number"];
/** @type {Record<string, string | string[]>} A choice's place is its number in C. */
const SETTINGS = {
  ...{ quality: REAL, size: WHOLE, psnr: REAL, lossless: FLAG, method: WHOLE, K: WHOLE },
  ...{ sharpYuv: FLAG, grain: FLAG, alphaQuality: WHOLE, exact: FLAG, samples: WHOLE, rho: REAL },
  profile: ["paper", "graph"],
  tune: ["perceptual", "psnr"],
  chroma: ["auto", "420", "444"],
  model: ["adst", "dct"],
  solver: ["exact", "lagrangian"],
  metadata: ["icc", "all"],
  loop: WHOLE,
  duration: WHOLE,
};

const load = loader(() => read(new URL("./hybridwebp-encode.wasm", import.meta.url)));

export class EncodeError extends Error {
  name = "EncodeError";
}

/**
 * @param {Source | Source[]} picture
 * @param {EncodeSettings} [options]
 */
export async function encode(picture, { durations, ...settings } = {}) {
  const given = [picture].flat();
  if (!given.length || (Array.isArray(durations) && durations.length !== given.length)) {
    throw new RangeError("give at least one frame, and one duration or one for each");
  }
  const frames = given.map((frame, index) => {
    const duration = (Array.isArray(durations) ? durations[index] : durations) ?? frame?.duration;
    return { ...packed(frame), duration: numberOf("duration", duration ?? DEFAULT_DURATION) };
  });
  if (
    frames.some(({ layout }) => `${Object.values(layout)}` !== `${Object.values(frames[0].layout)}`)
  ) {
    throw new RangeError("all frames must have the same sides, channels and depth");
  }
  const answers = answersFor({ ...settings, loop: settings.loop ?? given[0].loop });
  const { cicp, dpi, iccProfile, exif, xmp, iptc, text } = given[0];
  const keepsAll = settings.metadata ? settings.metadata === "all" : settings.lossless;
  const spans = { icc_profile: iccProfile, ...(keepsAll && { exif, xmp, iptc, text }) };

  // An instance for each call, so that nothing in it needs freeing.
  const compiled = /** @type {WebAssembly.Module} */ (await load("hybridwebp-encode.wasm"));
  const instance = await Instance.start(compiled, EncodeError);
  instance.answers = { ...answers, ...cicp, dpi_x: dpi?.x, dpi_y: dpi?.y, frames: frames.length };
  const fault = instance.c.CheckSettings();
  if (fault) throw new RangeError(instance.text(fault));
  for (const [name, bytes] of Object.entries(spans)) {
    if (!bytes) continue;
    instance.answers[name] = instance.copy(bytes);
    instance.answers[`${name}_size`] = bytes.length;
  }
  let held = 0;
  instance.askFrame = (index) => {
    const { samples, layout, duration } = frames[index];
    Object.assign(instance.answers, layout, { duration });
    instance.c.free(held);
    held = instance.copy(samples);
    return held;
  };
  return instance.reported(() => instance.c.Encode(instance.c.HwNewEncoder(1))).spans.file;
}

/**
 * By their names in C, which checks the ranges.
 * @param {EncodeSettings} settings
 */
function answersFor(settings) {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  const { quality, size, psnr, lossless } = settings;
  if ([quality, size, psnr, lossless || undefined].filter((aim) => aim !== undefined).length > 1) {
    throw new RangeError("give only one of quality, size, psnr and lossless");
  }
  if (size === 0 || psnr === 0) throw new RangeError("size and psnr must be more than 0");
  const inC = (/** @type {string} */ name) =>
    name.replace(/\B[A-Z]/, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(given.map(([name, value]) => [inC(name), numberOf(name, value)]));
}

/**
 * @param {string} name
 * @param {any} value
 */
function numberOf(name, value) {
  if (!Object.hasOwn(SETTINGS, name)) throw new TypeError(`there is no setting called ${name}`);
  const kind = SETTINGS[name];
  if (Array.isArray(kind)) {
    if (kind.includes(value)) return kind.indexOf(value);
    throw new RangeError(`${name} must be one of ${kind.map((each) => `"${each}"`).join(", ")}`);
  }
  const isNumber = typeof value === "number" && value >= 0 && value <= MOST_WHOLE;
  if (kind === FLAG ? typeof value === "boolean" : isNumber && (kind === REAL || value % 1 === 0)) {
    return Number(value);
  }
  throw new RangeError(`${name} must be ${kind}${kind === FLAG ? "" : " from 0"}, not ${value}`);
}

/**
 * A copy of the channels to keep, because the caller may reuse its buffer while we wait.
 * @param {Source} picture
 */
function packed(picture) {
  const { width, height, data, grey, alpha = true } = picture ?? {};
  const type = String(data?.[Symbol.toStringTag]);
  if (!/^Uint(8|8Clamped|16)Array$/.test(type)) {
    throw new TypeError("expected { width, height, data }, with unsigned samples of 8 or 16 bits");
  }
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MOST_SIDE)) {
    throw new RangeError(`the sides must be from 1 to ${MOST_SIDE}, not ${width}x${height}`);
  }
  const step = data.length / (width * height);
  if (![1, 2, 3, 4].includes(step)) {
    throw new RangeError(`${data.length} samples are not 1 to 4 for each of ${width}x${height}`);
  }
  const kept = [
    0,
    ...(step < 3 || grey ? [] : [1, 2]),
    ...(alpha && step % 2 === 0 ? [step - 1] : []),
  ];
  const [channels, size] = [kept.length, data.BYTES_PER_ELEMENT];
  const samples = new (size === 1 ? Uint8Array : Uint16Array)(width * height * channels);
  kept.forEach((channel, place) => {
    for (let from = channel, to = place; to < samples.length; from += step, to += channels) {
      samples[to] = data[from];
    }
  });
  const stride = width * channels * size;
  return { samples, layout: { width, height, channels, depth: 8 * size, stride } };
}
