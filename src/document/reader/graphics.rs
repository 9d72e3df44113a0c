//! Figures, as `\includegraphics`, `\epsfbox` and `\psfig` ask for them, and what stands in for drawings.

use std::path::PathBuf;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Reader,
    graphic_keys::{POINTS_PER_BIG_POINT, Placement, Request},
};
use crate::{
    document::{
        figure::{self, Figure},
        ghostscript, pdf_page,
        tree::{Boxed, Image, ImageId, ImageKind, Inline, Picture, Style},
    },
    source::Code,
    tex::{Engine, Fault, Place, Scaled, Token, Value},
};

pub const MISSING_FIGURE: Code = Code("missing-figure");
pub const NOT_DRAWN: Code = Code("not-drawn");

const ENDINGS: [&str; 7] = [".pdf", ".png", ".jpg", ".jpeg", ".eps", ".ps", ".epsi"];
/// What a figure that is not found is taken to measure.
const MISSING_SIZE: [f32; 2] = [100.0, 60.0];

#[derive(Clone, Default)]
pub struct Figures {
    /// Each page of a file, with its bounds in big points.
    known: FxHashMap<(PathBuf, usize), (ImageId, [f32; 4])>,
    /// The images that are PostScript still.
    postscript: Vec<(ImageId, [f32; 4], Place, Style)>,
}

impl Reader<'_> {
    /// `{options}{file}`.
    pub(super) fn graphic(&mut self, token: Token) {
        let mut request = self.request(token);
        let (image, [left, bottom, right, top]) = match self.image(&request, token) {
            Ok(found) => found,
            Err(fault) => {
                self.engine.report(*fault);
                let size = self.place_figure(&mut request, MISSING_SIZE, token).sides;
                let size = if size == MISSING_SIZE { [0.0; 2] } else { size };
                return self.add_placeholder(format!("Missing figure: {}", request.name), size, token);
            }
        };
        let whole = [right - left, top - bottom];
        let window = request
            .viewport
            .or_else(|| request.given_bounds().map(|[a, b, c, d]| [a - left, b - bottom, c - left, d - bottom]));
        let outside = window.map_or([0.0; 4], |[a, b, c, d]| [a, b, whole[0] - c, whole[1] - d]);
        let crop: [f32; 4] =
            std::array::from_fn(|side| ((outside[side] + request.trim[side]) / whole[side % 2]).clamp(-10.0, 0.95));
        let natural = [0, 1].map(|axis| {
            let share = (1.0 - crop[axis] - crop[axis + 2]).max(0.05);
            self.points(Scaled::from_points((whole[axis] * share * POINTS_PER_BIG_POINT).min(16000.0)))
        });
        let Placement { sides: [width, height], angle } = self.place_figure(&mut request, natural, token);
        let (origin, is_clipped) = (self.origin(token.place), request.is_clipped);
        let description = if request.description.is_empty() { request.name } else { request.description };
        let picture = Picture { image, width, height, crop, is_clipped, description, origin };
        let mut inline = Inline::Picture(Box::new(picture));
        if angle != 0.0 {
            inline = Inline::Box(Box::new(Boxed { rotation: angle, ..Boxed::of_line(vec![inline]) }));
        }
        self.add_inline(inline, token.place);
    }

    fn image(&mut self, request: &Request, token: Token) -> Result<(ImageId, [f32; 4]), Box<Fault>> {
        let name = &request.name;
        let fault = |message: String| Fault::warning(MISSING_FIGURE, token.place, message);
        let [folders, declared] = ["doc@graphicspath", "doc@graphicsendings"]
            .map(|setting| self.engine.text_of(vec![Engine::built_in(setting, token)]));
        let endings: Vec<_> = [""].into_iter().chain(declared.split(',').map(str::trim)).chain(ENDINGS).collect();
        let mut names =
            std::iter::once("").chain(folders.split(['{', '}'])).map(|folder| format!("{}{name}", folder.trim()));
        let path = names.find_map(|name| self.work().files.find(&name, &endings).ok());
        let path =
            path.ok_or_else(|| fault(format!("cannot find the figure {name} in the folders that may be read")))?;
        let key = (path, request.page);
        if let Some(&known) = self.work().figures.known.get(&key) {
            return Ok(known);
        }
        let mut bytes = self
            .work()
            .files
            .bytes(&key.0)
            .map_err(|error| fault(format!("cannot read the figure {name}: {error}")))?;
        if request.page > 0 {
            bytes = pdf_page::alone(&bytes, request.page)
                .ok_or_else(|| fault(format!("the figure {name} has no page {}", request.page + 1)))?;
        }
        let given = request.given_bounds();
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
        self.work().figures.known.insert(key, (image, bounds));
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
