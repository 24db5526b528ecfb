import { DecodeError, decode, type Info, info } from "hybridwebp";
import "hybridwebp/img.js";

const { data, width, height, cicp } = await decode(new Uint8Array());
export const pixels = new ImageData(data, width, height);
export const transfer: number | undefined = cicp?.transfer;
export const deep: Uint16Array = (await decode(new ArrayBuffer(0), { depth: 16 })).data;
export const described: Info = await info(new Uint8Array());
export const error: Error = new DecodeError("damaged");
// @ts-expect-error: it takes bytes, not a URL.
await decode("photo.hwebp");
