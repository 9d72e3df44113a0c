//! mhchem's `\pu`: a number and its units, as in `1.2e3 kJ mol-1`.

use super::tokens::{Output, Rest};
use crate::tex::{Engine, token::Token};

/// From this many digits on, they are set in groups of three.
const GROUPED_DIGITS: usize = 5;

pub fn read(engine: &mut Engine, command: Token) -> Vec<Token> {
    let tokens = engine.argument(command);
    let tokens = engine.without_own_macros(tokens, |_, _| false);
    let (mut rest, mut out) = (Rest(&tokens), Output::new(command));
    out.tex("{");
    rest.skip_spaces();
    let has_number = number(&mut rest, &mut out);
    rest.skip_spaces();
    let is_named = rest.0.first().is_some_and(|&next| engine.command_name(next) == "pm");
    if rest.eat("+-") || rest.eat("+/-") || rest.eat("±") || is_named && !rest.take(1).is_empty() {
        rest.skip_spaces();
        number(&mut rest, out.tex("\\pm"));
        rest.skip_spaces();
    }
    if has_number && !rest.is_empty() && !(rest.0.len() == 1 && rest.starts_with("°")) {
        out.tex("\\ ");
    }
    let mut depth = 0;
    let bar = (0..rest.0.len()).find(|&at| {
        depth += rest.0[at].value.nesting();
        depth == 0 && Rest(&rest.0[at..]).starts_with("//")
    });
    match bar {
        Some(at) => {
            units(engine, Rest(&rest.0[..at]), out.tex("\\frac{"));
            units(engine, Rest(&rest.0[at + 2..]), out.tex("}{"));
            out.tex("}");
        }
        None => units(engine, rest, &mut out),
    }
    out.tex("}").take()
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

/// An integer, perhaps with a sign, if one is `from` places ahead. What comes before it is dropped.
fn integer<'a>(rest: &mut Rest<'a>, from: usize) -> Option<&'a [Token]> {
    let sign = usize::from(rest.is(from, |next| "+-−".contains(next)));
    let digits = rest.count(from + sign, is_digit);
    (digits > 0).then(|| &rest.take(from + sign + digits)[from..])
}

fn number(rest: &mut Rest, out: &mut Output) -> bool {
    let start = out.tokens.len();
    if rest.is(0, |next| "+-−".contains(next)) && rest.is(1, |next| is_digit(next) || next == '.') {
        out.copy(rest.take(1));
    }
    let whole = rest.take_while(is_digit);
    let has_point = rest.is(0, |next| matches!(next, '.' | ',')) && rest.is(1, is_digit);
    let (point, decimals) = if has_point { (rest.take(1), rest.take_while(is_digit)) } else { Default::default() };
    let has_mantissa = has_point || !whole.is_empty();
    if has_mantissa {
        let size = |digits: &[Token]| if digits.len() < GROUPED_DIGITS { GROUPED_DIGITS } else { 3 };
        let thin_space = out.another().tex("\\,").take();
        let whole = whole.rchunks(size(whole)).rev().collect::<Vec<_>>().join(&thin_space[..]);
        let decimals = decimals.chunks(size(decimals)).collect::<Vec<_>>().join(&thin_space[..]);
        out.tex("\\@noun{").copy(&whole).copy(point).copy(&decimals);
        if rest.starts_with("(") && rest.char(1 + rest.count(1, is_digit)) == Some(')') {
            out.copy(rest.take(2 + rest.count(1, is_digit)));
        }
        out.tex("}");
    }
    for (mark, product) in [("e", "\\cdot"), ("E", "\\times"), ("*10^", "\\cdot"), ("x10^", "\\times")] {
        if let Some(exponent) = rest.starts_with(mark).then(|| integer(rest, mark.len())).flatten() {
            out.tex(if has_mantissa { product } else { "" }).tex("10^").braced(exponent);
        }
    }
    if let Some(exponent) = (has_mantissa && rest.starts_with("^")).then(|| integer(rest, 1)).flatten() {
        out.tex("^").braced(exponent);
    }
    out.tokens.len() > start
}

fn units(engine: &Engine, mut rest: Rest, out: &mut Output) {
    let is_letter = |next: char| next.is_alphabetic() || "°%".contains(next);
    let mut follows_unit = false;
    loop {
        let after_blank = rest.skip_spaces();
        let mut name = out.another();
        loop {
            let mut degree = Rest(rest.0.get(1..).unwrap_or_default());
            let is_degree = rest.starts_with("^")
                && matches!(degree.argument(), &[mark] if Rest(&[mark]).starts_with("o") || engine.command_name(mark) == "circ");
            match rest.0.first().map(|&next| engine.command_name(next)) {
                _ if is_degree => {
                    rest = degree;
                    name.tex("°");
                }
                Some("mu" | "Omega" | "AA" | "%" | "degree") => _ = name.copy(rest.take(1)),
                _ if rest.is(0, is_letter) => _ = name.copy(rest.take(1)),
                _ => break,
            }
        }
        if !name.tokens.is_empty() {
            out.tex(if after_blank && follows_unit { "\\," } else { "" }).tex("\\@uprightunit").braced(&name.tokens);
            follows_unit = true;
        } else if rest.is_empty() {
            return;
        } else if let Some(power) = (follows_unit && !after_blank).then(|| integer(&mut rest, 0)).flatten() {
            out.tex("^").braced(power);
        } else if rest.eat("^") {
            out.tex("^").braced(integer(&mut rest, 0).unwrap_or_else(|| rest.argument()));
        } else if rest.eat("*") || rest.eat(".") || rest.eat("·") {
            out.tex("\\mkern1mu{\\cdot}\\mkern1mu");
            follows_unit = false;
        } else if let Some(math) = rest.between('$', '$').or_else(|| rest.group()) {
            out.braced(math);
        } else {
            out.tex(if after_blank && follows_unit && !rest.starts_with("/") { "\\," } else { "" });
            follows_unit = rest.starts_with(")");
            out.copy(if rest.char(0).is_some() { rest.take(1) } else { rest.call() });
        }
    }
}
