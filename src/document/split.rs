//! Dividing lists, for `\vsplit` and `\lastbox`. What is left on either side is still paragraphs, lists and tables.

use super::{
    size::{Column, LineStart, Piece, Ruler},
    tree::{
        Align, Block, BlockKind, Boxed, CLAUSE_SPACE, Content, Discretionary, Ending, Extent, Flexibility, Glue,
        Inline, Item, List, Paragraph, Row, SENTENCE_SPACE, Size, Table,
    },
};

/// Where a vertical list is divided.
pub struct Division {
    /// As in [`Column::pieces`].
    path: Vec<usize>,
    line: Option<LineStart>,
}

impl Column {
    /// The place before a piece, if the tree can be divided there.
    fn division_at(&self, at: usize) -> Option<Division> {
        let path = &self.pieces[at].1;
        let before = self.pieces[..at].iter().rev().take_while(|(_, other)| other == path);
        if !before.into_iter().any(|(piece, _)| matches!(piece, Piece::Box(..))) {
            return Some(Division { path: path.clone(), line: None });
        }
        let mut after = self.pieces[at..].iter().take_while(|(_, other)| other == path);
        match after.find_map(|(piece, _)| if let Piece::Box(_, start) = piece { Some(start) } else { None }) {
            Some(start) => Some(Division { path: path.clone(), line: Some(start.clone()?) }),
            None => {
                let (last, outer) = path.split_last()?;
                Some(Division { path: [outer, &[last + 1]].concat(), line: None })
            }
        }
    }

    /// The best place to end a box of some height, and how many pieces come before it. `None` if that is the end (§970).
    pub fn best_division(&self, goal: f64, max_depth: f64) -> Option<(Division, usize)> {
        /// The cost of a break that is feasible, but as bad as can be.
        const DEPLORABLE: i32 = 100_000;
        let (mut height, mut depth, mut flexibility) = (0.0, 0.0, Flexibility::default());
        let (mut best, mut least) = (None, i32::MAX);
        let piece = |at: usize| self.pieces.get(at).map(|(piece, _)| piece);
        for at in 0..=self.pieces.len() {
            let follows_box = at > 0 && matches!(piece(at - 1), Some(Piece::Box(..) | Piece::Mark(_)));
            let penalty = match piece(at) {
                None => -10000,
                Some(Piece::Penalty(penalty)) => *penalty,
                Some(Piece::Glue(_)) if follows_box => 0,
                Some(Piece::Kern(_)) if matches!(piece(at + 1), Some(Piece::Glue(_))) => 0,
                _ => 10000,
            };
            let division = (penalty < 10000 && piece(at).is_some()).then(|| self.division_at(at)).flatten();
            if division.is_some() || piece(at).is_none() {
                let cost = match flexibility.badness(goal - height) {
                    None => i32::MAX,
                    Some(_) if penalty <= -10000 => penalty,
                    Some(10000) => DEPLORABLE,
                    Some(badness) => badness + penalty,
                };
                if cost <= least {
                    (best, least) = (division.map(|division| (division, at)), cost);
                }
                if cost == i32::MAX || penalty <= -10000 {
                    break;
                }
            }
            match piece(at) {
                Some(Piece::Box(size, _)) => height += std::mem::replace(&mut depth, size.depth) + size.height,
                Some(Piece::Kern(size)) => height += std::mem::take(&mut depth) + size,
                Some(Piece::Glue(glue)) => {
                    height += std::mem::take(&mut depth) + glue.size;
                    flexibility.add(*glue);
                }
                _ => {}
            }
            (height, depth) = (height + (depth - max_depth).max(0.0), depth.min(max_depth));
        }
        best
    }
}

impl Ruler<'_> {
    /// Takes all from a place on off a list.
    pub fn split_off(&self, blocks: &mut Vec<Block>, division: &Division) -> Vec<Block> {
        self.split_blocks(blocks, &division.path, division.line.as_ref())
    }

    fn split_blocks(&self, blocks: &mut Vec<Block>, path: &[usize], line: Option<&LineStart>) -> Vec<Block> {
        let Some((&at, inner)) = path.split_first() else { return std::mem::take(blocks) };
        let is_at_start = inner.iter().all(|&index| index == 0) && line.is_none();
        let Some(Block { kind, origin }) = blocks.get_mut(at).filter(|_| !is_at_start) else {
            return blocks.split_off(at.min(blocks.len()));
        };
        let rest = match (kind, line) {
            (BlockKind::Paragraph(paragraph), Some(line)) => Some(BlockKind::Paragraph(paragraph.split_off(line))),
            (BlockKind::Division { role, left, right, blocks }, _) => {
                let blocks = self.split_blocks(blocks, inner, line);
                Some(BlockKind::Division { role: *role, left: *left, right: *right, blocks })
            }
            (BlockKind::List(list), _) => Some(BlockKind::List(self.split_list(list, inner, line))),
            (BlockKind::Table { table, align }, _) => {
                Some(BlockKind::Table { table: self.split_table(table, inner, line), align: *align })
            }
            _ => None,
        };
        let rest = rest.map(|kind| Block { kind, origin: *origin });
        rest.into_iter().chain(blocks.drain(at + 1..)).collect()
    }

    fn split_list(&self, list: &mut List, path: &[usize], line: Option<&LineStart>) -> List {
        let is_at_start = path[1..].iter().all(|&index| index == 0) && line.is_none();
        let mut items = list.items.split_off(path[0] + usize::from(!is_at_start));
        if !is_at_start {
            let blocks = self.split_blocks(&mut list.items[path[0]].blocks, &path[1..], line);
            items.splice(..0, (!blocks.is_empty()).then_some(Item { label: Vec::new(), blocks }));
        }
        List { items, ..*list }
    }

    /// Keeps the columns of an `\halign` as wide as they are, whatever rows are taken off. Gives the sizes of those.
    fn fix_columns(&self, table: &mut Table) -> Vec<Size> {
        let Some((widths, sizes)) = table.alignment.as_ref().map(|alignment| self.grid(table, alignment)) else {
            return Vec::new();
        };
        table.alignment.iter_mut().for_each(|alignment| alignment.widths = Some(widths.clone()));
        sizes
    }

    fn split_table(&self, table: &mut Table, path: &[usize], line: Option<&LineStart>) -> Table {
        self.fix_columns(table);
        let (mut rows, kept) = (table.rows.split_off(path[0]), std::mem::take(&mut table.rows));
        let mut below =
            table.alignment.as_mut().map(|alignment| std::mem::take(&mut alignment.below)).unwrap_or_default();
        let mut rest = table.clone();
        let divided = rows.first_mut().map_or(&mut below, |row| &mut row.above);
        let after = self.split_blocks(divided, &path[1..], line);
        let before = std::mem::replace(divided, after);
        for (table, rows, below) in [(&mut *table, kept, before), (&mut rest, rows, below)] {
            table.rows = rows;
            if let Some(alignment) = &mut table.alignment {
                alignment.below = below;
            }
        }
        table.rules_below.clear();
        rest
    }

    /// Takes the last row off an `\halign`, as the box that TeX makes of it (§807), with what stood above it.
    pub fn take_row(&self, table: &mut Table) -> Option<(Vec<Block>, Boxed)> {
        let size = self.fix_columns(table).pop()?;
        let alignment = table.alignment.as_ref()?;
        let widths = alignment.widths.clone()?;
        let ((edges, width), skips) = (alignment.edges(&widths), alignment.skips_for(&widths).collect::<Vec<_>>());
        let Row { cells, above, .. } = table.rows.pop()?;
        let (mut line, mut cells, mut spanned) = (vec![Inline::Glue(skips[0])], cells.into_iter(), 0);
        for (at, [left, right]) in edges.iter().enumerate() {
            let mut boxed = Boxed::of_line(Vec::new());
            if at >= spanned {
                let Some(cell) = cells.next() else { break };
                spanned = (at + cell.span.max(1)).min(edges.len());
                boxed = Boxed { extent: Extent::To(edges[spanned - 1][1] - left), ..Boxed::new(cell.content, 0.0) };
            }
            boxed.assigned = [right - left, size.height, size.depth].map(Some);
            line.extend([boxed.into(), Inline::Glue(skips[at + 1])]);
        }
        Some((above, Boxed { extent: Extent::To(width), ..Boxed::of_line(line) }))
    }
}

impl Paragraph {
    /// Takes off the lines from one on.
    pub fn split_off(&mut self, start: &LineStart) -> Self {
        let mut before = std::mem::take(&mut self.content);
        let content = split_line(&mut before, &start.path, start);
        let shape = self.shape.get(start.line..).unwrap_or_default().to_vec();
        let rest =
            Self { content, shape, indent: 0.0, space_above: Glue::default(), is_continuation: true, ..self.clone() };
        // The space at which the line ended is gone.
        if let Some(Inline::Text { text, .. }) = before.last_mut() {
            text.truncate(text.trim_end_matches([' ', SENTENCE_SPACE, CLAUSE_SPACE]).len());
        }
        let is_discarded = |last: &mut Inline| match last {
            Inline::Text { text, .. } => text.is_empty(),
            _ => matches!(last, Inline::Glue(_) | Inline::Space(_)),
        };
        while before.pop_if(is_discarded).is_some() {}
        (self.content, self.ending) = (before, Ending::Cut);
        rest
    }

    /// A paragraph of one line as the box that TeX makes of it, with the glue at its ends (§816, §886).
    pub fn into_box(self, width: f64) -> Boxed {
        let [left, right] =
            self.shape.first().map_or([self.left, self.right], |more| [self.left + more[0], self.right + more[1]]);
        let skip = |size: f32, stretches: bool| Glue {
            size: size.into(),
            ..if stretches { Glue::FIL } else { Glue::default() }
        };
        let left = skip(left, matches!(self.align, Align::Center | Align::Right));
        let mut line = Vec::from_iter((left != Glue::default()).then_some(Inline::Glue(left)));
        if self.indent != 0.0 {
            line.push(Boxed::blank(self.indent.into()).into());
        }
        line.extend(self.content);
        match self.ending {
            Ending::Cut if line.pop_if(|last| matches!(last, Inline::LineBreak(_))).is_some() => {
                line.extend([Inline::Glue(Glue::FIL), Inline::Penalty(-10000)]);
            }
            Ending::Cut => {}
            Ending::Glue(glue) => line.extend([Inline::Penalty(10000), Inline::Glue(glue)]),
            _ => line.extend([Inline::Penalty(10000), Inline::Glue(skip(0.0, self.align == Align::Justify))]),
        }
        line.push(Inline::Glue(skip(right, matches!(self.align, Align::Center | Align::Left))));
        Boxed { extent: Extent::To(width), ..Boxed::new(Content::Line(line), width) }
    }
}

fn split_line(line: &mut Vec<Inline>, path: &[usize], start: &LineStart) -> Vec<Inline> {
    let Some((&at, inner)) = path.split_first() else { return std::mem::take(line) };
    let mut rest = line.split_off(at + 1);
    let first = match &mut line[at] {
        Inline::Span { kind, content } => {
            Inline::Span { kind: kind.clone(), content: split_line(content, inner, start) }
        }
        Inline::Text { text, style } if start.byte > 0 => {
            let (after, style) = (text.split_off(start.byte), *style);
            if start.is_hyphenated {
                let before = vec![Inline::Text { text: "-".to_owned(), style }];
                line.push(Inline::Discretionary(Box::new(Discretionary {
                    before,
                    is_taken: true,
                    ..Default::default()
                })));
            }
            Inline::Text { text: after, style }
        }
        _ => line.remove(at),
    };
    rest.insert(0, first);
    rest
}
