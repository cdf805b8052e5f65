// The DOT output, as Graphviz draws it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";

import { ARITHMETIC, AWKWARD, CYCLIC, ENGLISH, JSON_GRAMMAR, LINES, TELESCOPE, parse, sum } from "./spinney.mjs";

/** The texts that Graphviz draws, each with its place. It must have no complaint. */
function drawn(grammar, input, ...options) {
  const dot = parse(grammar, input, "--format", "dot", ...options);
  const { status, stdout, stderr } = spawnSync("dot", ["-Tjson"], { input: dot, encoding: "utf8", maxBuffer: 1 << 28 });
  assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
  const graph = JSON.parse(stdout);
  const operations = [graph, ...graph.objects].flatMap((object) => object._ldraw_ ?? []);
  return operations.filter(({ op }) => op === "T").map(({ text, pt: [x, y] }) => ({ text, x, y }));
}

test("the words of a forest or a tree stand in order on the bottom line", () => {
  for (const options of [[], ["--max-trees", "1"]]) {
    const texts = drawn(ENGLISH, TELESCOPE, ...options);
    const bottom = Math.min(...texts.map(({ y }) => y));
    const words = texts.filter(({ y }) => y === bottom).sort((a, b) => a.x - b.x);
    assert.equal(words.map(({ text }) => text).join(" "), TELESCOPE);
  }
});

test("a cyclic forest is drawn with its empty nodes", () => {
  assert.equal(drawn(CYCLIC, "aa").filter(({ text }) => text === "ε").length, 3);
});

test("a large forest is drawn cut, and says so", () => {
  for (const [grammar, input] of [[ARITHMETIC, sum(40)], [JSON_GRAMMAR, `[${"1,".repeat(5000)}1]`]]) {
    assert.ok(drawn(grammar, input).some(({ text }) => text.startsWith("Cut to")));
  }
});

test("awkward text is drawn as it is", () => {
  const texts = drawn(LINES, [...AWKWARD, "\0\u001b\uffff"].join("\n")).map(({ text }) => text);
  for (const text of [...AWKWARD, "\\u{0}\\u{1b}\\u{ffff}"]) assert.ok(texts.includes(text), text);
});
