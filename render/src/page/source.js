// The input, with a line beneath each ambiguous span. Of a long input, one window is in the page.

const WINDOW = 3000;
/** Spans nest too deeply to mark them all: the outermost are marked, and this many of the innermost. */
const INNER_LANES = 3;

class Source {
  #element = byId("input");
  #pieces = [];
  #from = 0;
  #lit = { start: 0, end: -1 };

  constructor(text) {
    this.text = text;
    this.#element.classList.toggle("long", text.length > 240 || text.trim().includes("\n"));
  }

  /** The innermost marked place that an event happened to, or else the leaf. */
  itemAt(event) {
    const { target } = event;
    return { place: target.closest("mark")?.place, leaf: target.leaf };
  }

  draw(view, current) {
    const { text } = this;
    const [from, to] = [this.#from, Math.min(this.#from + WINDOW, text.length)].map((it) => boundary(text, it));
    const clip = (offset) => Math.min(Math.max(offset, from), to);
    const inWindow = ({ start, end }) => (start === end ? clip(start) === start : clip(start) < clip(end));
    const marks = marksOf(view.places.filter(inWindow), current);
    const leaves = view.leaves.filter((leaf) => clip(leaf.start) < clip(leaf.end)).reverse();
    const turn = (by) => () => {
      this.#from = Math.max(0, this.#from + by);
      this.draw(view, current);
      this.#element.scrollTop = by > 0 ? 0 : this.#element.scrollHeight;
      this.#element.focus();
    };

    this.#pieces = [];
    this.#element.replaceChildren();
    if (from > 0) this.#element.append(button(`${counted(from, "character")} before`, turn(-WINDOW)));
    const open = [{ element: this.#element, end: to }];
    let at = from;
    const write = (until) => {
      while (at < until) {
        const leaf = leaves.at(-1)?.start <= at ? leaves.pop() : undefined;
        const end = Math.min(until, leaf?.end ?? leaves.at(-1)?.start ?? until);
        if (leaf?.end > end) leaves.push(leaf);
        const piece = Object.assign(html("span", {}, visible(text.slice(at, end))), { leaf, at, end });
        this.#pieces.push(piece);
        open.at(-1).element.append(piece);
        at = end;
      }
    };
    const closeBefore = (offset) => {
      for (; open.length > 1 && open.at(-1).end <= offset; open.pop()) write(open.at(-1).end);
      write(offset);
    };
    for (const { place, lane } of marks) {
      closeBefore(clip(place.start));
      const attributes = { class: place === current ? "current" : undefined, style: `--lane: ${lane}` };
      const element = Object.assign(html("mark", attributes), { place });
      open.at(-1).element.append(element);
      open.push({ element, end: clip(place.end) });
    }
    closeBefore(to);
    if (to < text.length) {
      this.#element.append(button(`${counted(text.length - to, "character")} after`, turn(WINDOW)));
    }
    if (!text) this.#element.append(html("i", { class: "note" }, "The input is empty."));
    this.#element.style.setProperty("--lanes", marks.reduce((most, it) => Math.max(most, it.lane), 0));
    this.light(this.#lit);
  }

  /** Moves the window to the start of an item, unless some of the item is in it. */
  follow({ start, end }) {
    if (end > this.#from && start < this.#from + WINDOW) return;
    this.#from = Math.max(0, Math.min(start - WINDOW / 3, this.text.length - WINDOW));
  }

  light(span) {
    this.#lit = span;
    for (const piece of this.#pieces) {
      piece.classList.toggle("lit", span.start <= piece.at && piece.end <= span.end);
    }
  }

  scrollTo({ start }) {
    const piece = this.#pieces.find((it) => it.end > start);
    if (piece) scrollWithin(this.#element, piece);
  }
}

/** The places to mark, outer ones first, each with a lane beneath those of the places within it. */
function marksOf(places, current) {
  const isMarked = ({ place, lane, outer }) => lane <= INNER_LANES || !outer || place === current;
  return nested(nested(places).filter(isMarked).map((mark) => mark.place));
}

function nested(places) {
  const open = [];
  const marks = places.map((place) => {
    while (open.at(-1)?.place.end <= place.start) open.pop();
    open.push({ place, lane: 1, outer: open.at(-1) });
    return open.at(-1);
  });
  for (const { outer, lane } of marks.toReversed()) {
    if (outer) outer.lane = Math.max(outer.lane, lane + 1);
  }
  return marks;
}

