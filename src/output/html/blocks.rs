//! Sections, paragraphs, lists and the other blocks.

use std::fmt::{self, Write};

use super::{
    Chapter, Escaped, Writer,
    boxes::{floating_start, flowing},
    inlines,
};
use crate::document::tree::{
    Align, Block, BlockKind, ContentsEntry, Ending, Family, Float, Glue, Inline, List, ListKind, Paragraph, Role, Rule,
    SpaceKind, Style, alignment_of,
};

/// The most space, in ems, that an author's skip leaves. More was meant to fill a page or to make room for a picture.
const MOST_SPACE: f32 = 3.0;

pub fn align_class(align: Align) -> &'static str {
    match align {
        Align::Center => "center",
        Align::Right => "right",
        Align::Left | Align::Justify => "",
    }
}

fn element(role: Role) -> (&'static str, &'static str) {
    match role {
        Role::Plain => ("div", ""),
        Role::TitleMatter => ("header", ""),
        Role::Title => ("h1", ""),
        Role::Author => ("div", " class=\"author\""),
        Role::Affiliation => ("div", " class=\"affiliation\""),
        Role::Date => ("div", " class=\"date\""),
        Role::Abstract => ("section", " class=\"abstract\" role=\"doc-abstract\""),
        Role::Theorem => ("div", " class=\"theorem\""),
        Role::Proof => ("div", " class=\"proof\""),
        Role::Quote => ("blockquote", ""),
        Role::Caption => ("div", " class=\"caption\""),
        Role::Bibliography => ("div", " class=\"bibliography\" role=\"doc-bibliography\""),
        Role::Aside => ("aside", ""),
    }
}

/// Takes the paragraph that comes next off a list, if only space lies before it.
fn next_paragraph<'a>(blocks: &mut &[&'a Block]) -> Option<&'a Paragraph> {
    let at = blocks.iter().position(|next| next.kind.is_shown() || matches!(next.kind, BlockKind::Anchor(_)))?;
    let BlockKind::Paragraph(next) = &blocks[at].kind else { return None };
    *blocks = &blocks[at + 1..];
    Some(next)
}

fn is_void(inline: &Inline) -> bool {
    match inline {
        Inline::Anchor(_) => false,
        Inline::Box(boxed) if let Some(line) = boxed.line() => boxed.frame.is_none() && line.iter().all(is_void),
        _ => inline.is_blank(),
    }
}

/// The line that a paragraph shows, and how it is aligned. A box of the full width is its text.
fn line_of(paragraph: &Paragraph) -> (&[Inline], Align) {
    match paragraph.full_box().and_then(|boxed| boxed.line()) {
        Some(line) => match alignment_of(line) {
            Some((align, part)) if !line.iter().any(|inline| matches!(inline, Inline::Anchor(_))) => {
                (&line[part], align)
            }
            aligned => (line, aligned.map_or(Align::Left, |(align, _)| align)),
        },
        None => (&paragraph.content, paragraph.align),
    }
}

impl<'a> Writer<'a> {
    /// The blocks of the document, with each heading and all under it as a section.
    pub(super) fn body(&mut self, blocks: &'a [Block]) -> fmt::Result {
        let mut open = Vec::new();
        let (blocks, mut start) = (flowing(blocks), 0);
        // A part, which has a level below 0, is not the unit of a page, though it starts one too.
        let page_level = self.document.outline.iter().map(|entry| entry.level).filter(|&level| level >= 0).min();
        for (at, block) in blocks.iter().enumerate() {
            if let BlockKind::Heading { level, ref text } = block.kind {
                let anchors = blocks[..at].iter().rev().take_while(|block| matches!(block.kind, BlockKind::Anchor(_)));
                let end = at - anchors.count();
                self.flow(&blocks[std::mem::replace(&mut start, end)..end])?;
                let starts_page = self.plan.is_split && level <= page_level.unwrap_or(0);
                while open.pop_if(|outer| *outer >= level || starts_page).is_some() {
                    self.out.push_str("</section>\n");
                }
                if starts_page && blocks[..end].iter().any(|block| block.kind.is_shown()) {
                    self.end_chapter()?;
                    self.chapters
                        .push(Chapter { title: self.document.plain_text(&text.content), ..Chapter::default() });
                }
                open.push(level);
                self.out.push_str("<section>\n");
            }
        }
        self.flow(&blocks[start..])?;
        open.iter().try_for_each(|_| self.out.write_str("</section>\n"))
    }

    pub(super) fn blocks(&mut self, blocks: &'a [Block]) -> fmt::Result {
        self.flow(&flowing(blocks))
    }

    fn flow(&mut self, mut blocks: &[&'a Block]) -> fmt::Result {
        // Macros undo space with negative space, so only the sum of a run counts.
        let mut space = 0.0;
        while let Some(&block) = blocks.split_off_first() {
            match block.kind {
                BlockKind::Space { glue, kind } if kind != SpaceKind::Structural => space += glue.size,
                _ if block.kind.is_shown() => self.vertical_space(std::mem::take(&mut space))?,
                _ => {}
            }
            if let BlockKind::Paragraph(paragraph) = &block.kind {
                // What a macro has divided is whole again.
                let next = |last: &&Paragraph| (last.ending == Ending::Cut).then(|| next_paragraph(&mut blocks))?;
                self.paragraph(paragraph, std::iter::successors(Some(paragraph), next).skip(1))?;
            } else {
                self.block(block)?;
            }
            std::mem::take(&mut self.adjustments).into_iter().try_for_each(|blocks| self.blocks(blocks))?;
        }
        self.vertical_space(space)
    }

    fn vertical_space(&mut self, points: f64) -> fmt::Result {
        let height = self.rem(points.min((MOST_SPACE * self.document.page.font_size).into()));
        if points > 3.0 { writeln!(self.out, "<div style=\"margin-top:{height}\"></div>") } else { Ok(()) }
    }

    fn block(&mut self, block: &'a Block) -> fmt::Result {
        match &block.kind {
            BlockKind::Paragraph(paragraph) => self.paragraph(paragraph, []),
            BlockKind::Heading { level, text } => {
                let tag = format!("h{}", (level - self.top_level + 2).clamp(2, 6));
                write!(self.out, "<{tag}>")?;
                self.mark_heading(*level, Some(&text.content))?;
                self.finish_heading(&tag, &[text])
            }
            BlockKind::Display(display) => {
                let formula = &self.document.formulas[display.formula.0];
                let color = formula.color.map(|color| format!(" style=\"color:{color}\"")).unwrap_or_default();
                write!(self.out, "<div class=\"display\"{color}")?;
                self.mark_display(&formula.numbers)?;
                self.math_with_insets(display.formula)?;
                self.out.write_str("</div>\n")
            }
            BlockKind::Division { role, left, right, blocks } => self.division(*role, [*left, *right], blocks),
            BlockKind::List(list) => self.list(list),
            BlockKind::Table { table, align } => {
                write!(self.out, "<div class=\"wide {}\" tabindex=\"0\">", align_class(*align))?;
                self.table(table)?;
                self.out.write_str("</div>\n")
            }
            BlockKind::Float(float) => self.float(float),
            BlockKind::Verbatim { lines, .. } => {
                self.out.push_str("<pre tabindex=\"0\">\n");
                let style = Style { family: Family::Mono, ..Style::default() };
                lines.iter().for_each(|line| self.text_font.note(line, style, false));
                lines.iter().try_for_each(|line| writeln!(self.out, "{}", Escaped(line)))?;
                self.out.write_str("</pre>\n")
            }
            BlockKind::Contents(entries) => self.contents(entries),
            BlockKind::Rule(rule) => self.horizontal_rule(rule),
            BlockKind::Anchor(anchor) => self.anchor(*anchor),
            BlockKind::Space { .. }
            | BlockKind::Leaders(_)
            | BlockKind::Break(_)
            | BlockKind::Columns(_)
            | BlockKind::Page(_)
            | BlockKind::PreviousDepth(_)
            | BlockKind::Mark(_) => Ok(()),
        }
    }

    fn horizontal_rule(&mut self, rule: &Rule) -> fmt::Result {
        if rule.thickness() <= 0.0 || rule.width.is_some_and(|width| width <= 0.0) {
            return Ok(());
        }
        let parts = [
            rule.width.map(|width| format!("width:{}", self.rem(width))),
            (rule.thickness() > 1.0).then(|| format!("border-top-width:{}", self.rem(rule.thickness()))),
            rule.color.map(|color| format!("color:{color}")),
        ];
        match parts.into_iter().flatten().collect::<Vec<_>>().join(";").as_str() {
            "" => self.out.write_str("<hr>\n"),
            style => writeln!(self.out, "<hr style=\"{style}\">"),
        }
    }

    /// Writes with another font taken for granted.
    pub(super) fn in_context(&mut self, context: Style, write: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        let outer = std::mem::replace(&mut self.context, context);
        write(self)?;
        self.context = outer;
        Ok(())
    }

    fn paragraph(&mut self, paragraph: &'a Paragraph, rest: impl IntoIterator<Item = &'a Paragraph>) -> fmt::Result {
        let (content, align) = line_of(paragraph);
        // There is no margin for a line to be moved into.
        let is_backwards =
            |inline: &&Inline| matches!(inline, Inline::Kern(..0.0) | Inline::Glue(Glue { size: ..0.0, .. }));
        let content = &content[content.iter().take_while(is_backwards).filter(|_| paragraph.left <= 0.0).count()..];
        let rest: Vec<_> = rest.into_iter().map(|next| line_of(next).0).collect();
        if rest.is_empty() && content.iter().all(is_void) {
            return Ok(());
        }
        let is_wide = inlines::has_blocks(content) || rest.iter().any(|line| inlines::has_blocks(line));
        let is_spread = rest.is_empty() && inlines::is_spread(content);
        let tag = if is_wide { "div" } else { "p" };
        let kinds = [(is_wide, "wide"), (is_spread, "spread"), (paragraph.is_box, "row"), (true, align_class(align))];
        let classes: Vec<_> =
            kinds.into_iter().filter(|(is_so, class)| *is_so && !class.is_empty()).map(|kind| kind.1).collect();
        let size = self.usual_size(content);
        let mut style = String::new();
        if size != self.context.size {
            write!(style, "font-size:{};", self.rem(size))?;
        }
        if paragraph.left > 0.0 && paragraph.align != Align::Center {
            write!(
                style,
                "padding-left:min({},25%);text-indent:{}",
                self.rem(paragraph.left),
                self.rem(paragraph.indent.clamp(-paragraph.left, 0.0))
            )?;
        }
        write!(self.out, "<{tag}")?;
        for (name, value) in
            [("class", classes.join(" ")), ("style", style)].iter().filter(|attribute| !attribute.1.is_empty())
        {
            write!(self.out, " {name}=\"{value}\"")?;
        }
        // What scrolls must be within reach of the keyboard.
        self.out.push_str(if is_wide && !self.is_in_link && !self.is_in_drawing { " tabindex=\"0\">" } else { ">" });
        self.in_context(Style { size, ..self.context }, |writer| {
            let (mut last, mut content) = (content, content);
            if let Some((at, side)) = floating_start(paragraph, content) {
                writer.floating(&content[..=at], side)?;
                content = &content[at + 1..];
            }
            if is_spread { writer.parts(content) } else { writer.spaced_line(content) }?;
            rest.into_iter().try_for_each(|line| {
                let is_in_word = matches!(std::mem::replace(&mut last, line).last(), Some(Inline::Discretionary(_)));
                writer.out.push_str(if is_in_word { "" } else { " " });
                writer.spaced_line(line)
            })
        })?;
        writeln!(self.out, "</{tag}>")
    }

    /// The size of the longest piece of text in a line.
    fn usual_size(&self, line: &[Inline]) -> f32 {
        inlines::main_style(line).map_or(self.context.size, |(_, style)| style.size)
    }

    /// All after the start tag. The style sheet gives a heading its size and weight.
    fn finish_heading(&mut self, tag: &str, lines: &[&'a Paragraph]) -> fmt::Result {
        let was_in_heading = std::mem::replace(&mut self.is_in_heading, true);
        for (at, line) in lines.iter().enumerate() {
            self.out.push_str(if at > 0 { "<br>" } else { "" });
            let style = inlines::main_style(&line.content).map_or(self.context, |(_, style)| style);
            // A shape that all of it has is the class's. Any other is the author's, and is kept.
            let differs = |inline: &Inline| matches!(inline, Inline::Text { text, style: own } if own.shape != style.shape && !text.trim().is_empty());
            let shape = if line.content.iter().any(differs) { Default::default() } else { style.shape };
            self.in_context(Style { color: None, shape, ..style }, |writer| writer.line(&line.content))?;
        }
        self.is_in_heading = was_in_heading;
        writeln!(self.out, "</{tag}>")
    }

    fn division(&mut self, role: Role, margins: [f32; 2], blocks: &'a [Block]) -> fmt::Result {
        let (tag, attributes) = element(role);
        if role == Role::Title {
            let text = |block: &'a Block| if let BlockKind::Paragraph(text) = &block.kind { Some(text) } else { None };
            write!(self.out, "<{tag}>")?;
            self.finish_heading(tag, &blocks.iter().filter_map(text).collect::<Vec<_>>())?;
            return blocks.iter().filter(|block| text(block).is_none()).try_for_each(|block| self.block(block));
        }
        write!(self.out, "<{tag}{attributes}")?;
        if role == Role::Plain && margins != [0.0; 2] {
            let [left, right] = margins.map(|margin| self.rem(margin.max(0.0)));
            write!(self.out, " style=\"margin-inline:min({left},15%) min({right},15%)\"")?;
        }
        if role == Role::Theorem {
            self.mark_theorem(blocks)?
        } else {
            self.out.push('>')
        }
        let was_in_bibliography = std::mem::replace(&mut self.is_in_bibliography, role == Role::Bibliography);
        self.blocks(blocks)?;
        self.is_in_bibliography = was_in_bibliography;
        writeln!(self.out, "</{tag}>")
    }

    fn list(&mut self, list: &'a List) -> fmt::Result {
        let (tag, [start, middle, end]) = match list.kind {
            ListKind::Bulleted => ("ul", ["<li><span aria-hidden=\"true\">", "</span><div>", "</div></li>\n"]),
            ListKind::Numbered => ("ol", ["<li><span>", "</span><div>", "</div></li>\n"]),
            ListKind::Description => ("dl", ["<dt>", "</dt><dd>", "</dd>\n"]),
        };
        writeln!(self.out, "<{tag}>")?;
        for item in &list.items {
            let from = self.out.len();
            self.out.push_str(start);
            self.line(&item.label)?;
            self.out.push_str(middle);
            self.blocks(&item.blocks)?;
            self.out.push_str(end);
            if self.is_in_bibliography && tag != "dl" {
                let item = from..self.out.len();
                self.chapter().references.push(item);
            }
        }
        writeln!(self.out, "</{tag}>")
    }

    fn float(&mut self, float: &'a Float) -> fmt::Result {
        let (blocks, is_shown) = (flowing(&float.blocks), |block: &&Block| block.kind.is_shown());
        let is_caption = |at: &usize| matches!(blocks[*at].kind, BlockKind::Division { role: Role::Caption, .. });
        // HTML allows a figure one caption, which is its first or its last part.
        let caption = [blocks.iter().rposition(is_shown), blocks.iter().position(is_shown)]
            .into_iter()
            .flatten()
            .find(is_caption);
        let (anchors, others): (Vec<_>, Vec<_>) =
            blocks.into_iter().enumerate().partition(|(_, block)| matches!(block.kind, BlockKind::Anchor(_)));
        anchors.into_iter().try_for_each(|(_, block)| self.block(block))?;
        self.out.push_str("<figure>\n");
        for (at, block) in others.into_iter().filter(|(_, block)| is_shown(block)) {
            match &block.kind {
                BlockKind::Division { blocks, .. } if Some(at) == caption => {
                    self.out.push_str("<figcaption class=\"caption\">");
                    self.blocks(blocks)?;
                    self.out.push_str("</figcaption>\n");
                }
                _ => self.flow(&[block])?,
            }
        }
        self.out.write_str("</figure>\n")
    }

    fn contents(&mut self, entries: &'a [ContentsEntry]) -> fmt::Result {
        self.out.push_str("<nav role=\"doc-toc\">\n");
        for entry in entries {
            write!(
                self.out,
                "<a href=\"#{}\" style=\"margin-left:{}em\">",
                self.document.anchors[entry.anchor.0],
                1.5 * f32::from(entry.depth)
            )?;
            self.is_in_link = true;
            self.line(&entry.number)?;
            self.out.push_str(if entry.number.is_empty() { "" } else { "\u{2002}" });
            self.line(&entry.title)?;
            self.is_in_link = false;
            self.out.push_str("</a>\n");
        }
        self.out.write_str("</nav>\n")
    }
}
