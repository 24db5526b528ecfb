import { decode } from "hybridwebp";
import "hybridwebp/img.js";

globalThis.decode = decode;
