// Running the binary on grammars that the tests write.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const folder = mkdtempSync(join(tmpdir(), "spinney-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
let files = 0;

/** Writes a new file, and returns its path. */
export function file(extension, content) {
  const path = join(folder, `${files++}.${extension}`);
  writeFileSync(path, content);
  return path;
}

const shipped = (name) =>
  file(name.split(".")[1], readFileSync(new URL(`../../grammars/${name}`, import.meta.url)));

export const [ENGLISH, ARITHMETIC, JSON_GRAMMAR] = ["english.cfg", "arithmetic.lark", "json.lark"].map(shipped);
export const CYCLIC = file("cfg", "S -> S | S S | a | ε");
/** Any line is a word, in two ways. */
export const LINES = file("lark", 'start: (a | b)+\na: WORD\nb: WORD\nWORD: /[^\\n]+/\n%ignore "\\n"');

export const TELESCOPE = "I saw the man with the telescope";
export const sum = (terms) => Array.from({ length: terms }, (_, index) => index + 1).join("+");

/** Texts that mean something to HTML, XML or DOT, or read from right to left. */
export const AWKWARD = [
  "</script><script>document.title=1</script>",
  "<!--<script>",
  "<img src=x onerror=alert(1)>",
  "]]>&amp;&#65;",
  "\"'\\N\\",
  "שלום عالم 😀",
];

export function parse(grammar, input, ...options) {
  const all = ["parse", grammar, "--exact", ...options];
  return execFileSync(process.env.SPINNEY, all, { input, encoding: "utf8", maxBuffer: 1 << 28 });
}
