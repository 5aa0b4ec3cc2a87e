// Usage: node package.mjs SERVER OUTPUT. Makes this platform's .vsix, with the server inside.
import { createVSIX } from "@vscode/vsce";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import "./bundle.mjs";

const [server, output] = process.argv.slice(2).map((argument) => path.resolve(argument));
const home = path.dirname(import.meta.dirname);
const root = path.resolve(home, "../..");

const stage = fs.mkdtempSync(path.join(os.tmpdir(), "alp-vsix-"));
try {
  const { files } = JSON.parse(fs.readFileSync(path.join(home, "package.json"), "utf8"));
  const made = ["bin", "examples", "LICENSE.txt"];
  for (const name of ["package.json", ...files.filter((file) => !made.includes(file))]) {
    fs.cpSync(path.join(home, name), path.join(stage, name), { recursive: true });
  }
  fs.cpSync(server, path.join(stage, "bin", process.platform === "win32" ? "alp.exe" : "alp"), {
    dereference: true,
  });
  fs.cpSync(path.join(root, "examples/teachers.alp"), path.join(stage, "examples/teachers.alp"));
  const licences = fs.readdirSync(root).filter((name) => name.startsWith("LICENSE"));
  fs.writeFileSync(
    path.join(stage, "LICENSE.txt"),
    licences.map((name) => fs.readFileSync(path.join(root, name), "utf8")).join("\n\n"),
  );

  await createVSIX({
    cwd: stage,
    packagePath: output,
    target: `${process.platform}-${process.arch}`,
    dependencies: false,
    allowMissingRepository: true,
  });
} finally {
  fs.rmSync(stage, { recursive: true });
}
