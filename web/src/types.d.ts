/** The bytes of a .hwebp file. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

export interface Info {
  width: number;
  height: number;
  /** The bits of each sample in the file. */
  depth: 8 | 16;
  grey: boolean;
  alpha: boolean;
  /** 1 for a still, whose next two are 0. */
  frames: number;
  /** How many times it plays, or 0 for ever. */
  loop: number;
  /** Of one play, in milliseconds. From `decodeFrames`, it is the frame's own. */
  duration: number;
  /** The colour tag of ITU-T H.273. It overrules the profile. With neither, colours are sRGB. */
  cicp: { primaries: number; transfer: number } | null;
  iccProfile: Uint8Array<ArrayBuffer> | null;
  exif: Uint8Array<ArrayBuffer> | null;
  xmp: Uint8Array<ArrayBuffer> | null;
  /** IIM records. */
  iptc: Uint8Array<ArrayBuffer> | null;
  /** Captions in UTF-8: a keyword, a zero byte, its text, a zero byte, and so on. */
  text: Uint8Array<ArrayBuffer> | null;
  dpi: { x: number; y: number } | null;
  /**
   * The bytes of the JPEG file that it holds in place of pixels, if it does. The sides are then the
   * JPEG's before it is turned upright, and the metadata is inside the JPEG.
   */
  jpegSize: number | null;
  /** How the file was written. */
  settings: Settings;
}

export interface Settings {
  /** Of the format. */
  version: number;
  profile: "graph" | "paper";
  lossless: boolean;
  quality: number | null;
  tune: "perceptual" | "psnr" | null;
  chroma: "420" | "444" | null;
  method: number;
  K: number;
}

export interface Picture<Samples = Uint8ClampedArray<ArrayBuffer>> extends Info {
  /** R, G, B and A of each pixel, row by row, in the file's colour space. Not premultiplied. */
  data: Samples;
}

export type DeepPicture = Picture<Uint16Array<ArrayBuffer>>;

export interface Options {
  /** The bits of each sample in `data`, whatever the file's depth. The default is 8. */
  depth?: 8 | 16;
  /**
   * A larger picture is refused. The default is 89,478,485, and the most is 2 ** 28. All frames of
   * an animation together may have 32 times as many.
   */
  maxPixels?: number;
}

/** Of an animation, it gives the first frame. */
export function decode(bytes: Bytes, options?: Options & { depth?: 8 }): Promise<Picture>;
export function decode(bytes: Bytes, options: Options & { depth: 16 }): Promise<DeepPicture>;
export function decode(bytes: Bytes, options?: Options): Promise<Picture | DeepPicture>;

/** Gives each frame whole, and decodes it only when asked. A still is one frame. */
export function decodeFrames(
  bytes: Bytes,
  options?: Options & { depth?: 8 },
): AsyncGenerator<Picture, void>;
export function decodeFrames(
  bytes: Bytes,
  options: Options & { depth: 16 },
): AsyncGenerator<DeepPicture, void>;
export function decodeFrames(
  bytes: Bytes,
  options?: Options,
): AsyncGenerator<Picture | DeepPicture, void>;

/** Gives back, byte for byte, the JPEG file that a file holds. */
export function decodeJpeg(
  bytes: Bytes,
  options?: Pick<Options, "maxPixels">,
): Promise<Uint8Array<ArrayBuffer>>;

/** Checks a file and describes it, without decoding its pixels. */
export function info(bytes: Bytes): Promise<Info>;

/** The file cannot be decoded. The message says why. */
export class DecodeError extends Error {}
