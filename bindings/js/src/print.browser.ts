import init from "./wasm/print.js";

await init({ module_or_path: new URL("./wasm/print_bg.wasm", import.meta.url) });

export * from "./print.js";
