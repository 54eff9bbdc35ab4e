// The table that sets the paper's claims beside what the shipped networks do.

import { button } from "../page/controls.js";
import { fill, h, oncePerFrame, plain, rich } from "../page/dom.js";
import { csv, download } from "../page/files.js";
import { number } from "../page/format.js";
import { Status } from "../run/status.js";
import { CLAIMS } from "./claim-list.js";
import { NETWORKS, paperCase } from "./shipped.js";

/** @import { Claim } from "./claim-list.js" */

const RULES =
  "“About” allows a factor of 3, “rounding error” is under 10^{−4}, and “well above 1” is 2 or more. A final loss is " +
  "the mean over the last 2% of the steps. A twin's distance depends on its one random offset, which changes the " +
  "orbit's period, and ours is not the paper's; the figures of distances also show the true system's own twin. Our two-particle samples come from a bounded stretch of an accurate path. " +
  "One endless RK4 run loses energy and drifts off the orbit that is tested, which is the likely cause of the paper's " +
  "larger errors there.";

/**
 * @param {Claim} claim
 * @param {number[]} values
 */
function verdict({ range: [low, high] }, values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (least >= low && most <= high) return "Agrees";
  if (most === Infinity) return "Differs: it never happens";
  return `Differs: ours is ${[least < low && "lower", most > high && "higher"].filter(Boolean).join(" and ") || "undefined"}`;
}

/** @param {HTMLElement} element */
export function mount(element) {
  const pairs = Object.entries(NETWORKS).flatMap(([system, names]) => Object.keys(names).map((name) => [system, name]));
  const cases = pairs.map(([system, name]) => paperCase(system, name));
  const status = new Status();
  const tally = h("b", { role: "status" });
  const groups = CLAIMS.map(({ system, title, claims }) => ({
    title,
    rows: claims.map((claim) => ({
      claim,
      networks: claim.networks.map((name) => paperCase(system, name)),
      values: /** @type {number[] | null} */ (null),
      cells: [h("td", { class: "muted", "data-label": "Ours" }, "…"), h("td")],
    })),
  }));
  const rows = groups.flatMap((group) => group.rows);

  function show() {
    status.show(cases);
    for (const row of rows) {
      const { claim, networks, cells } = row;
      if (row.values || !networks.every(({ state, model }) => (claim.quick ? model : state === "done"))) continue;
      row.values = claim.measure(...networks);
      const words = verdict(claim, row.values);
      fill(cells[0], rich(row.values.map((value) => number(value)).join(", ")));
      fill(cells[1], words);
      [cells[0].className, cells[1].className] = ["", words === "Agrees" ? "agrees" : "differs"];
    }
    const agreeing = rows.filter(({ cells }) => cells[1].className === "agrees").length;
    save.disabled = rows.some(({ values }) => !values);
    if (!save.disabled)
      tally.textContent = `${agreeing} of ${rows.length} claims agree, and ${rows.length - agreeing} differ.`;
  }

  const save = button("Download CSV", () => {
    const lines = groups.flatMap(({ title, rows }) =>
      rows.map(({ claim, values, cells }) => [
        title,
        plain(claim.what),
        plain(claim.paper),
        values?.join(" "),
        cells[1].textContent,
      ]),
    );
    download("claims.csv", csv([["system", "claim", "paper", "ours", "verdict"], ...lines]), "text/csv");
  });
  const head = h(
    "tr",
    {},
    ["Claim", "The paper", "Ours", "Verdict"].map((name) => h("th", { scope: "col" }, name)),
  );
  const bodies = groups.map(({ title, rows }) =>
    h(
      "tbody",
      {},
      h("tr", {}, h("th", { scope: "rowgroup", colspan: 4 }, title)),
      rows.map(({ claim, cells }) =>
        h(
          "tr",
          {},
          h("th", { scope: "row" }, rich(claim.what)),
          h("td", { "data-label": "Paper" }, rich(claim.paper)),
          cells,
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
  show();
}
