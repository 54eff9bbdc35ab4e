// `cargo xtask dipole`: computes the example of a published page, in a browser so that "Recompute" gives its digits.

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT, startSite } from "../tests/browser/harness.js";
import { published, unzipped } from "../tests/browser/publish-tools.js";

const system = {
  name: "formula",
  coordinates: ["x", "y", "z"],
  lagrangian: "(x'^2 + y'^2 + z'^2)/2 + M*(x*y' - y*x')/(x^2 + y^2 + z^2)^1.5",
  parameters: { M: 1 },
  vectors: [["x", "y"]],
  q: [1, 0, 0],
  v: [0.07, 0, 0.045],
};
const rollout = { t_end: 500, dt: 0.1 };
const training = { noise: 1e-4, starts: 8, spread: 0.05 };

const PAGE = {
  title: "A charged particle in a dipole’s field",
  authors: "The Noether Lab contributors",
  text: String.raw`The Earth’s field traps protons and electrons in belts. Far from the ground it is a dipole’s, with the vector potential $A = M\,(-y, x, 0)/r^3$, and a particle of unit mass and charge has the Lagrangian $$L = \tfrac{1}{2} v^2 + A \cdot v.$$ Its orbit is known in no closed form. But a turn about the dipole’s axis changes nothing, and that one symmetry is what holds the particle in its belt.`,
  experiments: [
    { system, model: { form: "exact" }, rollout: { ...rollout, dt: 0.05, q: system.q } },
    { system, model: { form: "general", symmetry: [] }, training, rollout },
    { system, model: { form: "general", symmetry: ["rotation"] }, training, rollout },
  ],
  parts: [
    {
      heading: "Three motions at once",
      text: "The particle circles a field line, bounces along it from one hemisphere to the other, and drifts slowly around the axis.",
      sliders: [{ path: "system.parameters.M", range: [0.4, 2] }],
      figures: [
        {
          kind: "space",
          caption: "A stronger dipole makes the circles tighter and the drift slower.",
          projection: "q0-1-2",
        },
        { kind: "paths", caption: "The same from above the pole.", projection: "01" },
        { kind: "law", caption: "The symmetry was found from the formula alone." },
      ],
    },
    {
      heading: "Learned with the symmetry and without",
      text: "Two networks of one size learned $L$ from noisy samples of eight other orbits nearby. One of them sees only quantities that a turn about the axis leaves alone.",
      figures: [
        { kind: "paths", caption: "Both from a start that neither has seen.", projection: "01" },
        {
          kind: "charges",
          caption: String.raw`The canonical angular momentum $p_\varphi$: each network’s own, and the true one along its path.`,
        },
        "numbers",
      ],
    },
  ],
};

const site = await startSite();
try {
  const [folder, target] = [
    unzipped((await published(await site.open(null), PAGE)).site),
    join(ROOT, "www/publish/dipole"),
  ];
  rmSync(target, { recursive: true, force: true });
  const isNeeded = (/** @type {string} */ path) => !/www-|index\.html|(experiment|report)-\d+\.json/.test(path);
  cpSync(folder, target, { recursive: true, filter: isNeeded });
  console.log(`Wrote ${target}`);
} finally {
  await site.close();
}
