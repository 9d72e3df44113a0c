//! Delimiters that grow, or that have a chosen size.

use super::{Class, Construct, Cursor};

pub fn left(parser: &mut Cursor) {
    let (open, body) = (parser.delimiter(), parser.group());
    let (close_look, close) = (parser.peek().look, parser.delimiter());
    parser.push_construct(Construct::Fenced { open, body, close, close_look }, Class::Inner);
}

pub fn middle(parser: &mut Cursor) {
    let character = parser.delimiter();
    parser.push_construct(Construct::Delimiter { character, size: None }, Class::Middle);
}

pub fn big(parser: &mut Cursor, size: u8, class: Class) {
    let character = parser.delimiter();
    parser.push_construct(Construct::Delimiter { character, size: Some(size) }, class);
}
