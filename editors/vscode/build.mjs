// Fills dist/ with all that the extension loads.
import { cp, rm, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { build } from "esbuild";

const common = { bundle: true, minify: true, outdir: "dist", logLevel: "warning" };

await rm("dist", { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: ["src/extension.ts"],
    platform: "node",
    target: "node20",
    external: ["vscode"],
  }),
  build({
    ...common,
    entryPoints: ["page.ts", "page.css", "goalPage.ts", "goalPage.css"].map(
      (file) => `src/webview/${file}`,
    ),
    target: "es2022",
  }),
  cp("../../grammars", "dist/grammars", {
    recursive: true,
    filter: (path) => /(grammars|\.tmLanguage\.json)$/.test(path),
  }),
]);
// The extension finds the server there from any folder, with no setting.
await writeFile("dist/checkout.json", JSON.stringify(resolve("../..")));
