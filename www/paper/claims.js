// The table that sets the paper's claims beside what the shipped networks do.

import { button } from "../page/controls.js";
import { fill, h, oncePerFrame, plain, rich } from "../page/dom.js";
import { downloadCsv } from "../page/files.js";
import { number } from "../page/format.js";
import { Status } from "../run/status.js";
import { call } from "../work/pool.js";
import { NETWORKS, paperCase } from "./shipped.js";

const RULES =
  "“About” allows a factor of 3, “rounding error” is under 10^{−4}, and “well above 1” is 2 or more. A final loss is " +
  "the mean over the last 2% of the steps. A twin's distance depends on its one random offset, which changes the " +
  "orbit's period, and ours is not the paper's; the figures of distances also show the true system's own twin. Our two-particle samples come from a bounded stretch of an accurate path. " +
  "One endless RK4 run loses energy and drifts off the orbit that is tested, which is the likely cause of the paper's " +
  "larger errors there.";

/** @param {HTMLElement} element */
export async function mount(element) {
  const pairs = Object.entries(NETWORKS).flatMap(([system, names]) => Object.keys(names).map((name) => [system, name]));
  const cases = pairs.map(([system, name]) => paperCase(system, name));
  const status = new Status();
  const tally = h("b", { role: "status" });
  let claims = await call("claims", { networks: {} });
  const cells = claims.map(() => [h("td", { class: "muted", "data-label": "Ours" }, "…"), h("td")]);
  let asked = "";

  async function show() {
    status.show(cases);
    const stages = String(cases.map(({ state, model }) => [state === "done", Boolean(model)]));
    if (asked === stages) return;
    asked = stages;
    const networks = cases.flatMap(({ scene, loss, state, trace }, i) => {
      const network = {
        inputs: scene?.inputs.length,
        final_loss: loss?.last_mean,
        path: state === "done" ? trace : null,
      };
      return scene && loss ? [[pairs[i].join("-"), network]] : [];
    });
    const checked = await call("claims", { networks: Object.fromEntries(networks) });
    if (asked !== stages) return;
    (claims = checked).forEach(({ ours, verdict, agrees }, i) => {
      if (!verdict) return;
      fill(cells[i][0], rich(ours.map((value) => number(value)).join(", ")));
      cells[i][0].className = "";
      Object.assign(cells[i][1], { textContent: verdict, className: agrees ? "agrees" : "differs" });
    });
    const agreeing = claims.filter(({ agrees }) => agrees).length;
    save.disabled = claims.some(({ verdict }) => !verdict);
    if (!save.disabled)
      tally.textContent = `${agreeing} of ${claims.length} claims agree, and ${claims.length - agreeing} differ.`;
  }

  const save = button("Download CSV", () => {
    const lines = claims.map(({ group, what, paper, ours, verdict }) => [
      group,
      plain(what),
      plain(paper),
      ours.join(" "),
      verdict,
    ]);
    downloadCsv("claims.csv", [["system", "claim", "paper", "ours", "verdict"], ...lines]);
  });
  const head = h(
    "tr",
    {},
    ["Claim", "The paper", "Ours", "Verdict"].map((name) => h("th", { scope: "col" }, name)),
  );
  save.disabled = true;
  const bodies = [...Map.groupBy(claims, ({ group }) => group)].map(([title, rows]) =>
    h(
      "tbody",
      {},
      h("tr", {}, h("th", { scope: "rowgroup", colspan: 4 }, title)),
      rows.map((claim) =>
        h(
          "tr",
          {},
          h("th", { scope: "row" }, rich(claim.what)),
          h("td", { "data-label": "Paper" }, rich(claim.paper)),
          cells[claims.indexOf(claim)],
        ),
      ),
    ),
  );
  element.append(
    h("div", { class: "timeline" }, tally, status.element),
    h("table", { class: "claims" }, h("thead", {}, head), bodies),
    h("div", { class: "controls remarks" }, h("p", { class: "muted" }, rich(RULES)), save),
  );
  const changed = oncePerFrame(show);
  cases.forEach((network) => network.watch(changed));
  await show();
}
