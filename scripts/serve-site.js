// node scripts/serve-site.js PORT FOLDER [--watched]
import { serve } from "./lib/server.js";

const [port, folder, isWatched] = process.argv.slice(2);
try {
  // A service worker would go on showing the version before each change.
  const refuse = (/** @type {string} */ path) => Boolean(isWatched) && path.endsWith("/service-worker.js");
  const { origin } = await serve({ "/": folder }, Number(port), (path, response) => refuse(path) && Boolean(response.writeHead(404).end()));
  console.log(`gasdim is at ${origin}/ (Ctrl+C stops it)`);
} catch (error) {
  console.error(`error: cannot serve on port ${port} (${error}). Try another, as in: scripts/serve 8081`);
  process.exitCode = 1;
}
