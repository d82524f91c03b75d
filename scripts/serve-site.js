import { serve } from "./lib/server.js";

const port = Number(process.argv[2]);
try {
  const { origin } = await serve({ "/": "dist" }, port);
  console.log(`gasdim is at ${origin}/ (Ctrl+C stops it)`);
} catch (error) {
  console.error(`error: cannot serve on port ${process.argv[2]} (${error}). Try another, as in: scripts/serve 8081`);
  process.exitCode = 1;
}
