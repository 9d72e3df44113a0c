//! Commands that give an atom its class, or make an operator of words.

use super::{Atoms, Class, Construct, Cursor, Limits, List, Nucleus, Style};
use crate::{
    mathml::operator::{Form, Operator},
    tex::formula::Kind,
};

/// The class that the operator dictionary suggests for a character which TeX has no name for.
pub fn class_in_dictionary(character: char) -> Class {
    let operator = Operator::of_char(character);
    match [Form::Infix, Form::Prefix, Form::Postfix].map(|form| operator.exactly(form)) {
        _ if character.is_ascii() => Class::Ord,
        [Some(infix), ..] if infix.lspace == 5 => Class::Rel,
        [Some(_), ..] => Class::Bin,
        [_, Some(prefix), _] if prefix.largeop => Class::Op,
        [_, Some(prefix), None] if prefix.symmetric => Class::Open,
        [_, None, Some(postfix)] if postfix.symmetric => Class::Close,
        _ => Class::Ord,
    }
}

/// `Bin` or `Rel` if the list starts and ends with such an atom, as amsmath's `\binrel@` finds. Else `Ord`.
pub fn class_of(atoms: &Atoms, list: List) -> Class {
    let mut classes = atoms.list(list).iter().map(|atom| atom.class).filter(|&class| class != Class::None);
    match (classes.next(), classes.next_back()) {
        (Some(class @ (Class::Bin | Class::Rel)), last) if last.is_none_or(|last| last == class) => class,
        _ => Class::Ord,
    }
}

pub fn classed(parser: &mut Cursor, class: Class) {
    let list = parser.group();
    let is_plain = matches!(class, Class::Ord | Class::Inner);
    parser.push(if is_plain { Nucleus::Group(list) } else { Nucleus::Classed(list) }, class);
}

/// `\operatorname`, which takes limits if it has a star.
pub fn name(parser: &mut Cursor) {
    let limits = if parser.next() == Kind::Star { Limits::InDisplay } else { Limits::Never };
    let list = parser.group();
    parser.push(Nucleus::Name(list), Class::Op);
    parser.last().into_iter().for_each(|atom| atom.limits = limits);
}

/// `\@noun{characters}`: one upright identifier or number, such as a unit or a chemical element.
pub fn noun(parser: &mut Cursor) {
    let list = parser.group();
    parser.push(Nucleus::Name(list), Class::Ord);
}

/// A noun of which MathML's `intent` can say what it is.
pub fn known_noun(parser: &mut Cursor, property: &'static str) {
    let list = parser.group();
    parser.atoms().set_property(list, property);
    parser.push(Nucleus::Name(list), Class::Ord);
}

/// `\@padded{before}{after}{atom}`: an atom with more mu round it, which the operator itself can carry in MathML.
pub fn padded(parser: &mut Cursor) {
    let padding = [(); 2].map(|()| parser.word().parse().unwrap_or(0));
    let list = parser.group();
    let class = class_of(parser.atoms(), list);
    parser.push(Nucleus::Group(list), class);
    parser.last().into_iter().for_each(|atom| atom.padding = padding);
}

pub fn modulus(parser: &mut Cursor, in_parentheses: bool) {
    let modulus = parser.group();
    parser.push_construct(Construct::Modulus { modulus, in_parentheses }, Class::Ord);
}

pub fn style(parser: &mut Cursor, style: Style) {
    parser.push(Nucleus::Style(style), Class::None);
}

/// `\mathchoice`. Scripts after it go on what it stands for, so it counts as an atom here.
pub fn choice(parser: &mut Cursor) {
    let lists = [(); 4].map(|()| parser.group());
    parser.push_construct(Construct::Choice(lists), Class::Ord);
}
