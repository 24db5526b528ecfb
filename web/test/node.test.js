import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { crc32 } from "node:zlib";
import {
  ANIMATIONS,
  EXPECTED,
  gzippedSize,
  hash,
  PACKAGE,
  PLAYED,
  PROFILES,
  picture,
  SITE,
} from "./site.js";

const { decode, decodeFrames, decodeJpeg, info, DecodeError } = await import(
  pathToFileURL(join(SITE, "entry.js"))
);

async function assertWorks() {
  assert.equal(
    hash((await decode(picture("fresh-photo"))).data),
    EXPECTED["fresh-photo"].hashes[8],
  );
}

test("every file gives Python's pixels, at both depths and all at once", async (t) => {
  const checks = Object.entries(EXPECTED).flatMap(([name, { hashes }]) =>
    [8, 16].map(async (depth) => {
      const { data } = await decode(picture(name), { depth });
      assert.ok(data instanceof (depth === 8 ? Uint8ClampedArray : Uint16Array));
      assert.equal(hash(data), hashes[depth], `${name} at ${depth} bits`);
    }),
  );
  await Promise.all(checks);
  t.diagnostic(`${checks.length / 2} files`);
});

test("every file is described as Python describes it", async () => {
  for (const [name, { python }] of Object.entries(EXPECTED)) {
    const {
      settings,
      grey,
      alpha,
      cicp,
      dpi,
      iccProfile,
      exif,
      xmp,
      iptc,
      text,
      jpegSize,
      ...size
    } = await info(picture(name));
    assert.equal(jpegSize, null);
    const blocks = { icc_profile: iccProfile, exif, xmp, iptc, text };
    const ours = {
      ...size,
      ...settings,
      quality: settings.lossless ? python.quality : settings.quality,
      mode: (grey ? "L" : "RGB") + (alpha ? "A" : ""),
      cicp: cicp && [cicp.primaries, cicp.transfer],
      dpi: dpi && [dpi.x, dpi.y],
    };
    assert.deepEqual({ ...python, ...ours }, { frames: 1, loop: 0, duration: 0, ...python }, name);
    for (const [key, bytes] of Object.entries(blocks)) {
      assert.equal(bytes !== null, python.metadata.includes(key), `${key} of ${name}`);
    }
  }
  const { xmp, iccProfile } = await decode(picture("fresh-photo-metadata"));
  assert.equal(Buffer.from(xmp).toString(), "<x/>");
  assert.equal(Buffer.from(iccProfile).toString("latin1", 36, 40), "acsp");
});

test("a picture that outgrows the memory kept between calls decodes too", async () => {
  const { width, height, data } = await decode(picture("vast"), { depth: 16 });
  assert.equal(data.length, 4 * width * height);
  assert.ok(data.byteLength > 2 ** 28);
  assert.deepEqual([...data.subarray(-4)], [0x8080, 0x8080, 0x8080, 0xffff]);
  await assertWorks();
  assert.equal(hash((await decode(picture("graph-K4"))).data), EXPECTED["graph-K4"].hashes[8]);
});

test("bytes may come in any view, and may be reused at once", async () => {
  const file = picture("fresh-photo");
  const padded = Uint8Array.from([0, ...file, 0]);
  for (const bytes of [Uint8Array.from(file).buffer, new DataView(padded.buffer, 1, file.length)]) {
    const decoding = decode(bytes);
    new Uint8Array(bytes.buffer ?? bytes).fill(0);
    assert.equal(hash((await decoding).data), EXPECTED["fresh-photo"].hashes[8]);
  }
});

test("a bad file rejects with its cause, and the next call works", async () => {
  for (const [bytes, message, options] of [
    [new Uint8Array(), /truncated/],
    [Buffer.from("<html>not found</html>"), /not a hybridwebp file/],
    [picture("truncated"), /truncated/],
    [picture("wrong-checksum"), /damaged.*checksum/],
    [picture("own-model"), /needs its author's own model/],
    [picture("huge"), /65535x65535 pixels, over the limit of 89478485/],
    [picture("huge"), /over the limit of 268435456/, { maxPixels: Infinity }],
    [picture("fresh-photo"), /301x203 pixels, over the limit of 1000/, { maxPixels: 1000 }],
  ]) {
    await assert.rejects(decode(bytes, options), { name: "DecodeError", message });
    await assertWorks();
  }
});

test("damage behind a mended CRC never traps", async () => {
  let refusals = 0;
  for (const name of Object.keys({ ...EXPECTED, ...ANIMATIONS })) {
    for (const share of [0.3, 0.6, 0.9]) {
      const file = picture(name);
      file[Math.floor(share * file.length)] ^= 0x55;
      file.writeUInt32LE(crc32(file.subarray(12)), 8);
      const play = async () => {
        for await (const _ of decodeFrames(file, { maxPixels: 1e6 }));
      };
      await play().catch((error) => {
        assert.ok(error instanceof DecodeError, `${name}: ${error}`);
        refusals++;
      });
    }
  }
  assert.ok(refusals > Object.keys(EXPECTED).length);
  await assertWorks();
});

test("wrong arguments reject", async () => {
  for (const bytes of ["photo.hwebp", undefined, 1000, {}]) {
    await assert.rejects(decode(bytes), { name: "TypeError", message: /file's bytes/ });
  }
  for (const options of [{ depth: 12 }, { maxPixels: 0 }, { maxPixels: NaN }]) {
    await assert.rejects(decode(picture("fresh-photo"), options), RangeError);
  }
});

test("an animation gives frame after frame, even two at once", async () => {
  for (const [name, { hashes, durations, loop }] of Object.entries(ANIMATIONS)) {
    const whole = await decode(picture(name));
    const duration = durations.reduce((sum, each) => sum + each);
    assert.deepEqual([whole.frames, whole.loop, whole.duration], [hashes.length, loop, duration]);
    assert.equal(hash(whole.data), hashes[0]);
    const deep = decodeFrames(picture(name), { depth: 16 });
    const found = [];
    for await (const { data, duration } of decodeFrames(picture(name))) {
      found.push([hash(data), duration]);
      assert.equal((await deep.next()).value.data[0], 257 * data[0]);
    }
    assert.deepEqual(
      found,
      hashes.map((each, index) => [each, durations[index]]),
    );
  }
  const still = decodeFrames(picture("fresh-photo"));
  assert.equal(hash((await still.next()).value.data), EXPECTED["fresh-photo"].hashes[8]);
  assert.ok((await still.next()).done);
  await assert.rejects(
    decode(picture("endless"), { maxPixels: 1 }),
    /33 frames of 1x1 pixels, over/,
  );
});

test("every conformance animation gives Python's frames", async () => {
  for (const [name, digest] of Object.entries(PLAYED)) {
    const frames = [];
    for await (const { data } of decodeFrames(picture(name), { depth: 16 })) {
      frames.push(Buffer.from(data.buffer));
    }
    assert.equal(hash(Buffer.concat(frames)), digest, name);
  }
});

test("a colour tag gets Python's profile", async () => {
  const { tagProfile } = await import(pathToFileURL(join(PACKAGE, "icc.js")));
  for (const [primaries, transfer, grey, digest] of PROFILES) {
    assert.equal(
      hash(tagProfile({ primaries, transfer }, grey)),
      digest,
      `${primaries} ${transfer}`,
    );
  }
});

test("a stored JPEG comes back byte for byte, by a module that fits its own budget", async (t) => {
  const names = readdirSync(join(SITE, "pictures")).filter((name) => name.endsWith(".jpg"));
  assert.ok(names.length > 5);
  for (const name of names) {
    const [jpeg, file] = [readFileSync(join(SITE, "pictures", name)), picture(name.slice(0, -4))];
    assert.ok(jpeg.equals(await decodeJpeg(file)), name);
    assert.equal((await info(file)).jpegSize, jpeg.length);
  }
  const damaged = picture("jpeg-wide");
  damaged[damaged.length >> 1] ^= 1;
  damaged.writeUInt32LE(crc32(damaged.subarray(12)), 8);
  for (const [rejected, message] of [
    [() => decodeJpeg(damaged), /damaged/],
    [() => decodeJpeg(picture("jpeg-wide"), { maxPixels: 9 }), /over the limit/],
    [() => decodeJpeg(picture("fresh-photo")), /no JPEG file/],
    [() => decode(picture("jpeg-wide")), /use decodeJpeg/],
  ]) {
    await assert.rejects(rejected, { name: "DecodeError", message });
  }
  for (const name of readdirSync(PACKAGE).filter((name) => /\.(wasm|bin)$/.test(name))) {
    t.diagnostic(`${name}: ${gzippedSize(name)} bytes, gzipped`);
  }
  assert.ok(gzippedSize("hybridwebp-jpeg.wasm") <= 300_000);
});

test("the package brings no other with it", () => {
  const installed = readdirSync(join(SITE, "node_modules")).filter((name) => name[0] !== ".");
  assert.deepEqual(installed, ["hybridwebp"]);
});

test("the types fit a strict program", () => {
  const tsc = fileURLToPath(new URL("../node_modules/.bin/tsc", import.meta.url));
  const flags = "--strict --noEmit --module nodenext --target es2022 --lib es2022,dom".split(" ");
  execFileSync(tsc, [...flags, "typed.ts"], { cwd: SITE, stdio: "inherit" });
});
