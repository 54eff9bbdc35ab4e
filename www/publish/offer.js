// The way from a view's result to the page that its visitor is writing.

import { button } from "../page/controls.js";
import { h } from "../page/dom.js";
import { notify } from "../page/notice.js";
import { moduleOf } from "../page/places.js";

/** @param {() => import("./collect.js").Result} collect Gives the result that is on show. */
export function publishing(collect) {
  const publish = button("Publish", async () => {
    publish.disabled = true;
    try {
      const result = collect();
      await (await moduleOf("publish")).add(result);
    } catch (error) {
      notify(error);
    }
    publish.disabled = false;
  });
  const words = h(
    "p",
    { class: "muted" },
    "Adds this result to ",
    h("a", { href: "#publish" }, "a page of your own"),
    ", to share as a link or a site.",
  );
  return h("div", { class: "controls publishing" }, publish, words);
}
