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
import { emptyPage, keepDraft, keepWords, loadDraft, movedInto, sent, tabs } from "./draft.js";
import { linkOf } from "./link.js";
import { missingModels, trainMissing } from "./models.js";
import { PartList } from "./part-list.js";
import { siteOf } from "./site.js";
import { LONGEST, textBox } from "./text-box.js";

/** @import { Page } from "./draft.js" */
/** @import { Edition, PagePart } from "../types.js" */

/** Milliseconds without a keystroke after which the link is measured. */
const PAUSE = 400;
/** As in src/publication/archive.rs, with room for the release's own files. */
const MOST_MEGABYTES = 80;

let draft = emptyPage();
let [timer, turn] = [0, 0];
/** @type {Batch | null} */
let batch = null;
/** Whether another tab has changed the draft while this one was at work on it. */
let isOvertaken = false;

const words = h("div", { class: "stack" });
const list = new PartList(actionsFor);
const forms = list.element;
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
  if (rebuild) await list.show(draft);
  try {
    const missing = (await call("page_outlines", sent(draft))).flatMap(missingModels);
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

/** @type {(index: number) => import("./part-form.js").Actions} */
function actionsFor(index) {
  const [{ files }, { parts }] = [draft, draft.document];
  const part = parts[index];
  const undo = () => setParts(draft.document.parts.toSpliced(index, 0, movedInto(draft, part, files)));
  return {
    onWords,
    onChoice: () => (keepWords(draft), check(true)),
    up: index > 0 && (() => setParts(parts.toSpliced(index - 1, 2, part, parts[index - 1]))),
    remove() {
      setParts(draft.document.parts.filter((other) => other !== part));
      notify(`Result ${index + 1} is removed.`, { label: "Undo", run: undo });
    },
  };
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
      "An empty line begins a paragraph. Formulas are LaTeX: $E = mc^2$ in a line, or $$E = mc^2$$ on their own, with no space inside a single $.",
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
    const page = draft;
    await trainMissing(page, batch).finally(() => page === draft && !isOvertaken && keepDraft(page));
    if (isOvertaken) throw new Error("another tab has changed the draft meanwhile. Look it over, and press again");
    stop.hidden = true;
    await give();
  } catch (error) {
    if (!wasCancelled(error)) notify(inWords(error));
  }
  [batch, bar.hidden, stop.hidden, forms.inert] = [null, true, true, false];
  await (isOvertaken ? show(await loadDraft()) : check(false));
  isOvertaken = false;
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

/** @param {Page} page */
const isEmpty = ({ document: { title, text, parts } }) => !title && !text && !parts.length;

/** @type {(page: Page, what: string) => Promise<void>} */
async function swap(page, what) {
  batch?.stop();
  const before = draft;
  await keepDraft(page);
  await show(page);
  const undo = { label: "Undo", run: () => swap(before, "The earlier draft") };
  if (!isEmpty(before)) notify(`${what} has replaced your draft.`, undo);
}

/** Puts a view's result at the end of the draft. @param {import("./collect.js").Result} result */
export async function add(result) {
  const reports = (/** @type {{ report: object }[]} */ runs = []) => JSON.stringify(runs.map(({ report }) => report));
  const isThere = !result.sweep && draft.document.parts.some(({ runs }) => reports(runs) === reports(result.runs));
  if (isThere) return (go("publish"), notify("That result is in your draft already."));
  await addResult(draft, result);
  await setParts(draft.document.parts);
  go("publish");
  if (draft.document.parts.length > 1) forms.querySelector("section:last-of-type")?.scrollIntoView();
}

/** Makes a published page the draft. It asks first where that would lose one. @param {Edition} edition */
export async function replace({ document, files }) {
  const run = () =>
    swap({ document: structuredClone(document), files: new Map(files) }, "The published page").then(() =>
      go("publish"),
    );
  if (isEmpty(draft)) return run();
  notify("You have a draft, which a copy of that page would replace.", { label: "Replace it", run });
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
  tabs.addEventListener("message", async () => (batch ? (isOvertaken = true) : show(await loadDraft())));
  await show(await loadDraft());
}
