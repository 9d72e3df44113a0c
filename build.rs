//! Compiles the tables and macro files of `grammar/` into static Rust data, so that nothing is parsed at start-up.

#[path = "grammar/compile/mod.rs"]
mod compile;

fn main() {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=src/tex/name_hash.rs");
    compile::all();
}
