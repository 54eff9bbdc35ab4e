// The figures of a file: how it was read, the prediction, the force and the charges. Each comes with its words.

import { against } from "../figure/data.js";
import { count, number } from "../page/format.js";
import { CHARGES } from "../run/curves.js";
import { symmetryName } from "../run/look.js";

/** @import { DataSeries, Description } from "../figure/types.js" */
/** @import { Ink, Line, Mark, Panel, Readable } from "../types.js" */
/** @import { Fit, Study } from "./study.js" */

/** @typedef {[Description, string]} Drawing */

/** The most coordinates of a prediction that are drawn. */
const SHOWN = 3;

/** An exponent, with its zeros. @param {number} value */
export const fixed = (value, more = 0) => value.toFixed(3 + more).replace("-", "−");

/** @type {(name: string, unit?: string | null) => string} */
const labelled = (name, unit) => (unit ? `${name} (${unit})` : name);

/**
 * The unit of `length^power / time^2`, if the file states both.
 * @type {(preview: Readable, coordinate: number, power: number) => string | null}
 */
export function perTimeSquared({ learned, units }, coordinate, power) {
  const { unit } = learned[coordinate];
  return unit && units.rate && `${unit}${power === 1 ? "" : `^{${power}}`}/${units.rate}^{2}`;
}

/**
 * Times far from zero, such as Julian days, are drawn from the run's start.
 * @type {(preview: Readable, run: number) => { axis: { label: string }, of: (t: ArrayLike<number>) => number[] }}
 */
function timeAxis({ inspection, units }, run) {
  const { t_start: start, t_end: end } = inspection.runs[run];
  const origin = Math.abs(start) > 20 * (end - start) ? start : 0;
  return {
    axis: { label: labelled(origin ? `t − ${origin}` : "t", units.time) },
    of: (t) => Array.from(t, (value) => value - origin),
  };
}

/**
 * A coordinate against the file's own times.
 * @type {(preview: Readable, name: string, coordinate: number, line: Line) => DataSeries}
 */
function inTime({ inspection, units }, name, coordinate, { t, y }) {
  const { name: quantity, unit } = inspection.coordinates[coordinate];
  return against(name, labelled("t", units.time), t, labelled(quantity, unit), y);
}

/** @param {Fit} fit */
const nameOf = (fit) => `${lookOf(fit).label}, seed ${fit.report.experiment.training.seed}`;

/** @param {Fit} fit */
function lookOf({ report }) {
  const { symmetry } = report.experiment.model;
  return {
    ink: /** @type {Ink} */ (symmetry.length ? "symmetric" : "free"),
    label: symmetry.length
      ? `Network with ${symmetryName(symmetry).replace(/^[RTPS]/, (initial) => initial.toLowerCase())}`
      : "Network without symmetry",
  };
}

/**
 * The first seed's line, on the band that all seeds span.
 * @type {(x: ArrayLike<number>, lines: ArrayLike<number>[], look: { ink: Ink, label: string }) => Mark[]}
 */
function overSeeds(x, lines, look) {
  const edge = (/** @type {(...values: number[]) => number} */ pick) =>
    Array.from(x, (_, k) => pick(...lines.map((line) => line[k] ?? NaN)));
  const band = {
    kind: /** @type {const} */ ("band"),
    x,
    low: edge(Math.min),
    high: edge(Math.max),
    ink: look.ink,
    loose: true,
  };
  return [
    ...(lines.length > 1 ? [{ ...band, label: `Range of ${lines.length} seeds` }] : []),
    { x, y: lines[0], ...look },
  ];
}

/** @param {number} panels */
const grid = (panels) => ({
  columns: panels === 4 ? 2 : Math.min(panels, 3),
  aspect: [4.2, 2.4, 1.7][panels === 4 ? 1 : Math.min(panels, 3) - 1],
});

/** @type {(raw: [string, Line][]) => Drawing} */
export function rawFigure(raw) {
  /** @type {Panel[]} */
  const panels = raw.map(([name, { t, y }]) => ({
    x: { label: "Row" },
    y: { label: name },
    marks: [{ x: t, y, ink: "muted", size: 1.2 }],
  }));
  const data = () => raw.map(([name, { t, y }]) => against("Measured", "row", t, name, y));
  return [
    { panels, ...grid(panels.length), data },
    `${raw.map(([name]) => name).join(", ")} against the row's number.`,
  ];
}

/** @type {(preview: Readable, run: number) => Drawing} */
export function previewFigure(preview, run) {
  const [time, { coordinates, runs }] = [timeAxis(preview, run), preview.inspection];
  const at = (/** @type {Line} */ { t, y }) => ({ x: time.of(t), y });
  const panels = preview.runs[run].map(({ training, held_out, wild }, i) => {
    const [low, high] = [Math.min, Math.max].map((pick) => pick(...training.y, ...held_out.y));
    /** @type {Mark[]} */
    const marks = [
      {
        kind: "band",
        x: time.of([training.t[0], training.t[training.t.length - 1]]),
        low: [low, low],
        high: [high, high],
        ink: "data",
        opacity: 1,
        label: "For training",
      },
      { ...at(training), ink: "muted", size: 1.2, label: "Measured" },
      { ...at(held_out), ink: "muted", size: 1.2 },
      { ...at(wild), kind: "points", shape: "cross", ink: "text", label: "Wild points" },
    ];
    return {
      x: time.axis,
      y: { label: labelled(coordinates[i].name, coordinates[i].unit) },
      marks: marks.filter(({ x }) => x.length),
    };
  });
  const ranges = coordinates.map(({ name, min, max }) => `${name} from ${number(min, 3)} to ${number(max, 3)}`);
  const data = () =>
    preview.runs[run].flatMap(({ training, held_out, wild }, i) => {
      const parts = Object.entries({ "For training": training, "Held out": held_out, "Wild points": wild });
      return parts.map(([name, line]) => inTime(preview, name, i, line));
    });
  return [
    { panels, ...grid(panels.length), data },
    `${count(runs[run].rows)} rows, ${runs[run].wild_points} of them wild. ${ranges.join("; ")}.`,
  ];
}

/** @type {(preview: Readable, study: Study, run: number) => Drawing} */
export function predictionFigure(preview, { fits, free: others }, run) {
  const free = others.find((fit) => fit.report.experiment.training.seed === fits[0].report.experiment.training.seed);
  const [time, { coordinates }, look] = [timeAxis(preview, run), preview.inspection, lookOf(fits[0])];
  const [own, other] = [fits.map(({ findings }) => findings.runs[run]), free?.findings.runs[run]];
  /** @type {(line: Line | undefined) => Mark[]} */
  const without = (line) => (line && free ? [{ x: time.of(line.t), y: line.y, dash: "dashed", ...lookOf(free) }] : []);
  /** @type {Panel[]} */
  const panels = preview.runs[run].slice(0, SHOWN).map(({ held_out: { t, y } }, i) => {
    const lines = own.map((one) => one.coordinates[i]);
    const predicted = [
      ...without(other?.coordinates[i]),
      ...overSeeds(
        time.of(lines[0].t),
        lines.map((line) => line.y),
        look,
      ),
    ];
    return {
      x: time.axis,
      y: { label: labelled(coordinates[i].name, coordinates[i].unit) },
      pad: 0.1,
      marks: [
        { kind: "points", x: time.of(t), y, ink: "truth", size: t.length > 500 ? 1.8 : 2.8, label: "Measured" },
        ...predicted.map((mark) => ({ ...mark, size: 1.2, loose: true })),
      ],
    };
  });
  const errors = own.map(({ error: { t, y } }, seed) => ({
    x: time.of(t),
    y,
    ...look,
    size: 1,
    opacity: seed ? 0.3 : 1,
  }));
  panels.push({
    x: time.axis,
    y: { label: labelled("Distance from the measurement", coordinates[0].unit), log: true },
    marks: [...without(other?.error), ...errors],
  });
  const words = [fits[0], ...(free ? [free] : [])].map(
    (fit) =>
      `${nameOf(fit)}: an RMS error of ${number(fit.report.holdout_rms)}, or ${number(100 * (fit.report.holdout_error ?? NaN))}% of the signal.`,
  );
  const [t, distance] = [
    labelled("t", preview.units.time),
    labelled("distance from the measurement", coordinates[0].unit),
  ];
  const data = () => [
    ...preview.runs[run].map(({ held_out }, i) => inTime(preview, "Measured", i, held_out)),
    ...[...fits, ...others].flatMap((fit) => {
      const { coordinates: lines, error } = fit.findings.runs[run];
      return [
        ...lines.map((line, i) => inTime(preview, nameOf(fit), i, line)),
        against(nameOf(fit), t, error.t, distance, error.y),
      ];
    }),
  ];
  return [{ panels, columns: 2, aspect: 2.1, data }, words.join(" ")];
}

/** @type {(preview: Readable, study: Study) => Drawing} */
export function forceFigure(preview, { fits }) {
  const [{ curves, power_law: power }, look] = [fits[0].findings.law, lookOf(fits[0])];
  /** @type {DataSeries[]} */
  const data = [];
  const panels = curves.flatMap(({ coordinate, x, potential, measured }, i) => {
    const index = coordinate ?? 0;
    const { name, unit } = coordinate === null ? { ...preview.learned[0], name: "r" } : preview.learned[index];
    const alike = fits.map(({ findings }) => findings.law.curves[i]).filter((curve) => curve?.x.length === x.length);
    /** @type {Mark[]} */
    const marks = [
      {
        kind: "points",
        x: measured.map(([at]) => at),
        y: measured.map(([, a]) => a),
        ink: "truth",
        opacity: 0.45,
        size: 2.8,
        label: "Measured",
      },
    ];
    marks.push(
      ...overSeeds(
        x,
        alike.map(({ acceleration }) => acceleration),
        look,
      ),
    );
    if (power)
      marks.push({
        x,
        y: x.map((r) => -power.strength * r ** power.exponent),
        ink: "text",
        dash: "dotted",
        size: 1.2,
        label: `Power law r^{${fixed(power.exponent)}}`,
      });
    const axis = { label: labelled(name, unit) };
    const force = {
      x: axis,
      y: { label: labelled("Acceleration", perTimeSquared(preview, index, 1)) },
      marks: marks.filter((mark) => mark.x.length),
    };
    const well = {
      x: axis,
      y: { label: labelled("Potential per unit mass", perTimeSquared(preview, index, 2)) },
      marks: overSeeds(
        x,
        alike.map((curve) => curve.potential),
        look,
      ),
    };
    const [pull, depth] = [force, well].map(({ y }) => `${y.label}${curves.length > 1 ? ` along ${name}` : ""}`);
    data.push(against("Measured", axis.label, marks[0].x, pull, marks[0].y ?? []));
    for (const fit of fits) {
      const own = fit.findings.law.curves[i];
      if (own) data.push(against(nameOf(fit), axis.label, own.x, pull, own.acceleration));
      if (own?.potential.length) data.push(against(nameOf(fit), axis.label, own.x, depth, own.potential));
    }
    if (power) data.push(against("Power law", axis.label, x, pull, marks.at(-1)?.y ?? []));
    return potential.length ? [force, well] : [force];
  });
  const ends = curves.map(
    ({ x, acceleration: a }) =>
      `from ${number(a[0], 3)} at ${number(x[0], 3)} to ${number(a.at(-1), 3)} at ${number(x.at(-1), 3)}`,
  );
  const law = power
    ? ` The best power law has the exponent ${fixed(power.exponent)}, and is off by ${number(100 * power.misfit)}% RMS.`
    : "";
  const notes = curves.length > 1 ? ["From rest, the others at their means"] : [];
  return [
    { panels: panels.map((panel) => ({ ...panel, notes })), columns: 2, aspect: 1.8, data: () => data },
    `The acceleration goes ${ends.join("; ")}.${law}`,
  ];
}

/** @type {(preview: Readable, study: Study, run: number) => Drawing} */
export function chargesFigure(preview, { fits }, run) {
  const [time, { drifts }] = [timeAxis(preview, run), fits[0].findings.runs[run]];
  const stamps = (/** @type {number[]} */ t) =>
    time.of(t.map((since) => preview.inspection.runs[run].t_start + since / preview.units.clock));
  const name = (/** @type {string} */ symbol) => `δ${CHARGES[symbol]?.[0] ?? symbol}_{NN}`;
  const panels = drifts.map(({ symbol, t, values }) => ({
    x: time.axis,
    y: { label: name(symbol) },
    marks: [{ x: stamps(t), y: values, ink: lookOf(fits[0]).ink, size: 1 }],
  }));
  const words = drifts.map(({ symbol, values }) => `${name(symbol)} reaches ${number(Math.max(...values))}.`);
  const data = () =>
    panels.map(({ y, marks: [mark] }) => against(nameOf(fits[0]), time.axis.label, mark.x, y.label, mark.y));
  return [{ panels, data, ...grid(panels.length) }, words.join(" ")];
}
