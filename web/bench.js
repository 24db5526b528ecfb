// Prints the least seconds that each file in a folder takes to decode. benchmarks/web.py runs it.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const ROUNDS = 12; // The first few give the engine time to optimise.
const [packageFolder, folder] = process.argv.slice(2);

async function decoderOf(format) {
  if (format === "hwebp")
    return (await import(pathToFileURL(join(packageFolder, "index.js")))).decode;
  const wasm = new URL(import.meta.resolve(`@jsquash/${format}/codec/dec/${format}_dec.wasm`));
  const { init, default: decode } = await import(`@jsquash/${format}/decode.js`);
  await init(await WebAssembly.compile(readFileSync(wasm)));
  return decode;
}

const contenders = [];
for (const format of readdirSync(folder)) {
  contenders.push([format, await decoderOf(format), readFileSync(join(folder, format))]);
}
const seconds = {};
for (let round = 0; round < ROUNDS; round++) {
  for (const [format, decode, file] of contenders) {
    const start = performance.now();
    await decode(file);
    seconds[format] = Math.min(seconds[format] ?? Infinity, (performance.now() - start) / 1000);
  }
}
console.log(JSON.stringify(seconds));
