//! Text in formulas.

use super::{
    lower::{Context, Lowering, Progress},
    piece::{Piece, Role, Traits},
    words::{self, Kind},
};
use crate::{
    mathml::{Attr, TEXT_FONT, Tag, variant::Variant},
    parse::{Atom, List, Style},
    tex::{Family, Look, Shape},
};

const NO_BREAK_SPACE: char = '\u{A0}';
/// The space between words in Computer Modern, in em.
const WORD_SPACE: f32 = 1.0 / 3.0;

pub fn variant(look: &Look) -> Variant {
    let is_italic = matches!(look.shape, Shape::Italic | Shape::Slanted);
    let variant = match (look.family, is_italic) {
        (Family::Mono, _) => Variant::Monospace,
        (Family::Sans, true) => Variant::SansSerifItalic,
        (Family::Sans, false) => Variant::SansSerif,
        (Family::Roman, true) => Variant::Italic,
        (Family::Roman, false) => Variant::Normal,
    };
    if look.bold { variant.bold() } else { variant }
}

/// The styles of the text in a box, and of the formulas in that text.
fn styles_in_box(outer: Style, shrinks: bool) -> (Style, Style) {
    let inner = if shrinks { outer.max(Style::Text) } else { Style::Text };
    // Text looks the same in display style, so that is left in force.
    (if outer == Style::Display { outer } else { inner }, inner)
}

impl Lowering<'_> {
    pub fn text(&mut self, text: &str, atom: &Atom, context: Context) -> Piece {
        let is_space = |character| character == ' ' || character == NO_BREAK_SPACE;
        if text.chars().all(is_space) {
            return self.space(text.chars().count() as f32 * WORD_SPACE);
        }
        let look = self.look(atom);
        let variant = variant(look);
        // Browsers ignore mathvariant, so a font that the author chose for these words is shown by its characters.
        let is_chosen = variant != self::variant(&self.formula.looks[0]) && text.is_ascii();
        let node = self.tree.element(Tag::Mtext);
        let mut previous = ' ';
        for (at, character) in text.char_indices() {
            // MathML would trim a space at either end, and fold two into one.
            let shown = match character {
                ' ' if previous == ' ' || at + 1 == text.len() => NO_BREAK_SPACE,
                _ if is_chosen => variant.style(character).unwrap_or(character),
                _ => character,
            };
            self.tree.push_char(node, shown);
            previous = character;
        }
        if variant != Variant::Normal {
            self.tree.set_attribute(node, Attr::Mathvariant, variant.name());
        }
        if look.shape == Shape::SmallCaps {
            self.tree.set_attribute(node, Attr::Class, "small-caps");
        }
        let start = self.engine.places.origin(atom.place).0 as usize;
        self.tree.set_span(node, start..start + 1);
        let mut piece = Piece::new(node, Role::Text);
        if let Ok(letter @ ('A'..='Z' | 'a'..='z')) = text.parse()
            && !context.is_in_prose
            && look.shape != Shape::SmallCaps
        {
            if is_chosen && variant != Variant::Normal {
                self.tree.set_tag(node, Tag::Mi);
                self.tree.set_attribute(node, Attr::Class, TEXT_FONT);
                piece.role = Role::Operand;
                piece.set_letter(letter);
                return piece.with(Traits::of_variant(variant, letter));
            } else if letter == 'd' {
                piece.set_letter(letter);
                piece.traits |= Traits::UPRIGHT;
            }
        }
        if words::listed(text.trim_end().as_bytes()) == Some(Kind::Function) {
            words::describe_upright(&mut piece, text.trim_end());
            return piece;
        } else if words::listed(text.as_bytes()) == Some(Kind::Modulus) {
            words::describe_upright(&mut piece, text);
        } else if text.trim() == "mod" {
            piece.traits |= Traits::MODULUS | Traits::HEEDS_NEIGHBOURS;
        }
        piece.traits.set(Traits::ENDS_IN_SPACE, is_space(previous) || previous == ':');
        piece
            .traits
            .set(Traits::WORD, text.chars().all(char::is_alphabetic) && !matches!(text, "if" | "for" | "and" | "or"));
        piece
    }

    /// Appends the words and formulas of a box to the list that it stands in.
    pub fn within_text(&mut self, shrinks: bool, progress: &mut Progress, list: List) {
        let outer = (progress.style, progress.inherited);
        (progress.style, progress.inherited.formula_style) = styles_in_box(progress.style, shrinks);
        progress.inherited.is_in_prose |= self.list(list).len() > 1;
        progress.inherited.around.depth_left -= 1;
        self.append(list, progress);
        (progress.style, progress.inherited) = outer;
    }

    /// A box that must be one piece, because it has scripts.
    pub fn text_box(&mut self, list: List, shrinks: bool, context: Context) -> Piece {
        let (style, formula_style) = styles_in_box(context.style, shrinks);
        let piece = self.base(
            list,
            Context {
                formula_style,
                is_in_prose: context.is_in_prose || self.list(list).len() > 1,
                ..context.in_style(style)
            },
        );
        self.restyle(piece, context.style, style)
    }

    pub fn formula_in_text(&mut self, list: List, context: Context) -> Piece {
        let piece = self.base(list, Context { is_in_prose: false, ..context.in_style(context.formula_style) });
        self.restyle(piece, context.style, context.formula_style)
    }
}
