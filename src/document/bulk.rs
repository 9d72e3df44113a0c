//! What is known of a new box without measuring it: how much it holds, and how wide its paragraphs are.

use super::tree::{Block, BlockKind, Boxed, Bulk, Content, Extent, Framing, Inline, Leaders, Pattern, Step, Table};

/// Beyond this depth, boxes that do nothing but hold their content are dissolved.
const DEEP: usize = 48;

impl Boxed {
    /// A box of natural size. `room` is the width of blocks that have none of their own.
    pub fn new(mut content: Content, room: f64) -> Self {
        let mut bulk = Bulk::of(&content);
        if bulk.nesting > DEEP {
            dissolve_deep_boxes(&mut content);
            bulk = Bulk::of(&content);
        }
        let measure = if let Content::Blocks(blocks) = &content { measure(blocks, room) } else { None };
        let draws = |inline: &Inline| matches!(inline, Inline::Literal(literal) if literal.draws());
        // The largest box round such code that has no paragraphs is its drawing.
        bulk.has_loose_code &= measure.is_none();
        let is_drawing = bulk.has_loose_code || matches!(&content, Content::Line(line) if line.iter().any(draws));
        let bulk = Bulk { parts: bulk.parts + 1, nesting: bulk.nesting + 1, ..bulk };
        Self { content, measure, is_drawing, bulk, ..Self::default() }
    }

    pub fn of_line(line: Vec<Inline>) -> Self {
        Self::new(Content::Line(line), 0.0)
    }

    /// An empty box, such as the indent of a paragraph.
    pub fn blank(width: f64) -> Self {
        Self { extent: Extent::To(width), ..Self::of_line(Vec::new()) }
    }
}

/// A loop that keeps adding to a box with `\hbox{\box0 …}` makes it deeper each time, to no effect.
fn dissolve_deep_boxes(content: &mut Content) {
    let is_idle = |boxed: &Boxed| boxed.bulk.nesting > DEEP && boxed.is_plain() && boxed.is_natural();
    match content {
        Content::Line(line) => {
            for inline in std::mem::take(line) {
                match inline {
                    Inline::Box(boxed) if is_idle(&boxed) && boxed.line().is_some() => line.extend(boxed.into_line()),
                    other => line.push(other),
                }
            }
        }
        Content::Blocks(blocks) => {
            for mut block in std::mem::take(blocks) {
                if let BlockKind::Paragraph(paragraph) = &mut block.kind
                    && paragraph.is_box
                    && let [Inline::Box(boxed)] = &mut paragraph.content[..]
                    && is_idle(boxed)
                    && let Content::Blocks(inner) = &mut boxed.content
                {
                    blocks.append(inner);
                } else {
                    blocks.push(block);
                }
            }
        }
    }
}

impl Boxed {
    /// Its line, or itself as a line if it holds blocks.
    pub fn into_line(self) -> Vec<Inline> {
        match self.content {
            Content::Line(line) => line,
            Content::Blocks(_) => vec![self.into()],
        }
    }
}

fn measure(blocks: &[Block], room: f64) -> Option<f64> {
    fn widest(blocks: &[Block], needs_room: &mut bool) -> Option<f64> {
        let width = |block: &Block| match &block.kind {
            BlockKind::Paragraph(text) if text.is_box => None,
            BlockKind::Paragraph(text) | BlockKind::Heading { text, .. } => {
                *needs_room = true;
                text.width
            }
            BlockKind::Display(display) => Some(display.width),
            BlockKind::Division { blocks, .. } => widest(blocks, needs_room),
            BlockKind::Float(float) => widest(&float.blocks, needs_room),
            BlockKind::List(list) => {
                *needs_room = true;
                list.items.iter().filter_map(|item| widest(&item.blocks, needs_room)).reduce(f64::max)
            }
            other => {
                *needs_room |= matches!(other, BlockKind::Verbatim { .. } | BlockKind::Contents(_));
                None
            }
        };
        blocks.iter().filter_map(width).reduce(f64::max)
    }
    let mut needs_room = false;
    widest(blocks, &mut needs_room).or(needs_room.then_some(room))
}

impl Bulk {
    fn of(content: &Content) -> Self {
        let mut bulk = Self::default();
        bulk.content(content, 0);
        bulk
    }

    fn content(&mut self, content: &Content, depth: usize) {
        match content {
            Content::Line(line) => self.line(line, depth),
            Content::Blocks(blocks) => self.blocks(blocks, depth),
        }
    }

    fn add(&mut self, parts: usize, depth: usize) {
        (self.parts, self.nesting) = (self.parts + parts, self.nesting.max(depth));
    }

    fn line(&mut self, line: &[Inline], depth: usize) {
        self.add(line.len(), depth);
        for inline in line {
            match inline {
                Inline::Text { text, .. } => self.parts += text.len() / 16,
                Inline::Span { content, .. } => self.line(content, depth + 1),
                Inline::Box(boxed) => {
                    self.add(boxed.bulk.parts, depth + boxed.bulk.nesting);
                    self.prose = self.prose.max(boxed.bulk.prose);
                    self.has_loose_code |= boxed.bulk.has_loose_code;
                }
                Inline::Literal(literal) if let [Step::PostScript(special)] = &literal.steps[..] => {
                    self.has_loose_code |= special.framing != Framing::Apart;
                }
                Inline::Leaders(leaders) => self.leaders(leaders, depth),
                Inline::Discretionary(parts) => {
                    [&parts.before, &parts.after, &parts.unbroken]
                        .into_iter()
                        .for_each(|part| self.line(part, depth + 1));
                }
                Inline::Table(table) => self.table(table, depth + 1),
                Inline::Footnote(blocks) | Inline::Adjustment { blocks, .. } => self.blocks(blocks, depth + 1),
                _ => {}
            }
        }
    }

    fn blocks(&mut self, blocks: &[Block], depth: usize) {
        self.add(blocks.len(), depth);
        for block in blocks {
            match &block.kind {
                BlockKind::Paragraph(text) | BlockKind::Heading { text, .. } => {
                    let bytes = |inline: &Inline| if let Inline::Text { text, .. } = inline { text.len() } else { 0 };
                    self.prose = self.prose.max(text.content.iter().map(bytes).sum());
                    self.line(&text.content, depth);
                }
                BlockKind::Division { blocks, .. } => self.blocks(blocks, depth + 1),
                BlockKind::Float(float) => self.blocks(&float.blocks, depth + 1),
                BlockKind::List(list) => list.items.iter().for_each(|item| {
                    self.line(&item.label, depth + 1);
                    self.blocks(&item.blocks, depth + 1);
                }),
                BlockKind::Table { table, .. } => self.table(table, depth + 1),
                BlockKind::Leaders(leaders) => self.leaders(leaders, depth),
                BlockKind::Verbatim { lines, .. } => self.parts += lines.len(),
                _ => {}
            }
        }
    }

    fn table(&mut self, table: &Table, depth: usize) {
        for row in &table.rows {
            self.add(row.cells.len(), depth);
            self.blocks(&row.above, depth);
            row.cells.iter().for_each(|cell| self.content(&cell.content, depth));
        }
        table.alignment.iter().for_each(|alignment| self.blocks(&alignment.below, depth));
    }

    fn leaders(&mut self, leaders: &Leaders, depth: usize) {
        if let Pattern::Box(boxed) = &leaders.pattern {
            self.add(boxed.bulk.parts, depth + boxed.bulk.nesting);
        }
    }
}
