import js from "@eslint/js";
import globals from "globals";

const AS_HTML = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, Plotly: "readonly" } },
    rules: {
      eqeqeq: ["error", "smart"],
      "prefer-const": ["error", { destructuring: "all" }],
      "no-restricted-properties": [
        "error",
        ...AS_HTML.map((property) => ({ property, message: "Users' text stays text. Use `element`." })),
        { property: "getElementById", message: "A view keeps the elements that it makes." },
      ],
      "no-restricted-globals": ["error", { name: "fetch", message: "Use `get`, `ask` or `write` of api.js." }],
    },
  },
  { files: ["app/page/api.js"], rules: { "no-restricted-globals": "off" } },
];
