//! Operators: their spacing, and their larger and stretched forms.

use std::borrow::Cow;

use super::{
    engine::Engine,
    fragment::{Fragment, OperatorTraits},
    style::{Slot, Style, Target},
    token::{is_mirrored, text_style},
};
use crate::{
    font::{Axis, Em, Font, Glyph, GlyphId, Pt, Stretched},
    layout::{Frame, Item, Point, Run},
    mathml::{
        Attr, NodeId,
        operator::{self, Entry, Operator},
    },
};

/// TeX's `\delimiterfactor` and `\delimitershortfall`: a fence covers this much of its content, and all but this.
const FENCE_FACTOR: f32 = 0.901;
const FENCE_SHORTFALL: Em = Em(0.5);

/// A character of a math font, to be drawn in a size of its own.
#[derive(Clone, Copy)]
pub struct Symbol {
    pub font: &'static Font,
    pub glyph: GlyphId,
    pub character: char,
}

impl Symbol {
    /// Draws a stretched form. Its box is that of its ink, without an italic correction.
    pub fn draw(self, form: &Stretched, axis: Axis, style: &Style) -> Frame {
        let (mut width, mut top, mut bottom) = (Em::ZERO, Em(f32::MIN), Em(f32::MAX));
        let glyphs = form.parts.iter().enumerate().map(|(index, &(glyph, offset))| {
            let ink = self.font.bounds(glyph);
            // Parts are measured from their ink, which need not start at their origin.
            let y = if axis == Axis::Vertical && form.assembled.is_some() { offset - ink.bottom } else { Em::ZERO };
            let x = if axis == Axis::Horizontal { offset } else { Em::ZERO };
            (width, top, bottom) =
                (width.max(self.font.advance(glyph)), top.max(y + ink.top), bottom.min(y + ink.bottom));
            Glyph::new(glyph, x, y, (index == 0).then_some(self.character))
        });
        let run = Run::new(self.font, style.size, style.color, glyphs.collect());
        let width = form.assembled.filter(|_| axis == Axis::Horizontal).unwrap_or(width);
        let items = vec![(Point::ORIGIN, Item::Glyphs(run))];
        Frame { width: style.em(width), height: style.em(top), depth: -style.em(bottom), items }
    }

    /// The smallest form that is `size` high and deep together.
    pub fn tall(self, size: Pt, style: &Style) -> Frame {
        self.draw(&self.font.stretch(self.glyph, Axis::Vertical, size.in_ems(style.size)), Axis::Vertical, style)
    }
}

/// Moves a box so that its middle is at `height`.
pub fn centre_at(frame: &mut Frame, height: Pt) {
    frame.raise(height - (frame.height - frame.depth) / 2.0);
}

impl Engine<'_> {
    pub fn operator(&mut self, node: NodeId, style: &Style) -> Fragment {
        let alone = || Slot { core: node, form: operator::form_in_row(self.tree, node, 0, 1), target: None };
        let slot = style.slot.filter(|slot| slot.core == node).unwrap_or_else(alone);
        self.operator_text(node, self.tree.text(node), slot, style)
    }

    /// Sets `text` as an operator with the attributes of `node`.
    pub fn operator_text(&mut self, node: NodeId, text: &str, slot: Slot, style: &Style) -> Fragment {
        let entry = Operator::of(text).defaults(slot.form);
        let flag = |name, default| self.flag(node, name, style).unwrap_or(default);
        let is_large = flag(Attr::Largeop, entry.largeop);
        let is_stretchy = flag(Attr::Stretchy, entry.stretchy);
        let space = |name, eighteenths: u8| {
            let listed = style.em(Em(f32::from(eighteenths) / 18.0));
            let is_dropped = style.level > 0 && !entry.largeop || text.is_empty();
            self.length(node, name, listed, style).unwrap_or(if is_dropped { Pt::ZERO } else { listed })
        };
        let mut operator = OperatorTraits {
            lspace: space(Attr::Lspace, entry.lspace),
            rspace: space(Attr::Rspace, entry.rspace),
            stretches: None,
            is_large,
            has_movable_limits: flag(Attr::Movablelimits, entry.movablelimits),
        };

        let symbol = (is_large || is_stretchy).then(|| self.sizable(node, text, style)).flatten();
        let axis = symbol.filter(|_| is_stretchy).and_then(|Symbol { font, glyph, .. }| {
            [Axis::Vertical, Axis::Horizontal].into_iter().find(|&axis| font.stretches(glyph, axis))
        });
        let sized = symbol.and_then(|symbol| match (axis, slot.target) {
            (Some(Axis::Vertical), _) if self.is_fixed(node, style) => Some(self.fixed_fence(node, symbol, style)),
            (Some(Axis::Vertical), Some(Target::Extent { height, depth })) => {
                Some(self.fence(node, symbol, entry, [height, depth], style))
            }
            (Some(Axis::Horizontal), target) => {
                operator.stretches = axis.filter(|_| target.is_none());
                self.widened(node, symbol, target, style)
            }
            _ => {
                operator.stretches = axis;
                is_large.then(|| self.large(symbol, style))
            }
        });
        let fragment = match sized {
            Some(mut fragment) if style.is_rtl && !text.chars().all(is_mirrored) => {
                fragment.mirror();
                fragment
            }
            Some(fragment) => fragment,
            None if slot.core == node && text.is_empty() && self.tree.tag(node).is_token() => {
                self.mixed_content(node, style).into()
            }
            None => self.characters(node, &typographic(text), style),
        };
        Fragment { operator, ..fragment }
    }

    /// The glyph of an operator of one character.
    fn sizable(&self, node: NodeId, text: &str, style: &Style) -> Option<Symbol> {
        let mut characters = text.chars();
        let character = characters.next().filter(|_| characters.next().is_none())?;
        let is_bold = self.styling(node, style).is_some_and(|variant| text_style(variant).bold);
        let drawn = match character {
            '\u{2329}' | '\u{3008}' => '⟨',
            '\u{232A}' | '\u{3009}' => '⟩',
            '∣' => '|',
            '∥' => '‖',
            '∖' => '\\',
            other => other,
        };
        let (font, glyph) = self.setting.fonts.math_glyph(drawn, is_bold)?;
        Some(Symbol { font, glyph, character })
    }

    pub fn plain_symbol(&self, character: char) -> Option<Symbol> {
        let (font, glyph) = self.setting.fonts.math_glyph(character, false)?;
        Some(Symbol { font, glyph, character })
    }

    /// TeXbook, rule 13. A display takes a form that is a quarter larger at least, whatever minimum the font states.
    fn large(&self, symbol: Symbol, style: &Style) -> Fragment {
        let Symbol { font, mut glyph, .. } = symbol;
        if style.is_display {
            let ink = font.bounds(glyph);
            let least = font.constants().display_operator_min_height.max((ink.top - ink.bottom) * 1.25);
            let enough = font.variants(glyph, Axis::Vertical).find(|(_, size)| *size >= least);
            glyph = enough.or_else(|| font.variants(glyph, Axis::Vertical).last()).map_or(glyph, |(larger, _)| larger);
        } else if let Ok(level) = u16::try_from(style.level) {
            glyph = font.script_form(glyph, level);
        }
        let form = font.unstretched(glyph);
        let mut frame = symbol.draw(&form, Axis::Vertical, style);
        centre_at(&mut frame, self.axis(style));
        Fragment { italic: style.em(form.italic_correction), ..frame.into() }
    }

    /// The size that `minsize` or `maxsize` sets. A bare number is a multiple of the normal size.
    fn size_limit(&self, node: NodeId, name: Attr, symbol: Symbol, axis: Axis, style: &Style) -> Option<Pt> {
        let ink = symbol.font.bounds(symbol.glyph);
        let normal = if axis == Axis::Vertical { ink.top - ink.bottom } else { symbol.font.advance(symbol.glyph) };
        self.length(node, name, style.em(normal), style)
    }

    fn limited(&self, size: Pt, node: NodeId, symbol: Symbol, axis: Axis, style: &Style) -> Pt {
        let limit = |name| self.size_limit(node, name, symbol, axis, style);
        size.min(limit(Attr::Maxsize).unwrap_or(size)).max(limit(Attr::Minsize).unwrap_or_default())
    }

    fn is_fixed(&self, node: NodeId, style: &Style) -> bool {
        let least = self.attribute(node, Attr::Minsize, style);
        least.is_some() && least == self.attribute(node, Attr::Maxsize, style)
    }

    /// `\big` and its kin: the fence that TeX takes for an empty box of the given size. A percentage is of a
    /// parenthesis, so that fences of one size match each other.
    fn fixed_fence(&self, node: NodeId, symbol: Symbol, style: &Style) -> Fragment {
        let size = self.limited(Pt::ZERO, node, self.plain_symbol('(').unwrap_or(symbol), Axis::Vertical, style);
        // In Computer Modern, the fences of a binomial are at least those of `\big`.
        let beside =
            [self.tree.next_sibling(node), self.tree.parent(node).and_then(|row| self.tree.children(row).nth(1))];
        let is_binomial =
            self.follows_tex() && beside.into_iter().flatten().any(|other| self.has_class(other, "fenced"));
        let least = if is_binomial { style.em(Em(1.19)) } else { Pt::ZERO };
        let mut frame = symbol.tall(self.afford(self.fence_size(size).max(least), style), style);
        let axis = self.axis(style);
        centre_at(&mut frame, axis);
        (frame.height, frame.depth) = (frame.height.max(size / 2.0 + axis), frame.depth.max(size / 2.0 - axis));
        frame.into()
    }

    /// TeXbook, rule 19.
    pub fn fence_size(&self, covered: Pt) -> Pt {
        (covered * FENCE_FACTOR).max(covered - self.fixed(FENCE_SHORTFALL))
    }

    fn fence(&self, node: NodeId, symbol: Symbol, entry: &Entry, [height, depth]: [Pt; 2], style: &Style) -> Fragment {
        let axis = self.axis(style);
        // Of the operators that the dictionary lets stretch, only arrows are not symmetric.
        let is_symmetric = self.flag(node, Attr::Symmetric, style).unwrap_or(entry.symmetric || !entry.stretchy);
        let (size, middle) = match is_symmetric {
            true => (self.fence_size((height - axis).max(depth + axis) * 2.0), axis),
            false => (height + depth, (height - depth) / 2.0),
        };
        let size = self.afford(self.limited(size, node, symbol, Axis::Vertical, style), style);
        let form = symbol.font.stretch(symbol.glyph, Axis::Vertical, size.in_ems(style.size));
        let mut frame = symbol.draw(&form, Axis::Vertical, style);
        if is_symmetric || form.parts[0].0 != symbol.glyph {
            centre_at(&mut frame, middle);
        }
        Fragment { italic: if entry.largeop { style.em(form.italic_correction) } else { Pt::ZERO }, ..frame.into() }
    }

    /// An arrow or the like at exactly the width of its target, or `None` if it is wide enough as it is.
    fn widened(&self, node: NodeId, symbol: Symbol, target: Option<Target>, style: &Style) -> Option<Fragment> {
        let covered = if let Some(Target::Width(width)) = target { width } else { Pt::ZERO };
        let width = self.afford(self.limited(covered, node, symbol, Axis::Horizontal, style), style).in_ems(style.size);
        let Symbol { font, glyph, .. } = symbol;
        (width > font.advance(glyph)).then(|| {
            let exact =
                font.assemble(glyph, Axis::Horizontal, width).filter(|form| form.assembled <= Some(width * 1.1));
            let form = exact.unwrap_or_else(|| font.stretch(glyph, Axis::Horizontal, width));
            let mut frame = symbol.draw(&form, Axis::Horizontal, style);
            (frame.height, frame.depth) = (frame.height.max(Pt::ZERO), frame.depth.max(Pt::ZERO));
            frame.into()
        })
    }
}

/// The characters that a typesetter would use for what a keyboard has.
fn typographic(text: &str) -> Cow<'_, str> {
    match text {
        "'" => "′".into(),
        "''" | "′′" => "″".into(),
        "'''" | "′′′" => "‴".into(),
        "′′′′" => "⁗".into(),
        _ if text.contains('-') && !text.contains(char::is_alphabetic) => text.replace('-', "−").into(),
        _ => text.into(),
    }
}
