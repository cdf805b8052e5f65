// The tree as it is shown: partial nodes dissolved, and the rest shaped as the grammar asks.
//
// A shown item gets its shown children, `below`, its shown parent, `above`, and the ambiguous items
// that it stands for, `places`. Every item gets the shown item that stands for it, its `host`.

/** More children than this are gathered into groups of ten, and the groups likewise. */
const MOST_CHILDREN = 24;

/** Returns the shown root, and the leaves and the ambiguous items in the order of the input. */
function shape(parse, concrete) {
  const [order, leaves, shown] = [[], [], []];
  // An item to enter, or an item to leave and how many were shown when it was entered.
  const tasks = [parse.root];
  while (tasks.length) {
    const task = tasks.pop();
    if (Array.isArray(task)) {
      leave(...task, shown, concrete);
      continue;
    }
    order.push(task);
    task.host = task.places = task.above = null;
    if (task.children) {
      const children = ownChildren(task, order);
      if (task.label) hideLeaves(task.label, children, concrete, parse.forest);
      tasks.push([task, shown.length]);
      while (children.length) tasks.push(children.pop());
    } else {
      leaves.push(task);
      if (!task.isHidden) shown.push((task.host = task));
    }
  }

  // A forest node's span can begin with ignored text, but an item begins at its first leaf.
  for (const item of order.toReversed()) {
    item.start = item.children?.find((child) => child.start < child.end)?.start ?? item.start;
  }
  const places = [];
  for (const item of order) {
    item.host ??= item.parent.host;
    if (item.children && parse.isAmbiguous(item)) {
      places.push(item);
      (item.host.places ??= []).push(item);
    }
  }
  places.sort((a, b) => a.start - b.start || b.end - a.end);
  return { root: shown[0], leaves, places };
}

/** The children of an item, with those of partial ones in their place. Adds the partial to `order`. */
function ownChildren(item, order) {
  const children = [];
  const next = item.children.toReversed();
  while (next.length) {
    const child = next.pop();
    if (!child.children || child.label) {
      children.push(child);
      continue;
    }
    order.push(Object.assign(child, { host: null, owner: item }));
    for (const grandchild of child.children.toReversed()) next.push(grandchild);
  }
  return children;
}

/** The items shown from `mark` on are the children of `item`, which replaces them or is inlined. */
function leave(item, mark, shown, concrete) {
  const kind = !item.label ? "single" : concrete ? "keep" : item.label.shape;
  const isSingle = shown.length === mark + 1;
  const isTop = !item.parent || (!item.parent.parent && !item.parent.label);
  if ((kind === "inline" && !isTop) || (kind === "single" && isSingle)) {
    item.host = isSingle ? shown[mark] : null;
  } else {
    adopt(item, grouped(item, shown.splice(mark)));
    shown.push((item.host = item));
  }
}

function adopt(item, below) {
  item.below = below;
  for (const child of below) child.above = item;
}

/** Groups are kept by name, so that one stays folded or unfolded when a choice changes. */
function grouped(item, children) {
  const count = children.length;
  for (let size = 10; children.length > MOST_CHILDREN; size *= 10) {
    const members = children;
    children = Array.from({ length: Math.ceil(members.length / 10) }, (_, index) => {
      const range = `${index * size + 1}–${Math.min((index + 1) * size, count)}`;
      const group = ((item.groups ??= {})[`${size} ${range}`] ??= { range });
      adopt(group, members.slice(10 * index, 10 * index + 10));
      return Object.assign(group, { start: group.below[0].start, end: group.below.at(-1).end });
    });
  }
  return children;
}

/** Leaves that recovery has made are never hidden. */
function hideLeaves(label, children, concrete, { firstMissing }) {
  for (const child of children) {
    child.isHidden = !concrete && !label.states && label.hidden.includes(child.terminal);
  }
  if (concrete || !label.states) return;

  // The alternative hides a terminal in one place and keeps it in another, so its automaton must
  // tell. Where the children fit in several ways, the earlier leaves are kept.
  let threads = [{ state: 0 }];
  for (const child of children) {
    if (child.terminal === firstMissing - 1) continue;
    const letter = child.label?.letter ?? 4 * (child.terminal % firstMissing);
    const next = new Map();
    for (const before of threads) {
      for (const hidden of [0, 1]) {
        for (const [low, high, state] of label.states[before.state][1]) {
          const fits = low <= letter + hidden && letter + hidden <= high;
          if (fits && !next.has(state)) next.set(state, { state, before, child, hidden });
        }
      }
    }
    threads = [...next.values()];
  }
  for (let at = threads.find((it) => label.states[it.state][0]); at?.child; at = at.before) {
    at.child.isHidden = at.hidden === 1 && at.child.terminal < firstMissing;
  }
}

