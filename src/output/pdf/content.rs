//! The operators that draw one page.

use printpdf::{Line, LineDashPattern, LinePoint, Op, PaintMode, Polygon, PolygonRing, Rgb, WindingOrder};

use super::{fonts::EmbeddedFonts, points, spelled::Spelled};
use crate::{
    font::{Font, Pt, Segment},
    layout::{Frame, Item, Paint, Path, Point, Run},
    mathml::color::Color,
};

/// The operators for a frame whose origin lies at `origin` on the page.
pub fn operations(frame: &Frame, origin: Point, fonts: &mut EmbeddedFonts) -> Vec<Op> {
    let mut canvas = Canvas::new(fonts);
    frame.items.iter().for_each(|(at, item)| canvas.draw(origin + *at, item));
    canvas.finish()
}

/// The operators so far, and the state that they leave, so that none is written in vain.
pub struct Canvas<'a> {
    ops: Vec<Op>,
    /// What comes after `ops`.
    spelled: Spelled,
    fonts: &'a mut EmbeddedFonts,
    font: Option<(&'static Font, Pt)>,
    fill: Option<Color>,
    is_in_text: bool,
}

impl<'a> Canvas<'a> {
    pub fn new(fonts: &'a mut EmbeddedFonts) -> Self {
        Self {
            ops: Vec::new(),
            spelled: Spelled::default(),
            fonts,
            font: None,
            fill: Some(Color::default()),
            is_in_text: false,
        }
    }

    pub fn draw(&mut self, at: Point, item: &Item) {
        match item {
            Item::Glyphs(run) => self.run(at, run),
            Item::Rule { width, height, color } => self.rule(at, *width, *height, *color),
            Item::Path(path) => self.path(at, path),
            Item::Anchor(_) | Item::Mark(_) | Item::Graphic(_) | Item::Literal(_) => {}
        }
    }

    /// Adds an operator that must stand outside text.
    pub fn push(&mut self, op: Op) {
        self.leave_text();
        self.ops.push(op);
    }

    /// Goes back to a saved state, whose font and colour are no longer known.
    pub fn restore(&mut self) {
        self.push(Op::RestoreGraphicsState);
        (self.font, self.fill) = (None, None);
    }

    pub fn finish(mut self) -> Vec<Op> {
        self.leave_text();
        self.ops.shrink_to_fit();
        self.ops
    }

    /// Where operators that must stand outside text are spelled out.
    pub fn spell(&mut self) -> &mut Spelled {
        self.set_in_text(false);
        &mut self.spelled
    }

    fn leave_text(&mut self) {
        self.set_in_text(false);
        self.flush();
    }

    fn flush(&mut self) {
        if !self.spelled.0.is_empty() {
            self.ops.push(Op::Unknown { key: self.spelled.0.as_str().into(), value: Vec::new() });
            self.spelled.0.clear();
        }
    }

    fn set_in_text(&mut self, is_in_text: bool) {
        if std::mem::replace(&mut self.is_in_text, is_in_text) != is_in_text {
            self.spelled.words(&[if is_in_text { "BT\n" } else { "ET\n" }]);
        }
    }

    fn set_fill(&mut self, color: Option<Color>) {
        let color = color.unwrap_or_default();
        if self.fill.replace(color) != Some(color) {
            self.flush();
            self.ops.push(Op::SetFillColor { col: device_color(color) });
        }
    }

    fn run(&mut self, at: Point, run: &Run) {
        if run.glyphs.is_empty() {
            return;
        }
        self.set_in_text(true);
        self.set_fill(run.color);
        let font = self.fonts.of(run.font);
        if self.font.replace((run.font, run.size)) != Some((run.font, run.size)) {
            self.spelled.words(&["/", &font.id.0, " "]).number(points(run.size).0).words(&["Tf\n"]);
        }
        let first = self.spelled.0.len();
        let instead = run.glyphs.iter().map(|glyph| glyph.text).find(|text| !text.is_empty()).unwrap_or_default();
        let mut is_mapped = true;
        for line in run.glyphs.chunk_by(|one, other| one.y == other.y) {
            let (x, y) = (points(at.x + line[0].x.at(run.x_scale())).0, points(at.y + line[0].y.at(run.size)).0);
            if run.widening == 1.0 {
                self.spelled.words(&["1 0 0 1 "]);
            } else {
                self.spelled.words(&[&format!("{:.4} 0 0 1 ", run.widening)]);
            }
            self.spelled.number(x).number(y).words(&["Tm[<"]);
            for (index, glyph) in line.iter().enumerate() {
                let code = font.code(glyph, instead);
                is_mapped &= code.text == glyph.text;
                self.spelled.hex(code.number);
                // A PDF counts a kern to the left, in thousandths of an em.
                let kern = line
                    .get(index + 1)
                    .map_or(0.0, |next| ((glyph.x + code.width - next.x).0 * 10_000.0).round() / 10.0);
                if kern != 0.0 {
                    self.spelled.words(&[">"]).number(kern).words(&["<"]);
                }
            }
            self.spelled.words(&[">]TJ\n"]);
        }
        if !is_mapped {
            // The font's map would give other text: a tall fence is one character.
            let shown = self.spelled.0.split_off(first);
            self.spelled.words(&["/Span<</ActualText<FEFF"]);
            run.glyphs.iter().flat_map(|glyph| glyph.text.encode_utf16()).for_each(|unit| self.spelled.hex(unit));
            self.spelled.words(&[">>>BDC\n", &shown, "EMC\n"]);
        }
    }

    fn rule(&mut self, at: Point, width: Pt, height: Pt, color: Option<Color>) {
        self.leave_text();
        self.set_fill(color);
        let [x, y, width, height] = [at.x, at.y, width, height].map(points);
        let rectangle = printpdf::Rect { x, y, width, height, mode: Some(PaintMode::Fill), winding_order: None };
        self.ops.push(Op::DrawRectangle { rectangle });
    }

    fn path(&mut self, at: Point, path: &Path) {
        self.leave_text();
        let lines = subpaths(at, path);
        let Paint::Stroke { thickness, dash } = path.paint else {
            self.set_fill(path.color);
            let rings = lines.into_iter().map(|line| PolygonRing { points: line.points }).collect();
            let polygon = Polygon { rings, mode: PaintMode::Fill, winding_order: WindingOrder::NonZero };
            return self.ops.push(Op::DrawPolygon { polygon });
        };
        let col = device_color(path.color.unwrap_or_default());
        self.ops.extend([
            Op::SaveGraphicsState,
            Op::SetOutlineColor { col },
            Op::SetOutlineThickness { pt: points(thickness) },
        ]);
        self.ops.extend(dash.map(|dash| Op::SetLineDashPattern { dash: LineDashPattern::new(0.0, &[points(dash).0]) }));
        self.ops.extend(lines.into_iter().map(|line| Op::DrawLine { line }));
        self.ops.push(Op::RestoreGraphicsState);
    }
}

fn subpaths(at: Point, path: &Path) -> Vec<Line> {
    let point =
        |to: Point, bezier| LinePoint { p: printpdf::Point { x: points(at.x + to.x), y: points(at.y + to.y) }, bezier };
    let mut lines: Vec<Line> = Vec::new();
    for &segment in &path.segments {
        match (segment, lines.last_mut()) {
            (Segment::Move(to), _) => lines.push(Line { points: vec![point(to, false)], is_closed: false }),
            (Segment::Line(to), Some(line)) => line.points.push(point(to, false)),
            (Segment::Curve(first, second, to), Some(line)) => {
                line.points.extend([point(first, true), point(second, true), point(to, false)]);
            }
            (Segment::Close, Some(line)) => line.is_closed = true,
            (_, None) => {}
        }
    }
    lines
}

/// Greys use the black ink alone, as printers want it for text.
fn device_color(Color(channels): Color) -> printpdf::Color {
    let [red, green, blue] = channels.map(|channel| (f32::from(channel) / 0.0255).round() / 10_000.0);
    if red == green && green == blue {
        return printpdf::Color::Greyscale(printpdf::Greyscale::new(red, None));
    }
    printpdf::Color::Rgb(Rgb::new(red, green, blue, None))
}
