// Which part of the tree is drawn: the item at the top, and which items beneath it are open.

/** How much unfolding adds unasked: a width in characters, and levels. */
const ROOM = {
  whole: { width: Infinity, levels: 24 },
  ample: { width: 130, levels: 10 },
  modest: { width: 50, levels: 4 },
  none: { width: 0, levels: 0 },
};
/** The most levels between the top and an item that is asked for. */
const MOST_LEVELS = 26;
/** Beyond this many open items, jumping to another folds them all. */
const MOST_OPEN = 250;

class Folds {
  top = null;
  #open = new Set();
  /** What the reader folded stays folded until it is asked for. */
  #closed = new Set();

  isOpen(item) {
    return this.#open.has(item);
  }

  close(item) {
    this.#open.delete(item);
    this.#closed.add(item);
  }

  /** Opens an item, and its descendants level by level while there is room. */
  open(item, { width, levels }) {
    const widthOf = ({ start, end }) => Math.min(Math.max(end - start, 7), 22) + 2;
    this.#closed.delete(item);
    const next = [[item, 0]];
    for (const [current, level] of next) {
      if (!current.below?.length || this.#closed.has(current)) continue;
      const more = current.below.reduce((sum, child) => sum + widthOf(child), -widthOf(current));
      if (level > 0 && !this.isOpen(current) && (more > width || level >= levels)) continue;
      width -= more;
      this.#open.add(current);
      for (const child of current.below) next.push([child, level + 1]);
    }
  }

  /** Opens the way to an item. If that is long, the drawing starts a little above the item. */
  reveal(item) {
    const path = [item];
    while (path.length <= MOST_LEVELS && path.at(-1) !== this.top && path.at(-1).above) {
      path.push(path.at(-1).above);
    }
    const isHidden = path.at(-1) !== this.top || path.slice(1).some((it) => !this.isOpen(it));
    if (!isHidden) return;
    if (path.at(-1) !== this.top && path.at(-1).above) path.length = 5;
    if (this.#open.size > MOST_OPEN) this.#open.clear();
    this.top = path.at(-1);
    for (const ancestor of path.slice(1)) {
      this.#closed.delete(ancestor);
      this.#open.add(ancestor);
    }
  }
}

