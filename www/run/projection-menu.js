// The choice of how paths are looked at: along a body's axes, against time, or in any coordinates.

import { menu } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { freeProjection, projectionOf, projections } from "./paths.js";

/** @import { Scene } from "../types.js" */

/** A longer list of coordinates is no help. */
const MOST = 64;
const AXES = ["First axis", "Second axis", "Third axis"];

export class ProjectionMenu {
  element = h("div", { class: "controls projection" });
  #built = "";
  /** @type {import("../page/controls.js").Control<string>[]} */
  #menus = [];
  #chosen = "";

  /**
   * @param {(projection: string) => void} onChange
   * @param {2 | 3} [size] Offers only flat views, or only views of space.
   */
  constructor(onChange, size) {
    this.onChange = onChange;
    this.size = size;
  }

  /** @type {(space: Scene["space"], wanted: string) => void} */
  show(space, wanted) {
    const [{ names, bodies }, size] = [space, this.size ?? 3];
    const chosen = (this.#chosen = projectionOf(space, wanted, this.size));
    const free = chosen.startsWith("q") ? chosen.slice(1).split("-") : [];
    const key = JSON.stringify([space, free.length]);
    if (key !== this.#built) {
      const choices = projections(space, this.size);
      const isOneBody = bodies.length === 1 && bodies[0].length === names.length;
      if ((names.length >= size && names.length <= MOST && !isOneBody) || free.length)
        choices.push(["q", size === 3 ? "Any three coordinates (3-D)" : "Any two coordinates"]);
      const focused = this.element.contains(document.activeElement);
      const main = menu("Projection", choices, (one) => this.onChange(one === "q" ? freeProjection(size) : one));
      const all = names.map((name, i) => /** @type {[string, string]} */ ([String(i), name]));
      this.#menus = [main, ...free.map((_, axis) => menu(AXES[axis], all, (i) => this.#turn(axis, i)))];
      fill(
        this.element,
        this.#menus.slice(choices.length > 1 ? 0 : 1).map(({ element }) => element),
      );
      if (focused) this.element.querySelector("select")?.focus();
    }
    this.#built = key;
    [free.length ? "q" : chosen, ...free].forEach((value, i) => this.#menus[i].set(value));
  }

  /** A coordinate that is on another axis changes places. @type {(axis: number, coordinate: string) => void} */
  #turn(axis, coordinate) {
    const before = this.#chosen.slice(1).split("-");
    const after = before.map((own, i) => (i === axis ? coordinate : own === coordinate ? before[axis] : own));
    this.onChange(`q${after.join("-")}`);
  }
}
