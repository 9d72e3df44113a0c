//! Which fonts the text is in: typefaces that are built in, and the fonts of the TeX tree.

use rustc_hash::FxHashMap;

use super::{Reader, modules::TreeUse};
use crate::{
    document::{
        tex_font::Metrics,
        tree::{Family, FamilyChoice, Inline, NamedFont, Shape, Style, Typeface},
    },
    tex::{Fault, FontId, Kinship, Look, Meaning, Scaled, Token, Value},
};

/// LaTeX's names for the macros that name the roman, the sans and the typewriter.
const DEFAULTS: [&str; 3] = ["rmdefault", "sfdefault", "ttdefault"];

/// The typeface and the number that a style has for a font of TeX's, and the spacing that the font had then.
pub type UsedFonts = FxHashMap<FontId, (Typeface, u16, [i32; 4])>;

impl Reader<'_> {
    fn metric_file(&self, name: &str) -> Option<std::path::PathBuf> {
        let work = self.built();
        work.document.fonts.tree.as_ref().filter(|_| work.tree_use == TreeUse::On)?.locate(&format!("{name}.tfm"))
    }

    pub(super) fn font_parameters(&mut self, name: &str) -> Option<Vec<i32>> {
        /// The work of finding and reading a small file, in tokens.
        const COST: usize = 200;
        let bytes = std::fs::read(self.metric_file(name)?).ok()?;
        self.engine.spend(COST);
        Some(Metrics::parse(&bytes)?.parameters().collect())
    }

    pub(super) fn style(&mut self) -> Style {
        let Look { family, bold, shape, color, font, rarities, .. } = self.engine.state.look;
        let (typeface, number) = font.map_or((rarities.typeface(), 0), |font| self.used_font(font));
        let exact = font.filter(|_| number > 0 && !self.engine.mode.is_math());
        let size = self.points(exact.map_or(self.engine.em(), |font| self.engine.state.fonts.get(font).size));
        let design = self.engine.design_size().unwrap_or(self.engine.em()).points();
        let design = if (size - design).abs() < 0.5 { 0 } else { design.round() as u8 };
        Style { family, bold, shape, color, size, design, typeface, font: number }
    }

    fn used_font(&mut self, id: FontId) -> (Typeface, u16) {
        let font = self.engine.state.fonts.get(id);
        let spacing = [2, 3, 4, 7].map(|number| font.dimension(number));
        if let Some(&(typeface, number, _)) = self.built().used_fonts.get(&id).filter(|known| known.2 == spacing) {
            return (typeface, number);
        }
        let [encoding, family, ..] = self.engine.latex_name(font).unwrap_or_default();
        let kinship = Kinship::of(family).filter(|_| !family.is_empty()).or_else(|| Kinship::of(&font.file));
        let Look { family: class, bold, shape, .. } = self.engine.state.look;
        let is_default = self.engine.macro_text(DEFAULTS[class as usize]).is_some_and(|default| default == family);
        let named = self.metric_file(&font.file).map(|metric_file| NamedFont {
            name: font.file.clone(),
            metric_file,
            encoding: encoding.to_owned(),
            spacing: spacing.map(|amount| Scaled(amount).points() / font.size.points().max(0.01)),
            hyphenates: font.hyphenates(),
            role: is_default.then_some((class, bold, shape)),
            is_built_in: kinship.is_some_and(|kinship| kinship.installed.is_empty()),
            origin: Default::default(),
        });
        let (name, place) = (font.file.clone(), self.engine.place_reached());
        let typeface = kinship.map_or(Typeface::Usual, |kinship| kinship.typeface);
        let mut number = 0;
        if let Some(named) = named.filter(|_| self.built().document.fonts.named.len() < u16::MAX.into()) {
            let origin = self.origin(place);
            let fonts = &mut self.work().document.fonts.named;
            fonts.push(NamedFont { origin, ..named });
            number = fonts.len() as u16;
        } else if id != FontId::NULL
            && kinship.is_none_or(|kinship| !kinship.installed.is_empty())
            && self.engine.state.look.keeps_letters()
            && !self.asks_for_tree()
        {
            let message = format!("the font {name} is not at hand, and a built-in one stands in for it");
            self.engine.report(Fault::warning(super::FONT_SUBSTITUTED, place, message));
        }
        self.work().used_fonts.insert(id, (typeface, number, spacing));
        (typeface, number)
    }

    /// Takes the document's families from LaTeX's macros.
    pub(super) fn choose_families(&mut self, token: Token) {
        let origin = self.origin(token.place);
        let choice = |default: &str| {
            let name = self.engine.macro_text(default).filter(|name| !name.starts_with("cm")).unwrap_or_default();
            FamilyChoice { kinship: Kinship::of(if name.is_empty() { "cm" } else { &name }), name, origin }
        };
        let (families, math) = (DEFAULTS.map(choice), choice("doc@mathfamily"));
        let is_foreign = |family: &FamilyChoice| family.kinship.is_none_or(|kinship| !kinship.installed.is_empty());
        if families.iter().any(is_foreign) {
            self.asks_for_tree();
        }
        let enlargement = self.points(Scaled(Scaled::UNIT)) - 1.0;
        let fonts = &mut self.work().document.fonts;
        (fonts.families, fonts.math, fonts.enlargement) = (families, math, enlargement);
    }

    /// `{family}`, by LaTeX's name for it.
    pub(super) fn choose_typeface(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        let role = DEFAULTS.iter().position(|default| self.engine.macro_text(default).is_some_and(|own| own == name));
        let kinship = Kinship::of(&name);
        let typeface = kinship.filter(|_| role.is_none()).map_or(Typeface::Usual, |kinship| kinship.typeface);
        let look = &mut self.engine.state.look;
        look.family = match (role, typeface) {
            (Some(role), _) => [Family::Roman, Family::Sans, Family::Mono][role],
            (_, Typeface::Helvetica) => Family::Sans,
            (_, Typeface::Courier) => Family::Mono,
            _ if name.ends_with("ss") => Family::Sans,
            _ if name.ends_with("tt") => Family::Mono,
            _ => Family::Roman,
        };
        look.font = None;
        look.rarities.set_typeface(typeface);
        if role.is_none() && kinship.is_none_or(|kinship| !kinship.installed.is_empty()) && !self.asks_for_tree() {
            let message = format!("the font family {name} is not at hand, and a built-in one stands in for it");
            self.engine.report(Fault::warning(super::FONT_SUBSTITUTED, token.place, message));
        }
    }

    /// What LaTeX's `\textit` and its kin do at each end of their text: upright text keeps clear of a sloped letter
    /// before it, unless it starts with a stop or a comma.
    pub(super) fn correct_slope(&mut self, _: Token) {
        let is_sloped = |shape| matches!(shape, Shape::Italic | Shape::Slanted);
        let Some(Inline::Text { style, .. }) = self.top().inlines.last() else { return };
        if !is_sloped(style.shape) || is_sloped(self.engine.state.look.shape) {
            return;
        }
        if let Some(next) = self.engine.next_token() {
            self.engine.put_back(next);
            let is_low = |value: Value| matches!(value.char(), Some('.' | ','));
            if matches!(self.engine.meaning_of(next.value), Meaning::Character(value) if is_low(value)) {
                return;
            }
        }
        let inlines = &mut self.top().inlines;
        let Some(Inline::Text { text, style }) = inlines.last_mut() else { return };
        let end = text.trim_end().len();
        if end > 0 {
            let spaces = (end < text.len()).then(|| Inline::Text { text: text.split_off(end), style: *style });
            inlines.extend([Inline::ItalicCorrection].into_iter().chain(spaces));
        }
    }
}
