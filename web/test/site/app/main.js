import { decode } from "hybridwebp";
import { encode } from "hybridwebp/encode.js";
import "hybridwebp/img.js";

globalThis.decode = decode;
globalThis.encode = encode;
