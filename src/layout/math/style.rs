//! What an element inherits, and how its attributes are read.

use super::engine::Engine;
use crate::{
    font::{Em, Pt},
    mathml::{Attr, NodeId, Tag, color::Color, length::Length, operator::Form},
};

/// Sizes from the input are kept within these.
const SIZES: [Pt; 2] = [Pt(0.01), Pt(2048.0)];

#[derive(Clone, Copy)]
pub struct Style {
    pub size: Pt,
    pub level: i8,
    pub is_display: bool,
    /// Under a bar, where superscripts are raised less.
    pub is_cramped: bool,
    /// Right-to-left mathematics is laid out from left to right with its letters flipped, and then flipped whole.
    pub is_rtl: bool,
    /// Inside fences that stretch, which a stretching separator must match.
    pub is_fenced: bool,
    pub color: Option<Color>,
    /// The width beyond which a row is broken into lines.
    pub room: Option<Pt>,
    /// The nearest `mstyle` that sets defaults, as an index into [`Engine::scopes`].
    pub scope: Option<u32>,
    pub slot: Option<Slot>,
}

/// What a row decides about the operator at the core of one of its children.
#[derive(Clone, Copy)]
pub struct Slot {
    pub core: NodeId,
    pub form: Form,
    pub target: Option<Target>,
}

/// What a stretching operator is to cover.
#[derive(Clone, Copy)]
pub enum Target {
    Width(Pt),
    Extent { height: Pt, depth: Pt },
}

/// An `mstyle` or `math` element, whose attributes are defaults for all inside it.
pub struct Scope {
    node: NodeId,
    outer: Option<u32>,
}

impl Style {
    pub fn new(size: Pt, color: Option<Color>) -> Self {
        Self {
            size: bounded(size),
            level: 0,
            is_display: false,
            is_cramped: false,
            is_rtl: false,
            is_fenced: false,
            color,
            room: None,
            scope: None,
            slot: None,
        }
    }

    pub fn em(&self, length: Em) -> Pt {
        length.at(self.size)
    }

    /// The first length in display style, and else the second.
    pub fn em_by_display(&self, display: Em, inline: Em) -> Pt {
        self.em(if self.is_display { display } else { inline })
    }

    pub fn cramped(self) -> Self {
        Self { is_cramped: true, ..self }
    }

    /// The style for a child that has `less` room than its parent.
    pub fn narrowed(self, less: Pt) -> Self {
        Self { room: self.room.map(|room| room - less), ..self }
    }
}

fn bounded(size: Pt) -> Pt {
    size.max(SIZES[0]).min(SIZES[1])
}

impl<'a> Engine<'a> {
    /// An attribute of the element, or else its default from the nearest `mstyle` that has it.
    pub fn attribute(&self, node: NodeId, name: Attr, style: &Style) -> Option<&'a str> {
        self.own(node, name).or_else(|| self.inherited(name, style))
    }

    pub fn own(&self, node: NodeId, name: Attr) -> Option<&'a str> {
        self.tree.attribute(node, name).map(str::trim)
    }

    pub fn inherited(&self, name: Attr, style: &Style) -> Option<&'a str> {
        let scope = |index: Option<u32>| index.map(|index| &self.scopes[index as usize]);
        std::iter::successors(scope(style.scope), |inner| scope(inner.outer))
            .find_map(|scope| self.own(scope.node, name))
    }

    pub fn flag(&self, node: NodeId, name: Attr, style: &Style) -> Option<bool> {
        boolean(self.attribute(node, name, style)?)
    }

    pub fn has_class(&self, node: NodeId, class: &str) -> bool {
        self.own(node, Attr::Class).is_some_and(|classes| classes.split_ascii_whitespace().any(|own| own == class))
    }

    /// A length attribute. A percentage or a bare number is a multiple of `base`.
    pub fn length(&self, node: NodeId, name: Attr, base: Pt, style: &Style) -> Option<Pt> {
        self.resolve(self.attribute(node, name, style)?, base, style)
    }

    pub fn resolve(&self, text: &str, base: Pt, style: &Style) -> Option<Pt> {
        let redefined = Attr::from_name(text).filter(|_| text.ends_with("mathspace"));
        let length = match Length::parse(redefined.and_then(|name| self.inherited(name, style)).unwrap_or(text))? {
            Length::Em(ems) => style.size * ems,
            Length::Ex(exes) => style.em(self.font.x_height()) * exes,
            Length::Points(points) => Pt(points),
            Length::Factor(factor) => base * factor,
        };
        Some(length.max(-Pt::MAX).min(Pt::MAX))
    }

    /// The thickness of a line: a length, or a keyword.
    pub fn thickness(&self, node: NodeId, name: Attr, normal: Pt, style: &Style) -> Pt {
        match self.attribute(node, name, style) {
            Some("thin") => normal / 2.0,
            Some("thick") => normal * 2.0,
            other => other.and_then(|text| self.resolve(text, normal, style)).unwrap_or(normal).max(Pt::ZERO),
        }
    }

    /// The style of scripts, `levels` deeper.
    pub fn script_style(&self, style: &Style, levels: i8) -> Style {
        self.at_level(Style { is_display: false, room: None, ..*style }, style.level.saturating_add(levels))
    }

    /// Sizes follow the font's percentages, and as in TeX stop shrinking at level 2, unless the markup says otherwise.
    pub fn at_level(&self, style: Style, level: i8) -> Style {
        let scale = |level: i8| match level {
            ..=0 => self.scales[0].powi(level.into()),
            1 => self.scales[0],
            _ => self.scales[1],
        };
        let stated = self.inherited(Attr::Scriptsizemultiplier, &style).and_then(|text| text.parse::<f32>().ok());
        let mut size = match stated.filter(|multiplier| *multiplier > 0.0) {
            Some(multiplier) => style.size * multiplier.powi(i32::from(level) - i32::from(style.level)),
            None => style.size * (scale(level) / scale(style.level)),
        };
        let least = self.inherited(Attr::Scriptminsize, &style).and_then(|text| self.resolve(text, Pt(8.0), &style));
        if let Some(least) = least {
            size = size.max(least.min(style.size));
        }
        Style { size: bounded(size), level, ..style }
    }

    /// The style inside an element, after the attributes that change it.
    pub fn enter(&mut self, node: NodeId, outer: &Style) -> Style {
        self.visits += 1;
        let mut style = *outer;
        if !self.tree.has_attributes(node) {
            return style;
        }
        let is_settled_here = |name: &str| {
            matches!(name, "displaystyle" | "scriptlevel" | "mathcolor" | "mathsize" | "display" | "class" | "id")
        };
        let is_scope = matches!(self.tree.tag(node), Tag::Mstyle | Tag::Math);
        if is_scope && !self.tree.attributes(node).all(|(name, _)| is_settled_here(name)) {
            self.scopes.push(Scope { node, outer: style.scope });
            style.scope = Some(self.scopes.len() as u32 - 1);
        }
        if let Some(is_display) = self.own(node, Attr::Displaystyle).and_then(boolean) {
            style.is_display = is_display;
        }
        if let Some(text) = self.own(node, Attr::Scriptlevel)
            && let Ok(number) = text.parse::<i32>()
        {
            let from = if text.starts_with(['+', '-']) { i32::from(style.level) } else { 0 };
            style = self.at_level(style, from.saturating_add(number).clamp(-20, 100) as i8);
        }
        let either = |name, deprecated| self.own(node, name).or_else(|| self.own(node, deprecated));
        let size = either(Attr::Mathsize, Attr::Fontsize).and_then(|text| match text {
            "small" => Some(style.size * 0.8),
            "big" => Some(style.size * 1.2),
            _ => self.resolve(text, style.size, &style),
        });
        style.size = size.map_or(style.size, bounded);
        style.color = either(Attr::Mathcolor, Attr::Color).and_then(Color::parse).or(style.color);
        style.is_rtl = self.own(node, Attr::Dir).map_or(style.is_rtl, |direction| direction == "rtl");
        style
    }

    pub fn background(&self, node: NodeId) -> Option<Color> {
        Color::parse(self.own(node, Attr::Mathbackground).or_else(|| self.own(node, Attr::Background))?)
    }
}

pub fn boolean(text: &str) -> Option<bool> {
    ["false", "true"].iter().position(|word| word.eq_ignore_ascii_case(text)).map(|index| index == 1)
}

/// How much of the spare room goes before a thing that is aligned so.
pub fn alignment_share(text: &str) -> Option<f32> {
    match text {
        "left" => Some(0.0),
        "center" => Some(0.5),
        "right" => Some(1.0),
        _ => None,
    }
}
