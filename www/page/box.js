// A line of text that stands for a value. It says how it understood what was typed, or why it could not.

import { beforeClick } from "./clicks.js";
import { field } from "./controls.js";
import { h, uniqueId } from "./dom.js";
import { readAssignments, readNumber, readNumbers } from "./module.js";

/**
 * How a value is typed. `read` throws an error that is fit to show.
 * @template T
 * @typedef {{ read: (text: string) => T, write: (value: T) => string, echoes?: boolean }} Notation
 */

/** @type {Notation<string>} */
export const TEXT = { read: (text) => text, write: String };

/** Each takes the path of its field, for src/typed.rs. @type {(path: string) => Notation<number>} */
export const numberAt = (path) => ({ read: (text) => readNumber(text, path), write: String, echoes: true });

/** `null` is the field's default. @type {(path: string) => Notation<(number | null)[]>} */
export const numbersAt = (path) => ({
  read: (text) => Array.from(readNumbers(text, path), (value) => (Number.isNaN(value) ? null : value)),
  write: (values) => values.map((value) => value ?? "default").join(", "),
  echoes: true,
});

/** @type {Notation<Record<string, number>>} */
export const ASSIGNMENTS = {
  read: (text) => Object.fromEntries(readAssignments(text)),
  write: (values) =>
    Object.entries(values)
      .map(([name, value]) => `${name} = ${value}`)
      .join(", "),
  echoes: true,
};

/** A formula for each of some coordinates. @type {Notation<Record<string, string>>} */
export const FORCES = {
  read(text) {
    const pairs = text
      .split(/[;,](?=\s*[^\s:=(),;]+\s*[:=])/)
      .map((part) => /^\s*([^\s:=]+)\s*[:=]([^:]*?);?\s*$/.exec(part));
    if (pairs.includes(null)) throw new Error("name each force's coordinate, as in x: -0.1*x', with ; between two");
    const forces = Object.fromEntries(pairs.map((pair) => [pair?.[1], pair?.[2].trim()]));
    if (Object.keys(forces).length < pairs.length) throw new Error("a coordinate is named twice; add its forces up");
    return forces;
  },
  write: (forces) =>
    Object.entries(forces)
      .map(([name, force]) => `${name}: ${force}`)
      .join("; "),
};

/** @type {Notation<string[]>} */
export const NAMES = { read: (text) => text.split(/[\s,;]+/).filter(Boolean), write: (names) => names.join(", ") };

/** The same for `1e-3,  2.0` and `0.001, 2`. @param {string} text */
const spelled = (text) =>
  (text.match(/[^\s=]+?(?=,\s|[\s=]|$)/g) ?? []).flatMap((word) => (word === "," ? [] : +word || word)).join(" ");

/** @template T */
export class Box {
  #note = h("p", { class: "note", id: uniqueId(), hidden: true });
  /** The text that `set` last gave it. */
  #written = "";
  /** The text that it last called back with, which `set` may bring back late. @type {string | null} */
  #sent = null;
  #notation;
  #onChange;
  /** Whether its text cannot be read. */
  unread = false;

  /**
   * @param {string} label
   * @param {Notation<T>} notation
   * @param {(value: T | undefined) => unknown} onChange An empty box has no value.
   * @param {{ placeholder?: string, live?: boolean, onUnread?: () => unknown }} [options] A live box answers each key.
   */
  constructor(label, notation, onChange, { placeholder, live = false, onUnread = () => {} } = {}) {
    this.#notation = notation;
    this.#onChange = onChange;
    this.onUnread = onUnread;
    const plainText = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
    /** @type {HTMLInputElement} */
    this.input = h("input", { type: "text", placeholder, ...plainText, "aria-describedby": this.#note.id });
    this.input.addEventListener(live ? "input" : "change", () => beforeClick(() => this.type(this.input.value)));
    this.element = field(label, this.input, this.#note);
  }

  /** `undefined` while it is empty or unread. */
  get value() {
    return this.#read().value;
  }

  /** Whether it means something else than `set` last gave it. */
  get edited() {
    return this.unread || this.#text(this.value) !== this.#written;
  }

  /**
   * Takes a text as if it were typed.
   * @param {string} text
   */
  type(text) {
    this.show(text);
    if (this.unread) return void this.onUnread();
    this.#sent = this.#text(this.value);
    this.#onChange(this.value);
  }

  /**
   * The same without calling back.
   * @param {string} text
   */
  show(text) {
    if (this.input.value !== text) this.input.value = text;
    this.#explain();
  }

  /**
   * Shows a value without calling back. What is being typed stays unless the value is new, and so does a text that
   * already means it.
   * @param {T | null | undefined} value
   */
  set(value) {
    const text = this.#text(value);
    const typing = this.unread || (document.activeElement === this.input && this.input.value !== "");
    const isKnown = text === this.#written || text === this.#sent;
    this.#written = text;
    if (isKnown && typing) return;
    this.#sent = null;
    const own = this.value;
    this.show(own !== undefined && this.#notation.write(own) === text ? this.input.value : text);
  }

  /**
   * The same, whatever it holds.
   * @param {T | null | undefined} value
   */
  reset(value) {
    [this.#written, this.#sent] = [this.#text(value), null];
    this.show(this.#written);
  }

  /** @param {T | null | undefined} value */
  #text(value) {
    return value == null ? "" : this.#notation.write(value);
  }

  /** @returns {{ value?: T, problem?: string }} */
  #read() {
    try {
      return this.input.value.trim() ? { value: this.#notation.read(this.input.value) } : {};
    } catch (error) {
      return { problem: /** @type {Error} */ (error).message };
    }
  }

  #explain() {
    const { value, problem } = this.#read();
    const understood = value !== undefined && this.#notation.echoes ? this.#notation.write(value) : this.input.value;
    const echo =
      spelled(understood) === spelled(this.input.value)
        ? ""
        : `Read as ${understood.replace(/\d\.\d{9,}(e-?\d+)?/g, (long) => String(+Number(long).toPrecision(7))).slice(0, 200)}`;
    this.unread = problem !== undefined;
    this.input.classList.toggle("unread", this.unread);
    this.input.ariaInvalid = this.unread ? "true" : null;
    const textContent = problem ? `${problem[0].toUpperCase()}${problem.slice(1)}.` : echo;
    Object.assign(this.#note, { textContent, hidden: !textContent, role: this.unread ? "alert" : null });
    this.#note.classList.toggle("problem", this.unread);
  }
}

/**
 * Whether a box within `element` cannot be read. It then takes the focus, since nothing may run on its old value.
 * @param {Element} element
 */
export function pointAtUnread(element) {
  const input = /** @type {HTMLElement | null} */ (element.querySelector(".unread"));
  for (let above = input?.closest("details"); above; above = above.parentElement?.closest("details")) above.open = true;
  input?.focus();
  return Boolean(input);
}
