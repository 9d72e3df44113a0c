//! pdfTeX's primitives that draw: literals, matrices and forms.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{NOT_DRAWN, Reader, frames::Kind};
use crate::{
    document::{
        operators::{self, Resources},
        tex_font::TexFont,
        tree::{Block, BlockKind, Boxed, Inline, Literal, Paragraph, Pen, Setting, Step},
    },
    mathml::color::Color,
    tex::{Fault, Scope, Slot, Stored, Token, codes},
};

/// The [`Pen`] lies in a box register that is never allocated, so that groups restore it.
const PEN_REGISTER: u32 = 31_000;

#[derive(Clone, Default)]
pub struct Drawings {
    resources: Resources,
    pub forms: Vec<Boxed>,
    /// The entries and the text of the last `\pdfobj`.
    last_object: [String; 2],
    pens: u32,
    pub failures: super::failed_drawings::Failures,
    /// `None` for one that cannot be read.
    pub fonts: FxHashMap<String, Option<Arc<TexFont>>>,
    pub tpic: super::shapes::Tpic,
}

/// Whether steps leave a matrix or a clip in force, and the fill colour that they leave.
fn lasting_effect(steps: &[Step]) -> (bool, Option<Color>) {
    let (mut depth, mut moves, mut color) = (0, false, None);
    for step in steps {
        match step {
            Step::Save => depth += 1,
            Step::Restore => depth -= 1,
            Step::Transform(_) | Step::Clip(_) if depth <= 0 => moves = true,
            Step::Set(Setting::FillColor(fill)) if depth == 0 => color = Some(*fill),
            _ => {}
        }
    }
    (moves, color)
}

impl Reader<'_> {
    /// `\pdfliteral`.
    pub(super) fn literal(&mut self, token: Token) {
        let arguments = self.pdf_arguments(token, "shipout: direct: page: t");
        let mut steps = operators::steps(arguments.get("").unwrap_or_default(), &self.built().drawings.resources);
        if arguments.get("page").is_some() && steps.iter().any(|step| matches!(step, Step::Move(_))) {
            steps = vec![Step::Unknown("a path in the coordinates of the page".to_owned())];
        }
        self.add_steps(steps, token);
    }

    /// `\pdfsetmatrix`.
    pub(super) fn set_matrix(&mut self, token: Token) {
        let operator = format!("{} 0 0 cm", self.engine.printed_text(token));
        self.add_steps(operators::steps(&operator, &Resources::default()), token);
    }

    /// `\pdfsave` and `\pdfrestore`.
    pub(super) fn save_state(&mut self, token: Token, saves: bool) {
        self.add_steps(vec![if saves { Step::Save } else { Step::Restore }], token);
    }

    pub(super) fn new_literal(&mut self, steps: Vec<Step>, token: Token) -> Literal {
        self.engine.spend(steps.len());
        Literal { steps, pen: Some(self.pen().0), origin: self.origin(token.place) }
    }

    pub(super) fn add_steps(&mut self, steps: Vec<Step>, token: Token) {
        let (moves, fill) = lasting_effect(&steps);
        if moves && self.top().kind != Kind::Line {
            let fault = Fault::warning(NOT_DRAWN, token.place, "outside a box, text is not turned, scaled or clipped");
            self.engine.report(fault.with_hint("put it in an \\hbox, with \\pdfsave and \\pdfrestore"));
        }
        let literal @ Literal { origin, .. } = self.new_literal(steps, token);
        // Text is filled. In a drawing, its colour is only known once its box has been put in place.
        if let Some(fill) = fill.filter(|_| !self.is_drawing()) {
            self.engine.state.look.color = Some(fill).filter(|&fill| fill != Color::default());
        }
        if self.is_horizontal() {
            self.top().inlines.push(Inline::Literal(Arc::new(literal)));
        } else if literal.draws() {
            let content = vec![Boxed::of_line(vec![Inline::Literal(Arc::new(literal))]).into()];
            let kind = BlockKind::Paragraph(Paragraph { content, is_box: true, ..Paragraph::default() });
            self.add_unboxed(vec![Block { kind, origin }], token.place);
        }
    }

    /// Whether an open box has started by saving the state, or with a path.
    fn is_drawing(&self) -> bool {
        let draws = |inline: &Inline| matches!(inline, Inline::Literal(literal) if literal.draws());
        self.built().frames.iter().any(|frame| frame.kind == Kind::Line && frame.inlines.iter().take(8).any(draws))
    }

    /// The pen, and how many groups were open when it was chosen.
    pub(super) fn pen(&self) -> (Pen, usize) {
        match &self.engine.state.register(Slot::of_box(PEN_REGISTER)) {
            Stored::Object(pen) if let Some(pen) = pen.downcast_ref() => *pen,
            _ if self.engine.state.has_real_kernel => Default::default(),
            _ => (Pen { choice: 0, color: self.engine.state.look.color.unwrap_or_default() }, 0),
        }
    }

    /// Adds a box that was set earlier. As a label of a drawing, it takes the `\color` that is chosen round it.
    pub(super) fn add_stored_box(&mut self, boxed: Boxed, token: Token) {
        let ((Pen { color, .. }, depth), top) = (self.pen(), self.top());
        let is_colored = top.kind == Kind::Line && depth >= top.depth && top.inlines.iter().all(Inline::is_blank);
        if !is_colored || !self.is_drawing() {
            return self.add_box(boxed, token.place);
        }
        let literal = |steps| Inline::Literal(Arc::new(Literal { steps, ..Literal::default() }));
        self.top().inlines.push(literal(vec![Step::Save, Step::Set(Setting::FillColor(color))]));
        self.add_box(boxed, token.place);
        self.top().inlines.push(literal(vec![Step::Restore]));
    }

    /// Strokes and fills have this colour to the end of the group.
    pub(super) fn choose_pen(&mut self, color: Color) {
        let pens = &mut self.work().drawings.pens;
        *pens = pens.wrapping_add(1);
        let pen = Arc::new((Pen { choice: *pens, color }, self.engine.state.groups.len()));
        self.engine.state.set_register(Slot::of_box(PEN_REGISTER), Stored::Object(pen), Scope::Local);
    }

    /// `\doc@graphicstates{entries}`: names for the operator `gs`.
    pub(super) fn name_states(&mut self, token: Token) {
        let entries = self.engine.printed_text(token);
        self.work().drawings.resources.add_states(&entries);
    }

    /// `\doc@pattern{/name …}`: the last `\pdfobj` is the pattern of this name.
    pub(super) fn name_pattern(&mut self, token: Token) {
        let entry = self.engine.printed_text(token);
        let name = entry.split(['/', ' ']).find(|word| !word.is_empty()).unwrap_or_default();
        let Drawings { resources, last_object: [entries, text], .. } = &mut self.work().drawings;
        resources.add_tile(name, entries, text);
    }

    /// `\pdfobj`.
    pub(super) fn note_object(&mut self, token: Token) {
        let arguments = self.new_object(token, "reserveobjnum:! useobjnum:n stream: attr:t file: t");
        self.work().drawings.last_object = ["attr", ""].map(|key| arguments.get(key).unwrap_or_default().to_owned());
    }

    /// `\pdfxform`. One with a shading is taken to show just that.
    pub(super) fn note_form(&mut self, token: Token) {
        self.engine.is_immediate = false;
        let arguments = self.pdf_arguments(token, "attr:t resources:t");
        let mut form = self.register_box(token, true).unwrap_or_default();
        if let Some(resources) = arguments.get("resources").filter(|resources| resources.contains("/Shading")) {
            let size = self.size_of(&form);
            let step = operators::shading(resources, [size.width as f32, size.height as f32]).map_or_else(
                || Step::Unknown("a shading that is neither axial nor radial".to_owned()),
                |shading| Step::Shade(Arc::new(shading)),
            );
            let literal = self.new_literal(vec![step], token);
            let assigned = [size.width, size.height, size.depth].map(Some);
            form = Boxed { assigned, ..Boxed::of_line(vec![Inline::Literal(Arc::new(literal))]) };
        } else if let Some(entries) = arguments.get("attr").filter(|entries| entries.contains("/Transparency")) {
            let knocks_out = entries.split_once("/K").is_some_and(|(_, value)| value.trim_start().starts_with("true"));
            let refusal = knocks_out.then(|| Step::Unknown("the knockout of a transparency group".to_owned()));
            let [start, end] = [[Step::Save, Step::Group].into_iter().chain(refusal).collect(), vec![Step::Restore]]
                .map(|steps| Inline::Literal(Arc::new(Literal { pen: None, ..self.new_literal(steps, token) })));
            form = Boxed::of_line(vec![start, form.into(), end]);
        }
        self.work().drawings.forms.push(form);
    }

    /// `\pdfrefxform`.
    pub(super) fn show_form(&mut self, token: Token) {
        let number = self.engine.integer(token) as usize;
        let Some(form) = self.built().drawings.forms.get(number.wrapping_sub(1)).cloned() else {
            return self.engine.error(codes::BAD_ARGUMENT, token.place, "no \\pdfxform has this number");
        };
        self.engine.spend(form.bulk.parts);
        self.add_box(form, token.place);
    }
}
