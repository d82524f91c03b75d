import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist/", "target/", "fuzz/", "test-results/"] },
  js.configs.recommended,
  { files: ["site/**"], languageOptions: { globals: globals.browser } },
  // These run in Node.js, and hand some of their functions to a browser.
  { files: ["*.js", "scripts/**", "bench/**", "tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
