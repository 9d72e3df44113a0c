//! Prints a page whose formula was compiled when this program was built.

const FORMULA: &str = include_str!(concat!(env!("OUT_DIR"), "/formula.mml"));

fn main() {
    println!("<!DOCTYPE html><meta charset=\"utf-8\"><title>Roots</title>{FORMULA}");
}
