// The HTML page and the SVG pictures in Chromium. The command line's trees are the expected ones.

import assert from "node:assert/strict";
import { test } from "node:test";

import { address, cost, lit, open, page, press, spoken, tabTo, tree } from "./reader.mjs";
import { ARITHMETIC, AWKWARD, CYCLIC, ENGLISH, JSON_GRAMMAR, LINES, TELESCOPE, file, parse, sum } from "./spinney.mjs";

const trees = (...what) => parse(...what, "--format", "sexpr").trimEnd().split("\n");
const item = (name) => page.getByRole("treeitem", { name, exact: true }).locator("rect");
const placeCount = () => page.getByRole("heading", { level: 2 }).textContent();

test("it opens on the first tree, shaped as the grammar asks or concrete", async () => {
  const lark = (grammar) => file("lark", grammar);
  const cases = [
    [ARITHMETIC, "-(1+2)*3"],
    [ARITHMETIC, "7"],
    [JSON_GRAMMAR, '{"a": [1, [], true]}'],
    [lark('_top: _two x\n_two: x x\n?x: "a" | "(" x ")" | B B\nB: "b"'), "a(bb)a"],
    [lark('start: "," COMMA+ ","? "." COMMA\nCOMMA: ","'), ",,,.,"],
    [lark('start: a | b\na: X\nb.2: X\nX: "x"'), "x"],
    [lark('%lexer scannerless\nstart: W+\nW: /a+ ?/\n%ignore " "'), " aa"],
    [file("cfg", "S -> A B\nA -> B | ε\nB -> A | ε"), ""],
  ];
  for (const [grammar, input] of cases) {
    await open(grammar, input);
    assert.equal(await tree(), trees(grammar, input)[0]);
    await page.getByRole("checkbox", { name: "Every node" }).click();
    assert.equal(await tree(), trees(grammar, input, "--concrete")[0]);
  }
  await open(ARITHMETIC, "(1)", "--concrete");
  assert.equal(await tree(), '(expr "(" (expr "1") ")")');
});

test("a click on a reading changes the tree, and one button brings the first back", async () => {
  const [first, second] = trees(ENGLISH, TELESCOPE, "--all");
  await open(ENGLISH, TELESCOPE);
  assert.deepEqual(await page.locator("mark").allTextContents(), ["saw the man with the telescope"]);
  await page.getByRole("radio", { name: "VP → VP PP" }).click();
  assert.equal(await tree(), second);
  assert.match(await page.getByRole("radio", { checked: true }).textContent(), /VP PP/);
  await page.getByRole("button", { name: "First tree" }).click();
  assert.equal(await tree(), first);
});

test("the keys reach every tree and no other", async () => {
  const cases = [
    [ENGLISH, `${TELESCOPE} in the park`],
    [file("cfg", "S -> A A A\nA -> a | a a"), "aaaaa"],
  ];
  for (const [grammar, input] of cases) {
    await open(grammar, input);
    const seen = new Set();
    // Each of these forests has an outer place, and at most one within it.
    for (let outer = await page.getByRole("radio").count(); outer > 0; outer--) {
      seen.add(await tree());
      if ((await placeCount()).endsWith("1 of 2")) {
        await press("n", "r");
        seen.add(await tree());
        await press("p");
      }
      await press("r");
    }
    assert.deepEqual([...seen].sort(), trees(grammar, input, "--all").sort());
  }
});

test("a click on a marked span lists its readings, and choices elsewhere stay", async () => {
  await open(ARITHMETIC, "(1+2+3)*(4-5-6)");
  await press("r");
  await page.locator("#input").getByText("5", { exact: true }).click();
  assert.equal(await placeCount(), "Ambiguous place 2 of 2");
  await tabTo("radio");
  await press("ArrowDown");
  assert.equal(await tree(), '(mul (add "1" (add "2" "3")) (sub "4" (sub "5" "6")))');
  assert.equal(await page.evaluate(() => document.activeElement.ariaChecked), "true");
});

test("arrows move through the tree, Enter folds, and the text of the item lights up", async () => {
  await open(ENGLISH, "I saw the man");
  await tabTo("tree");
  await press("ArrowDown", "ArrowRight", "ArrowDown", "ArrowRight");
  assert.deepEqual([await spoken(), await lit()], ["NP the man", "the man"]);
  await press("ArrowUp", "Enter");
  assert.equal(await tree(), '(S (NP (Pronoun "I")) (VP …))');
  await press("ArrowDown", "End");
  assert.deepEqual([await tree(), await lit()], [trees(ENGLISH, "I saw the man")[0], "man"]);
});

test("the pointer lights a node's text, and a second click folds it", async () => {
  await open(ENGLISH, TELESCOPE);
  const phrase = item("PP with the telescope");
  await phrase.hover({ force: true });
  assert.equal(await lit(), "with the telescope");
  await phrase.dblclick({ force: true });
  assert.match(await tree(), /\(PP …\)/);
  await phrase.click({ force: true });
  assert.equal(await tree(), trees(ENGLISH, TELESCOPE)[0]);
});

test("a cycle can be gone round as often as the reader likes", async () => {
  await open(file("cfg", "S -> S | a"), "a");
  await press("r", "n", "r", "n", "r");
  assert.equal(await tree(), '(S (S (S (S "a"))))');
  await open(CYCLIC, "aa");
  await press(..."rnrrnrnnrrprnrrr");
  assert.equal((await tree()).match(/"a"/g).length, 2);
});

test("it is light or dark as the reader prefers, and a button changes that", async () => {
  const isDark = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)) < 128);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await open(ENGLISH, TELESCOPE);
    assert.equal(await isDark(), colorScheme === "dark");
    await page.getByRole("button", { name: "Light or dark" }).click();
    assert.equal(await isDark(), colorScheme !== "dark");
  }
});

test("awkward text stays text in the page and in a picture", async () => {
  const input = AWKWARD.join("\n");
  await open(LINES, `${input}\n\0\u202e`);
  assert.equal(await page.locator("#input").textContent(), `${input}\n\\u{0}\\u{202e}`);
  assert.deepEqual([await page.locator("script").count(), await page.locator("img").count()], [2, 0]);
  assert.match(await page.title(), /^<\/script>.* · Spinney$/);
  await page.goto(address("svg", LINES, input, "--max-trees", "1"));
  assert.deepEqual(await page.locator(".word").allTextContents(), AWKWARD);
});

test("no texts of a picture overlap in the browser's own font", async () => {
  const cases = [
    [ENGLISH, `${TELESCOPE} in the park`],
    [JSON_GRAMMAR, '["WWWWWWWWWWWW", "mmmmmmmmmm", "שלום עולם", "iiiiii", 1234567890]'],
  ];
  for (const [grammar, input] of cases) {
    await page.goto(address("svg", grammar, input));
    const boxes = await page.locator("text").evaluateAll((all) => all.map((it) => it.getBoundingClientRect().toJSON()));
    const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    assert.ok(boxes.length > 10 && !boxes.some((a) => boxes.some((b) => overlap(a, b))));
  }
});

test("a place far down is drawn from a little above it, with a way back up", async () => {
  await open(ARITHMETIC, `${"-".repeat(100)}(1+2+3)`);
  await press("n");
  assert.equal(await tree(), '(neg (neg (neg (neg (add (add "1" "2") "3")))))');
  await page.getByRole("button", { name: "96 levels above" }).click();
  assert.ok(await page.getByRole("button", { name: "86 levels above" }).isVisible());
});

test("a forest that is cut says so", async () => {
  await open(ARITHMETIC, sum(120));
  await press(..."rrnr");
  assert.ok(await page.getByText("too large for one page, and is cut").isVisible());
});

const LARGE = {
  "10^20 trees": [ARITHMETIC, sum(40), "40"],
  "10,000 tokens side by side": [JSON_GRAMMAR, `[${"1,".repeat(4999)}2]`, "2"],
  "10,000 tokens, each a level deeper": [ARITHMETIC, `${"-".repeat(9993)}(1+2+3)`, "3"],
  "10,000 tokens with 1,700 ambiguous places": [file("lark", 'start: (e ";")+\n?e: e "+" e | N\nN: /\\d/'), `${"1+1+1;".repeat(1699)}1+1+2;`, "2"],
};

for (const [name, [grammar, input, lastWord]] of Object.entries(LARGE)) {
  test(`it stays quick and small on ${name}`, async (context) => {
    const url = address("html", grammar, input);
    await page.goto(url);
    const opening = await cost(() => page.reload());
    await tabTo("tree");
    const keys = [..."prnrnrpp", "Home", "ArrowDown", "Enter", "Enter", "End"];
    const key = (await cost(() => press(...keys))) / keys.length;
    context.diagnostic(`${opening.toFixed(2)} s to open, ${key.toFixed(3)} s a key`);
    assert.ok(opening < 3 && key < 0.5);
    assert.equal(await lit(), lastWord);
    assert.ok((await page.locator("*").count()) < 10_000);
  });
}
