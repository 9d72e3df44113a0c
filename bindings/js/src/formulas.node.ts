import { readFileSync } from "node:fs";

import { initSync } from "./wasm/formulas.js";

initSync({ module: readFileSync(new URL("./wasm/formulas_bg.wasm", import.meta.url)) });

export * from "./formulas.js";
