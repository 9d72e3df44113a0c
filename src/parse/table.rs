//! Tables, and the tags of equations.

use super::{Class, Construct, Cursor, List, Nucleus};
use crate::tex::{Scaled, codes};

/// The parsed cells of a table. The rest is in the formula's table of the same `index`.
#[derive(Clone, Debug)]
pub struct Grid {
    pub index: usize,
    pub rows: Vec<GridRow>,
}

#[derive(Clone, Debug)]
pub struct GridRow {
    pub cells: Vec<List>,
    pub tag: Option<List>,
    /// Vertical space that commands in the row have asked for.
    pub space: Scaled,
}

pub fn table(parser: &mut Cursor, index: u32) {
    let table = &parser.builder().formula.tables[index as usize];
    let takes_tags = table.has_option("tags");
    let outer_tag = parser.atoms().tag.take_if(|_| takes_tags);
    let outer_space = std::mem::take(&mut parser.builder().vertical_space);
    let row = |row: &crate::tex::formula::Row| GridRow {
        cells: row.cells.iter().map(|_| parser.group()).collect(),
        tag: parser.atoms().tag.take_if(|_| takes_tags).map(|(tag, _)| tag),
        space: std::mem::take(&mut parser.builder().vertical_space),
    };
    let rows = table.rows.iter().map(row).collect();
    parser.builder().vertical_space = outer_space;
    parser.atoms().tag = parser.atoms().tag.or(outer_tag);
    parser.push_construct(Construct::Table(Box::new(Grid { index: index as usize, rows })), Class::Ord);
}

fn set_tag(parser: &mut Cursor, tag: List, is_left: bool) {
    if parser.atoms().tag.is_none() {
        return parser.atoms().tag = Some((tag, is_left));
    }
    parser.error(codes::MISPLACED, "this equation has a tag already", "give each line of an align its own \\tag");
    parser.push(Nucleus::Group(tag), Class::Ord);
}

/// `\@tag{text}`, for the current row of an alignment or else for the whole formula.
pub fn tag(parser: &mut Cursor) {
    let list = parser.group();
    let text = parser.atom(Nucleus::Box { list, shrinks: false }, Class::Ord);
    let tag = parser.atoms().list_of([text]);
    set_tag(parser, tag, false);
}

/// `\eqno` and `\leqno`, after which the rest of the list is the tag.
pub fn number(parser: &mut Cursor, is_left: bool) {
    if parser.builder().is_in_number {
        return parser.error(codes::MISPLACED, "this equation has a number already", "delete one of them");
    }
    parser.builder().is_in_number = true;
    let tag = parser.rest_of_list();
    parser.builder().is_in_number = false;
    set_tag(parser, tag, is_left);
}
