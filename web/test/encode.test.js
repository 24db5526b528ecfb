import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";
import { ANIMATIONS, ENCODINGS, picture, SITE } from "./site.js";

const { decode, encode, info } = await import(pathToFileURL(join(SITE, "entry.js")));
const samplesOf = (name) => new Uint8Array(readFileSync(join(SITE, "pictures", `${name}.samples`)));
const camel = (name) => name.replace(/_(.)/, (_, letter) => letter.toUpperCase());

test("stills have Python's bytes", async () => {
  for (const { name, width, height, depth, settings } of ENCODINGS) {
    const data = depth === 8 ? samplesOf(name) : new Uint16Array(samplesOf(name).buffer);
    const renamed = Object.entries(settings).map(([key, value]) => [camel(key), value]);
    const encoding = encode({ width, height, data }, Object.fromEntries(renamed));
    data.fill(0); // The caller may reuse it at once.
    assert.ok(picture(name).equals(await encoding), JSON.stringify(settings));
  }
});

test("animations have Python's bytes", async () => {
  for (const [name, given] of Object.entries(ANIMATIONS)) {
    const { width, height, durations, loop, settings } = given;
    const all = samplesOf(name);
    const size = all.length / durations.length;
    const frames = durations.map((_, n) => ({
      width,
      height,
      data: all.subarray(n * size, (n + 1) * size),
    }));
    assert.ok(picture(name).equals(await encode(frames, { ...settings, durations, loop })), name);
  }
});

test("a decoded picture keeps its channels and colour, and its EXIF only on request", async () => {
  const described = await decode(picture("fresh-described"));
  const { settings, ...lossy } = await info(await encode(described));
  assert.deepEqual(
    [lossy.cicp, lossy.alpha, lossy.exif, lossy.text],
    [described.cicp, false, null, null],
  );
  for (const name of ["fresh-described", "fresh-photo-metadata", "fresh-lossless-grey"]) {
    const before = await decode(picture(name));
    const after = await decode(await encode(before, { lossless: true, method: 0 }));
    assert.deepEqual({ ...after, settings }, { ...before, settings }, name);
  }
});

test("wrong arguments reject with their cause", async () => {
  const tiny = { width: 2, height: 1, data: new Uint8Array(6) };
  for (const [source, settings, name, message] of [
    ["photo.png", {}, "TypeError", /width, height, data/],
    [{ ...tiny, data: new Float32Array(6) }, {}, "TypeError", /unsigned samples/],
    [{ ...tiny, width: 4 }, {}, "RangeError", /6 samples/],
    [{ ...tiny, width: 0 }, {}, "RangeError", /sides/],
    [[], {}, "RangeError", /at least one frame/],
    [[tiny, { ...tiny, width: 3 }], {}, "RangeError", /same sides/],
    [[tiny, tiny], { durations: [1] }, "RangeError", /one for each/],
    [[tiny, tiny], { profile: "paper" }, "EncodeError", /cannot hold an animation/],
    [tiny, { qualty: 5 }, "TypeError", /no setting called qualty/],
    [tiny, { quality: 101 }, "RangeError", /quality must be from 0 to 100/],
    [tiny, { quality: Number.NaN }, "RangeError", /quality must be a number/],
    [tiny, { method: 1.5 }, "RangeError", /whole number/],
    [tiny, { chroma: 444 }, "RangeError", /one of "auto"/],
    [tiny, { quality: 5, lossless: true }, "RangeError", /only one of/],
    [tiny, { size: 5 }, "EncodeError", /no quality/],
  ]) {
    await assert.rejects(encode(source, settings), { name, message });
  }
});
