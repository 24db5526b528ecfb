import type { Info } from "./types.js";

type Labels = "cicp" | "iccProfile" | "dpi" | "exif" | "xmp" | "iptc" | "text";

/** An `ImageData` will do, and so will what `decode` or `decodeFrames` gives. */
export interface Source extends Partial<Pick<Info, Labels>> {
  width: number;
  height: number;
  /** Grey, grey and alpha, RGB or RGBA, as its length says, row by row. Not premultiplied. */
  data: Uint8Array | Uint8ClampedArray | Uint16Array;
  /** With true, only the first of R, G and B is kept. */
  grey?: boolean;
  /** With false, alpha is dropped. */
  alpha?: boolean;
  /** A frame's milliseconds. */
  duration?: number;
  /** How many times the animation plays, or 0 for ever. */
  loop?: number;
}

/** Those of `hybridwebp encode`. Give at most one of the first four. */
export interface EncodeSettings {
  /** 0 to 100. The default is 75. */
  quality?: number;
  /** The most bytes. */
  size?: number;
  /** The least dB. */
  psnr?: number;
  lossless?: boolean;
  /** 0 (fastest) to 6 (smallest). The default is 4. */
  method?: number;
  K?: number;
  profile?: "graph" | "paper";
  tune?: "perceptual" | "psnr";
  chroma?: "auto" | "420" | "444";
  sharpYuv?: boolean;
  grain?: boolean;
  alphaQuality?: number;
  exact?: boolean;
  /** Only "all", the default if lossless, keeps EXIF, XMP and captions. They are not edited. */
  metadata?: "icc" | "all";
  /** The next four are for the paper profile. */
  model?: "adst" | "dct";
  samples?: number;
  solver?: "exact" | "lagrangian";
  rho?: number;
  /** Milliseconds, for all frames or for each. The default is each frame's own, or else 100. */
  durations?: number | number[];
  /** The default is the first frame's, or else 0. */
  loop?: number;
}

/** Gives the bytes of a .hwebp file, on the calling thread. A list of frames makes an animation. */
export function encode(
  picture: Source | Source[],
  settings?: EncodeSettings,
): Promise<Uint8Array<ArrayBuffer>>;

/** The picture cannot be encoded so. The message says why. */
export class EncodeError extends Error {}
