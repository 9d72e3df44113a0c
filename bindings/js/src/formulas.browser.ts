import init from "./wasm/formulas.js";

await init({ module_or_path: new URL("./wasm/formulas_bg.wasm", import.meta.url) });

export * from "./formulas.js";
