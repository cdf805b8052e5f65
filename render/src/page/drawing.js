// The tree as linguists draw it, with a folded subtree as a triangle over its text.
//
// Each drawn item has a *figure*. Every subtree has an upright band of its own, as in `tidy.rs`.

const [LEVEL, CLEARANCE, BAND_GAP, MARGIN] = [52, 13, 14, 30];
const FONTS = { rule: "bold 16px", word: "italic 16px", aside: "12px" };

class Drawing {
  #element = byId("tree");
  #ruler = document.createElement("canvas").getContext("2d");
  #family = getComputedStyle(document.body).fontFamily;
  #figures = new Map();
  #size = [1, 1];

  constructor(parse) {
    this.parse = parse;
    new ResizeObserver(() => this.#scale()).observe(byId("picture"));
  }

  /** The item that an event happened to. */
  itemAt(event) {
    return event.target.closest("[role=treeitem]")?.item;
  }

  draw(folds) {
    const figures = this.#figuresOf(folds);
    const [width, baseline] = layOut(figures);
    const edges = figures.flatMap(({ x, y, below }) =>
      below.map((child) => `M${x},${y + CLEARANCE} ${child.x},${child.y - CLEARANCE}`),
    );
    this.#element.replaceChildren(svg("path", { class: "edges", d: edges.join("") }));
    figures.forEach((figure, index) => this.#element.append(treeItem(figure, index, baseline)));
    this.#figures = new Map(figures.map((figure) => [figure.item, figure]));
    this.#size = [width + 2 * MARGIN, baseline + 2 * MARGIN];
    this.#element.setAttribute("viewBox", [-MARGIN, -MARGIN, ...this.#size].join(" "));
    this.#scale();
  }

  select(item) {
    for (const { item: other, element } of this.#figures.values()) {
      element.setAttribute("aria-selected", other === item);
    }
    const { element } = this.#figures.get(item);
    this.#element.setAttribute("aria-activedescendant", element.id);
    scrollWithin(byId("scroller"), element.querySelector("rect"));
  }

  /** Lights the words within an item's span. */
  light(span) {
    for (const { item, element } of this.#figures.values()) {
      const isWithin = span.start <= item.start && item.end <= span.end;
      element.classList.toggle("lit", item === span || (isWithin && item.start < item.end));
    }
  }

  /** Fits the drawing to its pane, as far as it stays easy to read. */
  #scale() {
    const [pane, [width, height]] = [byId("picture"), this.#size];
    const fit = Math.min(pane.clientWidth / width, pane.clientHeight / height) * 0.99;
    const scale = Math.min(Math.max(fit, 0.75), 1.5);
    fill(this.#element, { width: width * scale, height: height * scale }, []);
  }

  /** The figures in preorder. */
  #figuresOf(folds) {
    const figures = [];
    const next = [{ item: folds.top, depth: 0, position: 1, siblings: 1 }];
    while (next.length) {
      const figure = next.pop();
      const { item, depth } = figure;
      const children = folds.isOpen(item) ? (item.below ?? []) : [];
      const place = { depth: depth + 1, siblings: children.length };
      figure.below = children.map((child, index) => ({ item: child, position: index + 1, ...place }));
      figures.push(Object.assign(figure, this.#texts(item, children.length > 0)));
      next.push(...figure.below.toReversed());
    }
    return figures;
  }

  #texts(item, isOpen) {
    const text = this.parse.text(item);
    const name = oneLine(item.label?.name ?? item.range ?? this.parse.forest.terminals[item.terminal]);
    const isFolded = !isOpen && item.below?.length > 0;
    const word = !item.below ? oneLine(text) : isFolded ? phrase(text, 22) : text ? "" : "ε";
    const font = item.label ? "rule" : "aside";
    const [nameWidth, wordWidth] = [this.#width(name, font), this.#width(word, "word")];
    const spoken = `${name} ${item.below ? phrase(text, 60) : word}`.trim();
    return { name, word: isOpen ? "" : word, font, isFolded, nameWidth, wordWidth, spoken };
  }

  #width(text, font) {
    this.#ruler.font = `${FONTS[font]} ${this.#family}`;
    return Math.ceil(this.#ruler.measureText(text).width);
  }
}

/** Gives each figure its `x` and `y`. Returns the width, and the height of the line of words. */
function layOut(figures) {
  const levels = [0];
  for (const figure of figures.toReversed()) {
    const { below, depth } = figure;
    let width = -BAND_GAP;
    for (const child of below) {
      child.x = width + BAND_GAP + child.left;
      width = child.x + child.right;
    }
    const centre = below.length === 3 ? below[1].x : below.length && (below[0].x + below.at(-1).x) / 2;
    for (const child of below) child.x -= centre;
    const half = Math.max(figure.nameWidth + 10, figure.wordWidth) / 2;
    [figure.left, figure.right] = [Math.max(half, centre), Math.max(half, width - centre)];
    if (below.length || (figure.name && (figure.word || figure.isFolded))) {
      const rise = Math.min(0.4 * Math.max(0, ...below.map((it) => Math.abs(it.x))), 2 * LEVEL);
      levels[depth + 1] = Math.max(levels[depth + 1] ?? LEVEL, rise);
    }
  }
  for (let depth = 1; depth < levels.length; depth++) levels[depth] += levels[depth - 1];
  figures[0].x = figures[0].left;
  for (const figure of figures) {
    figure.y = levels[figure.depth];
    for (const child of figure.below) child.x += figure.x;
  }
  return [figures[0].left + figures[0].right, levels.at(-1)];
}

function treeItem(figure, index, baseline) {
  const { item, x, y, name, word } = figure;
  const [top, foot] = [name ? y + CLEARANCE : y - CLEARANCE, baseline - CLEARANCE];
  const [middle, width] = name ? [y, figure.nameWidth + 14] : [baseline, figure.wordWidth + 12];
  const half = Math.max(figure.wordWidth, 16) / 2;
  const triangle = `M${x},${top} ${x - half},${foot} ${x + half},${foot}Z`;
  const parts = [
    figure.isFolded && svg("path", { class: "triangle", d: triangle }),
    !figure.isFolded && word && svg("path", { d: `M${x},${top}V${foot}` }),
    svg("rect", { x: x - width / 2, y: middle - 12, width, height: 24, rx: 6 }),
    name && svg("text", { class: figure.font, x, y }, name),
    word && svg("text", { class: "word", x, y: baseline }, word),
  ];
  const attributes = {
    id: `item-${index}`,
    role: "treeitem",
    class: item.places ? "ambiguous" : undefined,
    "aria-label": figure.spoken + (item.places ? ", ambiguous" : ""),
    "aria-level": figure.depth + 1,
    "aria-posinset": figure.position,
    "aria-setsize": figure.siblings,
    "aria-expanded": item.below?.length ? !figure.isFolded : undefined,
  };
  figure.element = Object.assign(svg("g", attributes, ...parts.filter(Boolean)), { item });
  return figure.element;
}

