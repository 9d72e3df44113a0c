//! mhchem's `\ce`: formulas, amounts, charges, bonds, states and reactions.
//!
//! A part in braces or brackets is not read here, but put back under a reader of its own. So the expander's limits
//! bound the nesting.

use super::tokens::{Output, Rest};
use crate::tex::{Engine, Fault, Sort, codes, meaning::Meaning, token::Token};

/// Each arrow with its macro in `grammar/math-packages/mhchem.tex`. None is the start of a later one.
const ARROWS: [(&str, &str); 11] = [
    ("<-->", "\\mhchem@arrow⇄"),
    ("<=>>", "\\mhchem@unequal⇀↽"),
    ("<<=>", "\\mhchem@unequal↽⇀"),
    ("<=>", "\\mhchem@arrow⇌"),
    ("<->", "\\mhchem@arrow↔"),
    ("->", "\\mhchem@arrow→"),
    ("<-", "\\mhchem@arrow←"),
    ("→", "\\mhchem@arrow→"),
    ("⟶", "\\mhchem@arrow→"),
    ("←", "\\mhchem@arrow←"),
    ("⇌", "\\mhchem@arrow⇌"),
];

const BONDS: [(&[&str], &str); 11] = [
    (&["-", "1"], "{-}"),
    (&["=", "2"], "{=}"),
    (&["#", "3"], "{\\equiv}"),
    (&["~"], "\\mhchem@dashed"),
    (&["~-"], "\\mhchem@bonds\\mhchem@dashed-{}"),
    (&["~--", "~="], "\\mhchem@bonds\\mhchem@dashed--"),
    (&["-~-"], "\\mhchem@bonds-\\mhchem@dashed-"),
    (&["..."], "{\\cdots}"),
    (&["...."], "\\@noun{\\cdot\\cdot\\cdot\\cdot}"),
    (&["->"], "{\\rightarrow}"),
    (&["<-"], "{\\leftarrow}"),
];

/// Words that are operators between blanks, or signs that stand after a formula.
const WORDS: [(&str, &str); 13] = [
    ("+-", "\\pm"),
    ("+/-", "\\pm"),
    ("+", "+"),
    ("-", "-"),
    ("=", "="),
    ("<<", "\\ll"),
    (">>", "\\gg"),
    ("<", "<"),
    (">", ">"),
    ("v", "\\,\\@noun\\downarrow"),
    ("(v)", "\\,\\@noun\\downarrow"),
    ("^", "\\,\\@noun\\uparrow"),
    ("(^)", "\\,\\@noun\\uparrow"),
];

/// The most signs in one charge, as in `Fe+++`.
const MAX_SIGNS: usize = 8;

/// What was read last.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    /// Nothing, or an operator: a new term begins.
    Nothing,
    Amount,
    /// An element or a bracket, after which a dash is a bond.
    Element,
    /// Small or Greek letters, after which a dash is a hyphen.
    Prefix,
    /// A bond or an opening bracket.
    Link,
}

/// A subscript and a superscript.
type Scripts = [Vec<Token>; 2];

struct Equation<'a> {
    engine: &'a mut Engine,
    command: Token,
    rest: Rest<'a>,
    out: Output,
    last: Last,
    after_blank: bool,
    /// The atom that scripts still attach to, with those before it and the columns of those after it.
    base: Vec<Token>,
    before: Scripts,
    after: Vec<Scripts>,
    /// Whether there is an operator or the end of a cell, which braces round the whole would hide.
    is_compound: bool,
}

pub fn read(engine: &mut Engine, command: Token) -> Vec<Token> {
    let tokens = engine.argument(command);
    let tokens = engine.without_own_macros(tokens, |_, _| false);
    let mut equation = Equation {
        engine,
        command,
        rest: Rest(&tokens),
        out: Output::new(command),
        last: Last::Nothing,
        after_blank: false,
        base: Vec::new(),
        before: Scripts::default(),
        after: Vec::new(),
        is_compound: false,
    };
    equation.rest.skip_spaces();
    while !equation.rest.is_empty() && equation.engine.halted.is_none() {
        equation.step();
        equation.after_blank = equation.rest.skip_spaces();
    }
    equation.flush();
    if equation.is_compound { equation.out.tokens } else { Output::new(command).braced(&equation.out.tokens).take() }
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

fn is_sign(character: char) -> bool {
    matches!(character, '+' | '-' | '−')
}

impl<'a> Equation<'a> {
    fn output(&self) -> Output {
        Output::new(self.command)
    }

    fn is_in_atom(&self) -> bool {
        matches!(self.last, Last::Element | Last::Prefix) && !self.after_blank
    }

    fn step(&mut self) {
        let starts_word = self.last == Last::Nothing || self.after_blank;
        if self.arrow() || starts_word && (self.word() || self.amount()) {
            return;
        }
        let Some(first) = self.rest.char(0) else { return self.command() };
        match first {
            '^' | '_' => self.scripts(),
            '0'..='9' if self.is_in_atom() => {
                self.after.push([self.rest.take_while(is_digit).to_vec(), Vec::new()]);
            }
            '0'..='9' => _ = self.amount(),
            '\'' if self.is_in_atom() => {
                self.rest.take(1);
                self.attach(1, self.output().tex("\\prime").take());
            }
            '+' | '-' | '−' => self.sign(first),
            '=' | '#' | '≡' => self.symbol(1, if first == '=' { "{=}" } else { "{\\equiv}" }, Last::Link),
            '.' if self.rest.starts_with("...") => self.symbol(3, "{\\cdots}", Last::Link),
            '.' if self.rest.0.len() == 1 => self.symbol(1, ".", Last::Nothing),
            '.' | '*' | '·' | '⋅' | '•' => self.symbol(1, "\\,{\\cdot}\\,", Last::Nothing),
            '$' => self.math(),
            '{' => self.group(),
            '(' | '[' | ')' | ']' => {
                let bracket = self.rest.take(1);
                self.bracket(bracket, matches!(first, '(' | '['));
            }
            _ if first.is_alphabetic() => {
                let length = 1 + self.rest.count(1, |next| next.is_lowercase());
                let letters = self.rest.take(length);
                let last = if first.is_uppercase() { Last::Element } else { Last::Prefix };
                let noun = if first.is_ascii_uppercase() { "\\@elementnoun" } else { "\\@upright" };
                self.atom(self.output().tex(noun).braced(letters).take(), last);
            }
            _ => {
                let sign = self.rest.take(1);
                self.operator(sign, first == '&');
            }
        }
    }

    /// Writes the atom that is being read.
    fn flush(&mut self) {
        let pair = |out: &mut Output, scripts: &Scripts| {
            for (mark, script) in ["_", "^"].iter().zip(scripts).filter(|(_, script)| !script.is_empty()) {
                out.tex(mark).braced(script);
            }
        };
        let (base, before) = (std::mem::take(&mut self.base), std::mem::take(&mut self.before));
        let out = &mut self.out;
        // Scripts on an empty group belong to the letter after it, or else to the atom before.
        let has_prescripts = before.iter().any(|script| !script.is_empty());
        if has_prescripts {
            pair(out.tex("{{}"), &before);
        }
        out.copy(&base);
        for (column, scripts) in self.after.drain(..).enumerate() {
            pair(out.tex(if column > 0 { "{}" } else { "" }), &scripts);
        }
        out.tex(if has_prescripts { "}" } else { "" });
    }

    /// Ends the last atom, and leaves the gap that a new one needs.
    fn separate(&mut self) {
        if self.base.is_empty() && self.before.iter().any(|script| !script.is_empty()) {
            return;
        }
        self.flush();
        match self.last {
            Last::Amount => self.out.tex("\\,"),
            Last::Element | Last::Prefix if self.after_blank => self.out.tex("\\ "),
            _ => return,
        };
    }

    fn atom(&mut self, base: Vec<Token>, last: Last) {
        self.separate();
        (self.base, self.last) = (base, last);
    }

    /// Writes `tex` for the next `length` tokens.
    fn symbol(&mut self, length: usize, tex: &str, last: Last) {
        self.rest.take(length);
        self.flush();
        self.out.tex(tex);
        self.last = last;
    }

    fn operator(&mut self, tokens: &[Token], is_compound: bool) {
        self.flush();
        self.out.copy(tokens);
        self.last = Last::Nothing;
        self.is_compound |= is_compound;
    }

    fn bracket(&mut self, bracket: &[Token], opens: bool) {
        if opens {
            self.separate();
            self.operator(bracket, false);
            self.last = Last::Link;
        } else {
            self.flush();
            (self.base, self.last) = (bracket.to_vec(), Last::Element);
        }
    }

    fn arrow(&mut self) -> bool {
        let Some((typed, tex)) = ARROWS.iter().find(|arrow| self.rest.starts_with(arrow.0)) else { return false };
        self.symbol(typed.chars().count(), tex, Last::Nothing);
        let modes = [("T[", "\\text"), ("M[", ""), ("C[", "\\@chemistry")];
        let mode = modes.iter().find(|mode| self.rest.starts_with(mode.0));
        self.rest.take(usize::from(mode.is_some()));
        for _ in 0..2 {
            let label = self.rest.between('[', ']');
            if label.is_none() && self.rest.starts_with("[") {
                let fault = Fault::error(codes::UNCLOSED, self.rest.take(1)[0].place, "this label is never closed");
                self.engine.report(fault.with_hint("add a ]"));
                // The search went through all that is left.
                self.engine.spend(self.rest.0.len());
            }
            match label.filter(|label| !label.is_empty()) {
                Some(label) => self.out.tex("{").tex(mode.map_or("\\@chemistry", |mode| mode.1)).braced(label).tex("}"),
                None => self.out.tex("{}"),
            };
        }
        self.is_compound = true;
        true
    }

    fn word(&mut self) -> bool {
        let is_next = |word: &str| {
            let is_sum = word == "+" && !self.rest.is(1, is_sign);
            self.rest.starts_with(word) && (self.rest.ends_at(word.len()) || is_sum)
        };
        let Some((typed, tex)) = WORDS.iter().find(|word| is_next(word.0)) else { return false };
        self.symbol(typed.len(), tex, Last::Nothing);
        self.is_compound |= !tex.starts_with("\\,");
        true
    }

    /// A stoichiometric number: `2`, `0.5`, `1/2`, `(1/2)`, `n` or `2n`.
    fn amount(&mut self) -> bool {
        let (mut rest, mut amount) = (self.rest, self.output());
        let whole = rest.take_while(is_digit);
        if !whole.is_empty() && rest.is(0, |next| ".,/".contains(next)) && rest.is(1, is_digit) {
            let (mark, part) = (rest.take(1), rest.take_while(is_digit));
            match Rest(mark).char(0) {
                Some('/') => amount.tex("\\frac").braced(whole).braced(part),
                Some(',') => amount.copy(whole).braced(mark).copy(part),
                _ => amount.copy(whole).copy(mark).copy(part),
            };
        } else if let length @ 1.. = self.rest.count(1, |next| is_digit(next) || next == '/')
            && self.rest.starts_with("(")
            && self.rest.char(length + 1) == Some(')')
        {
            amount.copy(rest.take(length + 2));
        } else {
            amount.copy(whole);
        }
        let is_variable = rest.is(0, |next| next.is_ascii_lowercase())
            && (rest.ends_at(1) && self.last == Last::Nothing || rest.is(1, |next| next.is_ascii_uppercase()));
        amount.copy(rest.take(usize::from(is_variable)));
        if amount.tokens.is_empty() {
            return false;
        }
        self.rest = rest;
        self.atom(amount.tokens, Last::Amount);
        true
    }

    /// A charge, a bond or a hyphen.
    fn sign(&mut self, sign: char) {
        let length = (0..MAX_SIGNS).take_while(|&at| self.rest.char(at) == Some(sign)).count();
        let length = length - usize::from(length > 1 && self.rest.char(length) == Some('>'));
        let state = self.rest.count(length + 1, |next| next.is_ascii_lowercase());
        let ends_formula = self.rest.char(length).is_none_or(|next| match next {
            '(' => (1..=3).contains(&state) && self.rest.is(length + 1 + state, |next| matches!(next, ')' | ',')),
            _ => " ,;/)]&+-<".contains(next),
        });
        let next = self.rest.0.get(length).map_or("", |&next| self.engine.command_name(next));
        if self.is_in_atom() && (sign == '+' || ends_formula && !matches!(next, "alpha" | "beta" | "gamma")) {
            let charge = self.rest.take(length).to_vec();
            self.attach(1, charge);
        } else if sign == '+' {
            self.symbol(1, "+", Last::Nothing);
        } else if matches!(self.last, Last::Prefix | Last::Amount) {
            self.symbol(1, "\\@noun\\mhchem@hyphen", Last::Link);
        } else {
            self.symbol(1, "{-}", Last::Link);
        }
    }

    /// Adds a subscript (0) or a superscript (1). A charge is set after a count, not above it.
    fn attach(&mut self, side: usize, script: Vec<Token>) {
        match self.after.last_mut() {
            Some(column) if column[0].is_empty() => column[side].extend(script),
            _ => self.after.push(if side == 0 { [script, Vec::new()] } else { [Vec::new(), script] }),
        }
    }

    /// Scripts after an atom, or the mass and atomic numbers of the next.
    fn scripts(&mut self) {
        let mut scripts = Vec::new();
        while let Some(mark @ ('^' | '_')) = self.rest.char(0).filter(|_| scripts.len() < 2) {
            let token = self.rest.take(1)[0];
            let script = self.script_argument(mark == '^');
            if script.is_empty() && self.rest.is_empty() {
                self.engine.missing_argument(token);
            }
            scripts.push((usize::from(mark == '^'), script));
        }
        let is_number = |script: &[Token]| Rest(script).count(0, is_digit) == script.len();
        let is_isotope = matches!(scripts[0], (1, mass) if is_number(mass)) && self.rest.is(0, char::is_uppercase);
        if self.is_in_atom() && !is_isotope {
            return scripts.into_iter().for_each(|(side, script)| self.attach(side, self.script(script, side == 1)));
        }
        self.separate();
        for (side, script) in scripts {
            let script = self.script(script, side == 1);
            self.before[side].extend(script);
        }
        self.last = Last::Link;
    }

    fn script_argument(&mut self, is_raised: bool) -> &'a [Token] {
        let rest = &mut self.rest;
        if let Some(group) = rest.group() {
            return group;
        }
        let mut after = *rest;
        if after.between('$', '$').is_none() {
            let sign = usize::from(rest.is(0, is_sign) && rest.is(1, is_digit));
            let numeral = if is_raised { rest.count(0, |next| "IVX".contains(next)) } else { 0 };
            match rest.count(sign, is_digit) {
                _ if rest.char(0).is_none() => after.call(),
                0 => after.take(numeral.max(1)),
                digits => after.take(sign + digits),
            };
            let has_charge = after.is(0, is_sign) && !after.is(1, |next| next.is_alphabetic() || next == '>');
            after.take(usize::from(is_raised && has_charge && numeral == 0));
        }
        rest.take(rest.0.len() - after.0.len())
    }

    /// In a script one small letter is a variable, and a raised dot is an unpaired electron.
    fn script(&self, tokens: &[Token], is_raised: bool) -> Vec<Token> {
        let (mut rest, mut out) = (Rest(tokens), self.output());
        while !rest.is_empty() {
            if let Some(math) = rest.between('$', '$') {
                out.copy(math);
            } else if let Some(group) = rest.group() {
                out.tex("\\@upright").braced(group);
            } else if rest.is(0, char::is_alphabetic) {
                let word = rest.take_while(char::is_alphabetic);
                let is_variable = word.len() == 1 && Rest(word).is(0, char::is_lowercase);
                out.tex(if is_variable { "" } else { "\\@upright" }).braced(word);
            } else if rest.is(0, is_digit) && rest.char(1) == Some('.') && rest.is(2, is_digit) {
                out.copy(rest.take(3));
            } else if is_raised && rest.eat(".") {
                out.tex("{\\bullet}");
            } else if rest.eat("'") {
                out.tex("\\prime");
            } else {
                out.copy(if rest.char(0).is_some() { rest.take(1) } else { rest.call() });
            }
        }
        out.tokens
    }

    fn math(&mut self) {
        let Some(math) = self.rest.between('$', '$') else {
            let fault = Fault::error(codes::UNCLOSED, self.rest.take(1)[0].place, "this formula is never closed");
            return self.engine.report(fault.with_hint("add the $ that ends it"));
        };
        if matches!(math, &[token] if self.is_operator(token)) {
            return self.operator(math, true);
        }
        let is_amount = self.last == Last::Nothing && (self.rest.ends_at(0) || self.rest.is(0, char::is_uppercase));
        self.atom(self.output().braced(math).take(), if is_amount { Last::Amount } else { Last::Prefix });
    }

    /// Braces hold text.
    fn group(&mut self) {
        let group = self.rest.group().unwrap_or_else(|| self.rest.take(1));
        if group.is_empty() {
            return self.symbol(0, "", Last::Link);
        }
        let is_text = Rest(group).count(0, |next| !"^_".contains(next)) == group.len();
        self.atom(
            self.output().tex(if is_text { "\\text" } else { "\\@chemistry" }).braced(group).take(),
            Last::Prefix,
        );
    }

    fn sort(&self, token: Token) -> Option<Sort> {
        match self.engine.active_meaning(token.value) {
            Meaning::Symbol(symbol) => Some(symbol.get().sort),
            _ => None,
        }
    }

    fn is_operator(&self, token: Token) -> bool {
        matches!(self.sort(token), Some(Sort::Bin | Sort::Rel))
    }

    fn command(&mut self) {
        let token = self.rest.0[0];
        let name = self.engine.command_name(token);
        // How many arguments are taken as they are, and how many after them are chemistry.
        let (plain, chemical) = match name {
            "bond" => return self.bond(),
            "frac" | "tfrac" | "dfrac" | "overset" | "underset" | "stackrel" => (0, 2),
            "underbrace" | "overbrace" | "overline" | "underline" | "boxed" | "cancel" | "phantom" => (0, 1),
            "textcolor" => (1, 1),
            _ => return self.other_command(token),
        };
        let last = if name.ends_with("frac") && self.last == Last::Nothing { Last::Amount } else { Last::Element };
        let mut call = self.output();
        call.copy(self.rest.take(1));
        for at in 0..plain + chemical {
            match self.rest.argument() {
                [] if self.rest.is_empty() => self.engine.missing_argument(token),
                argument if at < plain => _ = call.braced(argument),
                argument => _ = call.tex("{\\@chemistry").braced(argument).tex("}"),
            }
        }
        self.atom(call.tokens, last);
    }

    fn other_command(&mut self, token: Token) {
        let name = self.engine.command_name(token);
        let is_sized = name == "left" || name == "right" || name.starts_with(['b', 'B']) && name[1..].starts_with("ig");
        match (name, self.sort(token)) {
            (_, Some(sort @ (Sort::Open | Sort::Close))) => {
                let bracket = self.rest.take(1);
                self.bracket(bracket, sort == Sort::Open);
            }
            (_, Some(Sort::Letter | Sort::Upright)) => {
                let letter = self.rest.take(1);
                self.atom(letter.to_vec(), Last::Prefix);
            }
            (_, None) if is_sized => {
                let opens = name == "left" || self.rest.is(1, |next| matches!(next, '(' | '['));
                let bracket = self.rest.take(2);
                self.bracket(bracket, opens);
            }
            ("color", _) => {
                let switch = [self.rest.take(1), self.output().braced(self.rest.argument()).take().as_slice()].concat();
                match self.rest.group() {
                    Some(body) => {
                        let colored =
                            self.output().tex("{").copy(&switch).tex("\\@chemistry").braced(body).tex("}").take();
                        self.atom(colored, Last::Element);
                    }
                    None => self.operator(&switch, false),
                }
            }
            ("\\", _) => {
                let length = self.rest.count(2, |next| next.is_ascii_alphanumeric() || ".- ".contains(next));
                let has_length = self.rest.char(1) == Some('[')
                    && self.rest.is(2, |next| !next.is_alphabetic())
                    && self.rest.char(2 + length) == Some(']');
                let end = self.rest.take(if has_length { length + 3 } else { 1 });
                self.operator(end, true);
            }
            (
                "begin" | "end" | "tag" | "label" | "quad" | "qquad" | "hspace" | "," | ";" | ":" | "!" | " "
                | "\u{FFFF}~",
                _,
            ) => {
                let call = self.rest.call();
                self.operator(call, false);
            }
            _ if self.is_operator(token) || name.starts_with('x') => {
                let call = self.rest.call();
                self.operator(call, true);
            }
            _ => {
                let call = self.rest.call();
                self.atom(call.to_vec(), Last::Element);
            }
        }
    }

    fn bond(&mut self) {
        let command = self.rest.take(1)[0];
        let kind: String = self.rest.argument().iter().map(|token| token.value.char().unwrap_or('~')).collect();
        match BONDS.iter().find(|bond| bond.0.contains(&kind.as_str())) {
            Some((_, tex)) => self.symbol(0, tex, Last::Link),
            None => {
                let fault = Fault::error(codes::BAD_ARGUMENT, command.place, format!("unknown bond {kind}"));
                self.engine.report(fault.with_hint("the bonds are - = # ~ ~- ~-- ~= -~- ... .... -> and <-"));
            }
        }
    }
}
