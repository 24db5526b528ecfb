// Loads the files that lie beside this one.

import { FILES } from "./files.js";

/** @typedef {(name: string) => Promise<WebAssembly.Module | Uint8Array>} Load */

const RETRY_MILLISECONDS = [300, 1500];

export const load = loader((name) => read(FILES[name]));

/**
 * It keeps each file, and compiles a module. A failure is not kept: the network may come back.
 * @param {(name: string) => Promise<Uint8Array<ArrayBuffer>>} bytesOf
 * @returns {Load}
 */
export function loader(bytesOf) {
  const loading = new Map();
  return (name) => {
    if (!loading.has(name)) {
      const file = bytesOf(name).then((bytes) =>
        name.endsWith(".wasm") ? WebAssembly.compile(bytes) : bytes,
      );
      file.catch(() => loading.delete(name));
      loading.set(name, file);
    }
    return loading.get(name);
  };
}

/**
 * @param {URL} url
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function read(url) {
  if (url.protocol !== "file:") return download(url);
  const { readFile } = await importUnbundled("node:fs/promises");
  return readFile(url);
}

/** @param {string} name */
function importUnbundled(name) {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

/**
 * It tries again after a fault of the network or the server.
 * @param {URL | string} url
 * @param {RequestInit} [options]
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function download(url, options, [pause, ...later] = RETRY_MILLISECONDS) {
  let mayPass = true;
  try {
    const response = await fetch(url, options);
    if (response.ok) return new Uint8Array(await response.arrayBuffer());
    mayPass = response.status >= 500 || response.status === 429;
    throw new Error(`HTTP status ${response.status}`);
  } catch (cause) {
    if (!(mayPass && pause)) {
      throw new Error(`cannot fetch ${url}: ${/** @type {Error} */ (cause).message}`, { cause });
    }
  }
  await new Promise((resolve) => setTimeout(resolve, pause));
  return download(url, { ...options, cache: "reload" }, later);
}
