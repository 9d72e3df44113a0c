//! siunitx, with the names of its versions 2 and 3: numbers with their units, alone or in lists, products and ranges.

mod number;
pub mod options;
mod unit;

use number::{Number, write_exponent};
use options::Options;
use unit::Unit;

use super::tokens::{Output, Rest};
use crate::tex::{Engine, Fault, codes, token::Token};

/// Spellings that a number may have, and what its parser takes for each.
const SPELLINGS: [(&str, &str); 13] = [
    (" ", ""),
    ("\\,", ""),
    ("{", ""),
    ("}", ""),
    ("−", "-"),
    ("+-", "±"),
    ("-+", "∓"),
    ("<=", "≤"),
    (">=", "≥"),
    ("<<", "≪"),
    (">>", "≫"),
    ("×", "x"),
    ("j", "i"),
];

struct Quantities<'a> {
    options: Options<'a>,
    /// With the space before it. Empty if there is no unit.
    unit: Vec<Token>,
    out: Output,
}

/// `\@quantities{kind}{numbers}{unit}`. Semicolons separate the numbers of a list, a range or an angle.
pub fn read(engine: &mut Engine, command: Token) -> Vec<Token> {
    let kind = engine.text_argument(command);
    let (numbers, unit) = (engine.argument(command), engine.argument(command));
    let (numbers, unit) = (engine.without_own_macros(numbers, |_, _| false), Unit::read(engine, unit));
    let mut options = Options { engine, command };
    let (mut shown, mut out) = (Output::new(command), Output::new(command));
    unit.write(&mut options, &mut shown);
    let unit = match unit.angle_sign() {
        _ if shown.tokens.is_empty() || numbers.is_empty() => shown.tokens,
        Some(sign) => out.literal(&sign.to_string()).take(),
        None => out.copy(&options.tokens("quantity-product")).braced(&shown.tokens).take(),
    };
    if let Some(color) = options.given("color").filter(|color| !color.is_empty()) {
        out.tex("\\color").braced(&color);
    }
    let mut quantities = Quantities { options, unit, out };
    match &*kind {
        _ if numbers.is_empty() => _ = quantities.out.copy(&quantities.unit),
        "angle" => quantities.angle(&numbers),
        "list" | "range" => quantities.series(&kind, &Rest(&numbers).split(';').collect::<Vec<_>>()),
        _ if !quantities.options.is_on("parse-numbers") => quantities.series("product", &[&numbers]),
        _ => quantities.series("product", &Rest(&numbers).split('x').collect::<Vec<_>>()),
    }
    quantities.out.tokens
}

impl Quantities<'_> {
    fn series(&mut self, kind: &str, numbers: &[&[Token]]) {
        let mode = if numbers.len() > 1 { self.options.word(&format!("{kind}-units")) } else { String::new() };
        let has_brackets = mode.starts_with("bracket") && !self.unit.is_empty();
        let repeats = mode == "repeat";
        self.out.tex(if has_brackets { "(" } else { "" });
        for (at, number) in numbers.iter().enumerate() {
            let separator = match kind {
                _ if at == 0 => "",
                "range" => "range-phrase",
                "product" if self.options.word("product-mode") == "phrase" => "product-phrase",
                "product" => "product-symbol",
                _ if numbers.len() == 2 => "list-pair-separator",
                _ if at + 1 == numbers.len() => "list-final-separator",
                _ => "list-separator",
            };
            match separator {
                "" => {}
                "product-symbol" => _ = self.out.copy(&self.options.tokens(separator)),
                _ => _ = self.out.tex("\\siunitx@phrase").braced(&self.options.tokens(separator)),
            }
            self.number(number, &self.unit.clone());
            self.out.copy(if repeats { &self.unit } else { &[] });
        }
        self.out.tex(if has_brackets { ")" } else { "" }).copy(if repeats { &[] } else { &self.unit });
        if mode.ends_with("power") && !self.unit.is_empty() {
            self.out.tex(&format!("^{{{}}}", numbers.len()));
        }
    }

    fn angle(&mut self, numbers: &[Token]) {
        let mut signs = ["°", "′", "″"].into_iter();
        for (at, part) in Rest(numbers).split(';').enumerate() {
            let Some(sign) = signs.next() else {
                let fault =
                    Fault::error(codes::BAD_ARGUMENT, self.options.command.place, "an angle has three parts at most");
                return self.options.engine.report(fault.with_hint("write degrees;minutes;seconds"));
            };
            if !part.is_empty() {
                self.out.copy(&if at > 0 { self.options.tokens("angle-separator") } else { Vec::new() });
                let sign = self.out.another().literal(sign).take();
                self.number(part, &sign);
                self.out.copy(&sign);
            }
        }
    }

    fn number(&mut self, tokens: &[Token], unit: &[Token]) {
        let typed = self.options.engine.text_of(tokens.to_vec());
        let text = SPELLINGS.iter().fold(typed.clone(), |text, (spelling, plain)| text.replace(spelling, plain));
        // Version 2 lets these symbols stand in a number.
        if text.is_empty()
            || text.contains(['π', '…'])
            || typed.contains("\\dots")
            || !self.options.is_on("parse-numbers")
        {
            self.out.braced(tokens);
        } else if self.parsed(&text, unit).is_none() {
            let place = tokens.first().unwrap_or(&self.options.command).place;
            let fault = Fault::error(codes::BAD_NUMBER, place, format!("siunitx cannot read {typed} as a number"));
            self.options.engine.report(fault.with_hint("write it like -1.2e3, or set parse-numbers=false"));
            self.out.braced(tokens);
        }
    }

    fn parse(&self, text: &str) -> Option<Number> {
        let mut number = Number::parse(text)?;
        number.adjust(&self.options);
        Some(number)
    }

    /// Writes a number, a quotient, a product or a complex number, if the text is one.
    fn parsed(&mut self, text: &str, unit: &[Token]) -> Option<()> {
        if text.contains('i') {
            return self.complex(text, unit);
        }
        let numbers: Vec<_> = text.split(['/', 'x']).map(|part| self.parse(part)).collect::<Option<_>>()?;
        let mut signs = text.matches(['/', 'x']);
        for number in numbers {
            number.write(&self.options, unit, &mut self.out);
            self.out.tex(signs.next().map_or("", |sign| if sign == "x" { "\\times" } else { "/" }));
        }
        Some(())
    }

    fn complex(&mut self, text: &str, unit: &[Token]) -> Option<()> {
        let (text, exponent) = match text.split_once(['e', 'E', 'd', 'D']) {
            Some((text, exponent)) => (text, Some(exponent.parse::<i32>().ok()?)),
            None => (text, None),
        };
        let (real, imaginary) = text.split_at(text.rfind(['+', '-', '±', '∓']).unwrap_or(0));
        let imaginary = imaginary.replacen('i', "", 1);
        let has_digits = imaginary.contains(|next: char| next.is_ascii_digit());
        let mut imaginary = self.parse(&if has_digits { imaginary } else { imaginary + "1" })?;
        let real = if real.is_empty() { None } else { Some(self.parse(real)?) };
        let has_brackets = real.is_some() && (!unit.is_empty() || exponent.is_some());
        let (options, out) = (&self.options, &mut self.out);
        out.tex(if has_brackets { "(" } else { "" });
        real.iter().for_each(|real| real.write(options, &[], out));
        out.literal(&imaginary.sign.take().or(real.map(|_| '+')).map(String::from).unwrap_or_default());
        let root = out.another().tex("\\@upright").braced(&options.tokens("output-complex-root")).take();
        let is_root_first = options.word("complex-root-position") == "before-number";
        out.copy(if is_root_first { &root } else { &[] });
        if !imaginary.is_one() {
            imaginary.write(options, &root, out);
        }
        out.copy(if is_root_first { &[] } else { &root }).tex(if has_brackets { ")" } else { "" });
        exponent.into_iter().for_each(|exponent| write_exponent(exponent, true, options, out));
        Some(())
    }
}
