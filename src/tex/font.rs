//! `\font`, its parameters, and the families of mathematics. A font is known by its name, and by its metric
//! file where the host reads one.

use rustc_hash::FxHashMap;

use super::{
    Engine, Fault, Glue, Mode, Scaled,
    assign::Assignment,
    codes, encoding,
    look::{Alphabet, Family, Look, Shape},
    meaning::Meaning,
    names::Name,
    register::{Bank, Slot},
    state::Scope,
    token::{Token, Value},
};

/// A row of `grammar/fonts.tsv`.
struct Face {
    names: &'static [&'static str],
    family: Family,
    bold: bool,
    shape: Shape,
    alphabet: Alphabet,
    /// In units of 2⁻²⁰ of the size.
    parameters: &'static [i32],
}

include!(concat!(env!("OUT_DIR"), "/fonts.rs"));

impl Face {
    fn named(file: &str) -> &'static Self {
        FACES
            .iter()
            .find(|face| face.names.iter().any(|start| file.starts_with(start)))
            .expect("the last row takes all")
    }

    fn parameter(&self, number: usize, size: Scaled) -> Option<i32> {
        Some(((i64::from(*self.parameters.get(number - 1)?) * i64::from(size.0)) >> 20) as i32)
    }
}

/// 1 + an index into [`Fonts::list`], so that a look holds one for free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FontId(pub(super) std::num::NonZeroU16);

impl FontId {
    pub const NULL: Self = Self(std::num::NonZeroU16::MIN);

    pub(super) fn numbered(number: i32) -> Option<Self> {
        u16::try_from(number).ok()?.try_into().ok().map(Self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Dimension,
    Skew,
    Hyphen,
    /// One of pdfTeX's tables of characters, of which the first is `\efcode`.
    Code(u8),
}

/// The most parameters of one font. expl3 keeps its arrays in them.
const MAX_PARAMETERS: u32 = 1 << 20;

#[derive(Clone)]
pub struct Font {
    pub file: String,
    pub size: Scaled,
    /// The name that was last defined as this font. Those of LaTeX say what font is meant: `\T1/ptm/b/n/10`.
    pub(super) name: Name,
    /// As many as have been assigned, from the first on.
    pub(super) dimensions: Vec<i32>,
    /// The other parameters that have been assigned, by [`Parameter::key`].
    pub(super) numbers: FxHashMap<u32, i32>,
}

impl Font {
    fn new(file: String, size: Scaled, name: Name) -> Self {
        Self { file, size, name, dimensions: Vec::new(), numbers: FxHashMap::default() }
    }

    pub fn hyphenates(&self) -> bool {
        self.numbers.get(&1).is_none_or(|hyphen| (0..256).contains(hyphen))
    }

    pub fn dimension(&self, number: usize) -> i32 {
        let assigned = self.dimensions.get(number - 1).copied();
        assigned.or_else(|| Face::named(&self.file).parameter(number, self.size)).unwrap_or(0)
    }
}

#[derive(Clone, Default)]
pub struct Fonts {
    /// The first is `\nullfont`, once there is any.
    pub(super) list: Vec<Font>,
}

impl Fonts {
    pub fn get(&self, font: FontId) -> &Font {
        &self.list[usize::from(font.0.get()) - 1]
    }

    fn get_mut(&mut self, font: FontId) -> &mut Font {
        &mut self.list[usize::from(font.0.get()) - 1]
    }

    fn prepare(&mut self) {
        if self.list.is_empty() {
            self.list.push(Font::new("nullfont".to_owned(), Scaled(0), const { Name::built_in("nullfont") }));
        }
    }

    /// With all 65,535 numbers taken, a further font is the null font.
    fn add(&mut self, font: Font) -> FontId {
        self.prepare();
        let id = FontId::numbered(self.list.len() as i32 + 1);
        self.list.extend(id.map(|_| font));
        id.unwrap_or(FontId::NULL)
    }

    fn find_or_add(&mut self, file: &str, size: Scaled, name: Name) -> FontId {
        let known = self.list.iter().position(|font| font.size == size && font.file == file);
        known
            .and_then(|at| FontId::numbered(at as i32 + 1))
            .unwrap_or_else(|| self.add(Font::new(file.to_owned(), size, name)))
    }
}

/// The size in a name such as `cmr12` or `ecrm1095`. That of a font without one is 10 pt.
fn design_size(file: &str) -> Scaled {
    let digits = &file[file.trim_end_matches(|character: char| character.is_ascii_digit()).len()..];
    Scaled::from_points(match digits.parse::<f32>() {
        Ok(17.0) if file.starts_with("cm") => 17.28,
        Ok(size @ 5.0..100.0) => size,
        Ok(size @ 500.0..4000.0) => size / 100.0,
        _ => 10.0,
    })
}

/// The file of Computer Modern that LaTeX would choose for a look.
fn usual_file(look: &Look, size: Scaled) -> &'static str {
    let points = size.points().round() as i32;
    match (look.family, look.bold, look.shape) {
        (Family::Mono, _, Shape::Italic) => "cmitt10",
        (Family::Mono, ..) => "cmtt10",
        (Family::Sans, true, _) => "cmssbx10",
        (Family::Sans, _, Shape::Italic | Shape::Slanted) => "cmssi10",
        (Family::Sans, ..) => "cmss10",
        (_, true, Shape::Italic) => "cmbxti10",
        (_, true, Shape::Slanted) => "cmbxsl10",
        (_, true, _) => {
            if points >= 12 {
                "cmbx12"
            } else {
                "cmbx10"
            }
        }
        (.., Shape::Italic) => {
            if points >= 12 {
                "cmti12"
            } else {
                "cmti10"
            }
        }
        (.., Shape::Slanted) => "cmsl10",
        (.., Shape::SmallCaps) => "cmcsc10",
        _ => match points {
            ..=9 => ["cmr5", "cmr6", "cmr7", "cmr8", "cmr9"][(points - 5).max(0) as usize],
            10 | 11 => "cmr10",
            12..17 => "cmr12",
            _ => "cmr17",
        },
    }
}

/// The fonts that plain TeX puts in its families, for each of the three sizes.
const FAMILY_FILES: [[&str; 3]; 8] = [
    ["cmr10", "cmr7", "cmr5"],
    ["cmmi10", "cmmi7", "cmmi5"],
    ["cmsy10", "cmsy7", "cmsy5"],
    ["cmex10"; 3],
    ["cmti10"; 3],
    ["cmsl10"; 3],
    ["cmbx10", "cmbx7", "cmbx5"],
    ["cmtt10"; 3],
];

impl Engine {
    /// A size in thousandths of the base size.
    pub fn relative_size(&self, size: Scaled) -> u16 {
        (size.points() / self.base_size.points() * 1000.0).round().clamp(50.0, 30000.0) as u16
    }

    /// Reads a size of type, in which `em` is the current size and not the font's quad.
    pub fn type_size(&mut self, command: Token) -> Scaled {
        let mode = std::mem::replace(&mut self.mode, Mode::Math);
        let size = self.dimension(command);
        self.mode = mode;
        size
    }

    /// The unit `em`. MathML's is the size of the font, so in a formula ours is too.
    pub(super) fn quad(&self) -> Scaled {
        if self.mode.is_math() || !self.is_in_document() { self.em() } else { Scaled(self.current_dimension(6)) }
    }

    pub(super) fn x_height(&self) -> Scaled {
        /// That of Computer Modern, in 2⁻¹⁶ em.
        const USUAL: i64 = 28217;
        let is_usual = self.mode.is_math() || !self.is_in_document();
        Scaled(if is_usual { ((i64::from(self.em().0) * USUAL) >> 16) as i32 } else { self.current_dimension(5) })
    }

    fn current_dimension(&self, number: usize) -> i32 {
        self.dimension_in(&self.state.look, number)
    }

    /// A `\fontdimen` of the font of a look.
    pub fn dimension_in(&self, look: &Look, number: usize) -> i32 {
        let size = Scaled((i64::from(self.base_size.0) * i64::from(look.size) / 1000) as i32);
        match look.font {
            Some(font) => self.state.fonts.get(font).dimension(number),
            None => Face::named(usual_file(look, size)).parameter(number, size).unwrap_or(0),
        }
    }

    /// `\font\name=file`, perhaps `at` a size or `scaled` by a factor.
    pub(super) fn define_font(&mut self, command: Token, scope: Scope) {
        let Some((name, _)) = self.name_argument(command) else { return };
        self.state.define(name, Meaning::Font(FontId::NULL), scope);
        self.optional_equals();
        let file = self.file_name(command);
        let size = if self.keyword("at") {
            self.dimension(command)
        } else {
            let factor = if self.keyword("scaled") { self.integer_up_to(command, 32768) } else { 1000 };
            Scaled((i64::from(design_size(&file).0) * i64::from(factor) / 1000) as i32)
        };
        self.spend(self.state.fonts.list.len());
        let font = self.state.fonts.find_or_add(&file, size, name);
        if self.state.fonts.get(font).dimensions.is_empty()
            && self.hosting.is_hosted()
            && let Some(parameters) = self.hosting.host().font_parameters(self, &file)
        {
            // The first is the slant, which is the same at every size.
            let sizes = [Scaled::UNIT].into_iter().chain(std::iter::repeat(size.0));
            let scaled = |(share, size): (i32, i32)| ((i64::from(share) * i64::from(size)) >> 20) as i32;
            self.state.fonts.get_mut(font).dimensions = parameters.into_iter().zip(sizes).map(scaled).collect();
        }
        self.state.fonts.get_mut(font).name = name;
        self.state.has_lasting_change = true;
        self.state.define(name, Meaning::Font(font), scope);
    }

    /// `\pdfcopyfont` and `\letterspacefont`.
    pub(super) fn copy_font(&mut self, command: Token, is_spaced: bool, scope: Scope) {
        let Some((name, _)) = self.name_argument(command) else { return };
        self.optional_equals();
        let model = self.font(command);
        if is_spaced && self.integer(command) != 0 {
            self.report(Fault::warning(codes::UNSUPPORTED, command.place, "letters are not spaced out"));
        }
        let copy = self.state.fonts.get(model).clone();
        self.spend(self.limits.upkeep + copy.dimensions.len());
        let font = self.state.fonts.add(copy);
        self.state.define(name, Meaning::Font(font), scope);
    }

    /// The look of text in a font.
    pub fn look_in(&self, id: FontId) -> Look {
        let (font, mut look) = (self.state.fonts.get(id), Look { font: Some(id), ..self.state.look });
        let face = Face::named(&font.file.to_ascii_lowercase());
        (look.family, look.bold, look.shape, look.letters) = (face.family, face.bold, face.shape, face.alphabet);
        if let Some([_, family, series, shape]) = self.latex_name(font) {
            let is_default = |name: &str| self.macro_text(name).is_some_and(|default| default == family);
            if is_default("ttdefault") || ["tt", "mono", "Mono"].iter().any(|part| family.contains(part)) {
                look.family = Family::Mono;
            } else if is_default("sfdefault") && !is_default("rmdefault")
                || family.ends_with("ss")
                || family.contains("Sans")
            {
                look.family = Family::Sans;
            }
            look.bold = series.contains('b');
            look.shape = match shape {
                _ if shape.starts_with("sc") => Shape::SmallCaps,
                "it" | "ui" => Shape::Italic,
                "sl" => Shape::Slanted,
                _ => Shape::Upright,
            };
        }
        Look { size: if self.mode.is_math() { look.size } else { self.relative_size(font.size) }, ..look }
    }

    /// The encoding, family, series and shape in the name that LaTeX has given a font.
    pub fn latex_name(&self, font: &Font) -> Option<[&str; 4]> {
        let mut parts = self.state.names.spelling(font.name).split('/');
        Some([parts.next()?, parts.next()?, parts.next()?, parts.next()?])
    }

    pub(super) fn select_font(&mut self, font: FontId) {
        self.state.fonts.prepare();
        self.state.look =
            if font == FontId::NULL { Look { font: Some(font), ..self.state.look } } else { self.look_in(font) };
    }

    /// Whether characters are lost, as they are in `\nullfont`.
    #[inline]
    pub fn has_null_font(&self) -> bool {
        self.state.look.font == Some(FontId::NULL)
    }

    /// What `\char` prints in the current font. `None` if its slots are not known.
    pub fn character_in_font(&self, slot: char) -> Option<char> {
        let font = self.state.look.font.map(|font| self.state.fonts.get(font));
        let row = match font.and_then(|font| self.latex_name(font)) {
            _ if u32::from(slot) > 0xFF => return Some(slot),
            None | Some(["OT1" | "OT4", ..]) => return Some(encoding::printed(slot)),
            Some(["OML", ..]) => "1",
            Some(["OMS", ..]) => "2",
            Some(["OMX", ..]) => "3",
            Some(["U", family @ ("msa" | "pzd"), ..]) => family,
            Some(["U", ..]) if self.state.look.letters != Alphabet::Roman => {
                return Some(slot).filter(char::is_ascii_alphabetic);
            }
            Some(["T2A" | "T2B" | "T2C" | "T5" | "LY1" | "QX" | "L7x", ..]) if slot.is_ascii_graphic() => "T1",
            Some([encoding, ..]) => encoding,
        };
        encoding::in_row(row, slot as usize)
    }

    /// Reads what names a font.
    pub fn font(&mut self, command: Token) -> FontId {
        self.state.fonts.prepare();
        self.state.has_lasting_change = true;
        let next = self.next_nonblank().map(|token| (token, self.active_meaning(token.value)));
        let mut look = self.state.look;
        match next {
            Some((_, Meaning::Font(font))) => return font,
            Some((_, Meaning::Assignment(Assignment::FamilyFont(size)))) => {
                let family = self.integer_up_to(command, 255);
                return self.family_font(family, size);
            }
            Some((_, Meaning::Assignment(Assignment::Font))) => {}
            // Formats of ours have switches and macros under the names that others give their fonts.
            Some((_, Meaning::Assignment(Assignment::Switch(switch)))) => switch.apply(&mut look, false),
            Some((_, Meaning::Macro(id))) if self.state.macros.get(id).is_built_in() => {}
            Some((token, meaning)) if meaning.is_expandable() => {
                self.expand(token, meaning);
                return self.deeper(token, |engine| Some(engine.font(command))).unwrap_or(FontId::NULL);
            }
            _ => {
                self.unread(next);
                let message = format!("{} must be followed by a font", self.describe(command.value));
                self.error(codes::BAD_ARGUMENT, command.place, message);
            }
        }
        look.font.unwrap_or_else(|| self.font_of_file(usual_file(&look, self.em()), self.em()))
    }

    fn font_of_file(&mut self, file: &str, size: Scaled) -> FontId {
        let name = self.state.names.intern(file);
        self.state.fonts.find_or_add(file, size, name)
    }

    fn family_font(&mut self, family: u32, size: u8) -> FontId {
        let set = FontId::numbered(self.state.number(Slot::of_family(3 * family + u32::from(size))));
        let usual = FAMILY_FILES.get(family as usize).map(|files| files[usize::from(size)]);
        set.or_else(|| usual.map(|file| self.font_of_file(file, design_size(file)))).unwrap_or(FontId::NULL)
    }

    /// The size that the current font is designed for, if it is Computer Modern, whose designs differ.
    pub fn design_size(&self) -> Option<Scaled> {
        let file = &self.state.fonts.get(self.state.look.font?).file;
        file.starts_with("cm").then(|| design_size(file))
    }

    /// The place in a file that has been read up to.
    pub fn place_reached(&self) -> super::Place {
        self.input.position().unwrap_or_default()
    }

    /// `\fontname`.
    pub fn font_name(&self, font: FontId) -> String {
        match self.state.fonts.list.get(usize::from(font.0.get()) - 1).filter(|_| font != FontId::NULL) {
            Some(font) if font.size == design_size(&font.file) => font.file.clone(),
            Some(font) => format!("{} at {}pt", font.file, font.size),
            None => "nullfont".to_owned(),
        }
    }

    /// `\the\font`.
    pub(super) fn font_identifier(&mut self, font: FontId) -> Value {
        let name = self.state.names.frozen(self.state.fonts.get(font).name, font.0.get().into());
        self.state.define(name, Meaning::Font(font), Scope::Global);
        Value::control(name)
    }

    /// `\textfont` and its kin.
    pub(super) fn set_family_font(&mut self, command: Token, size: u8, scope: Scope) {
        let family = self.integer_up_to(command, 255);
        self.optional_equals();
        let font = self.font(command);
        self.state.set_number(Slot::of_family(3 * family + u32::from(size)), font.0.get().into(), scope);
    }

    /// `\fam` as a number.
    pub(super) fn family(&self) -> i32 {
        self.state.number(Slot::of_family(3 * 256)) - 1
    }

    /// `\fam`. The font for text size decides what it means.
    pub(super) fn choose_family(&mut self, command: Token) {
        self.optional_equals();
        let family = self.integer(command);
        self.state.set_number(Slot::of_family(3 * 256), family.saturating_add(1), Scope::Local);
        let font = u32::try_from(family).ok().filter(|&family| family < 256).map(|family| self.family_font(family, 0));
        self.state.look.alphabet = match font {
            None | Some(FontId::NULL) => Alphabet::Default,
            Some(font) => Face::named(&self.state.fonts.get(font).file.to_ascii_lowercase()).alphabet,
        };
    }

    /// Reads which parameter of which font is meant. The number is that of a dimension, or else a key.
    fn which_parameter(&mut self, command: Token, parameter: Parameter) -> (FontId, u32) {
        match parameter {
            Parameter::Dimension => {
                let number = self.integer_up_to(command, MAX_PARAMETERS).max(1);
                (self.font(command), number)
            }
            Parameter::Skew => (self.font(command), 0),
            Parameter::Hyphen => (self.font(command), 1),
            Parameter::Code(table) => {
                (self.font(command), (u32::from(table) + 1) << 24 | self.character_code(command) as u32)
            }
        }
    }

    pub(super) fn font_parameter(&mut self, command: Token, parameter: Parameter) -> (Bank, Glue) {
        let (font, number) = self.which_parameter(command, parameter);
        let font = self.state.fonts.get(font);
        let usual = match parameter {
            Parameter::Dimension => return (Bank::Dimen, Glue::fixed(font.dimension(number as usize))),
            Parameter::Skew => -1,
            Parameter::Hyphen => '-' as i32,
            Parameter::Code(table) => {
                if table == 0 {
                    1000
                } else {
                    0
                }
            }
        };
        (Bank::Count, Glue::fixed(font.numbers.get(&number).copied().unwrap_or(usual)))
    }

    pub(super) fn set_font_parameter(&mut self, command: Token, parameter: Parameter) {
        let (font, number) = self.which_parameter(command, parameter);
        self.optional_equals();
        if parameter != Parameter::Dimension {
            let value = self.integer(command);
            self.state.fonts.get_mut(font).numbers.insert(number, value);
            return;
        }
        let (value, number) = (self.dimension(command).0, number as usize);
        let font = self.state.fonts.get_mut(font);
        let (known, face, size) = (font.dimensions.len(), Face::named(&font.file), font.size);
        font.dimensions.extend((known + 1..=number).map(|number| face.parameter(number, size).unwrap_or(0)));
        font.dimensions[number - 1] = value;
        self.spend(4 * number.saturating_sub(known));
    }
}
