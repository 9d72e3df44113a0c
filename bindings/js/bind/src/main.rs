//! wasm-bindgen's command must have the very version of its library. Built from the lock file, this always does.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let [module, name, folder] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: mathpress-bind MODULE NAME FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).out_name(name).web(true)?.typescript(true).omit_default_module_path(true);
    Ok(bindgen.remove_name_section(true).remove_producers_section(true).generate(folder)?)
}
