//! The time of each stage for the formulas of `formulas.txt`: `cargo bench --features stages --bench stages`.
//!
//! The numbered stages include those before them, so a stage's own time is the difference.

use divan::{Bencher, counter::ItemsCount};
use mathpress::{Compiler, Formula, Input, Picture, Printer, stages::Stages};

fn main() {
    divan::main();
}

fn sources() -> Vec<&'static str> {
    include_str!("formulas.txt").lines().collect()
}

fn formulas() -> Vec<Formula> {
    sources().into_iter().map(|tex| Compiler::default().compile(Input::tex(tex))).collect()
}

fn pictures() -> Vec<Picture> {
    formulas().iter().map(|formula| Printer::default().lay_out(&formula.tree, &mut Vec::new())).collect()
}

fn each<T, R>(bencher: Bencher, inputs: &[T], mut run: impl FnMut(&T) -> R) {
    bencher.counter(ItemsCount::new(inputs.len())).bench_local(|| {
        for input in inputs {
            divan::black_box(run(input));
        }
    });
}

#[divan::bench(name = "1 lex")]
fn lex(bencher: Bencher) {
    let mut stages = Stages::default();
    each(bencher, &sources(), |tex| stages.lex(tex));
}

#[divan::bench(name = "2 expand")]
fn expand(bencher: Bencher) {
    let mut stages = Stages::default();
    each(bencher, &sources(), |tex| stages.expand(tex));
}

#[divan::bench(name = "3 parse")]
fn parse(bencher: Bencher) {
    let mut stages = Stages::default();
    each(bencher, &sources(), |tex| stages.parse(tex));
}

#[divan::bench(name = "4 group")]
fn group(bencher: Bencher) {
    let (mut compiler, mut formula) = (Compiler::default(), Formula::default());
    each(bencher, &sources(), |tex| compiler.compile_into(Input::tex(tex), &mut formula));
}

#[divan::bench]
fn write_mathml(bencher: Bencher) {
    each(bencher, &formulas(), |formula| formula.tree.to_string());
}

#[divan::bench]
fn read_mathml(bencher: Bencher) {
    let markup: Vec<_> = formulas().iter().map(|formula| formula.tree.to_string()).collect();
    let (mut compiler, mut formula) = (Compiler::default(), Formula::default());
    each(bencher, &markup, |xml| compiler.compile_into(Input::mathml(xml), &mut formula));
}

#[divan::bench]
fn lay_out(bencher: Bencher) {
    let printer = Printer::default();
    each(bencher, &formulas(), |formula| printer.lay_out(&formula.tree, &mut Vec::new()));
}

#[divan::bench]
fn write_pdf(bencher: Bencher) {
    each(bencher, &pictures(), Picture::to_pdf);
}

#[divan::bench]
fn write_svg(bencher: Bencher) {
    each(bencher, &pictures(), Picture::to_svg);
}
