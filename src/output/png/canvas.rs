//! Painting the items of a frame in pixels.

use std::rc::Rc;

use tiny_skia::{
    FillRule, GradientStop, LineCap, LineJoin, LinearGradient, Mask, PathBuilder, Pixmap, PixmapPaint, RadialGradient,
    Shader, SpreadMode, Stroke, StrokeDash, Transform,
};

use crate::{
    document::tree::{Shading, Winding},
    font::Segment,
    layout::{
        Item, Mark, Paint, Path, Point, Rect,
        graphic::{Graphic, Ink, Matrix, Shape},
    },
    mathml::color::Color,
};

/// What holds up to the next [`Mark::Restore`].
#[derive(Clone)]
struct State {
    place: Transform,
    clip: Option<Rc<Mask>>,
}

pub struct Canvas {
    pixmap: Pixmap,
    state: State,
    /// Each outer state. Under a group there are also the pixels so far, with the group's opacity.
    outer: Vec<(State, Option<(Pixmap, f32)>)>,
    most_pixels: usize,
}

fn outline(segments: impl Iterator<Item = Segment<[f32; 2]>>) -> Option<tiny_skia::Path> {
    let mut builder = PathBuilder::new();
    for segment in segments {
        match segment {
            Segment::Move([x, y]) => builder.move_to(x, y),
            Segment::Line([x, y]) => builder.line_to(x, y),
            Segment::Curve([x1, y1], [x2, y2], [x, y]) => builder.cubic_to(x1, y1, x2, y2, x, y),
            Segment::Close => builder.close(),
        }
    }
    builder.finish()
}

fn tint(Ink { color: Color([red, green, blue]), opacity }: Ink) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(red, green, blue, (opacity * 255.0).round() as u8)
}

fn solid(ink: Ink) -> tiny_skia::Paint<'static> {
    tiny_skia::Paint { shader: Shader::SolidColor(tint(ink)), ..tiny_skia::Paint::default() }
}

fn opaque(color: Option<Color>) -> tiny_skia::Paint<'static> {
    solid(Ink { color: color.unwrap_or_default(), opacity: 1.0 })
}

fn rule(winding: Winding) -> FillRule {
    if winding == Winding::EvenOdd { FillRule::EvenOdd } else { FillRule::Winding }
}

fn through(place: Transform, Matrix([a, b, c, d, x, y]): Matrix) -> Transform {
    place.pre_concat(Transform::from_row(a, b, c, d, x, y))
}

impl Canvas {
    pub fn new(pixmap: Pixmap, place: Transform, most_pixels: usize) -> Self {
        Self { pixmap, state: State { place, clip: None }, outer: Vec::new(), most_pixels }
    }

    pub fn finish(mut self) -> Pixmap {
        (0..self.outer.len()).for_each(|_| self.restore());
        self.pixmap
    }

    /// `None` if its layers would have more pixels than a picture may.
    pub fn draw(&mut self, at: Point, item: &Item) -> Option<()> {
        let place = self.state.place.pre_translate(at.x.0, at.y.0);
        match item {
            Item::Glyphs(run) => {
                for glyph in &run.glyphs {
                    let place = place.pre_scale(run.x_scale().0, run.size.0).pre_translate(glyph.x.0, glyph.y.0);
                    // A space has no outline.
                    if let Some(path) = outline(run.font.outline(glyph.id).into_iter()) {
                        self.fill(&path, &opaque(run.color), FillRule::Winding, place);
                    }
                }
            }
            Item::Rule { width, height, color } => {
                let area = Rect { right: *width, top: *height, ..Rect::default() };
                self.path(&Path::rectangle(area, Paint::Fill, *color), place);
            }
            Item::Path(path) => self.path(path, place),
            Item::Graphic(graphic) => return self.graphic(graphic, place),
            &Item::Mark(Mark::Transform([a, b, c, d])) => {
                self.outer.push((self.state.clone(), None));
                self.state.place = through(self.state.place, Matrix([a, b, c, d, 0.0, 0.0]).about([at.x.0, at.y.0]));
            }
            Item::Mark(Mark::ToCorner) => self.outer.push((self.state.clone(), None)),
            Item::Mark(Mark::Restore) => self.restore(),
            Item::Anchor(_) | Item::Mark(_) | Item::Literal(_) => {}
        }
        Some(())
    }

    fn restore(&mut self) {
        let Some((state, below)) = self.outer.pop() else { return };
        self.state = state;
        if let Some((below, opacity)) = below {
            let (group, paint) =
                (std::mem::replace(&mut self.pixmap, below), PixmapPaint { opacity, ..PixmapPaint::default() });
            self.pixmap.draw_pixmap(0, 0, group.as_ref(), &paint, Transform::identity(), None);
        }
    }

    fn fill(&mut self, path: &tiny_skia::Path, paint: &tiny_skia::Paint, rule: FillRule, place: Transform) {
        self.pixmap.fill_path(path, paint, rule, place, self.state.clip.as_deref());
    }

    fn path(&mut self, own: &Path, place: Transform) {
        let segments = own.segments.iter().map(|segment| segment.map(|Point { x, y }| [x.0, y.0]));
        let Some(path) = outline(segments) else { return };
        let Paint::Stroke { thickness, dash } = own.paint else {
            return self.fill(&path, &opaque(own.color), FillRule::Winding, place);
        };
        let dash = dash.and_then(|dash| StrokeDash::new(vec![dash.0; 2], 0.0));
        let stroke = Stroke { width: thickness.0, dash, ..Stroke::default() };
        self.pixmap.stroke_path(&path, &opaque(own.color), &stroke, place, self.state.clip.as_deref());
    }

    fn graphic(&mut self, graphic: &Graphic, place: Transform) -> Option<()> {
        let (width, height) = (self.pixmap.width(), self.pixmap.height());
        let layers = 2 + self.outer.iter().filter(|outer| outer.1.is_some()).count() + self.outer.len() / 4;
        let has_room = layers * width as usize * height as usize <= 2 * self.most_pixels;
        match graphic {
            Graphic::Shape(shape) => self.shape(shape, place),
            Graphic::Shade { shading, matrix, opacity } => self.shade(shading, *opacity, through(place, *matrix)),
            _ if !has_room => return None,
            Graphic::Clip(area, winding) => {
                let mut mask = Mask::new(width, height)?;
                match (outline(area.iter().copied()), &self.state.clip) {
                    (Some(path), Some(outer)) => {
                        mask.clone_from(outer);
                        mask.intersect_path(&path, rule(*winding), true, place);
                    }
                    (Some(path), None) => mask.fill_path(&path, rule(*winding), true, place),
                    (None, _) => {}
                }
                self.outer.push((self.state.clone(), None));
                self.state.clip = Some(Rc::new(mask));
            }
            Graphic::Fade(opacity) | Graphic::Group(opacity) => {
                let below = std::mem::replace(&mut self.pixmap, Pixmap::new(width, height)?);
                self.outer.push((self.state.clone(), Some((below, *opacity))));
            }
        }
        Some(())
    }

    fn shape(&mut self, shape: &Shape, place: Transform) {
        let (Some(path), place) = (outline(shape.outline.iter().copied()), through(place, shape.matrix)) else {
            return;
        };
        if let Some((ink, winding)) = shape.fill {
            self.fill(&path, &solid(ink), rule(winding), place);
        }
        let Some(pen) = &shape.stroke else { return };
        let stroke = Stroke {
            width: pen.thickness,
            miter_limit: pen.miter_limit,
            line_cap: [LineCap::Butt, LineCap::Round, LineCap::Square][usize::from(pen.cap)],
            line_join: [LineJoin::Miter, LineJoin::Round, LineJoin::Bevel][usize::from(pen.join)],
            // An odd number of lengths serves for dashes and gaps in turn.
            dash: StrokeDash::new(pen.dashes.repeat(2), pen.phase),
        };
        self.pixmap.stroke_path(&path, &solid(pen.ink), &stroke, place, self.state.clip.as_deref());
    }

    fn shade(&mut self, shading: &Shading, opacity: f32, place: Transform) {
        let stops = shading.stops.iter().map(|&(share, color)| GradientStop::new(share, tint(Ink { color, opacity })));
        let [from, to] = shading.ends.map(|[x, y]| tiny_skia::Point::from_xy(x, y));
        let (stops, mode, same) = (stops.collect(), SpreadMode::Pad, Transform::identity());
        let shader = match shading.radii {
            Some([inner, outer]) => RadialGradient::new(from, inner, to, outer, stops, mode, same),
            None => LinearGradient::new(from, to, stops, mode, same),
        };
        if let Some((shader, area)) = shader.zip(tiny_skia::Rect::from_xywh(0.0, 0.0, shading.size[0], shading.size[1]))
        {
            let paint = tiny_skia::Paint { shader, ..tiny_skia::Paint::default() };
            self.fill(&PathBuilder::from_rect(area), &paint, FillRule::Winding, place);
        }
    }
}
