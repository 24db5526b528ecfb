import { DecodeError, decode, decodeFrames, type Info, info } from "hybridwebp";
import { encode } from "hybridwebp/encode.js";
import { servePictures } from "hybridwebp/service-worker.js";
import "hybridwebp/img.js";

const { data, width, height, cicp } = await decode(new Uint8Array());
export const pixels = new ImageData(data, width, height);
export const transfer: number | undefined = cicp?.transfer;
export const deep: Uint16Array = (await decode(new ArrayBuffer(0), { depth: 16 })).data;
export const described: Info = await info(new Uint8Array());
export const error: Error = new DecodeError("damaged");
for await (const frame of decodeFrames(await encode([pixels, pixels], { durations: 40 }))) {
  await encode(frame, { chroma: "444" });
}
servePictures({ under: "/photos/" });
// @ts-expect-error: it takes bytes, not a URL.
await decode("photo.hwebp");
