//! The sizes that macros ask for. Kerns, glue, rules and boxes are added up here, exactly, and all that depends on a
//! font is left to [`Metrics`].

use super::tree::{
    Alignment, Block, BlockKind, Boxed, Content, Depths, Document, Flexibility, Glue, Inline, Interline, Natural,
    PageBreak, Pattern, Row, Size, SpaceKind, Table,
};

/// What only a typesetter knows.
pub trait Metrics: Sync {
    /// Part of a line, at its natural width.
    fn line(&self, document: &Document, line: &[Inline]) -> Natural;
    /// The lines of a block that is set to `width`, at the end of a column, and what lies between them.
    fn block(&self, document: &Document, block: &Block, width: f64, above: &Column) -> Vec<Piece>;
}

/// An item of a vertical list.
#[derive(Clone, Debug)]
pub enum Piece {
    /// A line, a box or a rule. A line of a paragraph other than the first may say where in the text it starts.
    Box(Size, Option<LineStart>),
    Glue(Glue),
    Kern(f64),
    Penalty(i32),
    /// The number of a [`BlockKind::Mark`].
    Mark(usize),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LineStart {
    /// The index of an inline, after those of the spans that it lies in.
    pub path: Vec<usize>,
    /// Of its text.
    pub byte: usize,
    /// How many lines come before.
    pub line: usize,
    /// Whether the line before needs a hyphen.
    pub is_hyphenated: bool,
}

/// A vertical list on its way down.
#[derive(Clone, Default)]
pub struct Column {
    /// Each with the index of its block, after those of the divisions, lists, items, tables and rows that it lies in.
    pub pieces: Vec<(Piece, Vec<usize>)>,
    pub depths: Depths,
    /// What the divisions and lists around take from the width of a paragraph.
    pub margins: f64,
    /// Where the text of the last line ends, which decides the space round a display.
    pub line_end: f64,
    widest_leaders: f64,
    path: Vec<usize>,
}

impl Column {
    /// One that goes on below a line of some depth.
    pub fn below(depth: Option<f64>) -> Self {
        let mut column = Self::default();
        column.depths.current = depth;
        column
    }

    fn push(&mut self, piece: Piece) {
        self.pieces.push((piece, self.path.clone()));
    }

    fn line(&mut self, size: Size, baseline_skip: f32, interline: Interline) {
        if let Some(depth) = self.depths.current.replace(size.depth) {
            self.push(Piece::Glue(Glue::fixed(interline.gap(baseline_skip, depth, size.height))));
        }
        self.push(Piece::Box(size, None));
        self.line_end = 0.0;
    }

    fn at(&mut self, index: usize, add: impl FnOnce(&mut Self)) {
        self.path.push(index);
        add(self);
        self.path.pop();
    }

    fn between(&mut self, margins: f32, add: impl FnOnce(&mut Self)) {
        self.margins += f64::from(margins);
        add(self);
        self.margins -= f64::from(margins);
    }

    /// §669.
    fn natural(&self) -> Natural {
        let (mut natural, mut is_first) = (Natural::default(), true);
        let Size { width, height, depth } = &mut natural.size;
        *width = self.widest_leaders;
        for (piece, _) in &self.pieces {
            match piece {
                Piece::Box(size, _) => {
                    natural.first_height = if is_first { size.height } else { natural.first_height };
                    *height += std::mem::replace(depth, size.depth) + size.height;
                    *width = width.max(size.width);
                }
                Piece::Glue(glue) => {
                    *height += std::mem::take(depth) + glue.size;
                    natural.flexibility.add(*glue);
                }
                Piece::Kern(size) => *height += std::mem::take(depth) + size,
                Piece::Penalty(_) | Piece::Mark(_) => {}
            }
            is_first = false;
        }
        natural
    }
}

#[derive(Clone, Copy)]
pub struct Ruler<'a> {
    pub document: &'a Document,
    pub metrics: &'a dyn Metrics,
    /// The width of blocks that have none of their own.
    pub room: f64,
}

impl Ruler<'_> {
    /// The size that `\wd`, `\ht` and `\dp` give.
    pub fn size(&self, boxed: &Boxed) -> Size {
        if let [Some(width), Some(height), Some(depth)] = boxed.assigned {
            return Size { width, height, depth };
        }
        let natural = self.natural(boxed);
        boxed.with_assigned(boxed.altered(boxed.pack(natural.size, natural.first_height).0))
    }

    pub fn natural(&self, boxed: &Boxed) -> Natural {
        **boxed.natural.get_or_init(|| {
            Box::new(match &boxed.content {
                Content::Line(line) => self.line(line),
                Content::Blocks(blocks) => {
                    Self { room: boxed.measure.unwrap_or(self.room), ..*self }.column(blocks).natural()
                }
            })
        })
    }

    /// §651.
    pub fn line(&self, line: &[Inline]) -> Natural {
        let is_exact = |inline: &Inline| {
            inline.glue().is_some()
                || matches!(inline, Inline::Kern(_) | Inline::Rule(_) | Inline::Box(_) | Inline::Penalty(_))
                || matches!(inline, Inline::Literal(_))
        };
        let mut total = Natural::default();
        for part in line.chunk_by(|one, next| !is_exact(one) && !is_exact(next)) {
            let Natural { size, flexibility, .. } =
                if is_exact(&part[0]) { self.exact(&part[0]) } else { self.metrics.line(self.document, part) };
            let Size { width, height, depth } = total.size;
            total.size =
                Size { width: width + size.width, height: height.max(size.height), depth: depth.max(size.depth) };
            total.flexibility.join(flexibility);
        }
        total
    }

    fn exact(&self, inline: &Inline) -> Natural {
        let size = match inline {
            Inline::Kern(width) => Size { width: *width, ..Size::default() },
            Inline::Rule(rule) => self.pattern(&Pattern::Rule(**rule)),
            Inline::Box(boxed) => {
                let size = self.size(boxed);
                Size { height: size.height + boxed.raise, depth: size.depth - boxed.raise, ..size }
            }
            Inline::Leaders(leaders) => Size { width: leaders.glue.size, ..self.pattern(&leaders.pattern) },
            _ => Size { width: inline.glue().map_or(0.0, |glue| glue.size), ..Size::default() },
        };
        Natural { size, first_height: 0.0, flexibility: Flexibility::of(inline.glue()) }
    }

    fn pattern(&self, pattern: &Pattern) -> Size {
        match pattern {
            Pattern::Rule(rule) => {
                let [width, height, depth] = [rule.width, rule.height, rule.depth].map(Option::unwrap_or_default);
                Size { width, height, depth }
            }
            Pattern::Box(boxed) => self.size(boxed),
        }
    }

    pub fn column(&self, blocks: &[Block]) -> Column {
        let mut column = Column::default();
        self.add_blocks(blocks, &mut column);
        column
    }

    /// As much of a list as can matter to a break near `goal`. So a long list is not measured whole for each `\vsplit`.
    pub fn column_past(&self, blocks: &[Block], goal: f64) -> Column {
        let (mut column, mut least_height, mut blocks_past) = (Column::default(), 0.0, 0);
        for (index, block) in blocks.iter().enumerate() {
            let known = column.pieces.len();
            column.at(index, |column| self.add_block(block, column));
            let has_box = column.pieces[known..].iter().any(|(piece, _)| matches!(piece, Piece::Box(..)));
            blocks_past += usize::from(has_box && least_height > goal);
            for (piece, _) in &column.pieces[known..] {
                least_height += match piece {
                    Piece::Box(size, _) => size.height + size.depth,
                    Piece::Glue(glue) => glue.size - f64::from(glue.shrink),
                    Piece::Kern(size) => *size,
                    _ => 0.0,
                };
            }
            if blocks_past > 1 && column.best_division(goal, 0.0).is_some() {
                break;
            }
        }
        column
    }

    pub fn add_blocks(&self, blocks: &[Block], column: &mut Column) {
        for (index, block) in blocks.iter().enumerate() {
            column.at(index, |column| self.add_block(block, column));
        }
    }

    fn add_block(&self, block: &Block, column: &mut Column) {
        match &block.kind {
            BlockKind::Paragraph(text) if text.is_box => {
                let size = match &text.content[..] {
                    // Unlike in a line, its height and depth count even if they are negative.
                    [moves @ .., Inline::Box(boxed)] => {
                        let size = self.size(boxed);
                        Size { width: size.width + self.line(moves).size.width, ..size }
                    }
                    line => self.line(line).size,
                };
                column.line(size, text.baseline_skip, text.interline);
            }
            BlockKind::Paragraph(text) | BlockKind::Heading { text, .. } => {
                if text.space_above != Glue::default() {
                    column.push(Piece::Glue(text.space_above));
                }
                self.add_set_block(block, text.width, column);
            }
            BlockKind::Display(display) => self.add_set_block(block, Some(display.width), column),
            BlockKind::Division { left, right, blocks, .. } => {
                column.between(left + right, |column| self.add_blocks(blocks, column));
            }
            BlockKind::List(list) => column.between(list.left + list.right, |column| {
                for (index, item) in list.items.iter().enumerate() {
                    column.at(index, |column| self.add_blocks(&item.blocks, column));
                }
            }),
            BlockKind::Table { table, .. } if let Some(alignment) = &table.alignment => {
                self.add_rows(table, alignment, column)
            }
            BlockKind::Table { .. } | BlockKind::Verbatim { .. } | BlockKind::Contents(_) => {
                self.add_set_block(block, None, column)
            }
            BlockKind::Space { glue, kind: SpaceKind::Kern } => column.push(Piece::Kern(glue.size)),
            BlockKind::Space { glue, .. } => column.push(Piece::Glue(*glue)),
            BlockKind::Leaders(leaders) => {
                column.widest_leaders = column.widest_leaders.max(self.pattern(&leaders.pattern).width);
                column.push(Piece::Glue(leaders.glue));
            }
            BlockKind::Rule(rule) => {
                column.push(Piece::Box(self.pattern(&Pattern::Rule(*rule)), None));
                column.depths.current = None;
            }
            BlockKind::Break(PageBreak::Penalty(penalty)) => column.push(Piece::Penalty(*penalty)),
            BlockKind::Break(_) => column.push(Piece::Penalty(-10000)),
            BlockKind::PreviousDepth(change) => column.depths.change(*change),
            BlockKind::Mark(mark) => column.push(Piece::Mark(*mark)),
            BlockKind::Float(_) | BlockKind::Anchor(_) | BlockKind::Columns(_) | BlockKind::Page(_) => {}
        }
    }

    /// A block whose lines are all as wide as `\hsize` was.
    fn add_set_block(&self, block: &Block, width: Option<f64>, column: &mut Column) {
        let (width, is_table) = (width.unwrap_or(self.room), matches!(block.kind, BlockKind::Table { .. }));
        for mut piece in self.metrics.block(self.document, block, width - column.margins, column) {
            if let Piece::Box(size, _) = &mut piece {
                column.line_end = if matches!(block.kind, BlockKind::Paragraph(_)) { size.width } else { 0.0 };
                size.width = if is_table { size.width } else { width };
                column.depths.current = Some(size.depth);
            }
            column.push(piece);
        }
    }

    fn cells(&self, table: &Table, row: &Row) -> Vec<(std::ops::Range<usize>, Size)> {
        let size =
            |content: &Content| if let Content::Line(line) = content { self.line(line).size } else { Size::default() };
        table.placed(row).map(|(cell, columns)| (columns, size(&cell.content))).collect()
    }

    /// The widths of the columns of an `\halign`, and the height and depth of each row.
    pub fn grid(&self, table: &Table, alignment: &Alignment) -> (Vec<Option<f64>>, Vec<Size>) {
        let rows: Vec<_> = table.rows.iter().map(|row| self.cells(table, row)).collect();
        let widths = alignment
            .column_widths(rows.iter().flatten().map(|(columns, size)| (columns.clone(), size.width)).collect());
        let width = alignment.edges(&widths).1;
        let tallest = |row: Size, (_, cell): &(_, Size)| Size {
            width,
            height: row.height.max(cell.height),
            depth: row.depth.max(cell.depth),
        };
        let sizes = rows.iter().map(|cells| cells.iter().fold(Size::default(), tallest)).collect();
        (widths, sizes)
    }

    fn add_rows(&self, table: &Table, alignment: &Alignment, column: &mut Column) {
        for (index, (row, size)) in table.rows.iter().zip(self.grid(table, alignment).1).enumerate() {
            column.at(index, |column| {
                self.add_blocks(&row.above, column);
                column.at(row.above.len(), |column| column.line(size, alignment.baseline_skip, alignment.interline));
            });
        }
        column.at(table.rows.len(), |column| self.add_blocks(&alignment.below, column));
    }
}

impl Boxed {
    /// A size as its frame, scale and rotation leave it.
    fn altered(&self, mut size: Size) -> Size {
        if let Some(frame) = self.frame {
            let margin = f64::from(frame.thickness) + f64::from(frame.padding);
            size = Size { width: size.width + 2.0 * margin, height: size.height + margin, depth: size.depth + margin };
        }
        if let Some(scale) = self.scale {
            let [across, up] = scale.factors(size).map(f64::from);
            size = size.transformed([across, 0.0, 0.0, up]).0;
        }
        if self.rotation != 0.0 {
            let (sine, cosine) = f64::from(self.rotation).to_radians().sin_cos();
            size = size.transformed([cosine, sine, -sine, cosine]).0;
        }
        size
    }
}

impl Size {
    /// The smallest box that holds this one when it is drawn through a matrix, and how far in that the origin lies.
    pub fn transformed(self, [a, b, c, d]: [f64; 4]) -> (Self, f64) {
        let corners = [(0.0, -self.depth), (0.0, self.height), (self.width, -self.depth), (self.width, self.height)];
        let corners = corners.map(|(x, y)| (x * a + y * c, x * b + y * d));
        let extreme = |of: fn((f64, f64)) -> f64| corners.into_iter().map(of).fold(f64::MIN, f64::max);
        let overhang = extreme(|at| -at.0);
        (
            Self { width: overhang + extreme(|at| at.0), height: extreme(|at| at.1), depth: extreme(|at| -at.1) },
            overhang,
        )
    }
}

/// TeX's badness of stretching or shrinking by `amount` where `flexibility` is allowed, both in scaled points (§108).
pub fn badness(amount: i64, flexibility: i64) -> i32 {
    let ratio = match amount {
        0 => return 0,
        _ if flexibility <= 0 => return 10000,
        ..=7_230_584 => amount * 297 / flexibility,
        _ if flexibility >= 1_663_497 => amount / (flexibility / 297),
        _ => amount,
    };
    if ratio > 1290 { 10000 } else { ((ratio.pow(3) + (1 << 17)) >> 18) as i32 }
}

impl Flexibility {
    /// The badness of taking up `slack`. `None` if the glue cannot shrink so far.
    pub fn badness(&self, slack: f64) -> Option<i32> {
        let (order, total) = self.strongest(slack);
        let [amount, total] = [slack.abs(), total].map(|points| (points * 65536.0).round() as i64);
        match order {
            1.. => Some(0),
            _ if slack < 0.0 && amount > total => None,
            _ => Some(badness(amount, total)),
        }
    }
}
