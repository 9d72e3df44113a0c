import { readFileSync } from "node:fs";

import { initSync } from "./wasm/print.js";

initSync({ module: readFileSync(new URL("./wasm/print_bg.wasm", import.meta.url)) });

export * from "./print.js";
