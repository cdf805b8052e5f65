// The readings of the current ambiguous place, as a group of radio buttons.

const [MOST_READINGS, MOST_PARTS] = [40, 8];

class Readings {
  #element = byId("readings");

  constructor(parse) {
    this.parse = parse;
  }

  /** The choice that an event happened to. */
  choiceAt(event) {
    return event.target.closest("[role=radio]")?.choice;
  }

  draw(places, place) {
    const { parse } = this;
    const hadFocus = this.#element.contains(document.activeElement);
    const notes = [
      parse.forest.isCut && "The forest was too large for one page, and is cut.",
      place && parse.node(place).leftOut > 0 &&
        `Left out here: ${counted(parse.node(place).leftOut, "reading")}.`,
      parse.isCut && "A subtree that spans no text was too large, and is cut.",
    ].filter(Boolean);
    Object.assign(byId("cut"), { hidden: !notes.length, textContent: notes.join(" ") });
    byId("ambiguity").hidden = !place;
    if (!place) return;

    const { derivations, leftOut } = parse.node(place);
    const position = `${places.indexOf(place) + 1} of ${places.length}`;
    byId("place-count").textContent = `Ambiguous place ${position}`;
    byId("place").replaceChildren(
      ...(place.label ? [] : ["Part of "]),
      html("b", {}, html("bdi", {}, ruleOf(place))),
      " over “",
      html("bdi", {}, phrase(parse.text(place), 70)),
      `” has ${counted(derivations.length + leftOut, "reading")}.`,
    );

    const first = place.choice - (place.choice % MOST_READINGS);
    const last = Math.min(first + MOST_READINGS, derivations.length);
    const radios = Array.from({ length: last - first }, (_, at) => this.#radio(place, first + at));
    const more = (text, choice) => Object.assign(html("div", radioRole(false), text), { choice });
    this.#element.replaceChildren(
      ...(first > 0 ? [more(`${counted(first, "reading")} before`, first - 1)] : []),
      ...radios,
      ...(last < derivations.length ? [more(`${counted(derivations.length - last, "reading")} after`, last)] : []),
    );
    const checked = radios[place.choice - first];
    scrollWithin(this.#element, checked);
    if (hadFocus) checked.focus({ preventScroll: true });
  }

  #radio(place, choice) {
    const { parse } = this;
    const { label, children } = parse.preview(place, choice);
    const rule = ruleOf(place);
    const nameOf = (child) =>
      child.children
        ? oneLine(child.label?.rule ?? `${rule}…`)
        : oneLine(parse.forest.terminals[child.terminal]);
    const textOf = (child) => phrase(parse.text(child), children.length > 2 ? 24 : 36) || "ε";
    const parts = children.length > MOST_PARTS ? children.slice(-MOST_PARTS) : children;
    const elided = parts === children ? [] : ["…"];
    const body = [...elided, ...parts.map((child) => nameOf(child) || textOf(child))];
    const alias = label && label.name !== label.rule ? ` (${oneLine(label.name)})` : "";
    const symbols = [rule + (label ? "" : "…"), "→", ...(body.length ? body : ["ε"])];
    const heading = symbols.flatMap((symbol) => [" ", html("bdi", {}, symbol)]);
    const chips = parts.map((child) =>
      html("span", { class: "child" }, html("small", {}, nameOf(child)), " ", html("bdi", {}, textOf(child))),
    );
    const attributes = {
      ...radioRole(choice === place.choice),
      "aria-posinset": choice + 1,
      "aria-setsize": parse.node(place).derivations.length,
    };
    const title = html("span", { class: "heading" }, ...heading, alias);
    return Object.assign(html("div", attributes, title, ...elided, ...chips), { choice });
  }
}

const radioRole = (checked) => ({ role: "radio", "aria-checked": checked, tabindex: checked ? 0 : -1 });

/** The rule that an item is, or is part of. */
const ruleOf = (item) => oneLine((item.label ?? (item.owner ?? item.host).label)?.rule ?? "the input");

