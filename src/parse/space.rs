//! Spaces and rules.

use super::{Class, Construct, Cursor, Nucleus, Width};
use crate::tex::{Scaled, formula::Kind};

const RULE_THICKNESS: Width = Width::Em(0.04);

pub fn fixed(parser: &mut Cursor, width: Width) {
    parser.push(Nucleus::Space(width), Class::None);
}

pub fn given(parser: &mut Cursor) {
    if parser.eat(Kind::Fill) {
        parser.push(Nucleus::Fill, Class::None);
    } else if let Some(width) = parser.width() {
        fixed(parser, width);
    }
}

/// One of Unicode's spaces, typed directly.
pub fn unicode(parser: &mut Cursor, space: char) {
    let mu = match space {
        '\u{2001}' | '\u{2003}' | '\u{3000}' => 18.0,
        '\u{2000}' | '\u{2002}' | '\u{2007}' => 9.0,
        '\u{2005}' => 4.5,
        '\u{205F}' => 4.0,
        '\u{2006}' | '\u{2009}' | '\u{202F}' => 3.0,
        '\u{200A}' => 1.0,
        _ => 6.0,
    };
    fixed(parser, Width::Mu(mu));
}

pub fn not_in_scripts(parser: &mut Cursor) {
    parser.push(Nucleus::NoSpaceInScripts, Class::None);
}

/// Vertical space goes below the row that it stands in. Below a whole formula it has nothing to act on.
pub fn vertical(parser: &mut Cursor) {
    if let Some(Width::Points(space)) = parser.width() {
        let total = &mut parser.builder().vertical_space;
        total.0 = total.0.saturating_add(space.0);
    }
}

/// `\vrule` and `\hrule`. A size that is not given is a rule's thickness across, and a strut's size along.
pub fn rule(parser: &mut Cursor, is_vertical: bool) {
    let defaults = match is_vertical {
        true => [RULE_THICKNESS, Width::Em(0.7), Width::Em(0.2)],
        false => [Width::Em(1.0), RULE_THICKNESS, Width::Points(Scaled(0))],
    };
    let [width, height, depth] = defaults.map(|default| parser.width().unwrap_or(default));
    parser.push_construct(Construct::Rule { width, height, depth }, Class::Ord);
}
