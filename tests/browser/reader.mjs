// A reader at a browser, who knows the page only by its roles and by what it shows.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { after, afterEach, before } from "node:test";
import { pathToFileURL } from "node:url";

import { file, parse } from "./spinney.mjs";

// Unlike `import`, `require` looks in NODE_PATH.
const { chromium } = createRequire(import.meta.url)("playwright-core");

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export let page;
let browser;
const faults = [];

before(async () => {
  // Chromium does not start as root with its sandbox.
  const chromiumSandbox = process.getuid?.() !== 0;
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: FLAGS, chromiumSandbox });
  page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
});
afterEach(() => assert.deepEqual(faults.splice(0), []));
after(() => browser?.close());

/** Writes the file of a format, and returns its address. */
export const address = (format, grammar, input, ...options) =>
  pathToFileURL(file(format, parse(grammar, input, "--format", format, ...options))).href;

export const open = (...what) => page.goto(address("html", ...what));

export async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** Presses Tab until an element of this role has the focus. */
export async function tabTo(role) {
  for (let presses = 0; presses < 20; presses++) {
    await press("Tab");
    if (await page.evaluate((role) => document.activeElement.role === role, role)) return;
  }
  assert.fail(`Tab never reaches a ${role}`);
}

/** The drawn tree as an S-expression, with a folded node as `(name …)`. */
export const tree = () =>
  page.getByRole("treeitem").evaluateAll((items) => {
    let [sexpr, open] = ["", 0];
    for (const item of items) {
      for (; open >= item.ariaLevel; open--) sexpr += ")";
      const rule = item.querySelector(".rule");
      sexpr += rule ? ` (${rule.textContent}` : ` ${JSON.stringify(item.querySelector(".word").textContent)}`;
      sexpr += item.ariaExpanded === "false" ? " …" : "";
      open += rule ? 1 : 0;
    }
    return sexpr.trim() + ")".repeat(open);
  });

export const lit = async () => (await page.locator("#input .lit").allTextContents()).join("");

/** What a screen reader says of the tree's current item. */
export const spoken = () =>
  page.getByRole("tree").evaluate((tree) => {
    return document.getElementById(tree.getAttribute("aria-activedescendant")).ariaLabel;
  });

/** The seconds of work that the page does for an action, which a busy machine does not add to. */
export async function cost(action) {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  await action();
  const { metrics } = await session.send("Performance.getMetrics");
  await session.detach();
  return metrics.find(({ name }) => name === "TaskDuration").value;
}
