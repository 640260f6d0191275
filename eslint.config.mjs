import js from "@eslint/js";
import { builtinModules } from "node:module";
import globals from "globals";
import typescript from "typescript-eslint";

// A folder of server/src imports only from those before it.
const LAYERS = [
  ...["numerics", "kernels", "fem", "mesh", "geometry", "model", "sizing", "solver", "remesh", "generate", "curving"],
  ...["verify", "recipes", "formats", "language", "pipeline"],
];
const SHELLS = ["lsp", "cli"];

const editor = { regex: "^vscode$", message: "Only client/ talks to VS Code." };
const machine = {
  regex: `^(node:.*|${builtinModules.join("|")})$`,
  message: "Only host/, lsp/ and cli/ touch the disk, threads or the process.",
};
const transport = { regex: "^vscode-(languageserver($|/)|jsonrpc)", message: "Only lsp/ knows the transport." };
const restrict = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });

const layerRules = LAYERS.map((layer, index) => ({
  files: [`server/src/${layer}/**/*.ts`],
  rules: {
    ...restrict(editor, machine, transport, {
      regex: `^(\\.\\./)+(${[...LAYERS.slice(index + 1), "host", ...SHELLS, "client", "webview"].join("|")})/`,
      message: `${layer}/ imports only from ${LAYERS.slice(0, index).join(", ") || "itself"}.`,
    }),
    "no-restricted-globals": ["error", "process", "Buffer", "window", "document"],
  },
}));

export default typescript.config(
  { ignores: ["**/node_modules", "dist", "out", ".vscode-test", "server/src/**/binary.ts"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["{client,server,webview}/src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      eqeqeq: "error",
    },
  },
  { files: ["server/src/**/*.ts"], rules: restrict(editor) },
  ...layerRules,
  ...["host", ...SHELLS].map((folder) => ({
    files: [`server/src/${folder}/**/*.ts`],
    rules: restrict(editor, {
      regex: `^(\\.\\./)+(${SHELLS.filter((shell) => shell !== folder).join("|")})/`,
      message: "The shells share code through host/, and nothing imports them.",
    }),
  })),
  {
    files: ["webview/src/**/*.ts"],
    rules: restrict(editor, machine, {
      regex: "/(client/|server/src/(?!protocol$))",
      message: "The viewer knows the scene message and nothing else.",
    }),
  },
);
