// Making elements. Users' text enters the page only as text nodes and attribute values.

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS(byId("tree").namespaceURI, tag), attributes, children);

function button(text, action) {
  return Object.assign(html("button", { type: "button" }, text), { onclick: action });
}

const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** Writes control characters and marks that reorder text as escapes, but for line feeds and tabs. */
function visible(text) {
  const unseen = /[^\P{Cc}\n\t]|[\p{Bidi_Control}\u2028\u2029\ufeff\ufffe\uffff]/gu;
  const hex = (c) => `\\u{${c.codePointAt(0).toString(16)}}`;
  return text.replace(unseen, (c) => (c === "\r" ? "\\r" : hex(c)));
}

/** Moves an offset back if it would split a surrogate pair. */
const boundary = (text, offset) => offset - (text.codePointAt(offset - 1) > 0xffff ? 1 : 0);

/** A name or a word on one line. A long one loses its middle, between words if possible. */
function oneLine(text, longest = 40) {
  if (text.length > longest) {
    const head = text.slice(0, boundary(text, longest >> 1));
    const tail = text.slice(boundary(text, text.length - Math.floor(longest / 3)));
    const [end, start] = [head.lastIndexOf(" "), tail.indexOf(" ")];
    const before = end > head.length / 2 ? head.slice(0, end) : head;
    const after = start < tail.length / 2 ? tail.slice(start + 1) : tail;
    text = `${before.trimEnd()} … ${after.trimStart()}`;
  }
  const line = visible(text).replaceAll("\n", "\\n").replaceAll("\t", "\\t");
  return line.replace(/^ +| +$/g, (spaces) => "␣".repeat(spaces.length));
}

/** A stretch of the input with each run of white space as one space, in constant time. */
function phrase(text, longest) {
  const reach = 16 * longest;
  const ends = text.length > 2 * reach ? `${text.slice(0, reach)} … ${text.slice(-reach)}` : text;
  return oneLine(ends.replace(/\s+/g, " ").trim() || ends, longest);
}

/** Scrolls a pane, and never the page, until the start of an element is in view. */
function scrollWithin(pane, element) {
  const [outer, inner] = [pane.getBoundingClientRect(), element.getClientRects()[0]];
  const shift = (from, to, low, high) => (from < low || to > high ? (from + to - low - high) / 2 : 0);
  if (!inner) return;
  pane.scrollBy(
    shift(inner.left, inner.right, outer.left, outer.right),
    shift(inner.top, inner.bottom, outer.top, outer.bottom),
  );
}

