// The build writes files.js.

/** The decoders and the older models, by name. Bundlers find them by the literal `new URL`. */
export const FILES: Record<string, URL>;
/** It is inside hybridwebp.wasm. */
export const NEWEST_MODEL: number;
/** It changes whenever one of the files does. */
export const BUILD: string;
