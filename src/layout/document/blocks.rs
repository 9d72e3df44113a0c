//! The blocks of a document go on a galley.

use super::{
    Destination, Typesetter, boxes, columns,
    galley::{Float, Galley, Vertical, Widths, stack},
    inline::{FORBIDDEN, Filling, Node},
    mark,
    paragraph::Measure,
    rules::Filler,
    structure::Kind,
};
use crate::{
    document::tree::{
        self, Align, AnchorId, Block, BlockKind, ContentsEntry, Display, Glue, GlueSetting, List, PageBreak, Paragraph,
        Repetition, Role, SpaceKind, Style,
    },
    font::Pt,
    layout::{Frame, Item, Point, math},
};

/// LaTeX's `\@secpenalty`.
const SECTION_PENALTY: i32 = -300;
/// No float goes above a title or the heading of a chapter.
static NO_TOP_FLOATS: tree::PageChange = tree::PageChange::NoFloats { top: true, bottom: false };
/// The distance between the dots of its leaders, in widths of a dot.
const DOT_PITCH: f32 = 2.8;
/// For each depth of a table of contents: the indent and the width of the number, in em.
const CONTENTS_MEASURES: [(f32, f32); 4] = [(0.0, 1.5), (1.5, 2.3), (3.8, 3.2), (7.0, 4.1)];

/// LaTeX's `\itemindent`, which moves the label along with the first line.
fn item_indent(blocks: &[Block]) -> Pt {
    match blocks.iter().find(|block| !block.kind.is_weightless()).map(|block| &block.kind) {
        Some(BlockKind::Paragraph(paragraph)) => Pt(paragraph.indent),
        _ => Pt::ZERO,
    }
}

impl<'a> Typesetter<'a> {
    pub(super) fn blocks(&mut self, blocks: &'a [Block], galley: &mut Galley<'a>) {
        let outer = self.origin;
        for block in blocks {
            self.origin = block.origin;
            self.block(&block.kind, galley);
            if galley.is_main {
                galley.items.extend(self.changes.drain(..).map(Vertical::Change));
            }
        }
        self.origin = outer;
    }

    fn block(&mut self, block: &'a BlockKind, galley: &mut Galley<'a>) {
        match block {
            // A note that no line came before belongs to the next.
            BlockKind::Paragraph(Paragraph { content, align: Align::Left, .. })
                if galley.is_main
                    && !content.is_empty()
                    && content.iter().all(|inline| matches!(inline, tree::Inline::Footnote(_))) =>
            {
                let marks = self.tagged(Kind::Paragraph, |typesetter| typesetter.natural_line(content, galley.width()));
                galley.waiting.overlay(Point::ORIGIN, marks);
            }
            BlockKind::Paragraph(paragraph) if paragraph.is_box => self.box_in_list(paragraph, galley),
            BlockKind::Paragraph(paragraph) => {
                let start = (galley.left + Pt(paragraph.left) + Pt(paragraph.indent)).max(Pt::ZERO);
                let overhang = (galley.waiting.width - start).max(Pt::ZERO);
                if self.structure.is_in(|kind| *kind == Kind::Title) {
                    return self.paragraph(paragraph, overhang, galley);
                }
                self.tagged(Kind::Paragraph, |typesetter| typesetter.paragraph(paragraph, overhang, galley));
            }
            BlockKind::Heading { level, text } => {
                let first = galley.items.len();
                self.tagged(Kind::Heading(*level), |typesetter| typesetter.paragraph(text, Pt::ZERO, galley));
                let after_first_line =
                    galley.items[first..].iter_mut().skip_while(|item| !matches!(item, Vertical::Line(_)));
                after_first_line.for_each(|item| {
                    if let Vertical::Penalty(penalty) = item {
                        *penalty = FORBIDDEN
                    }
                });
                galley.is_glued = true;
                if *level <= 0 && galley.is_main {
                    galley.items.push(Vertical::Change(&NO_TOP_FLOATS));
                }
            }
            BlockKind::Display(display) => self.display(display, galley),
            BlockKind::Division { role, left, right, blocks } => {
                let kind = match role {
                    Role::Plain | Role::Author | Role::Affiliation | Role::Date => None,
                    Role::Title => Some(Kind::Title),
                    Role::Quote => Some(Kind::Quote),
                    Role::Caption => Some(Kind::Caption),
                    Role::Aside => Some(Kind::Aside),
                    _ => Some(Kind::Division),
                };
                let element = kind.map_or(self.structure.current, |kind| self.structure.add(kind));
                self.between_margins([*left, *right], galley, |typesetter, galley| {
                    typesetter.inside(element, |typesetter| typesetter.blocks(blocks, galley));
                });
                if *role == Role::Title && galley.is_main {
                    galley.items.push(Vertical::Change(&NO_TOP_FLOATS));
                }
            }
            BlockKind::List(list) => self.between_margins([list.left, list.right], galley, |typesetter, galley| {
                typesetter.tagged(Kind::List(list.kind), |typesetter| typesetter.items(list, galley));
            }),
            BlockKind::Table { table, align } => self.long_table(table, *align, galley),
            BlockKind::Float(float) => self.float(float, galley),
            BlockKind::Verbatim { lines, style, baseline_skip } => self.tagged(Kind::Paragraph, |typesetter| {
                typesetter
                    .tagged(Kind::Code, |typesetter| typesetter.verbatim(lines, *style, Pt(*baseline_skip), galley));
            }),
            BlockKind::Contents(entries) => {
                self.tagged(Kind::Contents, |typesetter| typesetter.contents(entries, galley))
            }
            BlockKind::Space { glue, kind } => {
                match kind {
                    SpaceKind::Kept => {
                        galley.items.extend([Vertical::Line(Frame::default()), Vertical::Penalty(FORBIDDEN)])
                    }
                    SpaceKind::Kern => galley.penalty(FORBIDDEN),
                    _ => {}
                }
                // Even glue of no size ends the depth of a box.
                if *glue == Glue::default() && galley.widths == Widths::Own && *kind != SpaceKind::Structural {
                    galley.items.push(Vertical::Glue(*glue));
                }
                galley.glue(*glue);
            }
            BlockKind::Rule(rule) => galley.rule(*rule),
            BlockKind::Leaders(leaders) => {
                galley.fill_next(self.filler(leaders, galley.width()));
                galley.items.push(Vertical::Glue(leaders.glue));
            }
            BlockKind::PreviousDepth(change) => galley.depths.change(*change),
            BlockKind::Break(PageBreak::Penalty(penalty)) => galley.penalty(*penalty),
            BlockKind::Break(page_break) => galley.items.push(Vertical::Break(*page_break)),
            BlockKind::Anchor(anchor) => self.target(*anchor, galley),
            BlockKind::Columns(count) if galley.is_main => {
                let width = columns::width(&self.document.page, *count);
                galley.right += width - std::mem::replace(&mut self.column_width, width);
                galley.full = width;
                galley.items.push(Vertical::Columns(*count));
            }
            BlockKind::Columns(_) | BlockKind::Mark(_) => {}
            BlockKind::Page(change) => self.changes.push(change),
        }
    }

    pub(super) fn target(&mut self, anchor: AnchorId, galley: &mut Galley) {
        if let Some(target) = self.structure.target_next(anchor) {
            mark(&mut galley.waiting, galley.left, target);
        }
    }

    fn between_margins(
        &mut self,
        [left, right]: [f32; 2],
        galley: &mut Galley<'a>,
        set: impl FnOnce(&mut Self, &mut Galley<'a>),
    ) {
        galley.left += Pt(left);
        galley.right -= Pt(right);
        set(self, galley);
        galley.left -= Pt(left);
        galley.right += Pt(right);
    }

    fn items(&mut self, list: &'a List, galley: &mut Galley<'a>) {
        for item in &list.items {
            self.tagged(Kind::Item, |typesetter| {
                let label =
                    typesetter.tagged(Kind::Label, |typesetter| typesetter.natural_line(&item.label, galley.width()));
                let label = if label.width > galley.width() * 0.9 {
                    boxes::scaled(label.clone(), galley.width() * 0.9 / label.width)
                } else {
                    label
                };
                let gap = Pt(list.label_gap);
                let edge = galley.left + item_indent(&item.blocks) - gap;
                let x =
                    (edge - label.width.min(Pt(list.label_width))).max(galley.waiting.width.min(edge - label.width));
                let end = x + label.width + gap;
                galley.waiting.place(x, Pt::ZERO, label);
                galley.waiting.width = end;
                let first = galley.items.len();
                typesetter.tagged(Kind::ItemBody, |typesetter| typesetter.blocks(&item.blocks, galley));
                if !galley.items[first..].iter().any(|item| matches!(item, Vertical::Line(_))) {
                    galley.line(Frame::default(), Some(Pt(typesetter.document.page.baseline_skip)));
                }
            });
        }
    }

    /// A display with TeX's skips (§1199 to §1206).
    fn display(&mut self, display: &Display, galley: &mut Galley<'a>) {
        let indent = Pt(display.indent.unwrap_or(0.0));
        let width = galley.width_for(Some(display.width));
        let (lines, content) = self.formula(display.formula, |tree, setting, warnings| {
            let setting = math::Setting { leading: Pt(display.baseline_skip) / (setting.size * 1.2), ..setting };
            math::display(tree, setting, width, display.indent.map(Pt), warnings)
        });
        let widest = lines.iter().map(|line| line.width).fold(width, Pt::max);
        let start = lines.iter().filter_map(Frame::ink).map(|ink| ink.left).reduce(Pt::min).unwrap_or_default();
        let is_numbered = !self.document.formulas[display.formula.0].numbers.is_empty();
        let shift = if display.indent.is_some() && !is_numbered { (indent - start).min(Pt::ZERO) } else { Pt::ZERO };
        let two_ems = Pt(2.0 * self.document.page.font_size);
        let is_short = lines.len() == 1 && galley.last_line_end + two_ems < galley.left + start + shift;
        let (above, below) =
            if is_short { (display.short_above, display.short_below) } else { (display.above, display.below) };
        galley.penalty(FORBIDDEN);
        galley.glue(above);
        for (index, mut line) in lines.into_iter().enumerate() {
            line.items.insert(0, (Point::ORIGIN, Item::Mark(content)));
            self.fill_insets(&mut line, display.formula, content);
            let mut line = boxes::scaled(line, width / widest);
            if line.total_height() > Pt(self.document.page.text_height) {
                line = self.fit(line, Measure { left: Pt::ZERO, width, align: Align::Center });
            }
            line.pad(galley.left + shift, Pt::ZERO);
            if index > 0 {
                galley.penalty(columns::RELUCTANT);
            }
            galley.line(line, (index == 0).then_some(Pt(display.baseline_skip)));
        }
        galley.penalty(0);
        galley.glue(below);
        galley.last_line_end = Pt::ZERO;
    }

    fn float(&mut self, float: &'a tree::Float, galley: &mut Galley<'a>) {
        let page = &self.document.page;
        if float.placement.starts_with('m') {
            return self.margin_note(float, galley);
        }
        let is_wide = float.is_wide && self.column_width < Pt(page.text_width) && galley.is_main;
        let width = if is_wide {
            Pt(page.text_width)
        } else if galley.is_main {
            self.column_width
        } else {
            galley.right
        };
        let (mut inner, column_width) = (Galley::new(width), std::mem::replace(&mut self.column_width, width));
        self.tagged(Kind::Aside, |typesetter| typesetter.blocks(&float.blocks, &mut inner));
        self.column_width = column_width;
        let items = inner.finish();
        let height: Pt = items.iter().map(Vertical::height).sum();
        // A float may reach a little into the lower margin, as in TeX.
        let scale = (Pt(page.text_height + (page.foot_gap - page.font_size).clamp(0.0, 20.0)) / height).abs();
        if !galley.is_main || scale < 0.8 && !is_wide {
            // A float that no page can hold goes on with the text, where it may be divided.
            galley.space(Pt(page.baseline_skip));
            galley.items.extend(items);
            return galley.space(Pt(page.baseline_skip));
        }
        let frame = boxes::scaled(stack(items, GlueSetting::default()).frame, scale.min(1.0));
        galley.float(Vertical::Float(Float { frame, source: float, is_wide }));
    }

    pub(super) fn note_rule(&mut self, blocks: &'a [Block]) -> Frame {
        self.stacked(blocks, self.column_width).frame
    }

    fn verbatim(&mut self, lines: &'a [String], style: Style, baseline_skip: Pt, galley: &mut Galley<'a>) {
        let measure = Measure { left: galley.left, width: galley.width(), align: Align::Left };
        for (index, text) in lines.iter().enumerate() {
            let line = self.shape_once(text, style);
            let line = self.claim(line);
            if index > 0 {
                galley.penalty(if index == 1 || index + 1 == lines.len() { FORBIDDEN } else { 0 });
            }
            galley.line(self.fit(line, measure), Some(baseline_skip));
        }
    }

    /// As in LaTeX's standard classes: the outermost entries are spaced and have no leaders, if there are inner ones.
    fn contents(&mut self, entries: &'a [ContentsEntry], galley: &mut Galley<'a>) {
        let numbers: Vec<_> = entries
            .iter()
            .map(|entry| self.inside(None, |typesetter| typesetter.natural_line(&entry.number, galley.width()).width))
            .collect();
        let em = Pt(self.document.page.font_size);
        let depth_of = |entry: &ContentsEntry| usize::from(entry.depth).min(CONTENTS_MEASURES.len() - 1);
        let mut number_widths = CONTENTS_MEASURES.map(|(_, width)| em * width);
        for (entry, width) in entries.iter().zip(numbers) {
            number_widths[depth_of(entry)] = number_widths[depth_of(entry)].max((width + em / 2.0).min(em * 4.5));
        }
        for entry in entries {
            let is_major = entry.style.bold;
            if is_major {
                galley.penalty(SECTION_PENALTY);
            }
            galley.glue(Glue { size: if is_major { em.into() } else { 0.0 }, stretch: 0.2, ..Glue::default() });
            let (indent, number_width) = (em * CONTENTS_MEASURES[depth_of(entry)].0, number_widths[depth_of(entry)]);
            let item = self.structure.add(Kind::ContentsEntry(entry.anchor));
            let paragraph = item.map(|item| self.structure.append(Kind::Paragraph, item));
            self.inside(paragraph, |typesetter| {
                let element = typesetter.structure.add(Kind::Link);
                let mut nodes = vec![
                    Node::Kern(-number_width),
                    Node::Begin(typesetter.link(Destination::Anchor(entry.anchor), element)),
                ];
                typesetter.inside(element, |typesetter| typesetter.contents_entry(entry, number_width, &mut nodes));
                let left = galley.left + indent + number_width;
                let measure = Measure { left, width: galley.right - left, align: Align::Justify };
                let manner =
                    Paragraph { baseline_skip: typesetter.document.page.baseline_skip, ..Paragraph::default() };
                typesetter.break_into_lines(nodes, measure, &manner, galley);
            });
        }
    }

    fn contents_entry(&mut self, entry: &'a ContentsEntry, number_width: Pt, nodes: &mut Vec<Node<'a>>) {
        let em = Pt(entry.style.size);
        if !entry.number.is_empty() {
            let mut number = self.natural_line(&entry.number, Pt::MAX);
            number.width = number_width.max(number.width + em / 2.0);
            nodes.push(number.into());
        }
        nodes.extend(self.nodes(&entry.title, self.column_width));
        let mut dot = Frame::clone(&self.shape(".", entry.style));
        let margin = dot.width * (DOT_PITCH - 1.0) / 2.0;
        dot.pad(margin, margin);
        let dots = Filling::Leaders(Box::new(Filler::Copies(dot.into(), Repetition::Aligned)));
        let filling = if entry.style.bold || entry.is_plain { Filling::Nothing } else { dots };
        let number = self.reserve_page_number(entry.anchor, entry.style, em * 1.55);
        nodes.extend([
            Node::Penalty(FORBIDDEN, None),
            Node::Glue(Glue { size: em.into(), order: 2, ..Glue::FIL }, filling),
            number.into(),
            Node::End,
        ]);
    }
}
