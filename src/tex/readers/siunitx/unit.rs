//! Units as siunitx reads them: names like `\kilo\metre\per\second`, or symbols like `km/s`.

use super::options::Options;
use crate::tex::{
    Engine, Fault, codes,
    readers::tokens::{Output, Rest},
    token::Token,
};

const UNITS: &str = include_str!("../../../../grammar/siunitx/units.tsv");

/// How deep units that are declared in terms of others may nest.
const MAX_DEPTH: usize = 8;

/// What looking a name up counts for against the expander's limit, in tokens.
const LOOK_UP_COST: usize = 50;

/// What a command means inside a unit.
enum Part {
    Prefix(Vec<Token>),
    Unit(Vec<Token>),
    PowerBefore(Vec<Token>),
    PowerAfter(Vec<Token>),
    Qualifier(Vec<Token>),
    Per,
    /// A command with the next unit as its last argument.
    Wrapper(Vec<Token>),
    /// Anything else, which makes the whole unit literal.
    Literal(Vec<Token>),
}

impl Part {
    fn new(kind: &str, text: Vec<Token>) -> Self {
        match kind {
            "prefix" => Self::Prefix(text),
            "before" => Self::PowerBefore(text),
            "after" => Self::PowerAfter(text),
            "qualifier" => Self::Qualifier(text),
            _ => Self::Unit(text),
        }
    }
}

/// The meaning that the author declared for a command, or else the one in the table.
fn look_up(engine: &Engine, token: Token) -> Option<Part> {
    let name = Some(engine.command_name(token)).filter(|name| !name.is_empty())?;
    if let Some(declared) = engine.stored(&format!("siunitx@\\{name}"), token) {
        let mut declared = Rest(&declared);
        let kind: String = declared.argument().iter().filter_map(|token| token.value.char()).collect();
        return Some(Part::new(&kind, declared.0.to_vec()));
    }
    UNITS.lines().filter(|row| row.contains(name) && !row.starts_with('#')).find_map(|row| {
        let (kind, entries) = row.split_once('\t')?;
        let (_, symbol) = entries
            .split(' ')
            .map(|entry| entry.split_once('=').unwrap_or((entry, entry)))
            .find(|entry| entry.0 == name)?;
        Some(Part::new(kind, Output::new(token).tex(symbol).take()))
    })
}

fn parse(engine: &mut Engine, tokens: Vec<Token>, depth: usize, parts: &mut Vec<Part>) {
    let tokens = engine.without_own_macros(tokens, |engine, token| look_up(engine, token).is_some());
    engine.spend(tokens.len() * LOOK_UP_COST);
    let mut rest = Rest(&tokens);
    while let Some(&token) = rest.0.first().filter(|_| engine.halted.is_none()) {
        let mut after = Rest(&rest.0[1..]);
        let part = match (look_up(engine, token), engine.command_name(token)) {
            (Some(Part::Unit(text)), _)
                if text.iter().any(|&inner| inner.value != token.value && look_up(engine, inner).is_some()) =>
            {
                if depth < MAX_DEPTH {
                    parse(engine, text, depth + 1, parts);
                } else {
                    engine.error(codes::BAD_DEFINITION, token.place, "this unit is declared in terms of itself");
                }
                rest = after;
                continue;
            }
            (Some(part), _) => part,
            (_, "per") => Part::Per,
            (_, "tothe") => Part::PowerAfter(after.argument().to_vec()),
            (_, "raiseto") => Part::PowerBefore(after.argument().to_vec()),
            (_, "of") => Part::Qualifier(after.argument().to_vec()),
            (_, "cancel") if !after.starts_with("{") => {
                Part::Wrapper(Output::new(token).tex("\\siunitx@cancel").take())
            }
            (_, "highlight") => Part::Wrapper(Output::new(token).tex("\\textcolor").braced(after.argument()).take()),
            (_, "") if rest.starts_with("^") || rest.starts_with("_") => {
                let sign = after.take(usize::from(after.starts_with("-")));
                let script = [sign, after.argument()].concat();
                Part::Literal(Output::new(token).copy(&[token]).tex("{\\mathrm").braced(&script).tex("}").take())
            }
            (_, "") if rest.starts_with("{") => {
                after = rest;
                Part::Literal(Output::new(token).braced(after.argument()).take())
            }
            (_, "") => Part::Literal(vec![token]),
            _ => {
                after = rest;
                Part::Literal(after.call().to_vec())
            }
        };
        parts.push(part);
        rest = after;
    }
}

#[derive(Clone, Default)]
struct Factor {
    symbol: Vec<Token>,
    /// Without its sign.
    power: Vec<Token>,
    is_reciprocal: bool,
    qualifier: Vec<Token>,
    wrapper: Vec<Token>,
}

impl Factor {
    fn raise(&mut self, power: &[Token]) {
        let mut power = Rest(power);
        self.is_reciprocal ^= power.eat("-");
        self.power = power.0.to_vec();
    }

    fn write(&self, shows_sign: bool, options: &Options, out: &mut Output) {
        out.copy(&self.wrapper).tex(if self.wrapper.is_empty() { "" } else { "{" });
        out.tex("\\@uprightunit{").copy(&self.symbol);
        match &*options.word("qualifier-mode") {
            _ if self.qualifier.is_empty() => out.tex("}"),
            "bracket" | "brackets" => out.tex("(").copy(&self.qualifier).tex(")}"),
            "combine" | "text" => out.copy(&self.qualifier).tex("}"),
            "phrase" | "space" => out.tex("\\,").copy(&self.qualifier).tex("}"),
            _ => out.tex("}_{\\@upright").braced(&self.qualifier).tex("}"),
        };
        match (self.is_reciprocal && shows_sign, self.power.is_empty()) {
            (true, true) => out.tex("^{-1}"),
            (true, false) => out.tex("^{-").copy(&self.power).tex("}"),
            (false, false) => out.tex("^").braced(&self.power),
            (false, true) => out,
        };
        out.tex(if self.wrapper.is_empty() { "" } else { "}" });
    }
}

pub struct Unit(Vec<Part>);

impl Unit {
    pub fn read(engine: &mut Engine, tokens: Vec<Token>) -> Self {
        let mut parts = Vec::new();
        parse(engine, tokens, 0, &mut parts);
        let is_blank = |part: &Part| matches!(part, Part::Literal(text) if Rest(text).starts_with(" "));
        parts.retain(|part| !is_blank(part));
        Self(parts)
    }

    /// The sign of a degree, minute or second of arc, which follows its number directly.
    pub fn angle_sign(&self) -> Option<char> {
        match &self.0[..] {
            [Part::Unit(text)] if text.len() == 1 => Rest(text).char(0).filter(|sign| "°′″".contains(*sign)),
            _ => None,
        }
    }

    pub fn write(&self, options: &mut Options, out: &mut Output) {
        if self.0.iter().any(|part| matches!(part, Part::Literal(_))) {
            return self.write_literal(options, out);
        }
        let factors = self.factors(options);
        let (below, above): (Vec<_>, Vec<_>) = factors.iter().cloned().partition(|factor| factor.is_reciprocal);
        let product = |factors: &[Factor], shows_signs: bool, out: &mut Output| {
            for (at, factor) in factors.iter().enumerate() {
                if at > 0 {
                    out.copy(&options.tokens("inter-unit-product"));
                }
                factor.write(shows_signs, options, out);
            }
        };
        let mode = match &*options.word("per-mode") {
            "single-symbol" if below.len() == 1 && !above.is_empty() => "symbol".to_owned(),
            "symbol-or-fraction" if options.engine.mode == crate::tex::engine::Mode::Display => "fraction".to_owned(),
            mode => mode.replace("-or-fraction", ""),
        };
        let one = if above.is_empty() { "1" } else { "" };
        match &*mode {
            _ if below.is_empty() => product(&factors, true, out),
            "fraction" => {
                product(&above, false, out.copy(&options.tokens("fraction-command")).tex("{").tex(one));
                product(&below, false, out.tex("}{"));
                out.tex("}");
            }
            "symbol" | "repeated-symbol" => {
                product(&above, false, out.tex(one));
                for factors in below.chunks(if mode == "symbol" { below.len() } else { 1 }) {
                    let has_brackets = factors.len() > 1 && options.is_on("bracket-unit-denominator");
                    product(
                        factors,
                        false,
                        out.copy(&options.tokens("per-symbol")).tex(if has_brackets { "(" } else { "{" }),
                    );
                    out.tex(if has_brackets { ")" } else { "}" });
                }
            }
            "power-positive-first" | "reciprocal-positive-first" => product(&[above, below].concat(), true, out),
            _ => product(&factors, true, out),
        }
    }

    fn factors(&self, options: &mut Options) -> Vec<Factor> {
        let (mut factors, mut next) = (Vec::<Factor>::new(), Factor::default());
        let (is_sticky, mut after_per, mut is_complete) = (options.is_on("sticky-per"), false, true);
        let mut is_valid = true;
        for part in &self.0 {
            is_complete = matches!(part, Part::Unit(_) | Part::PowerAfter(_) | Part::Qualifier(_));
            match (part, factors.last_mut()) {
                (Part::Prefix(symbol), _) => next.symbol.extend(symbol),
                (Part::Unit(symbol), _) => {
                    next.symbol.extend(symbol);
                    next.is_reciprocal ^= after_per;
                    after_per &= is_sticky;
                    factors.push(std::mem::take(&mut next));
                }
                (Part::PowerBefore(power), _) => next.raise(power),
                (Part::Per, _) => after_per = true,
                (Part::Wrapper(command), _) => next.wrapper.clone_from(command),
                (Part::PowerAfter(power), Some(last)) => last.raise(power),
                (Part::Qualifier(text), Some(last)) => last.qualifier.clone_from(text),
                _ => is_valid = false,
            }
        }
        // A prefix alone is how authors write, say, a count in thousands.
        if !next.symbol.is_empty() {
            factors.push(Factor { is_reciprocal: after_per, ..next });
        } else if !is_complete || !is_valid {
            let fault = Fault::error(codes::BAD_ARGUMENT, options.command.place, "a power or \\per has no unit");
            options.engine.report(fault.with_hint("\\per and \\square go before a unit, and \\squared after it"));
        }
        factors
    }

    fn write_literal(&self, options: &Options, out: &mut Output) {
        let (mut name, mut power) = (Vec::new(), None);
        let is_letter = |text: &[Token]| {
            Rest(text).is(0, |next| next.is_alphabetic() || "°%{".contains(next))
                || matches!(options.engine.command_name(text[0]), "mu" | "Omega" | "AA" | "%")
        };
        for part in self.0.iter().map(Some).chain([None]) {
            match part {
                Some(Part::Prefix(text) | Part::Unit(text)) => name.extend(text),
                Some(Part::Literal(text)) if is_letter(text) => name.extend(text),
                _ => {
                    if !name.is_empty() {
                        out.tex("\\@uprightunit").braced(&std::mem::take(&mut name));
                        power.take().into_iter().for_each(|power: &Vec<_>| _ = out.tex("^").braced(power));
                    }
                    match part {
                        Some(Part::PowerBefore(text)) => power = Some(text),
                        Some(Part::PowerAfter(text)) => _ = out.tex("^").braced(text),
                        Some(Part::Qualifier(text)) => _ = out.tex("_{\\@upright").braced(text).tex("}"),
                        Some(Part::Per) => _ = out.tex("/"),
                        Some(Part::Literal(text))
                            if Rest(text).starts_with(".") || options.engine.command_name(text[0]) == "\u{FFFF}~" =>
                        {
                            out.copy(&options.tokens("inter-unit-product"));
                        }
                        Some(Part::Literal(text) | Part::Wrapper(text)) => _ = out.copy(text),
                        _ => {}
                    }
                }
            }
        }
    }
}
