import js from "@eslint/js";
import svelte from "eslint-plugin-svelte";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import { layers } from "./scripts/layer-rule.js";

const SOURCE = ["src-main/**/*.ts", "src-renderer/**/*.{ts,svelte}", "scripts/**/*.ts"];

export default defineConfig(
  { ignores: ["out", "dist", "test-results", "tests/fixtures"] },
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: "error",
      // Control characters are looked for on purpose, to keep them out of names and terminals.
      "no-control-regex": "off",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ["**/*.svelte", "**/*.svelte.ts"],
    languageOptions: { parserOptions: { parser: ts.parser } },
    // These two misread types and runes. svelte-check covers the first.
    rules: { "no-undef": "off", "no-useless-assignment": "off" },
  },
  { files: ["tests/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  {
    files: SOURCE,
    plugins: { wirecall: { rules: { layers } } },
    rules: {
      "wirecall/layers": "error",
      // An area's type is the contract, and is inferred from its operations.
      "@typescript-eslint/explicit-function-return-type": [
        "error",
        { allowExpressions: true, allowedNames: ["createArea", "createOperations"] },
      ],
    },
  },
  { files: ["src-main/core/**"], rules: { "no-console": "error" } },
);
