// One tree of the forest, which the reader changes a choice at a time.
//
// A node of that tree is an *item*. A leaf has a `terminal`. Any other item has the number of its
// forest `node`, the `choice` among that node's derivations, its `children` and, unless the node is
// partial, a `label`. Choices belong to items, so a reader can go round a cycle any number of times.

/** Empty rules can make a tree exponentially larger than its forest. */
const MOST_EMPTY_ITEMS = 100_000;

class Parse {
  constructor(forest) {
    this.forest = forest;
    this.reset();
  }

  /** Goes back to the first tree. */
  reset() {
    const choices = this.forest.first.values();
    this.root = this.#item(0, null);
    this.isCut = false;
    this.#grow(this.root, () => choices.next().value, new Map(), Infinity);
  }

  /** Gives an item another derivation. Subtrees that both readings have keep their choices. */
  pick(item, choice) {
    const spare = new Map();
    const next = [...item.children];
    for (const old of next) {
      if (!old.children || old.start === old.end) continue;
      if (old.node !== item.node && !spare.has(old.node)) spare.set(old.node, old);
      for (const child of old.children) next.push(child);
    }
    const choose = (other) => (other === item ? choice : this.node(other).fallback);
    this.#grow(item, choose, spare, MOST_EMPTY_ITEMS);
  }

  node(item) {
    const [, , fallback, leftOut, derivations] = this.forest.nodes[item.node];
    return { fallback, leftOut, derivations };
  }

  isAmbiguous(item) {
    const { derivations, leftOut } = this.node(item);
    return derivations.length + leftOut > 1;
  }

  text(item) {
    return this.forest.text.slice(item.start, item.end);
  }

  /** A copy of an item with this derivation, whose children have labels but no children. */
  preview(item, choice) {
    const copy = this.#item(item.node, null);
    this.#derive(copy, choice);
    for (const child of copy.children.filter((it) => it.node !== undefined)) {
      child.label = this.forest.labels[this.node(child).derivations[0][0]];
    }
    return copy;
  }

  #item(child, parent) {
    if (Array.isArray(child)) return { terminal: child[0], start: child[1], end: child[2], parent };
    const [start, end] = this.forest.nodes[child];
    return { node: child, start, end, parent, choice: 0, label: undefined, children: [] };
  }

  #derive(item, choice) {
    const derivation = this.node(item).derivations[choice];
    item.choice = choice;
    item.label = this.forest.labels[derivation[0]];
    item.children = derivation.slice(1).map((child) => this.#item(child, item));
  }

  /** Builds the subtree of `top`, asking `choose` in preorder and reusing `spare` subtrees. */
  #grow(top, choose, spare, emptyItems) {
    const next = [top];
    while (next.length) {
      const item = next.pop();
      if (item.start === item.end && emptyItems-- <= 0) {
        item.label = this.forest.labels[this.node(item).derivations[0][0]];
        this.isCut = true;
        continue;
      }
      this.#derive(item, this.node(item).derivations.length > 1 ? choose(item) : 0);
      for (let index = item.children.length - 1; index >= 0; index--) {
        const child = item.children[index];
        if (spare.has(child.node)) {
          item.children[index] = Object.assign(spare.get(child.node), { parent: item });
        } else if (child.children) {
          next.push(child);
        }
      }
    }
  }
}

