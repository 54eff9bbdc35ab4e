// Builds elements. Strings always become text, never markup.

/** @typedef {Node | string | number | null | undefined | false} Child */

/**
 * An element. An attribute `onNAME` is a listener; `true` is an empty attribute; `false` and `null` are none.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | null | undefined | ((event: PointerEvent & KeyboardEvent & { target: HTMLInputElement }) => unknown)>} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
  const present = children.flat().filter((child) => child != null && child !== false);
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : String(child))));
}

/**
 * Text in which `_{…}` is a subscript and `^{…}` a superscript, as in figures.
 * @param {string} text
 * @returns {Child[]}
 */
export function rich(text) {
  return text
    .split(/([_^]\{[^}]*\})/)
    .map((part, i) => (i % 2 ? h(part[0] === "_" ? "sub" : "sup", {}, part.slice(2, -1)) : part));
}

/**
 * The same text for a screen reader or a CSV header.
 * @param {string} text
 */
export function plain(text) {
  return text.replace(/_\{([^}]*)\}/g, "_$1").replace(/\^\{([^}]*)\}/g, "^$1");
}

let ids = 0;

/** An id that no other element has. */
export function uniqueId() {
  return `element-${++ids}`;
}

/** @type {Map<string, Promise<unknown>>} */
const styles = new Map();

/**
 * Adds a style sheet to the page.
 * @param {URL} url
 * @returns {Promise<unknown>} Settles when it applies.
 */
export function loadStyle(url) {
  const loading =
    styles.get(url.href) ??
    new Promise((resolve) => {
      document.head.append(h("link", { rel: "stylesheet", href: url.href, onload: resolve, onerror: resolve }));
    });
  styles.set(url.href, loading);
  return loading;
}

/**
 * Calls back whenever an element comes near the screen or leaves it.
 * @param {Element} element
 * @param {(near: boolean) => void} callback
 */
export function watchNear(element, callback) {
  const observer = new IntersectionObserver((entries) => callback(entries[entries.length - 1].isIntersecting), {
    rootMargin: "120px",
  });
  observer.observe(element);
  return observer;
}

/**
 * Calls back at most once a frame, however often the returned function is called.
 * @param {() => void} callback
 */
export function oncePerFrame(callback) {
  let asked = false;
  return () => {
    if (!asked) requestAnimationFrame(() => ((asked = false), callback()));
    asked = true;
  };
}
