import { cpus } from "node:os";
import { bounds } from "./bounds.js";
import { browser } from "./browser.js";
import { collect } from "./collect.js";
import { exact } from "./exact.js";
import { loading } from "./loading.js";
import { native } from "./native.js";
import { page } from "./page.js";
import { answers, replay } from "./replay.js";

/** @type {Record<string, () => Promise<void> | void>} */
const PARTS = { exact, native, bounds, replay, answers, collect, browser, loading, page };

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !(name in PARTS));
if (unknown) throw new Error(`There is no part "${unknown}"; there are ${Object.keys(PARTS).join(", ")}.`);
console.log(`${cpus()[0].model}, ${cpus().length} cores`);
for (const name of chosen) await PARTS[name]();
