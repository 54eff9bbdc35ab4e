// `cargo xtask bench [SECTION…]`: prints measured figures as Markdown.
// A section is a file in sections/ that exports `title` and `run(bench)`; see `Bench` in tools.js.

import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { openBench } from "./tools.js";

const folder = new URL("sections/", import.meta.url);
const known = readdirSync(folder).flatMap((file) => (file.endsWith(".js") ? [file.slice(0, -3)] : []));
const names = process.argv.slice(2).filter((word) => word !== "--check");
const unknown = names.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark section "${unknown}". The sections are: ${known.join(", ")}.`);
  process.exit(2);
}

if (!process.argv.includes("--check")) {
  console.log(`Measured on ${cpus()[0].model.trim()}, ${cpus().length} cores, ${process.platform}.\n`);
  for (const name of names.length ? names : known) {
    const [bench, start] = [openBench(), performance.now()];
    try {
      const section = await import(new URL(`${name}.js`, folder).href);
      console.log(`## ${section.title}\n\n\`cargo xtask bench ${name}\`\n`);
      await section.run(bench);
    } catch (error) {
      // The other sections still run.
      console.error(`The section ${name} failed:`, error);
      process.exitCode = 1;
    }
    await bench.close();
    console.error(`(${name} took ${((performance.now() - start) / 1000).toFixed(0)} s)\n`);
  }
}
