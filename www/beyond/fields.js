// One network on each site of a ring: trained on 16 sites, run on 256.

import { number } from "../page/format.js";
import { chargesFigure, chargesOf } from "../run/curves.js";
import { pathsFigure } from "../run/paths.js";
import { call } from "../work/pool.js";
import { mountDemo } from "./demo.js";

/** @import { Description } from "../figure/types.js" */
/** @import { Series } from "../run/look.js" */

const SITES = 256;

/** @type {(series: Series[], measured: [number, number] | undefined) => [Description, string]} */
function spaceTime([series], measured) {
  const { trace } = series;
  /** @type {Series[]} */
  const truth = trace?.truth
    ? [
        {
          ...series,
          label: "Truth",
          color: { ink: "truth" },
          trace: { ...trace, learned: trace.truth, left_at: null, outcome: "completed" },
        },
      ]
    : [];
  const [alone, words] = pathsFigure([series], "t");
  const description = { ...alone, panels: pathsFigure([series, ...truth], "t")[0].panels };
  const speeds = (measured ?? []).map((speed) => `kink speed ${number(speed, 4)}`);
  description.panels.forEach((panel, i) => (panel.title = [panel.title, speeds[i]].filter(Boolean).join(": ")));
  return [description, measured ? `${words} Learned ${speeds[0]}; true ${speeds[1]}.` : words];
}

/** @param {HTMLElement} element */
export function mount(element) {
  mountDemo(element, {
    id: "fields",
    label: "Field",
    variants: [
      ["sine_gordon", "Sine-Gordon"],
      ["wave", "Wave"],
      ["xy", "XY spins"],
    ],
    networks: (field) => [
      {
        label: "Learned",
        color: { ink: "symmetric" },
        experiment: {
          system: { name: "chain", field },
          rollout: { size: SITES, integrator: "variational", dt: 0.05, t_end: 60 },
        },
      },
    ],
    measure: ({ experiment, model }, field) =>
      field === "sine_gordon" ? call("kink_speeds", { experiment, model }) : undefined,
    pictures: {
      picture: {
        title: `Trained on 16 sites, run on ${SITES}`,
        caption: "The field φ over space and time. A line's slope is a speed.",
        draw: spaceTime,
      },
      charges: {
        title: "Conservation",
        caption:
          "A shift of the field conserves M = Σφ̇: the wave's momentum, the spins' total. Sine-Gordon has no such shift.",
        draw: (series) => chargesFigure(series, chargesOf(series).slice(0, 1)),
      },
    },
  });
}
