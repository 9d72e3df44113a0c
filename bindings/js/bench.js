/**
 * Times the package beside KaTeX's MathML output, in turns within one process. Run `./build` first.
 * Usage: node bench.js [FORMULAS], a file with one a line, or JSON Lines with `tex` and `display`.
 */

import { readFileSync } from "node:fs";

import katex from "katex";

import { compile } from "./pkg/formulas.node.js";

const [COUNT, ROUNDS] = [10_000, 7];
const file = process.argv[2] ?? new URL("../../benches/formulas.txt", import.meta.url);
const lines = readFileSync(file, "utf8").split("\n").filter(Boolean);
const given = lines.map((line) => (String(file).endsWith(".jsonl") ? JSON.parse(line) : { tex: line }));
const formulas = Array.from({ length: COUNT }, (_, index) => given[index % given.length]);

const programs = {
  mathpress: ({ tex, display }) => compile(tex, { display }).mathml,
  [`KaTeX ${katex.version}`]: ({ tex, display }) =>
    katex.renderToString(tex, { output: "mathml", displayMode: display, throwOnError: false, strict: false }),
};
const best = Object.keys(programs).map(() => Infinity);
for (let round = 0; round < ROUNDS; round++) {
  Object.values(programs).forEach((convert, index) => {
    const started = performance.now();
    formulas.forEach(convert);
    best[index] = Math.min(best[index], performance.now() - started);
  });
}
Object.keys(programs).forEach((name, index) => {
  const micros = ((best[index] * 1000) / COUNT).toFixed(1);
  console.log(`${name.padEnd(16)} ${micros.padStart(8)} µs a formula ${(best[index] / best[0]).toFixed(2).padStart(8)}x`);
});
