/** `mathpress`: TeX to properly grouped MathML. */

import { BaseCompiler, type CompilerOptions, type Formula, type FormulaOptions } from "./compiler.js";
import { Engine } from "./wasm/formulas.js";

export { type CompilerOptions, type Diagnostic, type Formula, type FormulaOptions, TexError } from "./compiler.js";

/** Compiles many formulas with one preamble. An error in the preamble is thrown as a `TexError`. */
export class Compiler extends BaseCompiler<Engine> {
  constructor(options: CompilerOptions = {}) {
    super(Engine, options);
  }
}

let plain: Compiler | undefined;

/** A formula as MathML. An error in it is thrown as a `TexError`. */
export function toMathML(tex: string, options?: FormulaOptions): string {
  return (plain ??= new Compiler()).toMathML(tex, options);
}

/** A formula as MathML with its errors marked, and its diagnostics. */
export function compile(tex: string, options?: FormulaOptions): Formula {
  return (plain ??= new Compiler()).compile(tex, options);
}
