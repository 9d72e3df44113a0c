//! Compiles `formula.tex` to MathML, and fails the build if it has an error.

use std::{env, error::Error, fs, path::Path};

use mathpress::{Compiler, Input};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=formula.tex");
    let tex = fs::read_to_string("formula.tex")?;
    let formula = Compiler::default().compile(Input::tex(&tex).with_display(true));
    for diagnostic in &formula.diagnostics {
        let level = if diagnostic.is_error() { "error" } else { "warning" };
        println!("cargo::{level}=formula.tex, byte {}: {diagnostic}", diagnostic.span.start);
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("formula.mml"), formula.tree.to_string())?;
    Ok(())
}
