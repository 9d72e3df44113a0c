//! Carrying out the steps of a drawing, once each has its place. Whatever they say, the result is well nested.

use std::sync::Arc;

use super::{Graphic, Ink, Matrix, Outline, Shape, Stroke, pattern};
use crate::{
    document::tree::{Origin, Pen, Setting, Step, Tile, Winding},
    font::{Pt, Segment},
    layout::{Item, Mark, Path, Point, Run},
    mathml::color::Color,
};

/// PDF's readers need not allow deeper states than 28.
const MAX_CLIPS: usize = 20;

#[derive(Clone)]
struct State {
    matrix: Matrix,
    pen: Pen,
    fill: Ink,
    tile: Option<Arc<Tile>>,
    stroke: Stroke,
    /// How many clips and groups are open.
    clips: usize,
}

impl State {
    fn new(color: Color) -> Self {
        let ink = Ink { color, opacity: 1.0 };
        let stroke = Stroke { ink, thickness: 1.0, cap: 0, join: 0, miter_limit: 10.0, dashes: Vec::new(), phase: 0.0 };
        Self { matrix: Matrix::IDENTITY, pen: Pen::default(), fill: ink, tile: None, stroke, clips: 0 }
    }

    fn set(&mut self, setting: &Setting) {
        match setting.clone() {
            Setting::StrokeColor(color) => self.stroke.ink.color = color,
            Setting::FillColor(color) => (self.fill.color, self.tile) = (color, None),
            Setting::FillPattern(tile, color) => (self.fill.color, self.tile) = (color, Some(tile)),
            Setting::StrokeOpacity(opacity) => self.stroke.ink.opacity = opacity,
            Setting::FillOpacity(opacity) => self.fill.opacity = opacity,
            Setting::Thickness(thickness) => self.stroke.thickness = thickness,
            Setting::Cap(cap) => self.stroke.cap = cap,
            Setting::Join(join) => self.stroke.join = join,
            Setting::MiterLimit(limit) => self.stroke.miter_limit = limit,
            Setting::Dashes(dashes, phase) => (self.stroke.dashes, self.stroke.phase) = (dashes, phase),
        }
    }
}

struct Interpreter {
    state: State,
    saved: Vec<State>,
    outline: Outline,
    /// Where the path has got to.
    current: [f32; 2],
    clip: Option<Winding>,
    /// Whose the shapes are.
    owner: Mark,
    items: Vec<(Point, Item)>,
    unknown: Vec<String>,
}

/// Turns the literals among some items into graphics that belong to `owner`, and moves the other items as those say.
/// `refuse` is told of what cannot be drawn.
pub fn interpret(items: Vec<(Point, Item)>, owner: Mark, mut refuse: impl FnMut(String, Origin)) -> Vec<(Point, Item)> {
    let (mut machine, mut text_owner, mut text) = (Interpreter::new(Color::default(), owner), owner, Vec::new());
    for (at, item) in items {
        if matches!(item, Item::Literal(_) | Item::Mark(Mark::Transform(_) | Mark::Restore)) {
            machine.place(&mut text, &mut text_owner);
        }
        let here = [at.x.0, at.y.0];
        match item {
            Item::Literal(literal) => {
                if let Some(pen) = literal.pen.filter(|&pen| pen != machine.state.pen) {
                    machine.state.pen = pen;
                    machine.state.set(&Setting::FillColor(pen.color));
                    machine.state.set(&Setting::StrokeColor(pen.color));
                }
                literal.steps.iter().for_each(|step| machine.step(step, here));
                machine.unknown.drain(..).for_each(|what| refuse(what, literal.origin));
            }
            Item::Mark(Mark::Transform([a, b, c, d])) => {
                machine.step(&Step::Save, here);
                machine.step(&Step::Transform([a, b, c, d, 0.0, 0.0]), here);
            }
            Item::Mark(Mark::Restore) => machine.step(&Step::Restore, here),
            other => text.push((at, other)),
        }
    }
    machine.place(&mut text, &mut text_owner);
    machine.end_layers(machine.state.clips);
    machine.items
}

impl Interpreter {
    fn new(color: Color, owner: Mark) -> Self {
        let (saved, outline, items, unknown) = Default::default();
        Self { state: State::new(color), saved, outline, current: [0.0; 2], clip: None, owner, items, unknown }
    }

    fn mark(&mut self, at: Point, mark: Mark) {
        self.items.push((at, Item::Mark(mark)));
    }

    fn add(&mut self, graphic: Graphic) {
        self.mark(Point::ORIGIN, self.owner);
        self.items.push((Point::ORIGIN, Item::Graphic(Arc::new(graphic))));
    }

    fn end_layers(&mut self, count: usize) {
        (0..count).for_each(|_| self.mark(Point::ORIGIN, Mark::Restore));
    }

    /// Adds items that are no literals. `owner` is the last mark of content among those before.
    fn place(&mut self, text: &mut Vec<(Point, Item)>, owner: &mut Mark) {
        let Some(&(first, _)) = text.first() else { return };
        let (matrix, opacity) = (self.state.matrix, self.state.fill.opacity);
        let [x, y] = matrix.apply([first.x.0, first.y.0]).map(Pt);
        let is_shown = text.iter().any(|(_, item)| !matches!(item, Item::Mark(Mark::Content(_) | Mark::Artifact)));
        let (is_faded, is_turned) = (is_shown && opacity < 1.0, is_shown && !matrix.is_shift());
        if is_faded {
            self.add(Graphic::Fade(opacity));
        }
        if is_turned {
            self.mark(Point::new(x, y), Mark::Transform(matrix.linear()));
        }
        self.mark(Point::ORIGIN, *owner);
        let fill = Some(self.state.fill.color).filter(|&color| color != Color::default());
        for (at, mut item) in text.drain(..) {
            match &mut item {
                Item::Mark(mark @ (Mark::Content(_) | Mark::Artifact)) => *owner = *mark,
                Item::Glyphs(Run { color, .. })
                | Item::Rule { color, .. }
                | Item::Path(Path { color, .. })
                | Item::Mark(Mark::Label(_, color)) => *color = color.or(fill),
                _ => {}
            }
            self.items.push((at + Point::new(x - first.x, y - first.y), item));
        }
        self.end_layers(usize::from(is_faded) + usize::from(is_turned));
    }

    fn step(&mut self, step: &Step, here: [f32; 2]) {
        let placed = |point| Matrix::shift(here).apply(point);
        match step {
            Step::Save => self.saved.push(self.state.clone()),
            Step::Restore => {
                if let Some(outer) = self.saved.pop() {
                    self.end_layers(self.state.clips - outer.clips);
                    self.state = outer;
                }
            }
            Step::Transform(matrix) => self.state.matrix = self.state.matrix.after(Matrix(*matrix).about(here)),
            Step::Move(to) => self.extend(Segment::Move(placed(*to)), placed(*to)),
            Step::Line(to) => self.extend(Segment::Line(placed(*to)), placed(*to)),
            Step::Curve([first, second], to) => {
                let (first, to) = (first.map_or(self.current, placed), placed(*to));
                self.extend(Segment::Curve(first, second.map_or(to, placed), to), to);
            }
            Step::Close if self.outline.is_empty() => {}
            Step::Close => self.outline.push(Segment::Close),
            Step::Clip(winding) => self.clip = Some(*winding),
            Step::Paint { fill, strokes } => self.paint(*fill, *strokes),
            Step::Shade(shading) => self.add(Graphic::Shade {
                shading: shading.clone(),
                matrix: self.state.matrix.after(Matrix::shift(here)),
                opacity: self.state.fill.opacity,
            }),
            Step::Group if self.state.clips == MAX_CLIPS => {
                self.unknown.push(format!("a group inside {MAX_CLIPS} others"))
            }
            Step::Group => {
                self.add(Graphic::Group(self.state.fill.opacity));
                self.state.clips += 1;
                (self.state.fill.opacity, self.state.stroke.ink.opacity) = (1.0, 1.0);
            }
            Step::Set(setting) => self.state.set(setting),
            Step::Unknown(what) => self.unknown.push(what.clone()),
            Step::PostScript(_) => {}
        }
    }

    fn extend(&mut self, segment: Segment<[f32; 2]>, to: [f32; 2]) {
        if matches!(segment, Segment::Move(_)) {
            self.outline.pop_if(|last| matches!(last, Segment::Move(_)));
        }
        self.outline.push(if self.outline.is_empty() { Segment::Move(to) } else { segment });
        self.current = to;
    }

    fn paint(&mut self, mut fill: Option<Winding>, strokes: bool) {
        let (mut outline, clip, matrix) = (std::mem::take(&mut self.outline), self.clip.take(), self.state.matrix);
        outline.pop_if(|last| matches!(last, Segment::Move(_)));
        let area = || outline.iter().map(|segment| segment.map(|point| matrix.apply(point))).collect();
        if let Some((tile, winding)) = self.state.tile.clone().zip(fill).filter(|_| !outline.is_empty()) {
            self.fill_with_pattern(&tile, area(), winding);
            fill = None;
        }
        let clip = clip.map(|winding| Graphic::Clip(area(), winding));
        if !outline.is_empty() && (strokes || fill.is_some()) {
            let (fill, stroke) = (fill.map(|rule| (self.state.fill, rule)), strokes.then(|| self.state.stroke.clone()));
            self.add(Graphic::Shape(Shape { outline, matrix, fill, stroke }));
        }
        match clip {
            Some(_) if self.state.clips == MAX_CLIPS => self.unknown.push(format!("a clip inside {MAX_CLIPS} others")),
            Some(clip) => {
                self.add(clip);
                self.state.clips += 1;
            }
            None => {}
        }
    }

    fn fill_with_pattern(&mut self, tile: &Tile, area: Outline, winding: Winding) {
        let mut inner = Self::new(self.state.fill.color, self.owner);
        (inner.state.fill, inner.state.stroke.ink) = (self.state.fill, self.state.fill);
        tile.steps.iter().for_each(|step| inner.step(step, [0.0; 2]));
        self.unknown.append(&mut inner.unknown);
        let shapes = inner.items.into_iter().filter_map(|(_, item)| match &item {
            Item::Graphic(graphic) if let Graphic::Shape(shape) = &**graphic => Some(shape.clone()),
            _ => None,
        });
        let Some(shapes) = pattern::repeated(tile, shapes.collect(), &area) else {
            return self.unknown.push("a pattern of so many tiles".to_owned());
        };
        self.add(Graphic::Clip(area, winding));
        shapes.into_iter().for_each(|shape| self.add(Graphic::Shape(shape)));
        self.end_layers(1);
    }
}
