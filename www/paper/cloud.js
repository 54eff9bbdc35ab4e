// A cloud of nearby starts under each of two networks.

import { Clock, stillness } from "../figure/clock.js";
import { Figure } from "../figure/figure.js";
import { button } from "../page/controls.js";
import { h, oncePerFrame } from "../page/dom.js";
import { count, number } from "../page/format.js";
import { seriesOf } from "../run/look.js";
import { pathsFigure } from "../run/paths.js";
import { deviceName, sourcesOf } from "../run/provenance.js";
import { Status } from "../run/status.js";
import { onContinue } from "../work/allowance.js";
import { startOnBackend } from "../work/backend.js";
import { wasCancelled } from "../work/thread.js";

/** @import { DataSeries } from "../figure/types.js" */
/** @import { Case } from "../run/case.js" */
/** @import { Cloud as Frames } from "../types.js" */
/** @import { Work } from "../run/status.js" */

const CAPTION =
  "Every dot starts about 10^{−3} off the start above, in each coordinate and velocity. A stable network only stretches the cloud along the " +
  "orbit, as the true law does. There are 1,024 dots on a GPU, and fewer on the CPU.";

/** The cloud follows the paper's length of time, however long the single paths run. */
const T_END = 128;
/** A longer step than the paper's, for so many paths. Its error is far below the starts' spread. */
const DT = 0.04;

/** The frame that is drawn at a time. @type {(frames: Frames, cursor: number | null) => number} */
const frameAt = ({ t }, cursor) =>
  Math.max(
    0,
    t.findLastIndex((time) => time <= (cursor ?? Infinity)),
  );

/** @type {(name: string, frames: Frames, frame: number) => DataSeries} */
function positions(name, { count, t, q }, frame) {
  const [x, y, z] = q.map((column) => column.subarray(frame * count, (frame + 1) * count));
  const columns = { start: Array.from(x, (_, i) => i + 1), t: Array(count).fill(t[frame]), x, y, z };
  return { name, columns: Object.entries(columns) };
}

export class Cloud {
  /** @type {Case[]} */
  #cases = [];
  /** @type {(Work & { frames: Frames | null, cancel: () => void })[]} */
  #works = [];
  #changed = oncePerFrame(() => this.#show());
  #status = new Status();
  #clock = new Clock({ seconds: 11, loop: true });
  #figure = new Figure({ id: "break-cloud", title: "A cloud of nearby starts", caption: CAPTION, clock: this.#clock });

  /**
   * @param {() => void} onRelease
   * @param {(t: number | null) => void} onChoose Hears the time at which the visitor stops it.
   */
  constructor(onRelease, onChoose) {
    this.#clock.onChoose = onChoose;
    this.button = button("Release a cloud of starts", onRelease, "primary");
    const transport = h("div", { class: "controls transport" }, this.button, this.#clock.element, this.#status.element);
    this.element = h("div", { class: "cloud" }, transport, this.#figure.element);
    this.#clock.playWithin(this.#figure.stage);
    this.#clock.span(T_END);
    this.clear();
  }

  clear() {
    this.#works.splice(0).forEach((work) => work.cancel());
    this.#clock.choose(null, false);
    this.#figure.element.hidden = this.#clock.element.hidden = true;
    this.button.hidden = false;
    this.#status.show([]);
  }

  get released() {
    return this.#works.length > 0;
  }

  /**
   * @param {Case[]} cases Each has its model.
   * @param {number | null} cursor A time to stand at, instead of playing.
   * @param {number} [allowance]
   */
  release(cases, cursor, allowance) {
    this.#cases = cases;
    this.#works = cases.map(({ experiment, model }) => {
      const request = {
        experiment: {
          ...experiment,
          rollout: { ...experiment.rollout, t_end: T_END, dt: DT, precision: "f32", backend: null },
          backend: "auto",
        },
        model: /** @type {Uint8Array} */ (model),
      };
      /** @param {object} changes */
      const change = (changes) => (Object.assign(work, changes), this.#changed());
      let limited = allowance !== undefined;
      const job = startOnBackend("cloud", request, {
        allowance,
        interval: 300,
        onSpent: () => limited && change({ hold: "asking" }),
        onProgress: (frames, seconds) => {
          const done = frames.t.at(-1) ?? 0;
          change({ frames, progress: { phase: "rollout", done, total: T_END, rate: done / seconds } });
        },
      });
      const pause = () => (job.pause(), change({ hold: "paused" }));
      const resume = () => (job.resume(), change({ hold: null }));
      const unlisten = onContinue(() => {
        limited = false;
        if (work.hold !== "paused") resume();
      });
      /** @type {Work & { frames: Frames | null, cancel: () => void }} */
      const work = {
        state: "working",
        hold: null,
        progress: null,
        backend: null,
        error: null,
        frames: null,
        pause,
        resume,
        cancel: () => (unlisten(), job.cancel()),
      };
      job.done.then(
        (frames) => change({ frames, state: "done", hold: null }),
        (error) => wasCancelled(error) || change({ error, state: "failed" }),
      );
      return work;
    });
    const focused = document.activeElement === this.button;
    this.#figure.element.hidden = this.#clock.element.hidden = false;
    this.button.hidden = true;
    if (focused) this.#clock.button.focus();
    this.#show();
    this.#clock.set(cursor);
    if (cursor === null && !stillness.matches) this.#clock.play();
  }

  #show() {
    if (!this.released) return;
    this.#status.show(this.#works);
    const reached = this.#works.map(({ state, frames }) => (state === "working" ? (frames?.t.at(-1) ?? 0) : Infinity));
    this.#clock.knowUntil(Math.min(...reached));
    const series = seriesOf(this.#cases).map((one) => ({ ...one, trace: null }));
    const [description] = pathsFigure(series, "01", { steady: true });
    const words = this.#works.map(({ frames }, i) => {
      const panel = description.panels[i];
      panel.marks = panel.marks.filter(({ kind }) => kind === "region");
      if (!frames) return "";
      const { t, q, stopped, spread, placement } = frames;
      const dots = frames.count > 200 ? { size: 1.3, opacity: 0.55 } : { size: 2.4, opacity: 0.8 };
      panel.marks.push({
        kind: "points",
        x: q[0],
        y: q[1],
        t,
        ...series[i].color,
        ...dots,
        loose: true,
      });
      panel.marks.push({ kind: "points", x: [], label: "Planets from nearby starts" });
      const state = `By t = ${number(t.at(-1), 3)}: ${count(stopped)} lost, spread ${number(spread)}`;
      panel.notes = [`${count(frames.count)} starts on ${deviceName(placement.name)}`, state];
      return `${series[i].label}: ${panel.notes.join(". ")}.`;
    });
    const clouds = this.#works.flatMap(({ frames }, i) => (frames?.t.length ? { frames, label: series[i].label } : []));
    /** @param {number | null} cursor */
    const shown = (cursor) => Math.min(...clouds.map(({ frames }) => frames.t[frameAt(frames, cursor)]));
    this.#figure.show(
      {
        ...description,
        unfinished: this.#works.some(({ state }) => state === "working"),
        footnote: `${sourcesOf(series)} Integrated by RK4 in f32, dt = ${DT}.`,
        warnings: [],
        moment: (cursor) => `The dots are at t = ${number(shown(cursor), 4)}.`,
        data: (cursor) => clouds.map(({ frames, label }) => positions(label, frames, frameAt(frames, cursor))),
      },
      words.join(" "),
    );
  }
}
