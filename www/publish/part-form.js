// What an author chooses for one result: its words, its figures, its sliders and whether its recording goes in.

import { Box, numberAt } from "../page/box.js";
import { button, toggle } from "../page/controls.js";
import { h, plain } from "../page/dom.js";
import { ProjectionMenu } from "../run/projection-menu.js";
import { systemInWords } from "../run/subject.js";
import { counted } from "../sweep/words.js";
import { KINDS, figureOf, headingOf, inOrder } from "./kinds.js";
import { LONGEST, textBox } from "./text-box.js";

/** @import { Dial, FigureKind, Outline, PagePart, Scene } from "../types.js" */

/**
 * @typedef {object} Actions
 * @property {() => void} onWords
 * @property {() => void} onChoice After a change of what the result offers.
 * @property {(() => void) | false} up
 * @property {() => void} remove
 */

/** @type {(part: PagePart, kind: FigureKind, isWithheld: boolean, space: Scene["space"], actions: Actions) => HTMLElement} */
function figureRow(part, kind, isWithheld, space, { onWords, onChoice }) {
  const [chosen, [title]] = [part.figures.find((own) => own.kind === kind), KINDS[kind]];
  const tick = toggle(isWithheld ? `${title} (needs the recording)` : title, (on) => {
    const all = on ? [...part.figures, figureOf(kind)] : part.figures.filter((own) => own !== chosen);
    part.figures = inOrder(all.map((own) => own.kind)).flatMap((one) => all.find((own) => own.kind === one) ?? []);
    onChoice();
  });
  tick.set(Boolean(chosen) && !isWithheld);
  tick.element.querySelector("input")?.toggleAttribute("disabled", isWithheld);
  if (!chosen || isWithheld) return h("div", {}, tick.element);
  const caption = textBox(`Caption: ${title.toLowerCase()}`, chosen, "caption", onWords, {
    rows: 1,
    longest: LONGEST.caption,
  });
  caption.classList.add("unlabelled");
  caption.querySelector("textarea")?.setAttribute("placeholder", "Caption");
  if (kind !== "paths" && kind !== "space") return h("div", {}, tick.element, caption);
  const choose = (/** @type {string} */ projection) => {
    menu.show(space, (chosen.projection = projection));
    onWords();
  };
  const menu = new ProjectionMenu(choose, kind === "space" ? 3 : 2);
  menu.show(space, chosen.projection);
  return h("div", {}, tick.element, h("div", { class: "stack" }, caption, menu.element));
}

/** @type {(part: PagePart, dial: Dial, actions: Actions) => HTMLElement} */
function sliderRow(part, { path, label, steps, range }, { onWords, onChoice }) {
  const chosen = part.sliders.find((own) => own.path === path);
  const tick = toggle(label, (on) => {
    part.sliders = on
      ? [...part.sliders, { path, range: steps.length ? null : range }]
      : part.sliders.filter((own) => own !== chosen);
    onChoice();
  });
  tick.set(Boolean(chosen));
  if (steps.length)
    return h(
      "div",
      {},
      tick.element,
      h(
        "p",
        { class: "muted" },
        `Steps through ${plain(steps.slice(0, 12).join(", "))}${steps.length > 12 ? ", …" : ""}`,
      ),
    );
  const ends = ["From", "To"].map((name, end) => {
    const box = new Box(name, numberAt(path), (value = range[end]) => {
      if (chosen) chosen.range = /** @type {[number, number]} */ ((chosen.range ?? range).with(end, value));
      onWords();
    });
    box.reset((chosen?.range ?? range)[end]);
    return box.element;
  });
  return h(
    "div",
    { role: "group", "aria-label": plain(label) },
    tick.element,
    chosen && h("div", { class: "controls" }, ends),
  );
}

/** @type {(part: PagePart, outline: Outline, number: number, actions: Actions) => HTMLElement} */
export function partForm(part, outline, number, actions) {
  const { offered, withheld, dials, live, file, space } = outline;
  /** @type {(label: string, run: () => void) => HTMLElement} */
  const action = (label, run) =>
    Object.assign(button(label, run, "quiet"), { ariaLabel: `${label}: result ${number}` });
  /** @type {(legend: string, rows: import("../page/dom.js").Child[]) => HTMLElement} */
  const group = (legend, rows) => h("fieldset", { class: "picks" }, h("legend", {}, legend), rows);
  const sharing = toggle(`Put the recording in the page. Every reader then gets all of ${file}.`, (on) => {
    part.shares_recording = on;
    actions.onChoice();
  });
  sharing.set(part.shares_recording);
  const isLearned = !part.sweep && file === null && !dials.length;
  const advice =
    isLearned && h("p", { class: "muted" }, "For a slider on a network, sweep the parameter and publish the sweep.");
  return h(
    "section",
    { class: "card part", "aria-label": `Result ${number}` },
    h(
      "div",
      { class: "controls heading" },
      h("h2", {}, `Result ${number}`),
      actions.up && action("Move up", actions.up),
      action("Remove", actions.remove),
    ),
    h(
      "p",
      { class: "muted subject" },
      file === null && !part.sweep
        ? `${systemInWords(part.runs[0].report.experiment)}. ${counted(part.runs.length, "run")}.`
        : headingOf(part, outline),
    ),
    textBox("Heading", part, "heading", actions.onWords),
    textBox("Text above its figures", part, "text", actions.onWords, { rows: 2, longest: LONGEST.text }),
    part.recording && sharing.element,
    group(
      "Figures, with their captions",
      inOrder([...offered, ...withheld]).map((kind) => figureRow(part, kind, withheld.includes(kind), space, actions)),
    ),
    live.length > 0 &&
      (advice ||
        (dials.length > 0 &&
          group(
            "Sliders",
            dials.map((dial) => sliderRow(part, dial, actions)),
          ))),
  );
}
