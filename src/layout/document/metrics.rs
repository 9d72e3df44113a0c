//! The sizes that the reader of documents asks for, from the same code that sets the pages.

use super::{
    Typesetter,
    boxes::size_of,
    galley::{Galley, Vertical},
    inline::Node,
    line::{Continuity, glues},
    pt,
    structure::Structure,
};
use crate::{
    document::{
        size::{Column, LineStart, Metrics, Piece},
        tree::{Block, BlockKind, Document, Flexibility, GlueSetting, Inline, Natural},
    },
    font::{Fonts, Pt},
};

/// Measures with the document's own fonts, so that a macro decides the same whatever fonts the user prints it in.
pub struct BuiltInFonts;

fn measuring<'a>(document: &'a Document, fonts: &'a Fonts) -> Typesetter<'a> {
    Typesetter { is_measuring: true, ..Typesetter::with_structure(document, fonts, Structure::none()) }
}

impl Metrics for BuiltInFonts {
    fn line(&self, document: &Document, line: &[Inline]) -> Natural {
        let fonts = Fonts::default();
        let mut typesetter = measuring(document, &fonts);
        let nodes = typesetter.nodes(line, typesetter.column_width);
        let flexibility = Flexibility::of(glues(&nodes));
        let frame = typesetter.pack(nodes, GlueSetting::default(), &mut Continuity::default());
        Natural { size: size_of(&frame), first_height: 0.0, flexibility }
    }

    fn block(&self, document: &Document, block: &Block, width: f64, above: &Column) -> Vec<Piece> {
        let fonts = Fonts::default();
        let (mut typesetter, mut galley) = (measuring(document, &fonts), Galley::new(pt(width)));
        (galley.depths.current, galley.last_line_end) = (above.depths.current, pt(above.line_end));
        typesetter.blocks(std::slice::from_ref(block), &mut galley);
        let is_divisible = matches!(block.kind, BlockKind::Paragraph(_));
        let mut starts = std::mem::take(&mut galley.starts);
        // Lines that end inside a formula all start at that formula, which cannot be divided.
        starts.dedup_by(|(_, next), (_, first)| (&next.path, next.byte) == (&first.path, first.byte));
        let mut starts = starts.into_iter().filter(|_| is_divisible).peekable();
        let piece = |(index, item)| match item {
            Vertical::Line(frame) => {
                Some(Piece::Box(size_of(&frame), starts.next_if(|next| next.0 == index).map(|next| next.1)))
            }
            Vertical::Glue(glue) => Some(Piece::Glue(glue)),
            Vertical::Penalty(penalty) => Some(Piece::Penalty(penalty)),
            _ => None,
        };
        galley.items.into_iter().enumerate().filter_map(piece).collect()
    }
}

/// Where in `content` the line starts that follows a break at node `end`. `None` if that is its very start, or its end.
pub fn line_start(content: &[Inline], nodes: &[Node], end: usize) -> Option<LineStart> {
    let first = end + nodes[end..].iter().position(|node| !node.is_discardable() && !node.is_weightless())?;
    let source = nodes[..first]
        .iter()
        .rev()
        .find_map(|node| if let Node::Source(inline) = node { Some(*inline) } else { None })?;
    let byte = match (source, &nodes[first]) {
        (Inline::Text { text, .. }, Node::Word(word)) => {
            word.text.as_ptr().addr().checked_sub(text.as_ptr().addr())? + word.range.start
        }
        _ => 0,
    };
    let path = path_to(content, source).filter(|path| byte > 0 || path.iter().any(|&index| index > 0))?;
    let is_hyphenated = matches!(&nodes[end], Node::Penalty(_, Some(hyphen)) if hyphen.width > Pt::ZERO);
    Some(LineStart { path, byte, line: 0, is_hyphenated })
}

fn path_to(line: &[Inline], wanted: &Inline) -> Option<Vec<usize>> {
    line.iter().enumerate().find_map(|(index, inline)| match inline {
        _ if std::ptr::eq(inline, wanted) => Some(vec![index]),
        Inline::Span { content, .. } => Some([vec![index], path_to(content, wanted)?].concat()),
        _ => None,
    })
}
