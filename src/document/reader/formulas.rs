//! Formulas in a document, and the commands of a document inside formulas.

use super::{
    Reader, embed,
    frames::{Frame, Kind},
};
use crate::{
    document::tree::{Block, BlockKind, Boxed, Formula, FormulaId, Inline, Inset, SpanKind},
    group::Builder,
    mathml::{Attr, Tree},
    tex::{
        Category, Embedded, Engine, Meaning, Place, Scaled, Slot, Token, Value,
        formula::{self as scanned, Opening},
    },
};

/// The longest source that is kept of a formula which a macro made.
const MAX_SOURCE: usize = 100_000;

#[derive(Clone, Default)]
pub struct Workshop {
    pub decimal_comma: bool,
    /// Each formula is built in this tree, and then copied to memory of just its size.
    bench: Option<Box<(Builder, Tree)>>,
    /// Scanned formulas whose memory can be used again.
    spare: Vec<scanned::Formula>,
    /// For each formula that is being scanned, what the document's commands in it have made.
    open: Vec<Yield>,
    /// The formulas with characters that stand for these lines.
    pub unfinished: Vec<(FormulaId, Vec<Vec<Inline>>)>,
    /// The trees of the first of those, while copies that are filled for the time being stand in the document.
    pub unfilled: Vec<Tree>,
}

#[derive(Clone, Default)]
struct Yield {
    /// How many frames were open when it began.
    frames: usize,
    embedded: Vec<Vec<Inline>>,
    /// Anchors and footnotes, which cannot lie in a formula.
    beside: Vec<Inline>,
    blocks: Vec<Block>,
}

/// Whether an item of a formula only holds others.
fn is_frame(kind: scanned::Kind) -> bool {
    matches!(kind, scanned::Kind::Open | scanned::Kind::Close | scanned::Kind::Table(_))
}

impl Reader<'_> {
    /// Whether the current list is a formula's, of which no frame knows.
    pub(super) fn is_in_formula(&self) -> bool {
        let work = self.built();
        work.formulas.open.last().is_some_and(|open| match &work.frames[open.frames.min(work.frames.len())..] {
            [] => true,
            [only] => only.kind == Kind::Span && only.depth == 0,
            _ => false,
        })
    }

    pub(super) fn stands_in_formula(&mut self, _: Token) -> bool {
        self.is_in_formula()
    }

    pub(super) fn command_in_formula(&mut self, token: Token, primitive: u16) -> Option<Embedded> {
        let (mode, at, text) = (self.engine.mode, self.work().frames.len(), std::mem::take(&mut self.work().text));
        self.work().frames.push(Frame::new(Kind::Span, 0, token.place));
        super::HANDLERS[usize::from(primitive)](self, token);
        while self.work().frames.len() > at + 1 {
            self.close_frame();
        }
        (self.engine.mode, self.work().text) = (mode, text);
        let Frame { inlines, blocks, .. } = self.work().frames.pop()?;
        let (beside, line): (Vec<_>, Vec<_>) = inlines
            .into_iter()
            .filter(|inline| !matches!(inline, Inline::Penalty(_)))
            .partition(|inline| matches!(inline, Inline::Anchor(_) | Inline::Footnote(_)));
        if embed::is_transformed(&line) && embed::fits_in_formula(&line) && !embed::has_words(&line) {
            let message = "inside a formula, a box is not turned, mirrored or fitted to a size";
            self.engine.report(crate::tex::Fault::warning(super::graphics::NOT_DRAWN, token.place, message));
        }
        let made = self.work().formulas.open.last_mut()?;
        made.blocks.extend(
            blocks
                .into_iter()
                .filter(|block| !matches!(block.kind, BlockKind::Space { .. } | BlockKind::PreviousDepth(_))),
        );
        made.beside.extend(beside);
        let character = embed::stand_in(made.embedded.len()).filter(|_| !line.is_empty())?;
        let is_text = embed::is_text(&line);
        made.embedded.push(line);
        Some(Embedded { character, is_text })
    }

    pub(super) fn math_shift(&mut self, token: Token) {
        if !self.waits_for_paragraph(token) {
            let is_display = self.top().kind != Kind::Line && self.engine.eat_math_shift();
            if is_display || !self.underlined_text() {
                self.formula(token, is_display);
            }
        }
    }

    /// Whether a token is the command of formulas that has this meaning in text.
    fn has_twin(&mut self, token: Token, name: &str) -> bool {
        match self.engine.meaning_of(token.value) {
            Meaning::Command(command) => self.twin(command) == Some(Engine::built_in(name, token).value),
            _ => false,
        }
    }

    /// TeX can only underline in a formula. If the one that has just begun is `\underline{\hbox…}`, this sets it as text.
    fn underlined_text(&mut self) -> bool {
        let Some(first) = self.engine.next_marked() else { return false };
        if !self.has_twin(first, "underline@text") {
            self.engine.put_back(first);
            return false;
        }
        let mut read = vec![first];
        read.extend(std::iter::from_fn(|| self.engine.next_token()).take(2));
        if let [_, open, inner] = read[..]
            && open.value.is(Category::BeginGroup)
            && self.has_twin(inner, "hbox@text")
        {
            self.engine.insert([open, inner]);
            let (argument, close) = (self.engine.argument(first), Value::END_GROUP.at(open.place));
            read = [&[first, open], &argument[..], &[close]].concat();
            while let Some(next) = self.engine.next_token() {
                if next.value.is(Category::MathShift) {
                    self.engine.insert(read[1..argument.len() + 3].iter().copied());
                    self.span(first, SpanKind::Underline);
                    return true;
                }
                read.push(next);
                if next.value.name().is_none_or(|name| self.engine.state.names.spelling(name) != "m@th") {
                    break;
                }
            }
        }
        self.engine.insert(read);
        false
    }

    pub(super) fn formula(&mut self, token: Token, is_display: bool) {
        self.begin_paragraph(token.place, true);
        let opening = if is_display { Opening::Display } else { Opening::Inline };
        let (line, Yield { beside, mut blocks, .. }) = self.read_formula(token, opening);
        if is_display && self.top().is_paragraph() {
            self.display(line, beside, token);
        } else {
            let surround = self.engine.state.number(const { Slot::built_in("mathsurround") });
            let kern = (surround != 0 && !line.is_empty()).then(|| Inline::Kern(self.exact_points(Scaled(surround))));
            kern.clone()
                .into_iter()
                .chain(line)
                .chain(kern)
                .chain(beside)
                .for_each(|inline| self.add_inline(inline, token.place));
        }
        self.top().blocks.append(&mut blocks);
    }

    /// A symbol or a command that belongs in a formula. That is an error, and it makes a formula of its own.
    pub(super) fn stray_mathematics(&mut self, token: Token) {
        self.begin_paragraph(token.place, true);
        for inline in self.read_formula(token, Opening::Stray).0 {
            self.add_inline(inline, token.place);
        }
    }

    /// The tokens as one formula.
    pub(super) fn formula_of(&mut self, tokens: Vec<Token>, token: Token) -> Option<FormulaId> {
        self.engine.insert(tokens.into_iter().chain([Engine::built_in("doc@endmath", token)]));
        let (line, Yield { mut beside, .. }) = self.read_formula(token, Opening::Inline);
        self.top().inlines.append(&mut beside);
        match line[..] {
            [Inline::Formula(formula)] => Some(formula),
            [] => None,
            // Something that MathML cannot hold is set beside what asked for the formula.
            _ => {
                self.top().inlines.extend(line);
                None
            }
        }
    }

    /// Mostly the line is one formula. Pictures and the like cannot lie in MathML, so they divide it or are insets.
    fn read_formula(&mut self, token: Token, opening: Opening) -> (Vec<Inline>, Yield) {
        let mut formula = self.work().formulas.spare.pop().unwrap_or_default();
        let frames = self.built().frames.len();
        self.work().formulas.open.push(Yield { frames, ..Yield::default() });
        let last = formula.scan_in_document(self.engine, token, opening);
        let mut made = self.work().formulas.open.pop().unwrap_or_default();
        let span = (token.place, last);
        let line = if made.embedded.is_empty() {
            self.build(&formula, span, Vec::new()).into_iter().collect()
        } else {
            self.divide(&mut formula, span, std::mem::take(&mut made.embedded))
        };
        self.work().formulas.spare.push(formula);
        (line, made)
    }

    fn divide(
        &mut self,
        formula: &mut scanned::Formula,
        span: (Place, Place),
        mut embedded: Vec<Vec<Inline>>,
    ) -> Vec<Inline> {
        let (mut line, mut depth) = (Vec::new(), 0);
        let items = std::mem::take(&mut formula.items);
        // A formula that is only a box, as `$\vcenter{…}$` is, is no mathematics.
        let mut contents = items.iter().filter(|item| !matches!(item.kind, scanned::Kind::Open | scanned::Kind::Close));
        if let (Some(scanned::Kind::Char(only)), None) = (contents.next().map(|item| item.kind), contents.next())
            && let Some(object) = embed::index_of(only).and_then(|index| embedded.get_mut(index))
            && matches!(&object[..], [Inline::Box(_) | Inline::Table(_)])
            && (!formula.is_display || matches!(&object[..], [Inline::Table(table)] if table.alignment.is_some()))
        {
            return std::mem::take(object);
        }
        let is_alone = formula.is_display
            && items
                .iter()
                .filter(|item| matches!(item.kind, scanned::Kind::Char(_) | scanned::Kind::Symbol(_)))
                .count()
                == 1;
        let is_code = embed::code_among(&embedded);
        let has_company = items.iter().filter(|item| !is_frame(item.kind)).nth(1).is_some();
        for (at, item) in items.iter().enumerate() {
            depth += i32::from(item.kind == scanned::Kind::Open) - i32::from(item.kind == scanned::Kind::Close);
            let object = match item.kind {
                scanned::Kind::Char(character) => embed::index_of(character).filter(|&index| index < embedded.len()),
                _ => None,
            };
            if let Some(index) = object.filter(|&index| depth > 0 && is_code[index]) {
                line.append(&mut embedded[index]);
                continue;
            }
            match object.filter(|&index| {
                !embed::fits_in_formula(&embedded[index]) || is_alone && embed::has_words(&embedded[index])
            }) {
                Some(index) if depth > 0 && has_company && !is_alone && embed::may_be_inset(&embedded[index]) => {
                    embedded[index] = vec![self.inset(std::mem::take(&mut embedded[index]))];
                    formula.items.push(*item);
                }
                Some(index) => {
                    if depth == 0 && at > 0 {
                        line.extend(self.build(formula, span, embedded.clone()));
                        formula.items.clear();
                    } else if !formula.items.iter().all(|earlier| is_frame(earlier.kind)) {
                        let message = "this cannot stand inside a part of a formula, and is set before that part";
                        let fault = crate::tex::Fault::warning(crate::tex::codes::UNSUPPORTED, item.place, message);
                        self.engine.report(fault.with_hint("move it out of braces, fences, fractions and rows"));
                    }
                    line.append(&mut embedded[index]);
                }
                None => formula.items.push(*item),
            }
        }
        line.extend(self.build(formula, span, embedded));
        line
    }

    /// Keeps a line aside, and gives the empty box that holds its place in a formula.
    fn inset(&mut self, line: Vec<Inline>) -> Inline {
        let whole = Boxed::of_line(line);
        let size = self.size_of(&whole);
        let document = &mut self.work().document;
        document.insets.push(Inset { content: whole.into_line(), formulas_before: document.formulas.len() });
        let (assigned, inset) = ([size.width, size.height, size.depth].map(Some), Some(document.insets.len() - 1));
        Boxed { assigned, inset, ..Boxed::of_line(Vec::new()) }.into()
    }

    fn build(
        &mut self,
        formula: &scanned::Formula,
        (first, last): (Place, Place),
        embedded: Vec<Vec<Inline>>,
    ) -> Option<Inline> {
        if formula.items.is_empty() {
            return None;
        }
        let (mut bench, decimal_comma) =
            (self.work().formulas.bench.take().unwrap_or_default(), self.work().formulas.decimal_comma);
        bench.1.clear();
        bench.0.build(formula, self.engine, decimal_comma, &mut bench.1);
        let mut tree = bench.1.clone();
        self.work().formulas.bench = Some(bench);
        let mut refusals = Vec::new();
        tree.limit_depth(&mut refusals);
        refusals.into_iter().for_each(|diagnostic| self.engine.report(crate::tex::Fault { place: first, diagnostic }));
        tree.first_child(tree.root())?;
        if formula.is_display && self.engine.state.parameter("doc@leftnumbers") > 0 {
            for table in super::displays::labelled_rows(&tree).filter_map(|row| tree.parent(row)).collect::<Vec<_>>() {
                tree.set_attribute(table, Attr::Side, "left");
            }
        }
        let (mut origin, end) = (self.origin(first), self.origin(last));
        if end.file == origin.file && end.end >= origin.start && end.end - origin.start < MAX_SOURCE as u32 {
            origin.end = origin.end.max(end.end);
        }
        let rest = self.engine.places.rest(self.engine.places.origin(first));
        let source = rest.get(..(origin.end - origin.start) as usize).unwrap_or_default().to_owned();
        let style = self.style();
        let formulas = &mut self.work().document.formulas;
        let id = FormulaId(formulas.len());
        let is_display = formula.is_display;
        formulas.push(Formula {
            tree,
            source,
            origin,
            size: style.size,
            color: style.color,
            is_display,
            numbers: Vec::new(),
        });
        if !embedded.is_empty() {
            self.work().formulas.unfinished.push((id, embedded));
        }
        Some(Inline::Formula(id))
    }
}
