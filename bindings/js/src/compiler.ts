/** What both entry points share. Each brings its own WebAssembly module. */

import type { Engine } from "./wasm/formulas.js";

/** An error or a warning. */
export interface Diagnostic {
  severity: "error" | "warning";
  /** The kind of fault, as a stable name such as `undefined-command`. */
  code: string;
  message: string;
  /** How to mend it, where that is known. */
  hint?: string;
  /** The text that `start` and `end` are indexes into. */
  source: "formula" | "preamble";
  start: number;
  end: number;
}

/** A compiled formula. There always is one: an error is marked in the MathML, and the rest is converted. */
export interface Formula {
  mathml: string;
  diagnostics: Diagnostic[];
}

export interface FormulaOptions {
  /** Set the formula on a line of its own. */
  display?: boolean;
}

export interface CompilerOptions {
  /** TeX definitions that every formula sees. */
  preamble?: string;
  /** Whose TeX the formulas are written in. */
  dialect?: "latex" | "mediawiki";
  /** Say what notations mean with MathML 4's `intent`, for screen readers. */
  intent?: boolean;
  /** Keep the TeX in the MathML, as an annotation. */
  annotate?: boolean;
  /** Read `3,14` as one number. */
  decimalComma?: boolean;
}

/** Thrown for a formula or a preamble with an error. */
export class TexError extends Error {
  override name = "TexError";
  /** The errors and the warnings. */
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    const first = diagnostics.find(({ severity }) => severity === "error");
    super(first?.hint === undefined ? first?.message : `${first.message} (${first.hint})`);
    this.diagnostics = diagnostics;
  }
}

/** WebAssembly would take any other value for the address of a text. */
function requireString(name: string, value: unknown): string {
  if (typeof value !== "string") {
    throw new TypeError(`${name} must be a string, not ${value === null ? "null" : typeof value}`);
  }
  return value;
}

export abstract class BaseCompiler<E extends Engine> {
  protected readonly engine: E;
  /** The warnings about the preamble. */
  readonly diagnostics: Diagnostic[];

  protected constructor(engine: new (...options: ConstructorParameters<typeof Engine>) => E, options: CompilerOptions) {
    const { preamble = "", dialect = "latex", intent = false, annotate = false, decimalComma = false } = options;
    if (!["latex", "mediawiki"].includes(dialect)) {
      throw new RangeError(`the dialect is "latex" or "mediawiki", not "${dialect}"`);
    }
    const isWiki = dialect === "mediawiki";
    this.engine = new engine(requireString("the preamble", preamble), isWiki, intent, annotate, decimalComma);
    this.diagnostics = this.faults("");
    this.refuseErrors("");
  }

  /** Compiles a formula, and throws for no fault in it. No formula sees the definitions of another. */
  compile(tex: string, options?: FormulaOptions): Formula {
    return { mathml: this.convert(tex, options), diagnostics: this.faults(tex) };
  }

  /** A formula as MathML. An error in it is thrown as a {@link TexError}. */
  toMathML(tex: string, options?: FormulaOptions): string {
    const mathml = this.convert(tex, options);
    this.refuseErrors(tex);
    return mathml;
  }

  protected convert(tex: string, options: FormulaOptions | undefined): string {
    return this.engine.compile(requireString("the formula", tex), options?.display);
  }

  protected refuseErrors(tex: string): void {
    const diagnostics = this.faults(tex);
    if (diagnostics.some(({ severity }) => severity === "error")) {
      throw new TexError(diagnostics);
    }
  }

  protected faults(tex: string): Diagnostic[] {
    return (this.engine.hasFaults() ? this.engine.faults(tex) : []).map((fault) => {
      const { isError, code, message, hint, inPreamble, start, end } = fault;
      fault.free();
      const [severity, source] = [isError ? "error" : "warning", inPreamble ? "preamble" : "formula"] as const;
      return { severity, code, message, ...(hint === undefined ? {} : { hint }), source, start, end };
    });
  }
}
