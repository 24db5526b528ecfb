// A few workers, started as they are needed, and ended when they have been idle for a while.

const MOST_WORKERS = Math.min(4, Math.max(1, (globalThis.navigator?.hardwareConcurrency ?? 2) - 1));
const IDLE_MILLISECONDS = 10_000;

/**
 * @typedef {{info: import("./types.js").Info, blob: Blob}} Converted
 * @typedef {object} Job
 * @property {{file: Uint8Array, compress: boolean}} message
 * @property {(converted: Converted) => void} resolve
 * @property {(error: Error) => void} reject
 */

/** @type {Job[]} */
const waiting = [];
/** @type {{worker: Worker, timer: number}[]} */
const idle = [];
let busy = 0;

/**
 * @param {Uint8Array} file
 * @param {{compress?: boolean}} [options]
 * @returns {Promise<Converted>}
 */
export function convertToBlob(file, { compress = false } = {}) {
  return new Promise((resolve, reject) => {
    waiting.push({ message: { file, compress }, resolve, reject });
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
    worker.onmessage = (event) => resolve(event.data);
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
  if (new URL(import.meta.url).origin === location.origin) {
    return new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  }
  // A worker must come from the page's own origin, but it may import from any.
  const code = `import ${JSON.stringify(import.meta.resolve("./worker.js"))};`;
  const url = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  return new Worker(url, { type: "module" });
}
