//! `\font` and the families of mathematics. A font is known by its name, since no metrics are read.

use super::{
    Engine, Scaled,
    assign::Assignment,
    look::{Alphabet, Family, Look, Shape, Switch},
    meaning::Meaning,
    register::{Bank, Slot},
    state::Scope,
    token::Token,
};

/// An index into [`FACES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Face(u8);

/// The starts of font names, of which the first that matches counts. The last row takes all others.
const FACES: [(&str, Family, bool, Shape, Alphabet); 18] = [
    ("msbm msym bbm bbold dsrom", Family::Roman, false, Shape::Upright, Alphabet::Blackboard),
    ("eufm eufb ygoth", Family::Roman, false, Shape::Upright, Alphabet::Fraktur),
    ("rsfs eusm eusb", Family::Roman, false, Shape::Upright, Alphabet::Script),
    ("cmsy cmbsy", Family::Roman, false, Shape::Upright, Alphabet::Calligraphic),
    ("cmmib cmbxti ptmbi ecbi", Family::Roman, true, Shape::Italic, Alphabet::BoldItalic),
    ("cmmi ammi eurm", Family::Roman, false, Shape::Italic, Alphabet::MathItalic),
    ("cmbxsl", Family::Roman, true, Shape::Slanted, Alphabet::BoldItalic),
    ("cmssbx cmssdc phvb ecsx", Family::Sans, true, Shape::Upright, Alphabet::Sans),
    ("cmssi cmssqi phvro", Family::Sans, false, Shape::Slanted, Alphabet::SansItalic),
    ("cmss amss phv ecss", Family::Sans, false, Shape::Upright, Alphabet::Sans),
    ("cmitt cmsltt", Family::Mono, false, Shape::Italic, Alphabet::Mono),
    ("cmtt cmtex cmvtt amtt pcr ectt", Family::Mono, false, Shape::Upright, Alphabet::Mono),
    ("cmb amb ptmb ecbx eurb wncyb", Family::Roman, true, Shape::Upright, Alphabet::Bold),
    ("cmti amti ptmri ecti wncyi", Family::Roman, false, Shape::Italic, Alphabet::Italic),
    ("cmsl amsl ptmro ecsl", Family::Roman, false, Shape::Slanted, Alphabet::Italic),
    ("cmcsc amcsc ptmrc eccc", Family::Roman, false, Shape::SmallCaps, Alphabet::Roman),
    ("cmex msam msxm", Family::Roman, false, Shape::Upright, Alphabet::Default),
    ("", Family::Roman, false, Shape::Upright, Alphabet::Roman),
];

impl Face {
    fn named(name: &str) -> Self {
        let row = FACES.iter().position(|row| row.0.split(' ').any(|start| name.starts_with(start)));
        Self(row.unwrap_or_default() as u8)
    }

    fn alphabet(self) -> Alphabet {
        FACES[usize::from(self.0)].4
    }

    pub(super) fn apply(self, look: &mut Look) {
        (_, look.family, look.bold, look.shape, look.letters) = FACES[usize::from(self.0)];
    }
}

impl Engine {
    /// A size in thousandths of the base size.
    pub fn relative_size(&self, size: Scaled) -> u16 {
        (size.points() / self.base_size.points() * 1000.0).round().clamp(50.0, 30000.0) as u16
    }

    /// `\font\name=file`, perhaps `at` a size or `scaled` by a factor.
    pub(super) fn define_font(&mut self, command: Token, scope: Scope) {
        let Some((name, _)) = self.name_argument(command) else { return };
        self.state.define(name, Meaning::Relax, scope);
        self.optional_equals();
        let file = self.file_name(command).to_lowercase();
        let digits =
            file.trim_start_matches(|character: char| !character.is_ascii_digit()).parse::<f32>().unwrap_or(10.0);
        let design = if digits > 100.0 { digits / 100.0 } else { digits };
        let size = if self.keyword("at") {
            self.dimension(command)
        } else {
            let factor = if self.keyword("scaled") { self.integer(command) } else { 1000 };
            Scaled::from_points(design * factor as f32 / 1000.0)
        };
        let switch = Switch::Font(Face::named(&file), self.relative_size(size));
        self.state.define(name, Meaning::Assignment(Assignment::Switch(switch)), scope);
    }

    /// Reads what names a font.
    pub(super) fn font(&mut self, command: Token) -> Option<Face> {
        // The names that formats give their fonts are macros here, and would expand to more than a font.
        let token = self.next_nonblank()?;
        match self.meaning_of(token.value) {
            Meaning::Assignment(Assignment::Switch(Switch::Font(face, _))) => return Some(face),
            Meaning::Assignment(Assignment::FamilyFont { .. }) => _ = self.integer(command),
            meaning @ Meaning::Expandable(_) => {
                self.expand(token, meaning);
                return self.deeper(token, |engine| engine.font(command));
            }
            _ => {}
        }
        None
    }

    /// `\textfont` and its kin. The font for text size decides what `\fam` means.
    pub(super) fn set_family_font(&mut self, command: Token, is_text: bool, scope: Scope) {
        let family = self.integer_up_to(command, 255);
        self.optional_equals();
        if let Some(face) = self.font(command).filter(|_| is_text) {
            self.state.set_number(Slot::of_family(family), i32::from(face.0) + 1, scope);
        }
    }

    /// `\fam`.
    pub(super) fn choose_family(&mut self, command: Token) {
        self.optional_equals();
        let Ok(family @ ..256) = u32::try_from(self.integer(command)) else {
            return self.state.look.alphabet = Alphabet::Default;
        };
        let usual = || {
            ["cmr", "cmmi", "cmsy", "cmex", "cmti", "cmsl", "cmbx", "cmtt"]
                .get(family as usize)
                .map(|name| Face::named(name))
        };
        let set = (self.state.register(Slot::of_family(family)).glue().width as u8).checked_sub(1).map(Face);
        self.state.look.alphabet = set.or_else(usual).map_or(Alphabet::Default, Face::alphabet);
    }

    /// `\fontdimen`, `\skewchar` and `\hyphenchar`. They have Computer Modern's values, and a change has no effect.
    pub(super) fn font_parameter(&mut self, command: Token, bank: Bank) -> Slot {
        let ems = match (bank == Bank::Dimen).then(|| self.integer(command)) {
            Some(2) => 0.333,
            Some(3) => 0.167,
            Some(4 | 7) => 0.111,
            Some(5) => 0.431,
            Some(6) => 1.0,
            Some(22) => 0.25,
            _ => 0.0,
        };
        self.font(command);
        let slot = Slot::scratch(bank);
        self.state.set_number(slot, (ems * self.em().0 as f32) as i32, Scope::Local);
        slot
    }
}

/// What a character prints. In the places of the control characters, TeX's text fonts have others, such as Γ at 0.
pub fn printed(character: char) -> char {
    const FAMILIES: &str = include_str!("../../grammar/families.tsv");
    let slot = || FAMILIES.lines().find_map(|row| row.strip_prefix("0\t"))?.chars().nth(character as usize);
    if character.is_ascii_control() { slot().unwrap_or(character) } else { character }
}
