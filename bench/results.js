/** @param {number[]} values */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** @param {number} value */
export const short = (value) => Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 4 });

/**
 * Prints one line: what was measured, the figures behind it, and whether it meets its target.
 * @param {string} work
 * @param {string} figures
 * @param {string} target
 * @param {boolean} isMet
 */
export function report(work, figures, target, isMet) {
  console.log(`${work.padEnd(50)} ${figures.padEnd(52)} ${target.padEnd(12)} ${isMet ? "met" : "MISSED"}`);
}

/**
 * @param {string} work
 * @param {number[]} own milliseconds
 * @param {number[]} peer
 * @param {number} target how many times faster gasdim should be
 */
export function reportRatio(work, own, peer, target) {
  const ratio = median(peer) / median(own);
  const figures = `${short(ratio)}× faster (${short(median(own))} ms against ${short(median(peer))} ms)`;
  report(work, figures, `≥ ${short(target)}×`, ratio >= target);
}

/** @param {string} fraction */
export function decimal(fraction) {
  const [above, below = 1n] = fraction.split("/").map(BigInt);
  return Number((above * 10n ** 15n) / below) / 1e15;
}

/**
 * Throws unless an exact fraction and a float solver's answer agree.
 * @param {string} work
 * @param {string} fraction
 * @param {number} float
 * @param {number} tolerance
 */
export function agree(work, fraction, float, tolerance = 1e-6) {
  const value = decimal(fraction);
  if (!(Math.abs(value - float) <= tolerance * value)) throw new Error(`${work}: gasdim says ${value}, its peer ${float}`);
}
