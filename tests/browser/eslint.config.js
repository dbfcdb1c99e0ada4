import js from "@eslint/js";
import globals from "globals";

// The tests run in Node, and send some of their functions to the page.
export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["tests/**", "benches/**"], languageOptions: { globals: globals.node } },
];
