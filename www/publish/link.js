// A page's link, and whether it fits.

import { count } from "../page/format.js";
import { call } from "../work/pool.js";
import { sent } from "./draft.js";

/** @param {import("./draft.js").Page} page With all of its models. */
export async function linkOf(page) {
  const { link, length, longest } = await call("page_link", sent(page));
  if (link) {
    const note = `It fits in a link, of ${count(link.length)} characters. Some chat programs cut long ones.`;
    return { link: `${location.origin}${location.pathname}#published/${link}`, note };
  }
  const needs = length ? `${count(length)} characters` : "far more";
  const remedy = "Download the site, or take out a recording, a large model or a slider.";
  return {
    link: null,
    note: `It does not fit in a link, which holds ${count(longest)} characters: it needs ${needs}. ${remedy}`,
  };
}
