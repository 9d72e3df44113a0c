//! PNG, drawn by tiny-skia.

use tiny_skia::{FillRule, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use crate::{
    Diagnostic,
    font::{Pt, Segment},
    layout::{Frame, Item, Paint, Path, Point, Rect},
    mathml::color::Color,
    source::{Code, LimitFactor},
};

/// The most pixels of one picture, which take 256 MiB, and of one side.
const MAX_PIXELS: usize = 1 << 26;
const MAX_SIDE: f32 = (1 << 20) as f32;

const METRES_PER_INCH: f32 = 0.0254;

/// Draws the part `paper` of a frame. Without a background, the picture is transparent.
pub fn draw(
    frame: &Frame,
    paper: Rect,
    dpi: f32,
    background: Option<Color>,
    factor: LimitFactor,
) -> Result<Vec<u8>, Box<Diagnostic>> {
    let scale = dpi / Pt::PER_INCH;
    // The baseline and the left edge lie between pixels, so that pictures side by side are equally sharp.
    let [left, right, top, bottom] =
        [-paper.left, paper.right, paper.top, -paper.bottom].map(|side| (side.0 * scale).ceil());
    let (width, height) = ((left + right).max(1.0), (top + bottom).max(1.0));
    let fits = dpi > 0.0 && width * height <= factor.times(MAX_PIXELS) as f32 && width.max(height) <= MAX_SIDE;
    let Some(mut pixmap) = fits.then(|| Pixmap::new(width as u32, height as u32)).flatten() else {
        let message = format!("a picture of {width} by {height} pixels at {dpi} dpi is beyond the limit");
        return Err(Diagnostic::error(Code::LIMIT, message, 0..0)
            .with_hint(format!("lower --dpi, write SVG or PDF, or {}", LimitFactor::HINT))
            .into());
    };
    if let Some(Color([red, green, blue])) = background {
        pixmap.fill(tiny_skia::Color::from_rgba8(red, green, blue, u8::MAX));
    }
    let page = Transform::from_row(scale, 0.0, 0.0, -scale, left, top);
    for (at, item) in &frame.items {
        draw_item(&mut pixmap, item, page.pre_translate(at.x.0, at.y.0));
    }
    Ok(encode(pixmap, dpi).expect("a Vec takes any picture"))
}

fn draw_item(pixmap: &mut Pixmap, item: &Item, place: Transform) {
    let mut draw_path = |path: &Path| {
        let segments = path.segments.iter().map(|segment| segment.map(|Point { x, y }| [x.0, y.0]));
        draw_outline(pixmap, segments, path.paint, path.color, place);
    };
    match item {
        Item::Glyphs(run) => {
            for glyph in &run.glyphs {
                let place = place.pre_scale(run.x_scale().0, run.size.0).pre_translate(glyph.x.0, glyph.y.0);
                draw_outline(pixmap, run.font.outline(glyph.id).into_iter(), Paint::Fill, run.color, place);
            }
        }
        Item::Rule { width, height, color } => {
            draw_path(&Path::rectangle(Rect { right: *width, top: *height, ..Rect::default() }, Paint::Fill, *color));
        }
        Item::Path(path) => draw_path(path),
        Item::Anchor(_) | Item::Mark(_) | Item::Graphic(_) | Item::Literal(_) => {}
    }
}

fn draw_outline(
    pixmap: &mut Pixmap,
    segments: impl Iterator<Item = Segment<[f32; 2]>>,
    paint: Paint,
    color: Option<Color>,
    place: Transform,
) {
    let mut builder = PathBuilder::new();
    for segment in segments {
        match segment {
            Segment::Move([x, y]) => builder.move_to(x, y),
            Segment::Line([x, y]) => builder.line_to(x, y),
            Segment::Curve([x1, y1], [x2, y2], [x, y]) => builder.cubic_to(x1, y1, x2, y2, x, y),
            Segment::Close => builder.close(),
        }
    }
    // A space has no outline.
    let Some(path) = builder.finish() else { return };
    let (mut ink, Color([red, green, blue])) = (tiny_skia::Paint::default(), color.unwrap_or_default());
    ink.set_color_rgba8(red, green, blue, u8::MAX);
    match paint {
        Paint::Fill => pixmap.fill_path(&path, &ink, FillRule::Winding, place, None),
        Paint::Stroke { thickness, dash } => {
            let dash = dash.and_then(|dash| StrokeDash::new(vec![dash.0; 2], 0.0));
            pixmap.stroke_path(&path, &ink, &Stroke { width: thickness.0, dash, ..Stroke::default() }, place, None);
        }
    }
}

/// The file states its resolution, so that a program which places it knows its size.
fn encode(pixmap: Pixmap, dpi: f32) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgba);
    let density = (dpi / METRES_PER_INCH).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: density, yppu: density, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixmap.take_demultiplied())?;
    writer.finish()?;
    Ok(bytes)
}
