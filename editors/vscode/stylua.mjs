// Runs StyLua on a folder. Its npm package is a library, and has no command of its own.
// Usage: node stylua.mjs --check|--write FOLDER

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Config, formatCode, IndentType, OutputVerification } from "@johnnymorganz/stylua";

const [mode, folder] = process.argv.slice(2);
const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".lua"));
for (const file of names.map((name) => join(folder, name))) {
  const style = { column_width: 100, indent_type: IndentType.Spaces, indent_width: 2 };
  const text = readFileSync(file, "utf8");
  const config = Object.assign(Config.new(), style);
  const formatted = formatCode(text, config, undefined, OutputVerification.Full);
  if (formatted === text) continue;
  if (mode === "--write") {
    writeFileSync(file, formatted);
  } else {
    console.error(`${file} is not formatted; run editors/lint --fix`);
    process.exitCode = 1;
  }
}
