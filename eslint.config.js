import js from "@eslint/js";
import globals from "globals";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "Names come from users' files: build nodes with el().",
}));

export default [
  { ignores: [".venv/", "var/", "dist/"] },
  js.configs.recommended,
  {
    files: ["pages/static/**/*.js"],
    languageOptions: { globals: { ...globals.browser, L: "readonly" } },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...markup,
        { property: "getImageData", message: "Privacy modes perturb what is read from a canvas." },
      ],
    },
  },
];
