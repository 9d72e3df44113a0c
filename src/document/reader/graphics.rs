//! Figures, as `\includegraphics`, `\epsfbox` and `\psfig` ask for them, and what stands in for drawings.

use std::{path::PathBuf, sync::Arc};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Reader,
    graphic_keys::{POINTS_PER_BIG_POINT, Placement, Request},
};
use crate::{
    document::{
        figure::{self, Figure},
        pdf_page,
        postscript::{self, Converted, Tag},
        tree::{Boxed, Image, ImageId, ImageKind, Inline, Picture, Style},
    },
    source::Code,
    tex::{Engine, Fault, Place, Scaled, Token},
};

pub const MISSING_FIGURE: Code = Code("missing-figure");
const INEXACT_FIGURE: Code = Code("inexact-figure");
pub const NOT_DRAWN: Code = Code("not-drawn");

const ENDINGS: [&str; 7] = [".pdf", ".png", ".jpg", ".jpeg", ".eps", ".ps", ".epsi"];
/// What a figure that is not found is taken to measure.
const MISSING_SIZE: [f32; 2] = [100.0, 60.0];

#[derive(Clone, Default)]
pub struct Figures {
    /// By the file, its page, and the texts that psfrag leaves out of it.
    known: FxHashMap<(PathBuf, usize, Vec<String>), Found>,
    /// The images that are PostScript still.
    postscript: Vec<(ImageId, [f32; 4], Place, Style)>,
}

#[derive(Clone)]
struct Found {
    image: ImageId,
    /// In big points.
    bounds: [f32; 4],
    tags: Arc<[Tag]>,
}

impl Reader<'_> {
    /// `{options}{file}`.
    pub(super) fn graphic(&mut self, token: Token) {
        let mut request = self.request(token);
        let Found { image, bounds: [left, bottom, right, top], tags } = match self.image(&request, token) {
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
        let Placement { sides: [width, height], angle, late_scale } = self.place_figure(&mut request, natural, token);
        let (origin, is_clipped) = (self.origin(token.place), request.is_clipped);
        let description = if request.description.is_empty() { request.name } else { request.description };
        let picture = Picture { image, width, height, crop, is_clipped, description, origin };
        let mut inline = Inline::Picture(Box::new(picture));
        if !tags.is_empty() {
            let place = |point: [f32; 2]| {
                let share = |axis: usize| {
                    (point[axis] / whole[axis] - crop[axis]) / (1.0 - crop[axis] - crop[axis + 2]).max(0.05)
                };
                [share(0) * width, share(1) * height]
            };
            inline = self.with_labels(inline, &tags, place, late_scale, token);
        }
        if angle != 0.0 {
            inline = Inline::Box(Box::new(Boxed { rotation: angle, ..Boxed::of_line(vec![inline]) }));
        }
        self.add_inline(inline, token.place);
    }

    fn image(&mut self, request: &Request, token: Token) -> Result<Found, Box<Fault>> {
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
        let key = (path, request.page, self.fragments().into_iter().map(|fragment| fragment.tag).collect::<Vec<_>>());
        if let Some(known) = self.work().figures.known.get(&key) {
            return Ok(known.clone());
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
        let (factor, mut tags) = (self.built().document.limit_factor, Vec::new());
        // The places of labels are needed now. Other figures wait, to be converted side by side.
        let labelled =
            (kind.is_none() && !key.2.is_empty()).then(|| postscript::to_pdf(&bytes, bounds, &key.2, factor));
        if let Some(converted) = labelled {
            let converted = converted.map_err(|reason| fault(format!("cannot convert the figure {name}: {reason}")))?;
            self.warn_of_lacks(&converted, name, token.place);
            (bytes, tags) = (converted.pdf, converted.tags);
        } else if kind.is_none() {
            let style = self.style();
            self.work().figures.postscript.push((image, bounds, token.place, style));
        }
        let (kind, origin) = (kind.unwrap_or(ImageKind::Pdf), self.origin(token.place));
        self.work().document.images.push(Image { name: name.clone(), kind, bytes, origin });
        let found = Found { image, bounds, tags: tags.into() };
        self.work().figures.known.insert(key, found.clone());
        Ok(found)
    }

    fn warn_of_lacks(&mut self, converted: &Converted, name: &str, place: Place) {
        for lack in &converted.lacks {
            self.engine.report(Fault::warning(INEXACT_FIGURE, place, format!("the figure {name} is without {lack}")));
        }
    }

    /// Converts all PostScript, and gives for each image the placeholder that it needs if that failed.
    pub(super) fn convert_figures(&mut self) -> Vec<Option<Inline>> {
        let waiting = std::mem::take(&mut self.work().figures.postscript);
        let mut failures = vec![None; self.built().document.images.len()];
        if waiting.is_empty() {
            return failures;
        }
        let (factor, mut images) =
            (self.built().document.limit_factor, std::mem::take(&mut self.work().document.images));
        let results: Vec<_> = waiting
            .par_iter()
            .map(|(image, bounds, ..)| postscript::to_pdf(&images[image.0].bytes, *bounds, &[], factor))
            .collect();
        for ((image, _, place, style), result) in waiting.into_iter().zip(results) {
            let Image { name, bytes, .. } = &mut images[image.0];
            result.iter().for_each(|converted| self.warn_of_lacks(converted, name, place));
            *bytes = result.map(|converted| converted.pdf).unwrap_or_else(|reason| {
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
        } else if what.starts_with("PSTricks") && !self.built().files.has_tree() {
            "install TeX Live or MiKTeX with the package pstricks (on Debian, texlive-pstricks), whose files are then used"
        } else {
            "make a PDF or PNG of it, and use \\includegraphics"
        }));
        self.add_placeholder(format!("Not drawn: {what}"), size, token);
    }
}
