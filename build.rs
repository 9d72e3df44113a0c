//! Compiles the tables and macro files of `grammar/` into static Rust data, so that nothing is parsed at start-up.

#[path = "grammar/compile/mod.rs"]
mod compile;

fn main() {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=fonts/web");
    println!("cargo::rerun-if-changed=src/tex/name_hash.rs");
    compile::all();
    link_at_fixed_address();
}

/// A position-independent program has each pointer in its tables rewritten by the loader, which costs a tenth of a
/// short run. This concerns the command alone: programs that use the library are linked as they choose.
fn link_at_fixed_address() {
    let target = |key: &str| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let is_static = target("FEATURE").contains("crt-static");
    if target("OS") == "linux" && target("ENV") == "gnu" && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
