//! Expanded formulas become lists of TeX atoms. `grammar/formula.ebnf` states the grammar.
//!
//! chumsky recognises lists and groups. Within a list, one `match` on the next item finds its handler, because a
//! `choice` among hundreds of commands would try them in turn. The expander has made every bracket match, so parsing
//! cannot fail: what is wrong with a formula is noted as a fault and marked where it stands.

mod accent;
mod atom;
mod boxes;
mod character;
mod cursor;
mod fence;
mod fraction;
mod operator;
mod script;
mod space;
mod table;
mod text;

pub use atom::{Atom, Atoms, Class, Construct, Limits, List, Nucleus, Style, Width};
pub use character::of_symbol;
use chumsky::{
    extra::{Full, SimpleState},
    prelude::*,
};
use cursor::{Builder, Cursor};
pub use fraction::Fraction;
pub use table::{Grid, GridRow};

use crate::tex::{
    Fault,
    formula::{Formula, Item, Kind},
};

/// What a row of `grammar/commands.tsv` runs. It reads the items that the row's signature promises.
type Handler = fn(&mut Cursor);

mod handlers {
    use super::{accent::Mark, fraction::Bar, *};

    include!(concat!(env!("OUT_DIR"), "/handlers.rs"));
}

type Items<'src> = &'src [Item];
type Extra<'src> = Full<EmptyErr, SimpleState<Builder<'src>>, ()>;

/// Parses a formula into `atoms`, whose memory is reused.
pub fn parse(formula: &Formula, atoms: &mut Atoms, faults: &mut Vec<Fault>) {
    atoms.clear();
    let mut state = SimpleState(Builder::new(formula, atoms, faults));

    let whole = list().parse_with_state(&formula.items[..], &mut state).into_output();
    debug_assert!(whole.is_some(), "the expander leaves no bracket unmatched");
    state.atoms.whole = whole.unwrap_or_default();
}

/// The handlers of a list's items parse their own groups, which closes the recursion with no allocation.
fn group<'src>() -> impl Parser<'src, Items<'src>, List, Extra<'src>> {
    list().delimited_by(item(Kind::Open), item(Kind::Close))
}

fn list<'src>() -> impl Parser<'src, Items<'src>, List, Extra<'src>> + Clone {
    let begin = custom::<_, Items, _, Extra>(|input| {
        input.state().begin_list();
        cursor::take_plain_atoms(input);
        Ok(())
    });
    let element = custom(|input| match input.peek_ref() {
        Some(&item @ Item { kind, .. }) if !kind.is(Kind::Close) => {
            dispatch(&mut Cursor { input, item });
            cursor::take_plain_atoms(input);
            Ok(())
        }
        _ => Err(EmptyErr::default()),
    });
    begin.then(element.repeated()).map_with(|_, extra| extra.state().end_list())
}

fn item<'src>(kind: Kind) -> impl Parser<'src, Items<'src>, &'src Item, Extra<'src>> + Clone {
    any_ref().filter(move |item: &&Item| item.kind.is(kind))
}

#[inline(never)]
fn dispatch(parser: &mut Cursor) {
    if parser.item.kind.is(Kind::Open) {
        let list = parser.group();
        return parser.push(if list.is_empty() { Nucleus::Empty } else { Nucleus::Group(list) }, Class::Ord);
    }
    match parser.next() {
        Kind::Char(typed) => character::typed(parser, typed),
        Kind::MathChar(class, typed) => character::classed(parser, class, typed),
        Kind::Symbol(symbol) => character::symbol(parser, symbol),
        Kind::Command(command) => handlers::HANDLERS[usize::from(command.0)](parser),
        Kind::Superscript | Kind::Subscript => script::script(parser),
        Kind::Text(first) => text::run(parser, first),
        Kind::Math => text::formula(parser),
        Kind::Left => fence::left(parser),
        Kind::Middle => fence::middle(parser),
        Kind::Table(index) => table::table(parser, index),
        Kind::LineBreak => parser.push(Nucleus::LineBreak, Class::None),
        // Every other kind is an argument, which its command has read.
        _ => parser.push(Nucleus::Error, Class::Ord),
    }
}
