// What the reader can do, and the keys and clicks that do it.

const parse = new Parse(JSON.parse(byId("forest").textContent));
const drawing = new Drawing(parse);
const source = new Source(parse.forest.text);
const readings = new Readings(parse);
const NOTHING = { start: 0, end: -1 };

/** The shaped tree, its folds, the selected item, and the place whose readings are listed. */
let view, folds, selected, place;

/** A short input is shown whole. */
const firstRoom = () => (view.leaves.length <= 40 ? ROOM.whole : ROOM.ample);

function start() {
  view = shape(parse, byId("concrete").checked);
  folds = new Folds();
  folds.top = view.root;
  folds.open(view.root, firstRoom());
  place = view.places.includes(place) ? place : view.places[0];
  select(view.root, place);
  light(NOTHING);
}

/** Selects a shown item, and lists the readings of a place if it has one. */
function select(item, itsPlace = item.places?.includes(place) ? place : item.places?.[0]) {
  [selected, place] = [item, itsPlace ?? place];
  folds.reveal(item);
  drawing.draw(folds);
  drawing.select(item);
  source.follow(itsPlace?.host === item ? itsPlace : item);
  source.draw(view, place);
  source.scrollTo(itsPlace?.host === item ? itsPlace : item);
  readings.draw(view.places, place);
  light(item);

  let levels = 0;
  for (let above = folds.top.above; above; above = above.above) levels++;
  Object.assign(byId("above"), { hidden: !levels, textContent: `↑ ${counted(levels, "level")} above` });
}

function light(span) {
  source.light(span);
  drawing.light(span);
}

/** What is lit while the pointer is on no item. */
const resting = () => (document.activeElement === byId("tree") ? selected : NOTHING);

function visit(target) {
  folds.reveal(target.host);
  folds.open(target.host, ROOM.modest);
  select(target.host, target);
  light(resting());
}

function stepPlace(step) {
  if (!place) return;
  visit(view.places.at((view.places.indexOf(place) + step) % view.places.length));
  byId("status").textContent = `${byId("place-count").textContent}. ${byId("place").textContent}`;
}

function pick(choice) {
  if (choice !== place.choice) {
    parse.pick(place, choice);
    view = shape(parse, byId("concrete").checked);
    folds.open(place.host, firstRoom());
  }
  visit(place);
  byId("status").textContent = `Reading ${choice + 1} of ${parse.node(place).derivations.length}`;
}

function stepReading(step) {
  if (!place) return;
  const count = parse.node(place).derivations.length;
  pick((place.choice + step + count) % count);
}

function toggle(item) {
  if (folds.isOpen(item)) folds.close(item);
  else folds.open(item, ROOM.modest);
  select(item);
}

/** The sibling on one side of the selected item, or else of its nearest ancestor that has one. */
function beside(step) {
  for (let item = selected; item.above; item = item.above) {
    const sibling = item.above.below[item.above.below.indexOf(item) + step];
    if (sibling) return sibling;
  }
  return selected;
}

function lastWord() {
  let item = view.root;
  while (item.below?.length) item = item.below.at(-1);
  return item;
}

function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key](event);
  });
}

onKeys(document, {
  n: () => stepPlace(1),
  p: () => stepPlace(-1),
  r: (event) => stepReading(event.shiftKey ? -1 : 1),
});
onKeys(byId("readings"), {
  ArrowDown: () => stepReading(1),
  ArrowRight: () => stepReading(1),
  ArrowUp: () => stepReading(-1),
  ArrowLeft: () => stepReading(-1),
  " ": () => stepReading(0),
});
onKeys(byId("tree"), {
  ArrowUp: () => select(selected.above ?? selected),
  ArrowDown: () => (folds.isOpen(selected) ? select(selected.below[0] ?? selected) : toggle(selected)),
  ArrowLeft: () => select(beside(-1)),
  ArrowRight: () => select(beside(1)),
  Home: () => select(view.root),
  End: () => select(lastWord()),
  Enter: () => toggle(selected),
  " ": () => toggle(selected),
});

// One click selects an item, and unfolds it; a click on the selected item folds it.
byId("tree").onclick = (event) => {
  const item = drawing.itemAt(event);
  if (item && (item === selected || !folds.isOpen(item))) toggle(item);
  else if (item) select(item);
};
byId("tree").onpointermove = (event) => light(drawing.itemAt(event) ?? resting());
byId("tree").onpointerleave = () => light(resting());
byId("input").onclick = (event) => {
  const { place: marked, leaf } = source.itemAt(event);
  if (!getSelection().isCollapsed) return;
  if (marked) visit(marked);
  else if (leaf) select(leaf.host);
};
byId("readings").onclick = (event) => {
  const choice = readings.choiceAt(event);
  if (choice !== undefined) pick(choice);
};
byId("previous").onclick = () => stepPlace(-1);
byId("next").onclick = () => stepPlace(1);
byId("above").onclick = () => {
  let item = folds.top;
  for (let level = 0; level < ROOM.ample.levels && item.above; level++) {
    item = item.above;
    folds.open(item, ROOM.none);
  }
  folds.top = item;
  select(item);
  byId("tree").focus();
};
byId("concrete").onchange = start;
byId("reset").onclick = () => {
  parse.reset();
  start();
};
byId("theme").onclick = () => {
  const { style } = document.documentElement;
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  style.colorScheme = (style.colorScheme || preferred) === "dark" ? "light" : "dark";
};

start();
