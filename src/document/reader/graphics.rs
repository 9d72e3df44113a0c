//! Figures, as `\includegraphics`, `\epsfbox` and `\psfig` ask for them, and what stands in for drawings.

use std::path::PathBuf;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Reader;
use crate::{
    document::{
        figure::{self, Figure},
        ghostscript,
        tree::{Boxed, Image, ImageId, ImageKind, Inline, Picture, Style},
    },
    mathml::length::{Length, POINTS_PER_INCH},
    source::Code,
    tex::{Engine, Fault, Place, Token, Value, split_options},
};

pub const MISSING_FIGURE: Code = Code("missing-figure");
pub const NOT_DRAWN: Code = Code("not-drawn");

const ENDINGS: [&str; 8] = ["", ".pdf", ".png", ".jpg", ".jpeg", ".eps", ".ps", ".epsi"];
const POINTS_PER_BIG_POINT: f32 = POINTS_PER_INCH / 72.0;

#[derive(Clone, Default)]
pub struct Figures {
    /// Each with its bounds in big points.
    known: FxHashMap<PathBuf, (ImageId, [f32; 4])>,
    /// The images that are PostScript still.
    postscript: Vec<(ImageId, [f32; 4], Place, Style)>,
}

#[derive(Default)]
struct Request {
    name: String,
    width: Option<f32>,
    height: Option<f32>,
    scale: Option<f32>,
    angle: f32,
    /// Whether the sizes are those of the turned figure.
    is_turned_first: bool,
    keeps_shape: bool,
    trim: [f32; 4],
    viewport: Option<[f32; 4]>,
    bounds: [Option<f32>; 4],
    description: String,
}

/// Four lengths, in big points unless they have a unit.
fn four_lengths(text: &str) -> Option<[f32; 4]> {
    let lengths = text.split_whitespace().map(big_points).collect::<Option<Vec<_>>>()?;
    lengths.try_into().ok()
}

fn big_points(text: &str) -> Option<f32> {
    let text = text.trim_matches(['{', '}', ' ']);
    let number = text.trim_end_matches("bp").parse().ok().filter(|number: &f32| number.is_finite());
    number.or_else(|| match Length::parse(text)? {
        Length::Points(points) => Some(points / POINTS_PER_BIG_POINT),
        _ => None,
    })
}

impl Reader<'_> {
    fn request(&mut self, token: Token) -> Request {
        let options = self.engine.argument(token);
        let mut request = Request { name: self.engine.text_argument(token), ..Request::default() };
        for (key, value) in split_options(&options) {
            let key = self.engine.text_of(key);
            if matches!(key.as_str(), "width" | "height" | "totalheight") {
                let length = Some(self.length_in(token, value)).filter(|&length| length > 0.0);
                *if key == "width" { &mut request.width } else { &mut request.height } = length;
                continue;
            }
            let value = self.engine.text_of(value);
            let number = value.parse().ok().filter(|number: &f32| number.abs() < 1e4);
            match key.as_str() {
                "file" | "figure" => request.name = value,
                "scale" => request.scale = number.map(f32::abs),
                "angle" => {
                    request.angle = number.unwrap_or(0.0);
                    request.is_turned_first = request.width.or(request.height).is_none();
                }
                "keepaspectratio" => request.keeps_shape = value != "false",
                "trim" => request.trim = four_lengths(&value).unwrap_or_default(),
                "viewport" => request.viewport = four_lengths(&value),
                "bb" => request.bounds = four_lengths(&value).map_or([None; 4], |bounds| bounds.map(Some)),
                "alt" => request.description = value,
                key if let Some(at) = ["bbllx", "bblly", "bburx", "bbury"].iter().position(|known| *known == key) => {
                    request.bounds[at] = big_points(&value);
                }
                _ => {}
            }
        }
        request.name = request.name.replace(['{', '}', '"'], "");
        request
    }

    /// `{options}{file}`.
    pub(super) fn graphic(&mut self, token: Token) {
        let request = self.request(token);
        let (image, [left, bottom, right, top]) = match self.image(&request, token) {
            Ok(found) => found,
            Err(fault) => {
                self.engine.report(*fault);
                let width = request.width.or(request.height.map(|height| height * 1.3)).unwrap_or(0.0);
                let size = [width, request.height.unwrap_or(width * 0.6)];
                return self.add_placeholder(format!("Missing figure: {}", request.name), size, token);
            }
        };
        let whole = [right - left, top - bottom];
        let trim = request.viewport.map_or(request.trim, |[a, b, c, d]| [a, b, whole[0] - c, whole[1] - d]);
        let crop: [f32; 4] = std::array::from_fn(|side| (trim[side] / whole[side % 2]).clamp(0.0, 0.95));
        let natural = [0, 1].map(|axis| {
            let share = (1.0 - crop[axis] - crop[axis + 2]).max(0.05);
            self.points(crate::tex::Scaled::from_points((whole[axis] * share * POINTS_PER_BIG_POINT).min(16000.0)))
        });
        let mut wanted = [request.width, request.height];
        if request.is_turned_first && request.angle.to_radians().sin().abs() > 0.7 {
            wanted.reverse();
        }
        let factors = match [0, 1].map(|axis| wanted[axis].map(|length| length / natural[axis])) {
            [Some(across), Some(down)] if request.keeps_shape => [across.min(down); 2],
            [Some(across), Some(down)] => [across, down],
            [across, down] => [across.or(down).unwrap_or(1.0); 2],
        };
        let [width, height] =
            [0, 1].map(|axis| (natural[axis] * factors[axis] * request.scale.unwrap_or(1.0)).min(16000.0));
        let origin = self.origin(token.place);
        let description = if request.description.is_empty() { request.name } else { request.description };
        let mut inline = Inline::Picture(Box::new(Picture { image, width, height, crop, description, origin }));
        if request.angle != 0.0 {
            inline = Inline::Box(Box::new(Boxed { rotation: request.angle, ..Boxed::of_line(vec![inline]) }));
        }
        self.add_inline(inline, token.place);
    }

    fn image(&mut self, request: &Request, token: Token) -> Result<(ImageId, [f32; 4]), Box<Fault>> {
        let name = &request.name;
        let fault = |message: String| Fault::warning(MISSING_FIGURE, token.place, message);
        let folders = self.engine.text_of(vec![Engine::built_in("doc@graphicspath", token)]);
        let mut names =
            std::iter::once("").chain(folders.split(['{', '}'])).map(|folder| format!("{}{name}", folder.trim()));
        let path = names.find_map(|name| self.work().files.find(&name, &ENDINGS).ok());
        let path =
            path.ok_or_else(|| fault(format!("cannot find the figure {name} in the folders that may be read")))?;
        if let Some(&known) = self.work().figures.known.get(&path) {
            return Ok(known);
        }
        let bytes =
            self.work().files.bytes(&path).map_err(|error| fault(format!("cannot read the figure {name}: {error}")))?;
        let given =
            request.bounds.iter().copied().collect::<Option<Vec<_>>>().and_then(|bounds| bounds.try_into().ok());
        let Figure { kind, bounds } = figure::inspect(&bytes, given).ok_or_else(|| {
            fault(format!("the figure {name} is damaged, encrypted, or of an unknown kind"))
                .with_hint("use PDF, PNG, JPEG or EPS")
        })?;
        let image = ImageId(self.work().document.images.len());
        if kind.is_none() {
            let style = self.style();
            self.work().figures.postscript.push((image, bounds, token.place, style));
        }
        let (kind, origin) = (kind.unwrap_or(ImageKind::Pdf), self.origin(token.place));
        self.work().document.images.push(Image { name: name.clone(), kind, bytes, origin });
        self.work().figures.known.insert(path, (image, bounds));
        Ok((image, bounds))
    }

    /// Converts all PostScript, and gives for each image the placeholder that it needs if that failed.
    pub(super) fn convert_figures(&mut self) -> Vec<Option<Inline>> {
        let postscript = std::mem::take(&mut self.work().figures.postscript);
        let mut failures = vec![None; self.built().document.images.len()];
        if postscript.is_empty() {
            return failures;
        }
        let (factor, mut images) =
            (self.built().document.limit_factor, std::mem::take(&mut self.work().document.images));
        let results: Vec<_> = postscript
            .par_iter()
            .map(|(image, bounds, ..)| ghostscript::to_pdf(&images[image.0].bytes, *bounds, factor))
            .collect();
        for ((image, _, place, style), result) in postscript.into_iter().zip(results) {
            let Image { name, bytes, .. } = &mut images[image.0];
            *bytes = result.unwrap_or_else(|reason| {
                let fault =
                    Fault::warning(MISSING_FIGURE, place, format!("cannot convert the figure {name}: {reason}"));
                self.engine.report(fault.with_hint("convert it to PDF or PNG"));
                failures[image.0] = Some(Inline::Placeholder {
                    text: format!("Figure not converted: {name}"),
                    width: 0.0,
                    height: 0.0,
                    style,
                });
                Vec::new()
            });
        }
        self.work().document.images = images;
        failures
    }

    pub(super) fn add_placeholder(&mut self, text: String, [width, height]: [f32; 2], token: Token) {
        let style = self.style();
        let width = width.min(self.length("hsize")).max(0.45 * style.size * text.chars().count() as f32);
        let height = height.min(self.length("textheight") / 2.0).max(2.0 * style.size);
        self.add_inline(Inline::Placeholder { text, width, height, style }, token.place);
    }

    /// `{what}{width}{height}`.
    pub(super) fn drawing(&mut self, token: Token) {
        let what = self.engine.text_argument(token);
        let size = [(); 2].map(|()| self.length_argument(token));
        let fault = Fault::warning(NOT_DRAWN, token.place, format!("this {what} is not drawn"));
        let is_pgf = ["TikZ", "PGF", "circuit", "tree"].iter().any(|kind| what.starts_with(kind));
        self.engine.report(fault.with_hint(if is_pgf && !self.built().files.has_tree() {
            "install TeX Live or MiKTeX with the package pgf (on Debian, texlive-pictures), whose files are then used"
        } else {
            "make a PDF or PNG of it, and use \\includegraphics"
        }));
        self.add_placeholder(format!("Not drawn: {what}"), size, token);
    }

    /// `\special`. Of all that it can say to a printer, figures and the shapes of tpic are understood.
    pub(super) fn special(&mut self, token: Token) {
        let tokens = self.engine.general_text(token);
        let text = self.engine.text_of(tokens);
        if self.tpic(&text, token).is_some() {
            return;
        }
        let setting = |key: &str| {
            text.split_whitespace()
                .find_map(|word| word.split_once('=').filter(|pair| pair.0.eq_ignore_ascii_case(key)))
        };
        let Some((_, name)) = setting("psfile") else {
            if ["ps:", "\"", "em:graph", "isoscale", "picture "].iter().any(|start| text.starts_with(start)) {
                self.engine.report(Fault::warning(NOT_DRAWN, token.place, "this code for a printer is not drawn"));
            }
            return;
        };
        let scale = setting("hscale")
            .and_then(|(_, percent)| percent.parse::<f32>().ok())
            .map_or(1.0, |percent| percent / 100.0);
        let group = |text: String| {
            let inside: Vec<_> = text.chars().map(Value::other).collect();
            [&[Value::BEGIN_GROUP], &inside[..], &[Value::END_GROUP]].concat()
        };
        let arguments = [group(format!("scale={scale}")), group(name.to_owned())].concat();
        self.engine.insert(arguments.into_iter().map(|value| value.at(token.place)));
        self.graphic(token);
    }
}
