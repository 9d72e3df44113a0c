//! Token elements: identifiers, numbers, text and strings, and the characters of operators.

use smallvec::smallvec;
use unicode_normalization::{
    UnicodeNormalization,
    char::{compose, is_combining_mark},
};

use super::{
    Setting,
    engine::{Engine, anchor},
    fragment::{Fragment, Nucleus},
    row::{Pieces, Role},
    style::Style,
};
use crate::{
    Diagnostic,
    font::{Em, Family, Font, Glyph, GlyphId, Pt, Shape, TextStyle},
    layout::{Frame, Item, Point, Run, TextSetting, set_in_face, set_text},
    mathml::{Attr, NodeId, TEXT_FONT, Tag, variant::Variant},
    source::Code,
};

/// An `mglyph` names a picture or a font that is not at hand.
const MISSING_PICTURE: Code = Code("missing-picture");

/// The Arabic mathematical alphabets, in Unicode's order.
const ARABIC_VARIANTS: [&str; 5] = ["initial", "tailed", "stretched", "looped", "double-struck"];

const NEGATION: char = '\u{338}';

/// How the characters of a token are styled. `None` stands for italic if there is one character, else upright.
type Styling = Option<Variant>;

impl Engine<'_> {
    pub fn token(&mut self, node: NodeId, style: &Style) -> Fragment {
        let tag = self.tree.tag(node);
        if tag == Tag::Mglyph {
            return self.alternative(node, style).into();
        }
        let mut fragment = match self.tree.first_child(node) {
            None => self.characters(node, self.tree.text(node), style),
            Some(_) => self.mixed_content(node, style).into(),
        };
        if tag == Tag::Ms {
            let quote = |name| self.attribute(node, name, style).unwrap_or("\"");
            let [left, right] = [Attr::Lquote, Attr::Rquote].map(quote);
            let mut quoted = self.characters(node, left, style).frame;
            quoted.append(fragment.frame);
            quoted.append(self.characters(node, right, style).frame);
            fragment = quoted.into();
        }
        if tag == Tag::Mn && self.marks_decimal_points {
            let point = self.inherited(Attr::Decimalpoint, style).unwrap_or(".");
            let x = match self.tree.text(node).split_once(point) {
                Some((whole, _)) => self.characters(node, whole, style).frame.width,
                None => fragment.frame.width,
            };
            fragment.frame.push(Point::new(x, Pt::ZERO), Item::Anchor(node));
        }
        fragment
    }

    /// A token whose characters are mixed with `mglyph`, `malignmark` or, in MathML Core, anything.
    pub fn mixed_content(&mut self, node: NodeId, style: &Style) -> Frame {
        let mut frame = Frame::default();
        for child in self.tree.children(node) {
            frame.append(match self.tree.tag(child) {
                Tag::Text => self.characters(node, self.tree.text(child), style).frame,
                Tag::Malignmark => anchor(child),
                _ => self.boxed(child, style).frame,
            });
        }
        frame
    }

    /// Sets `text` as the token `node` would be.
    pub fn characters(&mut self, node: NodeId, text: &str, style: &Style) -> Fragment {
        let tag = self.tree.tag(node);
        let styling = self.styling(node, style);
        let arabic = (!text.is_ascii()).then(|| self.arabic_symbols(node, text, style)).flatten();
        let text = arabic.as_deref().unwrap_or(text);
        let is_single = || text.chars().filter(|&c| !is_combining_mark(c)).count() == 1;
        let mut fragment = match tag {
            _ if matches!(tag, Tag::Mtext | Tag::Ms | Tag::Text)
                || self.tree.attribute(node, Attr::Class) == Some(TEXT_FONT) =>
            {
                self.prose(text, styling.unwrap_or_default(), node, style).into()
            }
            _ => {
                let is_italic = tag == Tag::Mi && is_single() || tag == Tag::Mo && text == "∂";
                let variant = styling.unwrap_or(if is_italic { Variant::Italic } else { Variant::Normal });
                self.symbols(text, variant, node, style)
            }
        };
        // A name is a box to TeX, while each digit, bar or italic letter is a character of its own.
        let is_fraktur =
            || text.chars().nth(1).and_then(Variant::unstyle).is_some_and(|found| found.0 == Variant::Fraktur);
        if tag != Tag::Mn && text.len() > 1 && (text.is_ascii() && text != "||" || is_fraktur()) {
            (fragment.nucleus, fragment.italic) = (None, Pt::ZERO);
        }
        if style.is_rtl && !(matches!(tag, Tag::Mo | Tag::Mfenced) && text.chars().all(is_mirrored)) {
            fragment.mirror();
        }
        fragment
    }

    /// Text in Unicode's Arabic mathematical alphabet for its variant, if it has one.
    fn arabic_symbols(&self, node: NodeId, text: &str, style: &Style) -> Option<String> {
        let variant = self.attribute(node, Attr::Mathvariant, style)?;
        let first = 0x1EE20 + 32 * ARABIC_VARIANTS.iter().position(|name| *name == variant)? as u32;
        let styled = |plain| (first..first + 32).filter_map(char::from_u32).find(|styled| styled.nfkc().eq([plain]));
        Some(text.chars().map(|plain| styled(plain).unwrap_or(plain)).collect())
    }

    /// `mathvariant`, or else what the deprecated attributes of MathML 1 amount to.
    pub fn styling(&self, node: NodeId, style: &Style) -> Styling {
        if !self.tree.has_attributes(node) && style.scope.is_none() {
            return None;
        }
        let attribute = |name| self.attribute(node, name, style);
        let is_overridden = [Attr::Fontweight, Attr::Fontstyle].iter().any(|&name| self.own(node, name).is_some());
        let named = if is_overridden { self.own(node, Attr::Mathvariant) } else { attribute(Attr::Mathvariant) };
        if let Some(name) = named {
            // The Arabic variants have no styled Latin letters, and so leave them upright.
            return Some(Variant::from_name(name).unwrap_or_default());
        }
        let is_bold = attribute(Attr::Fontweight) == Some("bold");
        let family = attribute(Attr::Fontfamily).unwrap_or_default().to_ascii_lowercase();
        let is_family = |names: &[&str]| names.iter().any(|name| family.contains(name));
        let is_letter = self.tree.tag(node) == Tag::Mi && self.tree.text(node).chars().count() == 1;
        let variant = match attribute(Attr::Fontstyle).map_or(is_letter, |slope| slope == "italic") {
            _ if is_family(&["mono", "courier"]) => Variant::Monospace,
            true if is_family(&["sans", "helvetica", "arial"]) => Variant::SansSerifItalic,
            false if is_family(&["sans", "helvetica", "arial"]) => Variant::SansSerif,
            true => Variant::Italic,
            false if is_bold || attribute(Attr::Fontstyle).is_some() => Variant::Normal,
            false => return None,
        };
        Some(if is_bold { variant.bold() } else { variant })
    }

    /// Sets characters one by one in the math font, each with its italic correction (TeXbook, rule 17).
    fn symbols(&mut self, text: &str, variant: Variant, node: NodeId, style: &Style) -> Fragment {
        let mut out = Fragment::default();
        let mut rest = text;
        let mut count = 0;
        while let Some(character) = rest.chars().next() {
            let marks = rest[character.len_utf8()..].find(|c| !is_combining_mark(c));
            let (cluster, after) = rest.split_at(marks.map_or(rest.len(), |marks| character.len_utf8() + marks));
            let (next, after) = if let Some(width) = self.blank(character, style) {
                (Frame::empty(width, Pt::ZERO, Pt::ZERO).into(), &rest[character.len_utf8()..])
            } else if let Some(symbol) = self.symbol(cluster, variant, style) {
                (symbol, after)
            } else {
                // What the math fonts lack is shaped as a word, so that its letters join.
                let ends = |(_, c): &(usize, char)| c.is_ascii() && *c != ' ';
                let end = after.char_indices().find(ends).map_or(after.len(), |(index, _)| index) + cluster.len();
                (self.words(&rest[..end], text_style(variant), node, style).into(), &rest[end..])
            };
            let mut frame = std::mem::take(&mut out.frame);
            out = next;
            frame.append(out.frame);
            (out.frame, rest, count) = (frame, after, count + 1);
        }
        out.accent_at = out.accent_at.filter(|_| count == 1);
        out
    }

    /// One character with the marks that follow it, if a math font can set it in this variant.
    fn symbol(&self, cluster: &str, variant: Variant, style: &Style) -> Option<Fragment> {
        let mut characters = cluster.chars().peekable();
        let mut plain = characters.next()?;
        if let Some(composed) = characters.peek().and_then(|&mark| compose(plain, mark).filter(|_| mark == NEGATION))
            && self.setting.fonts.math_glyph(composed, false).is_some()
        {
            (plain, _) = (composed, characters.next());
        }
        if matches!(plain, '…' | '⋯') && self.follows_tex() && characters.peek().is_none() {
            let dot = self.symbol(if plain == '…' { "." } else { "⋅" }, variant, style)?;
            return Some(self.spaced_dots(dot, plain, style));
        }
        let styled = variant.style(plain);
        let is_foreign_letter = plain.is_alphabetic() && matches!(plain, '\u{C0}'..='\u{2AF}' | '\u{400}'..='\u{1FFF}');
        if styled.is_none() && is_foreign_letter && (variant != Variant::Normal || plain >= '\u{400}') {
            return None;
        }
        let is_bold = styled.is_none() && text_style(variant).bold;
        // In a formula a colon is centred on the axis, as the ratio sign is.
        let character = styled.unwrap_or(if plain == ':' { '∶' } else { plain });
        let (mut font, mut glyph) = self.setting.fonts.math_glyph(character, is_bold)?;
        if let Some(selector) = characters.next_if(|c| matches!(c, '\u{FE00}'..='\u{FE0F}')) {
            (font, glyph) = self.setting.fonts.selected_glyph(character, selector).unwrap_or((font, glyph));
        }
        let mut fragment = glyph_fragment(font, glyph, plain, style);
        if self.follows_tex() {
            let usual = font.advance(glyph) + font.italic_correction(glyph);
            self.fit_to_design(&mut fragment, character, cluster.contains('\u{FE01}'), usual, style);
        }
        for mark in characters {
            let (font, glyph) = self.setting.fonts.math_glyph(mark, is_bold)?;
            let ink = font.bounds(glyph);
            let mut over = glyph_fragment(font, glyph, mark, style).frame;
            let is_above = ink.bottom > self.constants.axis_height;
            let centre = fragment.accent_at.filter(|_| is_above);
            let x =
                centre.unwrap_or((fragment.frame.width - fragment.italic) / 2.0) - style.em(ink.left + ink.right) / 2.0;
            let rise = (fragment.frame.height - style.em(self.constants.accent_base_height)).max(Pt::ZERO);
            over.width = -x;
            fragment.frame.place(x, if is_above { rise } else { Pt::ZERO }, over);
        }
        Some(fragment)
    }

    /// The nominal width of a blank or invisible character.
    fn blank(&self, character: char, style: &Style) -> Option<Pt> {
        let width_of = |character| self.font.glyph(character).map_or(0.5, |glyph| self.font.advance(glyph).0);
        Some(style.em(Em(match character {
            ' ' | '\t' | '\n' | '\r' | '\u{A0}' => {
                self.setting.fonts.text(TextStyle::default(), self.setting.size).space().0
            }
            '\u{2000}' | '\u{2002}' => 0.5,
            '\u{2001}' | '\u{2003}' | '\u{3000}' => 1.0,
            '\u{2004}' => 1.0 / 3.0,
            '\u{2005}' => 0.25,
            '\u{2006}' | '\u{2009}' | '\u{202F}' => 1.0 / 6.0,
            '\u{2007}' => width_of('0'),
            '\u{2008}' => width_of('.'),
            '\u{200A}' => 1.0 / 18.0,
            '\u{205F}' => 4.0 / 18.0,
            '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2064}' | '\u{FEFF}' => 0.0,
            _ => return None,
        })))
    }

    /// Text, in runs of one style. Alphanumerics that stand for a text face are set in that face.
    fn prose(&mut self, text: &str, variant: Variant, node: NodeId, style: &Style) -> Frame {
        let mut frame = Frame::default();
        let (mut run, mut run_variant) = (String::new(), variant);
        let is_small_caps = self.has_class(node, "small-caps");
        let mut flush = |engine: &mut Self, run: &mut String, variant, then: Pt| {
            let mut face = text_style(variant);
            face.shape = if is_small_caps { Shape::SmallCaps } else { face.shape };
            frame.append(engine.words(&std::mem::take(run), face, node, style));
            frame.width += then;
        };
        for character in text.chars() {
            let (own, character) = match Variant::unstyle(character) {
                Some((own, plain)) if has_text_face(own) && plain.is_ascii() => (own, plain),
                _ if character.is_alphanumeric() && !has_text_face(variant) => {
                    (variant, variant.style(character).unwrap_or(character))
                }
                _ if character.is_alphanumeric() => (variant, character),
                _ if character.is_ascii_whitespace() || character == '\u{A0}' => (run_variant, ' '),
                _ => (run_variant, character),
            };
            let gap = self.blank(character, style).filter(|gap| character != ' ' && *gap != Pt::ZERO);
            if own != run_variant || gap.is_some() {
                flush(self, &mut run, run_variant, gap.unwrap_or_default());
            }
            run_variant = own;
            run.extend(gap.is_none().then_some(character));
        }
        flush(self, &mut run, run_variant, Pt::ZERO);
        frame
    }

    /// Shapes text in one face.
    pub fn words(&mut self, text: &str, face: TextStyle, node: NodeId, style: &Style) -> Frame {
        let Style { size, color, is_rtl, .. } = *style;
        let Setting { fonts, document, .. } = self.setting;
        let design_size = document.map_or(self.setting.size, |choice| size / (1.0 + choice.enlargement));
        let setting = TextSetting { style: face, size, design_size, color, is_rtl };
        let mut built_in = |text: &str| set_text(fonts, text, setting, |warning| self.report(node, warning));
        match document.and_then(|choice| fonts.foreign_face(choice, face)).filter(|_| !is_rtl) {
            Some(foreign) => set_in_face(foreign, text, 0.25, setting, built_in),
            None => built_in(text),
        }
    }

    /// Adds text word by word, so that a line may end at its spaces.
    pub fn collect_words(&mut self, node: NodeId, style: &Style, out: &mut Pieces) {
        let is_space = |character| matches!(character, ' ' | '\u{A0}');
        for word in self.tree.text(node).split_inclusive(is_space) {
            let (letters, space) = word.split_at(word.trim_end_matches(is_space).len());
            for (part, role) in [(letters, Role::Operand), (space, Role::Space)] {
                if !part.is_empty() {
                    out.push(self.characters(node, part, style), role, node, style);
                }
            }
        }
    }

    /// Adds a long ASCII number in groups of five digits.
    pub fn collect_digits(&mut self, node: NodeId, style: &Style, out: &mut Pieces) {
        let text = self.tree.text(node);
        for start in (0..text.len()).step_by(5) {
            out.push(self.characters(node, &text[start..text.len().min(start + 5)], style), Role::Operand, node, style);
        }
    }

    /// An `mglyph` is a picture, which a formula may not read, so its alternative text stands for it.
    fn alternative(&mut self, node: NodeId, style: &Style) -> Frame {
        let message = "the picture of an <mglyph> is not read; its `alt` text is printed instead";
        self.report(node, Diagnostic::warning(MISSING_PICTURE, message, 0..0));
        let text = self.own(node, Attr::Alt).filter(|text| !text.is_empty()).unwrap_or("?");
        let mut frame = self.words(text, TextStyle::default(), node, style);
        if style.is_rtl {
            frame.mirror();
        }
        frame
    }
}

/// One glyph, in its form for the script level.
pub fn glyph_fragment(font: &'static Font, glyph: GlyphId, text: char, style: &Style) -> Fragment {
    let glyph = u16::try_from(style.level).map_or(glyph, |level| font.script_form(glyph, level));
    let (ink, advance, italic) = (font.bounds(glyph), font.advance(glyph), font.italic_correction(glyph));
    let run = Run::new(font, style.size, style.color, smallvec![Glyph::new(glyph, Em::ZERO, Em::ZERO, [text])]);
    let frame = Frame {
        width: style.em(advance + italic),
        height: style.em(ink.top.max(Em::ZERO)),
        depth: style.em((-ink.bottom).max(Em::ZERO)),
        items: vec![(Point::ORIGIN, Item::Glyphs(run))],
    };
    Fragment {
        italic: style.em(italic),
        nucleus: Some(Nucleus { font, glyph, size: style.size }),
        accent_at: font.accent_attachment(glyph).map(|at| style.em(at)),
        ..frame.into()
    }
}

fn has_text_face(variant: Variant) -> bool {
    use Variant::*;
    !matches!(variant, Script | BoldScript | Fraktur | BoldFraktur | DoubleStruck)
}

pub fn text_style(variant: Variant) -> TextStyle {
    let name = variant.name();
    let family = match variant {
        Variant::Monospace => Family::Mono,
        _ if name.contains("sans") => Family::Sans,
        _ => Family::Roman,
    };
    let shape = if name.contains("italic") { Shape::Italic } else { Shape::Upright };
    TextStyle { family, bold: name.contains("bold"), shape, ..TextStyle::default() }
}

/// Whether an operator is flipped in right-to-left mathematics: brackets, and Unicode's blocks of operators, whose
/// members either have the property Bidi_Mirrored or are symmetric.
pub fn is_mirrored(character: char) -> bool {
    matches!(character, '(' | ')' | '[' | ']' | '{' | '}' | '<' | '=' | '>' | '«' | '»' | '‹' | '›' | '⌈'..='⌋')
        || matches!(character, '\u{2201}'..='\u{22FF}' | '\u{2329}' | '\u{232A}' | '\u{27C0}'..='\u{27EF}')
        || matches!(character, '\u{2980}'..='\u{2AFF}' | '\u{3008}'..='\u{301B}' | NEGATION)
}
