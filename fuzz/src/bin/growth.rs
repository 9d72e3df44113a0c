//! Looks for time that grows faster than the input: it repeats or nests a part of an input of the corpus.
//!
//! Usage, in `fuzz/`: `growth TARGET SECONDS`. It prints each part whose fourfold takes ten times as long.

use std::{
    env, fs,
    time::{Duration, Instant, UNIX_EPOCH},
};

use mathpress::{Compiler, DocumentInput, Input, Language, Points, PrintOptions, Printer};
use mathpress_fuzz::{
    invariants::{compiler, whole_document},
    pieces::{Random, nest, split},
};

/// Shorter times are mostly noise.
const MEASURABLE: Duration = Duration::from_millis(150);
const MAX_BYTES: usize = 200_000;

/// The work of a target without its checks, which are not all linear.
fn time(target: &str, compiler: &mut Compiler, source: &str, choice: u8) -> Duration {
    let mut options = PrintOptions::default();
    options.width = (choice & 1 == 1).then_some(Points(300.0));
    let (printer, start, found) = (Printer::new(&options).unwrap(), Instant::now(), &mut Vec::new());
    match target {
        "formula" => drop(compiler.compile(Input::tex(source))),
        "mathml" => drop((compiler.compile(Input::mathml(source)), compiler.check(Input::mathml(source)))),
        "layout" => drop(printer.lay_out(&compiler.compile(Input::new(source, Language::detect(source))).tree, found)),
        _ => {
            let document = compiler.compile_document(&DocumentInput::new(&whole_document(source, choice)));
            drop((printer.document_to_html(&document, found), printer.document_to_pdf(&document, found)));
        }
    }
    start.elapsed()
}

fn main() {
    let [_, target, seconds] = &env::args().collect::<Vec<_>>()[..] else { panic!("usage: growth TARGET SECONDS") };
    let end = Instant::now() + Duration::from_secs(seconds.parse().unwrap());
    let files = fs::read_dir(format!("corpus/{target}")).unwrap();
    let inputs: Vec<_> = files.filter_map(|file| fs::read(file.ok()?.path()).ok()).collect();
    let (mut random, mut tried) = (Random(UNIX_EPOCH.elapsed().unwrap().as_nanos() as u64), 0);
    while Instant::now() < end {
        let Some((&choice, text)) = random.pick(&inputs).split_first() else { continue };
        let source = String::from_utf8_lossy(text);
        let (pieces, mut compiler) = (split(&source), compiler(if target == "layout" { choice & 4 } else { choice }));
        let mut outer = random.whole(&pieces, 0..pieces.len());
        if random.below(2) == 0 {
            outer.end = (outer.end + random.below(6)).min(pieces.len());
        }
        let inner = if random.below(3) == 0 { random.whole(&pieces, outer.clone()) } else { outer.end..outer.end };
        let [before, after] = [outer.start..inner.start, inner.end..outer.end].map(|side| pieces[side].concat());
        let mut measure =
            |times| time(target, &mut compiler, &nest(&pieces, outer.clone(), inner.clone(), times), choice);
        let (mut times, mut short) = (4, measure(4));
        while short < MEASURABLE && (1..MAX_BYTES / 4).contains(&(times * (before.len() + after.len()))) {
            let long = measure(4 * times);
            // A step in the time, as where a line first has to be broken, does not go on.
            if long > MEASURABLE && long > 10 * short && measure(8 * times) > 3 * long.min(measure(4 * times)) {
                println!("{short:.0?} to {long:.0?} at {} of {before:?} {after:?} in {choice} {source:?}", 4 * times);
            }
            (times, short) = (4 * times, long);
        }
        tried += 1;
    }
    println!("{tried} parts were tried");
}
