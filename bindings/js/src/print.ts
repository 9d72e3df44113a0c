/** `mathpress/print`: all of `mathpress`, and SVG and PDF. It holds the fonts, so it is much larger. */

import { BaseCompiler, type CompilerOptions, type Diagnostic, type Formula, type FormulaOptions } from "./compiler.js";
import { Engine } from "./wasm/print.js";

export { type CompilerOptions, type Diagnostic, type Formula, type FormulaOptions, TexError } from "./compiler.js";

export interface PrintOptions extends FormulaOptions {
  /** The size of the text in points, 10 by default. */
  fontSize?: number;
  /** The width in points that the formula is broken to fit. */
  width?: number;
  /** Is given each fault, such as a missing glyph. With it, an error is marked in the picture and is not thrown. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
}

/** Compiles and prints many formulas with one preamble. An error in the preamble is thrown as a `TexError`. */
export class Compiler extends BaseCompiler<Engine> {
  constructor(options: CompilerOptions = {}) {
    super(Engine, options);
  }

  /** SVG that needs no font, with its size in em and its ink in `currentColor`. */
  toSVG(tex: string, options: PrintOptions = {}): string {
    return this.print(tex, options, () => this.engine.svg(options.fontSize, options.width));
  }

  /** A PDF of one page, cropped to the formula. */
  toPDF(tex: string, options: PrintOptions = {}): Uint8Array<ArrayBuffer> {
    return this.print(tex, options, () => new Uint8Array(this.engine.pdf(options.fontSize, options.width)));
  }

  private print<T>(tex: string, options: PrintOptions, draw: () => T): T {
    for (const length of [options.fontSize, options.width]) {
      if (length !== undefined && !(Number.isFinite(length) && length > 0)) {
        throw new RangeError(`a length is a number of points above 0, not ${String(length)}`);
      }
    }
    this.convert(tex, options);
    const picture = draw();
    if (options.onDiagnostic) {
      for (const diagnostic of this.faults(tex)) {
        options.onDiagnostic(diagnostic);
      }
    } else {
      this.refuseErrors(tex);
    }
    return picture;
  }
}

let made: Compiler | undefined;
const plain = (): Compiler => (made ??= new Compiler());

/** A formula as MathML. An error in it is thrown as a `TexError`. */
export const toMathML = (tex: string, options?: FormulaOptions): string => plain().toMathML(tex, options);

/** A formula as MathML with its errors marked, and its diagnostics. */
export const compile = (tex: string, options?: FormulaOptions): Formula => plain().compile(tex, options);

/** A formula as SVG that needs no font. An error in it is thrown as a `TexError`. */
export const toSVG = (tex: string, options?: PrintOptions): string => plain().toSVG(tex, options);

/** A formula as a PDF of one page. An error in it is thrown as a `TexError`. */
export const toPDF = (tex: string, options?: PrintOptions): Uint8Array<ArrayBuffer> => plain().toPDF(tex, options);
