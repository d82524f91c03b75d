// Runs the site's engine under Node.js, so that the build gets its figures from the library itself.
import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @param {string} folder where engine.js and engine_bg.wasm are
 * @returns {Promise<(request: unknown) => any>} asks the engine as the page does; see crates/app/src/messages.rs
 */
export async function startEngine(folder) {
  const scope = /** @type {any} */ (globalThis);
  /** @type {any} */
  let reply;
  scope.postMessage = (/** @type {unknown} */ message) => (reply = message);
  const start = new Function(`${readFileSync(join(folder, "engine.js"), "utf8")}; return wasm_bindgen`)();
  await start({ module_or_path: readFileSync(join(folder, "engine_bg.wasm")) });
  return (request) => {
    scope.onmessage({ data: { request, guess: true } });
    while (reply.Needs) {
      const example = [reply.Needs, readFileSync(`examples/${reply.Needs}.csv`, "utf8")];
      scope.onmessage({ data: { request, guess: true, example } });
    }
    if (reply.Failed) throw new Error(reply.Failed);
    return reply.Done;
  };
}
