// Takes the comments, most of them type annotations, out of the scripts in dist/www/. They are a third of their size.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { DIST } from "./serve.js";

const www = join(DIST, "www");
const printer = ts.createPrinter({ removeComments: true });
for (const name of readdirSync(www, { recursive: true, encoding: "utf8" })) {
  // Libraries keep their notices.
  if (!name.endsWith(".js") || name.startsWith("vendor")) continue;
  const path = join(www, name);
  writeFileSync(path, printer.printFile(ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.ESNext)));
}
