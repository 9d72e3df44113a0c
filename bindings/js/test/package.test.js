/** The package as users get it: packed, and installed in an empty folder. Run `./build` first. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "mathpress-"));
const run = (program, ...options) => execFileSync(program, options, { cwd: folder, encoding: "utf8" }).trim();
after(() => rmSync(folder, { recursive: true }));

writeFileSync(join(folder, "package.json"), '{"type": "module"}');
run("npm", "install", "--offline", "--no-audit", "--no-fund", `./${run("npm", "pack", "--silent", here("../pkg"))}`);
writeFileSync(join(folder, "both.js"), 'export * from "mathpress"; export * as print from "mathpress/print";');
const { Compiler, TexError, compile, print, toMathML } = await import(pathToFileURL(join(folder, "both.js")));

const START = '<math xmlns="http://www.w3.org/1998/Math/MathML"';

test("a formula becomes grouped MathML", () => {
  assert.equal(toMathML("2x+1"), `${START}><mrow><mn>2</mn><mo>\u2062</mo><mi>x</mi></mrow><mo>+</mo><mn>1</mn></math>`);
  assert.equal(toMathML("x", { display: true }), `${START} display="block"><mi>x</mi></math>`);
  assert.match(toMathML(String.raw`\ce{H2O} \qty{3}{\metre}`), /<msub>.*>m</);
});

test("an error is thrown with its place in the string", () => {
  const tex = String.raw`𝑥+é\alpah`;
  assert.throws(() => toMathML(tex), (error) => {
    const [{ code, start, end }] = error.diagnostics;
    assert.deepEqual([code, tex.slice(start, end)], ["undefined-command", String.raw`\alpah`]);
    return error instanceof TexError && error.message.includes(String.raw`did you mean \alpha?`);
  });
  assert.match(compile(tex).mathml, /<merror>/);
  assert.match(compile(String.raw`\caption`).diagnostics[0].hint, /document/);
  assert.throws(() => toMathML(7), TypeError);
});

test("a compiler keeps its preamble, and nothing of a formula", () => {
  const compiler = new Compiler({ preamble: String.raw`\newcommand\R{\mathbb R}` });
  assert.match(compiler.toMathML(String.raw`\gdef\R{y}\R`), /<mi>y</);
  assert.match(compiler.toMathML(String.raw`\R`), /ℝ/);
  assert.throws(() => new Compiler({ preamble: String.raw`\nosuch` }), (error) => error.diagnostics[0].source === "preamble");
  assert.match(new Compiler({ dialect: "mediawiki" }).toMathML("5%"), /%/);
});

test("no input breaks the module", () => {
  const nested = ["{", "\\frac1{", "x^{", "\\left(", "\\sqrt{", "\\text{$", "\\expandafter", "("];
  const deep = nested.flatMap((start) => [110, 10_000].map((depth) => start.repeat(depth)));
  for (const tex of [...deep, "\\def\\a{\\a\\a}\\a", "\ud800", "\0"]) {
    assert.ok(compile(tex).mathml.startsWith(START));
    assert.ok(print.toSVG(tex, { onDiagnostic() {} }).startsWith("<svg"));
  }
  assert.equal(toMathML("x"), `${START}><mi>x</mi></math>`);
});

test("the second entry point prints", () => {
  assert.match(print.toSVG(String.raw`\frac12`), /^<svg .*<path/s);
  assert.equal(Buffer.from(print.toPDF("x^2", { fontSize: 12 }).slice(0, 5)).toString(), "%PDF-");
  assert.throws(() => print.toPDF("x^"), TexError);
  const codes = [];
  print.toSVG(String.raw`\text{漢}`, { onDiagnostic: ({ code }) => codes.push(code) });
  assert.deepEqual(codes, ["missing-glyph"]);
});

test("the types come with it", () => {
  const source = `import { toMathML } from "mathpress"; import { toPDF } from "mathpress/print";
    export const used: [string, Uint8Array] = [toMathML("x", { display: true }), toPDF("x")];
    // @ts-expect-error
    toMathML("x", { display: "yes" });`;
  writeFileSync(join(folder, "use.ts"), source);
  assert.equal(run(here("../node_modules/.bin/tsc"), "--strict", "--noEmit", "--module", "nodenext", "use.ts"), "");
});

test("all that a browser fetches for formulas is under 600 KB, gzipped", (context) => {
  const files = ["formulas.browser.js", "formulas.js", "compiler.js", "wasm/formulas.js", "wasm/formulas_bg.wasm"];
  const sizes = files.map((file) => gzipSync(readFileSync(join(folder, "node_modules/mathpress", file)), { level: 9 }).length);
  const total = sizes.reduce((sum, size) => sum + size);
  context.diagnostic(`${total} bytes`);
  assert.ok(total < 600_000);
});
