// A few workers, started as they are needed, and ended when they have been idle for a while.

import { download, load } from "./assets.js";

const MOST_WORKERS = Math.min(4, Math.max(1, (globalThis.navigator?.hardwareConcurrency ?? 2) - 1));
const IDLE_MILLISECONDS = 10_000;

/**
 * @typedef {{info: import("./types.js").Info, blob: Blob}} Converted
 * @typedef {object} Job
 * @property {{file: Uint8Array, toKeep: boolean}} message
 * @property {(converted: Converted) => void} resolve
 * @property {(error: Error) => void} reject
 */

/** @type {Job[]} */
const waiting = [];
/** @type {{worker: Worker, timer: number}[]} */
const idle = [];
let busy = 0;
/** @type {Map<string, Promise<Blob>>} The conversions under way, by URL. */
const converting = new Map();

/**
 * @param {string} url
 * @param {RequestInit} options
 */
export function fetchAsBlob(url, options) {
  const blob =
    converting.get(url) ??
    download(url, options)
      .then(async (file) => (await convertToBlob(file)).blob)
      .finally(() => converting.delete(url));
  converting.set(url, blob);
  return blob;
}

/**
 * @param {Uint8Array} file
 * @param {{toKeep?: boolean}} [options]
 * @returns {Promise<Converted>}
 */
export function convertToBlob(file, { toKeep = false } = {}) {
  return new Promise((resolve, reject) => {
    waiting.push({ message: { file, toKeep }, resolve, reject });
    if (busy < MOST_WORKERS) workThroughJobs();
  });
}

async function workThroughJobs() {
  busy++;
  for (let job = waiting.shift(); job; job = waiting.shift()) {
    await convert(job.message).then(job.resolve, job.reject);
  }
  busy--;
}

/** @param {Job["message"]} message */
async function convert(message) {
  const rested = idle.pop();
  clearTimeout(rested?.timer);
  const worker = rested?.worker ?? startWorker();
  const reply = await new Promise((resolve, reject) => {
    worker.onmessage = async ({ data }) => {
      if (!data.needs) return resolve(data);
      try {
        worker.postMessage({ loaded: await load(data.needs) });
      } catch (error) {
        worker.postMessage({ problem: /** @type {Error} */ (error).message });
      }
    };
    worker.onerror = (event) => {
      worker.terminate();
      reject(new Error(event.message || "cannot start the decoder's worker"));
    };
    worker.postMessage(message);
  });
  // The longest idle is always first.
  const timer = setTimeout(() => idle.shift()?.worker.terminate(), IDLE_MILLISECONDS);
  idle.push({ worker, timer });
  if ("problem" in reply) throw new Error(reply.problem);
  return reply;
}

function startWorker() {
  // Apart from `new Worker`, or a bundler would build it anew, and for the page's origin alone.
  const script = new URL("./worker.js", import.meta.url);
  if (script.origin === origin) return new Worker(script, { type: "module" });
  // A worker must come from the page's own origin, but it may import from any.
  const code = new Blob([`import ${JSON.stringify(script)};`], { type: "text/javascript" });
  return new Worker(URL.createObjectURL(code), { type: "module" });
}
