//! Boxes as MathJax has them: with settings in the manner of CSS, and with mathematics where TeX has text.

use super::tokens::Output;
use crate::{
    mathml::length::Length,
    tex::{
        Engine, Fault,
        builtin::SIGNATURES,
        codes,
        formula::Structure,
        meaning::Meaning,
        token::{Category, Token},
    },
};

#[derive(Default)]
struct Decoration<'a> {
    has_border: bool,
    line_color: Option<&'a str>,
    color: Option<&'a str>,
    background: Option<&'a str>,
    padding: Option<Length>,
}

impl<'a> Decoration<'a> {
    /// Takes in a colour, a length or `name: value`, and says whether it is understood.
    fn set(&mut self, setting: &'a str) -> bool {
        let (name, value) = match setting.split_once([':', '=']) {
            Some((name, value)) => (name.trim(), value.trim().trim_matches(['"', '\''])),
            None if Length::parse(setting).is_some() => ("padding", setting),
            None => ("background", setting),
        };
        match name {
            "background" | "background-color" | "mathbackground" => self.background = Some(value),
            "color" | "mathcolor" => self.color = Some(value),
            "padding" => {
                // Of several lengths, the second is that of the sides.
                self.padding = value.split_whitespace().take(2).last().and_then(Length::parse);
                return self.padding.is_some();
            }
            "border" => {
                let is_style =
                    |word| matches!(word, "solid" | "dashed" | "dotted" | "double" | "groove" | "thin" | "thick");
                self.has_border = true;
                self.line_color =
                    value.split_whitespace().find(|word| !is_style(word) && Length::parse(word).is_none());
            }
            _ => return false,
        }
        true
    }
}

/// `\@decoratedbox{notations}{settings}{body}`.
pub fn decorated(engine: &mut Engine, command: Token) -> Vec<Token> {
    let [mut notations, settings] = [(); 2].map(|()| engine.text_argument(command).replace(',', ";"));
    let body = engine.argument(command);
    let mut decoration = Decoration::default();
    for setting in settings.split(';').map(str::trim).filter(|setting| !setting.is_empty()) {
        if !decoration.set(setting) {
            engine.report(Fault::warning(codes::BAD_ARGUMENT, command.place, format!("{setting} is not applied")));
        }
    }
    notations = format!("{} {}", notations.replace(';', " "), if decoration.has_border { "box" } else { "" });
    let mut out = Output::new(command);
    out.tex("{");
    if let Some(color) = decoration.color {
        out.tex("\\color{").literal(color).tex("}");
    }
    if let Some(color) = decoration.line_color {
        out.tex("\\colorlet{@outer}{.}\\color{").literal(color).tex("}");
    }
    if !notations.trim().is_empty() {
        out.tex("\\@element{menclose}{notation=").literal(notations.trim()).tex("}");
    }
    out.tex("{");
    if let Some(color) = decoration.background {
        out.tex("\\@background{").literal(color).tex("}");
    }
    let side = match decoration.padding {
        Some(length @ (Length::Em(_) | Length::Ex(_) | Length::Points(_))) if length.to_string() != "0" => {
            format!("\\kern{length}\\relax")
        }
        _ => String::new(),
    };
    out.tex(if decoration.line_color.is_some() { "{\\color{@outer}" } else { "{" });
    out.tex(&side).copy(&body).tex(&side).tex("}}}").take()
}

/// `\@ifneedsmath{tokens}{yes}{no}`: whether the tokens stand in a formula, and would be an error as text.
pub fn if_needs_math(engine: &mut Engine, command: Token) -> Vec<Token> {
    let [tokens, yes, no] = [(); 3].map(|()| engine.argument(command));
    let meanings = || tokens.iter().map(|token| engine.active_meaning(token.value));
    let opens_math = |meaning| match meaning {
        Meaning::Character(value) => value.is(Category::MathShift),
        _ => matches!(meaning, Meaning::Structure(Structure::BeginMath { .. } | Structure::Table { .. })),
    };
    let needs_math = |meaning| match meaning {
        Meaning::Character(value) => value.is(Category::Superscript) || value.is(Category::Subscript),
        Meaning::Symbol(symbol) => !symbol.get().is_text,
        Meaning::Command(command) => !SIGNATURES[usize::from(command.0)].starts_with('+'),
        _ => matches!(meaning, Meaning::Structure(Structure::Left | Structure::Styled(_))),
    };
    if engine.mode.is_math() && !meanings().any(opens_math) && meanings().any(needs_math) { yes } else { no }
}
