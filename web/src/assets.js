// Loads the files that lie beside this one. Bundlers find them by the literal `new URL`.

export const compiledDecoder = once(async () =>
  WebAssembly.compile(await read(new URL("./hybridwebp.wasm", import.meta.url))),
);

export const compiledJpegDecoder = once(async () =>
  WebAssembly.compile(await read(new URL("./hybridwebp-jpeg.wasm", import.meta.url))),
);

export const model1 = once(() => read(new URL("./graph-1.bin", import.meta.url)));

/**
 * A failure is not kept, since the network may come back.
 * @template T
 * @param {() => Promise<T>} load
 */
function once(load) {
  /** @type {Promise<T> | undefined} */
  let loading;
  return () => {
    loading ??= load().catch((error) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}

/**
 * @param {URL} url
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function read(url) {
  if (url.protocol !== "file:") return download(url);
  const { readFile } = await importUnbundled("node:fs/promises");
  return readFile(url);
}

/** @param {string} name */
function importUnbundled(name) {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

/**
 * @param {URL | string} url
 * @param {RequestInit} [options]
 */
export async function download(url, options) {
  try {
    const response = await fetch(url, options);
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (cause) {
    throw new Error(`cannot fetch ${url}: ${/** @type {Error} */ (cause).message}`, { cause });
  }
}
