// Converts files away from the page's thread. workers.js starts it, and loads what it needs, so
// that all workers share one download.

import { convert } from "./convert.js";
import { Decoder } from "./decoder.js";

/** @type {(answer: {loaded: Uint8Array, problem?: string}) => void} */
let onAnswer;

const decoder = new Decoder(
  (needs) =>
    new Promise((resolve, reject) => {
      onAnswer = ({ loaded, problem }) => (problem ? reject(new Error(problem)) : resolve(loaded));
      postMessage({ needs });
    }),
);

self.onmessage = async ({ data }) => {
  if (!data.file) return onAnswer(data);
  try {
    postMessage(await convert(decoder, data.file, data.toKeep));
  } catch (error) {
    postMessage({ problem: /** @type {Error} */ (error).message });
  }
};
