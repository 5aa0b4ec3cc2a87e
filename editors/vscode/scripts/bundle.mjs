// Bundles the extension and the explorer's page into dist/, with the licences of what they hold.
import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";

const home = path.dirname(import.meta.dirname);
const common = { absWorkingDir: home, bundle: true, minify: true, metafile: true };

const results = await Promise.all([
  build({
    ...common,
    entryPoints: ["src/extension.ts"],
    outfile: "dist/extension.js",
    platform: "node",
    target: "node20",
    external: ["vscode"],
  }),
  build({ ...common, entryPoints: ["explorer/main.tsx"], outfile: "dist/explorer.js" }),
]);

const packages = results
  .flatMap((result) => Object.keys(result.metafile.inputs))
  .flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
const notices = [...new Set(packages)].sort().map((name) => {
  const folder = path.join(home, name);
  const licence = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file`);
  return `${path.basename(name)}\n\n${fs.readFileSync(path.join(folder, licence), "utf8")}`;
});
fs.writeFileSync(path.join(home, "dist/ThirdPartyNotices.txt"), notices.join("\n\n----\n\n"));
