// The view in which an author writes their page, and gets it as a link or as a site.

import { pointAtUnread } from "../page/box.js";
import { button, offerText } from "../page/controls.js";
import { fill, h, loadStyle } from "../page/dom.js";
import { download, picker } from "../page/files.js";
import { notify } from "../page/notice.js";
import { go } from "../page/state.js";
import { sentence } from "../run/provenance.js";
import { stemOf } from "../sweep/files.js";
import { counted } from "../sweep/words.js";
import { loadPace, timeOf } from "../work/pace.js";
import { call } from "../work/pool.js";
import { wasCancelled } from "../work/thread.js";
import { Batch } from "./batch.js";
import { addResult } from "./collect.js";
import { emptyPage, keepDraft, keepWords, loadDraft, sent, tabs } from "./draft.js";
import { linkOf } from "./link.js";
import { missingModels, trainMissing } from "./models.js";
import { partForm } from "./part-form.js";
import { siteOf } from "./site.js";
import { LONGEST, textBox } from "./text-box.js";

/** @import { Page } from "./draft.js" */
/** @import { Edition, Outline, PagePart } from "../types.js" */

/** Milliseconds without a keystroke after which the link is measured. */
const PAUSE = 400;
/** As in src/publication/archive.rs, with room for the release's own files. */
const MOST_MEGABYTES = 80;

let draft = emptyPage();
/** The last that was sound of each part, so that one at fault keeps its form. @type {WeakMap<PagePart, Outline>} */
const outlines = new WeakMap();
let [timer, turn] = [0, 0];
/** @type {Batch | null} */
let batch = null;

const [words, forms] = [h("div", { class: "stack" }), h("div", { class: "stack parts" })];
const [note, bar] = [
  h("p", { class: "fit", role: "status" }),
  h("progress", { "aria-label": "Progress", hidden: true }),
];
const stop = Object.assign(
  button("Stop", () => batch?.stop()),
  { hidden: true },
);
const outputs = [
  button("Preview", () => deliver(async () => go("published", { enclosed: "draft" })), "primary"),
  button("Get the link", () => deliver(offerLink)),
  button("Download the site", () => deliver(saveSite)),
];

/** @type {(text: string, isProblem?: boolean) => void} */
function say(text, isProblem = false) {
  note.textContent = text;
  note.classList.toggle("problem", isProblem);
}

/** With the field at fault under the name that the form has for it. @param {unknown} error */
const inWords = (error) =>
  sentence(
    /** @type {Error} */ (error).message.replace(
      /^parts\[(\d+)\]\.?([a-z]*)\S*:/,
      (_, i, key) => `Result ${+i + 1}${key && `, ${key}`}:`,
    ),
  );

/** Checks the draft, and says whether it fits in a link. @param {boolean} rebuild Whether its forms are to follow. */
async function check(rebuild) {
  const [mine, { parts }] = [++turn, draft.document];
  try {
    // Words that are too long must not keep the forms from showing, in which they can be shortened.
    const bare = parts.map((part) => ({
      ...part,
      heading: "",
      text: "",
      figures: part.figures.map((own) => ({ ...own, caption: "" })),
      sliders: part.sliders.map((own) => ({ ...own, range: null })),
    }));
    const outline = (/** @type {PagePart[]} */ parts) =>
      call("page_outlines", sent({ ...draft, document: { ...emptyPage().document, parts } }));
    try {
      (await outline(bare)).forEach((own, i) => outlines.set(parts[i], own));
    } catch (error) {
      // Neither must too many sliders.
      const unmoved = bare.map((part) => ({ ...part, sliders: [] }));
      (await outline(unmoved)).forEach((own, i) => outlines.set(parts[i], own));
      throw error;
    } finally {
      if (rebuild && parts === draft.document.parts) buildForms();
    }
    const missing = parts.flatMap((part) => missingModels(/** @type {Outline} */ (outlines.get(part))));
    const training = () =>
      `Its sliders need ${counted(missing.length, "more model")}. Training takes ${timeOf(...missing.map(({ effort }) => effort))}, and begins with any of these buttons.`;
    const text = missing.length ? training() : parts.length ? (await linkOf(draft)).note : "";
    if (mine === turn && !batch) say(text);
  } catch (error) {
    if (mine === turn) say(inWords(error), true);
  }
}

function onWords() {
  keepWords(draft);
  clearTimeout(timer);
  timer = window.setTimeout(check, PAUSE, false);
}

/** @param {PagePart[]} parts */
async function setParts(parts) {
  draft.document.parts = parts;
  await keepDraft(draft);
  await check(true);
}

function buildForms() {
  const controls = () =>
    [...forms.querySelectorAll("section")].map((form) => [...form.querySelectorAll("input, button")]);
  const nameOf = (/** @type {Element} */ control) => control.closest("label")?.textContent ?? control.ariaLabel;
  const focused = controls().map((all) => all.filter((control) => control === document.activeElement).map(nameOf)[0]);
  const [page, { parts }] = [draft, draft.document];
  const made = parts.flatMap((part, i) => {
    const remove = () => {
      setParts(parts.filter((other) => other !== part));
      const undo = () => page === draft && setParts(draft.document.parts.toSpliced(i, 0, part));
      notify(`Result ${i + 1} is removed.`, { label: "Undo", run: undo });
    };
    const up = i > 0 && (() => setParts(parts.toSpliced(i - 1, 2, part, parts[i - 1])));
    const [outline, onChoice] = [outlines.get(part), () => (keepWords(draft), check(true))];
    return outline ? partForm(part, outline, i + 1, { onWords, onChoice, up, remove }) : [];
  });
  const places = [
    ["lab", "the lab"],
    ["own", "Yours"],
    ["sweep", "Sweeps"],
  ].map(([id, name]) => h("a", { href: `#${id}` }, name));
  const more = h(
    "p",
    { class: "muted more" },
    `To add ${parts.length ? "another" : "a"} result, press “Publish” under it in `,
    places[0],
    ", ",
    places[1],
    " or ",
    places[2],
    ".",
  );
  fill(forms, made, more);
  controls().forEach((all, i) =>
    /** @type {HTMLElement | undefined} */ (
      all.find((control) => focused[i] && nameOf(control) === focused[i])
    )?.focus(),
  );
}

/** @param {Page} page */
function show(page) {
  const { document } = (draft = page);
  fill(
    words,
    textBox("Title", document, "title", onWords),
    textBox("Authors", document, "authors", onWords),
    textBox("Text", document, "text", onWords, { rows: 5, longest: LONGEST.text }),
    h(
      "p",
      { class: "note" },
      "An empty line begins a paragraph. Formulas are LaTeX: $E = mc^2$ in a line, or $$E = mc^2$$ on their own.",
    ),
  );
  return check(true);
}

/** Trains what is missing, and then hands the page over. @param {() => Promise<unknown>} give */
async function deliver(give) {
  if (batch || pointAtUnread(forms)) return;
  batch = new Batch((value, max) => {
    if (max) say(`Training ${counted(max, "model")} for the sliders`);
    Object.assign(bar, { hidden: (stop.hidden = !max), max, value });
  });
  forms.inert = true;
  try {
    await trainMissing(draft, batch).finally(() => keepDraft(draft));
    stop.hidden = true;
    await give();
  } catch (error) {
    if (!wasCancelled(error)) notify(inWords(error));
  }
  [batch, bar.hidden, stop.hidden, forms.inert] = [null, true, true, false];
  await check(false);
}

async function offerLink() {
  const { link, note } = await linkOf(draft);
  if (link) offerText("A link to your page", link);
  else notify(note);
}

async function saveSite() {
  say("Drawing the figures and packing the site");
  bar.hidden = false;
  bar.removeAttribute("value");
  download(`${stemOf(draft.document.title, "page")}.zip`, await siteOf(draft), "application/zip");
}

/** @type {(page: Page, what: string) => Promise<void>} */
async function swap(page, what) {
  batch?.stop();
  const before = draft;
  await keepDraft(page);
  await show(page);
  const { title, text, parts } = before.document;
  const undo = { label: "Undo", run: () => keepDraft(before).then(() => show(before)) };
  if (title || text || parts.length) notify(`${what} has replaced your draft.`, undo);
}

/** Puts a view's result at the end of the draft. @param {import("./collect.js").Result} result */
export async function add(result) {
  await addResult(draft, result);
  await setParts(draft.document.parts);
  go("publish");
  if (draft.document.parts.length > 1) forms.querySelector("section:last-of-type")?.scrollIntoView();
}

/** Makes a published page the draft. @param {Edition} edition */
export async function replace({ document, files }) {
  await swap({ document: structuredClone(document), files: new Map(files) }, "The published page");
  go("publish");
}

/** @param {File} file A site's zip archive. */
export async function openSite(file) {
  if (file.size > MOST_MEGABYTES * 2 ** 20)
    throw new Error(`${file.name} is larger than ${MOST_MEGABYTES} MB, the most for a published site.`);
  await replace(await call("page_open", { source: { archive: new Uint8Array(await file.arrayBuffer()) } }));
}

/** @param {HTMLElement} element */
export async function mount(element) {
  const styles = ["./editor.css", "./article.css"].map((name) => loadStyle(new URL(name, import.meta.url)));
  await Promise.all([...styles, loadPace()]);
  const example = h("a", { href: "#published/dipole" }, "an example");
  const afresh = button("Start afresh", () => swap(emptyPage(), "An empty page"));
  element.append(
    h("h1", {}, "Publish"),
    h(
      "p",
      { class: "lede" },
      "Your results and your words, as a page that opens at once and whose figures are live. See ",
      example,
      ". The draft stays in this browser; nothing is uploaded.",
    ),
    h("div", { class: "stack draft" }, words, forms, h("div", { class: "controls" }, picker(), afresh)),
    h("div", { class: "deliver" }, h("div", { class: "controls" }, outputs, bar, stop), note),
  );
  tabs.addEventListener("message", async () => batch ?? show(await loadDraft()));
  await show(await loadDraft());
}
