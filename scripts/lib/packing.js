// Many static hosts offer only gzip, and xz makes wasm a quarter smaller than that. A packed program is still a
// WebAssembly module, so that hosts treat it as one: it is empty but for a custom section "xz". site/files.js opens it.
import { execFileSync } from "node:child_process";

/**
 * @param {string[]} flags
 * @param {Uint8Array} input
 */
const xz = (flags, input) => execFileSync("xz", flags, { input, maxBuffer: Infinity });

/** @param {Uint8Array} wasm */
export function pack(wasm) {
  // Wasm has no alignment to exploit (pb=0), and a phone must allocate the whole dictionary.
  const section = Buffer.concat([Buffer.from("\x02xz"), xz(["--check=crc32", "--threads=1", "--lzma2=preset=9e,dict=4MiB,pb=0"], wasm)]);
  const size = [0, 7, 14, 21].map((shift) => ((section.length >> shift) & 127) | (shift < 21 ? 128 : 0));
  return Buffer.concat([wasm.subarray(0, 8), Buffer.from([0, ...size]), section]);
}

/** @param {Uint8Array<ArrayBuffer>} packed */
export const unpack = (packed) => xz(["-d"], new Uint8Array(WebAssembly.Module.customSections(new WebAssembly.Module(packed), "xz")[0]));
