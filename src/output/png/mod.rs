//! PNG, drawn by tiny-skia.

mod canvas;

use canvas::Canvas;
use tiny_skia::{Pixmap, Transform};

use crate::{
    Diagnostic,
    font::Pt,
    layout::{Frame, Rect},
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
    let mut canvas = Canvas::new(pixmap, page, factor.times(MAX_PIXELS));
    for (at, item) in &frame.items {
        canvas.draw(*at, item).ok_or_else(|| {
            let message = "this picture has too many layers for its number of pixels";
            Diagnostic::error(Code::LIMIT, message, 0..0).with_hint(format!("lower --dpi, or {}", LimitFactor::HINT))
        })?;
    }
    Ok(encode(canvas.finish(), dpi).expect("a Vec takes any picture"))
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
